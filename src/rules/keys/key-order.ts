import { aligned, HEAD, keyEnd, wordsOf } from "./packed.js";

/** What a part knows of the order of its keys. It is plain data. */
export interface Rise {
  asNumbers: boolean;
  asTexts: boolean;
  first: Uint8Array;
  last: Uint8Array;
  count: number;
}

/** Tells whether keys keep rising in one of two orders: that of whole numbers (shorter first), or that of texts. */
export class KeyOrder {
  private last = new Uint8Array(64);
  /** -1 before the first key. */
  private length = -1;
  private risesAsNumber = true;
  private risesAsText = true;

  /** Once this is false, it stays so. */
  continuesWith(bytes: Uint8Array, start: number, end: number): boolean {
    const length = end - start;
    const shared = Math.min(length, this.length);
    let at = 0;
    while (at < shared && this.last[at] === bytes[start + at]) at++;
    const asText = at < shared ? bytes[start + at]! - this.last[at]! : length - this.length;
    this.risesAsText &&= asText > 0;
    this.risesAsNumber &&= (length - this.length || asText) > 0;
    if (length > this.last.length) [this.last, at] = [new Uint8Array(2 * length), 0];
    for (; at < length; at++) this.last[at] = bytes[start + at]!;
    this.length = length;
    return this.risesAsText || this.risesAsNumber;
  }

  /** Like `continuesWith`, for all the keys of a part. */
  continuesThrough({ asNumbers, asTexts, first, last, count }: Rise): boolean {
    this.risesAsNumber &&= asNumbers;
    this.risesAsText &&= asTexts;
    return this.continuesWith(first, 0, first.length) && (count === 1 || this.continuesWith(last, 0, last.length));
  }

  /** Undefined unless there are entries, each is only a key, and they rise. */
  static riseOf(packed: Uint8Array): Rise | undefined {
    const [order, words] = [new KeyOrder(), wordsOf(packed)];
    let count = 0;
    for (let at = 0; at < packed.length; at += aligned(HEAD + words[at >>> 2]!), count++) {
      const end = at + HEAD + words[at >>> 2]!;
      if (keyEnd(packed, at + HEAD, end) < end || !order.continuesWith(packed, at + HEAD, end)) return undefined;
    }
    if (count === 0) return undefined;
    const [first, last] = [packed.slice(HEAD, HEAD + words[0]!), order.last.slice(0, order.length)];
    return { asNumbers: order.risesAsNumber, asTexts: order.risesAsText, first, last, count };
  }
}
