import { compareKeys, keyLength } from "./key-words.js";
import { HEAD_WORDS, nextHead, packedAlone } from "./packed.js";

/** What a part knows of the order of its keys. It is plain data. */
export interface Rise {
  asNumbers: boolean;
  asTexts: boolean;
  /** The index of its last entry's first word. */
  lastHead: number;
  count: number;
}

/** Tells whether keys keep rising in one of two orders: that of whole numbers (shorter first), or that of texts. */
export class KeyOrder {
  private last = new Int32Array(16);
  /** -1 before the first key. */
  private length = -1;
  private risesAsNumber = true;
  private risesAsText = true;

  /** Once this is false, it stays so. */
  continuesWith(words: Int32Array, from: number, length: number): boolean {
    const longer = length - this.length;
    const asText = compareKeys(words, from, this.last, 0, Math.min(length, this.length)) || longer;
    this.risesAsText &&= asText > 0;
    this.risesAsNumber &&= (longer || asText) > 0;
    if (length > 4 * this.last.length) this.last = new Int32Array(length);
    for (let at = 0; at << 2 < length; at++) this.last[at] = words[from + at]!;
    this.length = length;
    return this.risesAsText || this.risesAsNumber;
  }

  /** Like `continuesWith`, for all the entries of a part. */
  continuesThrough(words: Int32Array, { asNumbers, asTexts, lastHead }: Rise): boolean {
    this.risesAsNumber &&= asNumbers;
    this.risesAsText &&= asTexts;
    const continuesAt = (head: number): boolean => this.continuesWith(words, head + HEAD_WORDS, words[head]!);
    return continuesAt(0) && (lastHead === 0 || continuesAt(lastHead));
  }

  /** Like `continuesWith`, for whole numbers that rise from `first` to `last`. */
  continuesAcross(first: number, last: number): boolean {
    const [from, to] = [String(first), String(last)];
    this.risesAsText &&= from.length === to.length;
    const continuesTo = (key: string): boolean => this.continuesWith(packedAlone(key), HEAD_WORDS, key.length);
    return continuesTo(from) && (from === to || continuesTo(to));
  }

  /** Undefined unless there are entries, each is only a key, and they rise. */
  static riseOf(words: Int32Array): Rise | undefined {
    const order = new KeyOrder();
    let [count, lastHead] = [0, 0];
    for (let head = 0; head < words.length; head = nextHead(words, head), count++) {
      const length = words[head]!;
      const from = head + HEAD_WORDS;
      if (keyLength(words, from, length) < length || !order.continuesWith(words, from, length)) return undefined;
      lastHead = head;
    }
    return count === 0 ? undefined : { asNumbers: order.risesAsNumber, asTexts: order.risesAsText, lastHead, count };
  }
}
