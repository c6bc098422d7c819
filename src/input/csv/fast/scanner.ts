/*
 * The byte scanner: finds the cells of UTF-8 records in place, and makes no string unless asked.
 *
 * It covers the regular part of the grammar in records.ts: a delimiter and a quote of one byte, doubled quotes,
 * every line end, comments and trimming. It reports no errors. At anything else, such as text after a closing
 * quote or a record past a limit, it stops in front of that record, and csv-parse reads on from there.
 *
 * It is only given text that ends in a line end, so the inner loops need no test for the end of the buffer. They
 * look at four bytes at a time, which is why a buffer needs SLACK bytes to spare.
 */
import type { SplitOptions, Syntax } from "../syntax.js";

const LF = 10;
const CR = 13;
const SPACE = 32;
export const DOUBLE_QUOTE: number = 34;
export const EQUALS: number = 61;
const ONES = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
/** Every byte below this is looked at, which takes in both line ends with one test. */
const CONTROLS = 0x0e0e0e0e;
/** One text for a whole buffer would be a large object to V8, which frees those late. */
const LATIN_BYTES = 16 * 1024;

export const SLACK: number = 4;
/** A longer record is left to csv-parse, so that one which spans many chunks is not scanned again and again. */
export const LONGEST_SCANNED: number = 1 << 20;

/** Why `run` stopped: at a record that was not taken, for lack of text, or in front of what it does not cover. */
export type Stop = "record" | "more" | "uncovered";

/** Deals with the scanner's current record in place, or declines to. */
export type Taker = (scanner: Scanner) => boolean;

export function isScannable({ delimiter, quote, escape, commentPrefix, trim, exact }: Syntax): boolean {
  const isByte = (text: string): boolean => /^[\t!-~]$/.test(text);
  const plainComments =
    commentPrefix === null ||
    (/^[!-~]+$/.test(commentPrefix) && !commentPrefix.includes(delimiter) && !commentPrefix.includes(quote ?? "\n"));
  return (
    !exact &&
    isByte(delimiter) &&
    (quote === null || (isByte(quote) && quote !== "\t")) &&
    (escape === null || escape === quote) &&
    plainComments &&
    !(trim && delimiter === "\t")
  );
}

/** Whether the character at `at` might be one that `String.prototype.trim` drops, other than a space or a tab. */
export function mayBeOddSpace(bytes: Uint8Array, at: number): boolean {
  const [byte, next] = [bytes[at]!, bytes[at + 1]!];
  if (byte < 0xc2) return byte >= LF && byte <= CR;
  if (byte === 0xc2) return next === 0xa0;
  return (
    (byte === 0xe1 && next === 0x9a) ||
    (byte === 0xe2 && next <= 0x81) ||
    (byte === 0xe3 && next === 0x80) ||
    (byte === 0xef && next === 0xbb)
  );
}

export class Scanner {
  bytes: Buffer = Buffer.alloc(0);
  /** The current record: its line, how many cells it has, and where each lies without its quotes. */
  line = 0;
  count = 0;
  starts = new Int32Array(64);
  ends = new Int32Array(64);
  /** For each cell, 1 when its bytes have doubled quotes. */
  doubled = new Uint8Array(64);
  /** Whether some cell starts with `="`, or with a quote that is text. */
  oddStart = false;
  /** Where the next record starts, and on which line. */
  at = 0;
  nextLine: number;

  view: DataView = new DataView(new ArrayBuffer(0));
  private limit = 0;
  /** The text from `latinStart` as one character a byte, made when first needed, from which ASCII cells are cut. */
  private latin = "";
  private latinStart = 0;
  private readonly delimiter: number;
  private readonly quote: number;
  private readonly comment: Buffer | undefined;
  private readonly longest: number;

  constructor(
    private readonly syntax: Syntax,
    private readonly limits: Omit<SplitOptions, "file">,
  ) {
    this.delimiter = syntax.delimiter.charCodeAt(0);
    this.quote = syntax.quote?.charCodeAt(0) ?? -1;
    this.comment = syntax.commentPrefix === null ? undefined : Buffer.from(syntax.commentPrefix);
    this.longest = Math.min(LONGEST_SCANNED, limits.maxRecordBytes);
    this.nextLine = limits.firstLine;
  }

  /** Starts on `bytes[from, limit)`, which must end in a whole line end. */
  load(bytes: Buffer, from: number, limit: number): void {
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    [this.bytes, this.at, this.limit, this.latin] = [bytes, from, limit, ""];
  }

  /** A scanner for the records after the current one, which leaves this one where it is. */
  fork(): Scanner {
    const ahead = new Scanner(this.syntax, { ...this.limits, firstLine: this.nextLine });
    ahead.load(this.bytes, this.at, this.limit);
    return ahead;
  }

  /** Offers each record that starts before `until` to `take`, and stops at one that it declines. */
  run(take: Taker | undefined, until: number = this.limit): Stop {
    const end = Math.min(until, this.limit);
    while (this.at < end) {
      if (this.comment && this.skipComment(this.comment)) continue;
      const stop = this.next();
      if (stop !== "record" || !take?.(this)) return stop;
    }
    return "more";
  }

  /** A cell's text. Cutting it from the whole buffer's is faster, but only pays when `many` will be asked for. */
  text(index: number, many: boolean = true): string {
    const { bytes } = this;
    const [start, end] = [this.starts[index]!, this.ends[index]!];
    let all = 0;
    for (let at = start; at < end; at++) all |= bytes[at]!;
    const text = many && all < 0x80 ? this.asciiText(start, end) : bytes.toString("utf8", start, end);
    const { quote } = this.syntax;
    return this.doubled[index] ? text.replaceAll(quote! + quote!, () => quote!) : text;
  }

  cells(): string[] {
    // Not a literal, for the reason that `recordOf` in scan-records.ts gives.
    const cells = new Array<string>(this.count);
    for (let index = 0; index < this.count; index++) cells[index] = this.text(index);
    return cells;
  }

  private asciiText(start: number, end: number): string {
    if (start < this.latinStart || end > this.latinStart + this.latin.length) {
      // From the record's start, since its cells may be asked for in any order.
      const from = (this.latinStart = Math.min(start, this.starts[0]!));
      const to = Math.max(end, this.ends[this.count - 1]!, Math.min(this.limit, from + LATIN_BYTES));
      this.latin = this.bytes.toString("latin1", from, to);
    }
    return this.latin.slice(start - this.latinStart, end - this.latinStart);
  }

  private skipComment(prefix: Buffer): boolean {
    const { bytes } = this;
    let { at } = this;
    if (bytes[at] !== prefix[0] || !prefix.every((byte, offset) => bytes[at + offset] === byte)) return false;
    for (; bytes[at] !== LF && bytes[at] !== CR; at++) {
      // The reference takes a pair of quotes here for part of the next record. `refine` hands this line over to it.
      if (bytes[at] === this.quote && bytes[at + 1] === this.quote) return false;
    }
    this.at = at + (bytes[at] === CR && at + 1 < this.limit && bytes[at + 1] === LF ? 2 : 1);
    this.nextLine++;
    return true;
  }

  // The search loop stands twice, for quoted and bare cells, to keep calls out of the hottest code.
  private next(): Stop {
    const { bytes, view, limit, delimiter, quote } = this;
    const { trim } = this.syntax;
    const delimiters = Math.imul(delimiter, ONES);
    const quotes = Math.imul(quote, ONES);
    let { at, starts, ends, doubled } = this;
    let count = 0;
    let breaks = 0;
    this.oddStart = false;
    let byte: number;
    do {
      if (count === starts.length) {
        if (count > this.limits.maxColumns) return "uncovered";
        this.grow();
        ({ starts, ends, doubled } = this);
      }
      if (trim) while (bytes[at] === SPACE || bytes[at] === 9) at++;
      let twice = 0;
      if (bytes[at] === quote) {
        starts[count] = ++at;
        for (;;) {
          const word = view.getInt32(at, true);
          const other = word ^ quotes;
          const found = ((((other - ONES) | 0) & ~other) | (((word - CONTROLS) | 0) & ~word)) & HIGH_BITS;
          if (found === 0) {
            at += 4;
            continue;
          }
          at += (31 - Math.clz32(found & -found)) >> 3;
          byte = bytes[at++]!;
          if (byte === quote) {
            if (bytes[at] !== quote) break;
            twice = 1;
            at++;
          } else if (byte === LF || byte === CR) {
            if (at >= limit) return "more";
            if (byte === LF || bytes[at] !== LF) breaks++;
          }
        }
        ends[count] = at - 1;
        if (twice && (bytes[starts[count]!] === EQUALS || bytes[starts[count]!] === quote)) this.oddStart = true;
        byte = bytes[at++]!;
        if (byte !== delimiter && byte !== LF && byte !== CR) return "uncovered";
      } else {
        starts[count] = at;
        if (bytes[at] === EQUALS && bytes[at + 1] === DOUBLE_QUOTE) this.oddStart = true;
        for (;;) {
          const word = view.getInt32(at, true);
          const other = word ^ delimiters;
          const found = ((((other - ONES) | 0) & ~other) | (((word - CONTROLS) | 0) & ~word)) & HIGH_BITS;
          if (found === 0) {
            at += 4;
            continue;
          }
          at += (31 - Math.clz32(found & -found)) >> 3;
          byte = bytes[at++]!;
          if (byte === delimiter || byte === LF || byte === CR) break;
        }
        ends[count] = at - 1;
      }
      doubled[count++] = twice;
    } while (byte === delimiter);

    if (at - this.at > this.longest || count > this.limits.maxColumns) return "uncovered";
    // A line with nothing on it, not even a pair of quotes, is a record of no cells.
    this.count = count === 1 && starts[0] === at - 1 ? 0 : count;
    if ((trim || this.limits.strict || this.comment) && !this.refine()) return "uncovered";
    this.line = this.nextLine;
    this.nextLine += breaks + 1;
    this.at = byte === CR && at < limit && bytes[at] === LF ? at + 1 : at;
    return "record";
  }

  /** Applies trimming, and looks for what strict mode and comments make irregular. */
  private refine(): boolean {
    const { bytes, starts, ends, quote, comment } = this;
    // csv-parse finds a comment wherever a record has no text yet, even after spaces or an empty pair of quotes.
    if (comment && this.count > 0 && bytes[starts[0]!] === comment[0] && bytes[starts[0]! - 1] !== quote) return false;
    for (let index = 0; index < this.count; index++) {
      let [start, end] = [starts[index]!, ends[index]!];
      if (this.limits.strict && bytes[end] !== quote) {
        for (let at = start; at < end; at++) if (bytes[at] === quote) return false;
      }
      if (!this.syntax.trim) continue;
      while (start < end && (bytes[start] === SPACE || bytes[start] === 9)) start++;
      while (start < end && (bytes[end - 1] === SPACE || bytes[end - 1] === 9)) end--;
      let last = end - 1;
      while (last > start && (bytes[last]! & 0xc0) === 0x80) last--;
      if (start < end && (mayBeOddSpace(bytes, start) || mayBeOddSpace(bytes, last))) return false;
      [starts[index], ends[index]] = [start, end];
    }
    return true;
  }

  private grow(): void {
    const larger = <List extends Int32Array | Uint8Array>(list: List, made: List): List => (made.set(list), made);
    const size = 2 * this.starts.length;
    this.starts = larger(this.starts, new Int32Array(size));
    this.ends = larger(this.ends, new Int32Array(size));
    this.doubled = larger(this.doubled, new Uint8Array(size));
  }
}

/** How much of `bytes[0, length)` is whole lines. A CR at the very end may yet be half of a CRLF. */
export function wholeLines(bytes: Uint8Array, length: number): number {
  let end = length > 0 && bytes[length - 1] === CR ? length - 1 : length;
  while (end > 0 && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
  return end;
}

/** Ends the last line of a text, in a buffer with a byte to spare, and gives its new length. */
export function closeLastLine(bytes: Buffer, length: number): number {
  if (length === 0 || bytes[length - 1] === LF || bytes[length - 1] === CR) return length;
  bytes[length] = LF;
  return length + 1;
}
