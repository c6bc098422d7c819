// Entries side by side in one buffer: four numbers of 32 bits (length, file, line and row), and then the bytes.
import { borrow, giveBack } from "./lent-buffers.js";
import { writeText } from "../../values/utf8.js";

export const HEAD = 16;
export const HEAD_WORDS = 4;
const LEAST_BYTES = 1024;
const LEAST_LENT = 1 << 16;

export const FILE = 1;
export const LINE = 2;
export const ROW = 3;

export function aligned(bytes: number): number {
  return (bytes + 3) & ~3;
}

export function wordsOf({ buffer, byteOffset, length }: Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length >>> 2);
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** The index of the next entry's first word, after the entry whose first word is at `head`. */
export function nextHead(words: Int32Array, head: number): number {
  return head + HEAD_WORDS + ((words[head]! + 3) >>> 2);
}

/** Where an entry came from. */
export function placeAt(words: Int32Array, head: number): { file: number; line: number; row: number } {
  return { file: words[head + FILE]!, line: words[head + LINE]! >>> 0, row: words[head + ROW]! >>> 0 };
}

const NO_BYTES = Buffer.alloc(0);
const [NO_WORDS, NO_VIEW] = [wordsOf(NO_BYTES), viewOf(NO_BYTES)];

/** Writes entries: `put` their bytes in any number of pieces, and then `finish` each. It grows as needed. */
export class PackedEntries {
  /** @internal The published types do not name Node's. */
  bytes: Buffer = NO_BYTES;
  /** The same bytes. */
  words: Int32Array = NO_WORDS;
  /** How many bytes the finished entries take. */
  used = 0;
  /** Where the next piece goes. */
  private end = HEAD;
  private view = NO_VIEW;
  /** The length of `bytes`, which is slower to ask for. */
  private room = 0;

  /** With `isPart`, the entries are for `handOver`. With no `size`, it takes no memory until it is written to. */
  constructor(
    private readonly isPart: boolean = false,
    size: number = 0,
  ) {
    if (size > 0) this.use(Buffer.allocUnsafeSlow(size));
  }

  /** `source` must have three more bytes after `end`. */
  put(source: DataView, start: number, end: number): void {
    this.makeRoom(end - start);
    const { view } = this;
    const shift = this.end - start;
    // For a few bytes, a loop is faster than a call.
    for (let at = start; at < end; at += 4) view.setInt32(at + shift, source.getInt32(at, true), true);
    this.end = end + shift;
  }

  /** Only as an entry's first piece. */
  putWords(source: Int32Array, from: number, length: number): void {
    this.makeRoom(length);
    const { words } = this;
    const to = this.end >>> 2;
    for (let at = 0; at << 2 < length; at++) words[to + at] = source[from + at]!;
    this.end += length;
  }

  putByte(byte: number): void {
    this.makeRoom(1);
    this.bytes[this.end++] = byte;
  }

  /** The digits of a whole number that is not negative. */
  putInteger(number: number): void {
    if (number > 0x7fffffff) return this.putText(String(number));
    let length = 1;
    for (let power = 10; power <= number; power *= 10) length++;
    this.makeRoom(length);
    const { bytes, end } = this;
    for (let at = end + length - 1, rest = number | 0; at >= end; at--, rest = (rest / 10) | 0)
      bytes[at] = 48 + (rest % 10);
    this.end += length;
  }

  putText(text: string): void {
    this.makeRoom(3 * text.length);
    this.end += writeText(this.bytes, this.end, text);
  }

  /** Adds entries that are packed already. */
  putEntries(packed: Uint8Array): void {
    this.makeRoom(packed.length);
    this.bytes.set(packed, this.used);
    this.used += packed.length;
    this.end = this.used + HEAD;
  }

  /** Returns the entry's offset. */
  finish(file: number, line: number, row: number): number {
    this.makeRoom(0);
    const { words, used } = this;
    const head = used >>> 2;
    words[head] = this.end - used - HEAD;
    words[head + 1] = file;
    words[head + 2] = line;
    words[head + 3] = row;
    this.used = aligned(this.end);
    this.end = this.used + HEAD;
    return used;
  }

  /** The finished entries. */
  get packed(): Uint8Array {
    return this.bytes.subarray(0, this.used);
  }

  clear(): void {
    [this.used, this.end] = [0, HEAD];
  }

  /** The entries, to send to another thread, which calls `giveBack` on them. Add no more after this. */
  handOver(): Uint8Array {
    const { buffer, byteOffset } = this.bytes;
    const entries = new Uint8Array(buffer, byteOffset, this.used);
    return buffer instanceof SharedArrayBuffer ? entries : entries.slice();
  }

  private makeRoom(more: number): void {
    if (this.end + more + 3 > this.room) this.grow(more);
  }

  private grow(more: number): void {
    const size = aligned(Math.max(LEAST_BYTES, this.end + more + 3, (this.room < 1 << 16 ? 8 : 2) * this.room));
    const lent = this.isPart && size > LEAST_LENT ? borrow(size) : undefined;
    const larger = lent ? Buffer.from(lent.buffer, lent.byteOffset, lent.length) : Buffer.allocUnsafeSlow(size);
    this.bytes.copy(larger, 0, 0, this.end);
    giveBack(this.bytes);
    this.use(larger);
  }

  private use(bytes: Buffer): void {
    this.bytes = bytes;
    this.words = wordsOf(bytes);
    this.view = viewOf(bytes);
    this.room = bytes.length;
  }
}

const lone = new PackedEntries();

/** A key as the only entry of a list, which lasts until the next call. */
export function packedAlone(key: string): Int32Array {
  lone.clear();
  lone.putText(key);
  lone.finish(0, 0, 0);
  return lone.words;
}
