// Entries side by side in one buffer: four numbers of 32 bits (length, file, line and row), and then the bytes.
import { borrow, giveBack } from "./lent-buffers.js";

export const HEAD = 16;
const LEAST_LENT = 1 << 16;
/** UTF-8 never has this byte, so it can end the key of an entry that also has its cells. */
export const THEN_CELLS = 0xff;

/** Takes one entry where it lies. `head` is the index, in `words`, of its first number. */
export type EntryReader = (bytes: Uint8Array, start: number, end: number, words: Uint32Array, head: number) => void;
export const FILE = 1;
export const LINE = 2;
export const ROW = 3;

export function aligned(bytes: number): number {
  return (bytes + 3) & ~3;
}

export function wordsOf({ buffer, byteOffset, length }: Uint8Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, length >>> 2);
}

/** Where the key of an entry ends. */
export function keyEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== THEN_CELLS) at++;
  return at;
}

export function eachEntry(packed: Uint8Array, read: EntryReader): void {
  const [bytes, words] = [Buffer.from(packed.buffer, packed.byteOffset, packed.length), wordsOf(packed)];
  for (let at = 0; at < bytes.length; at += aligned(HEAD + words[at >>> 2]!))
    read(bytes, at + HEAD, at + HEAD + words[at >>> 2]!, words, at >>> 2);
}

/** Writes entries: `put` their bytes in any number of pieces, and then `finish` each. It grows as needed. */
export class PackedEntries {
  /** @internal The published types do not name Node's. */
  bytes: Buffer;
  /** How many bytes the finished entries take. */
  used = 0;
  /** Where the next piece goes. */
  private end = HEAD;
  private words: Uint32Array;

  /** With `isPart`, the entries are for `handOver`. */
  constructor(
    private readonly isPart: boolean = false,
    size: number = 1024,
  ) {
    this.bytes = Buffer.allocUnsafeSlow(size);
    this.words = wordsOf(this.bytes);
  }

  put(source: Uint8Array, start: number, end: number): void {
    this.makeRoom(end - start);
    const { bytes } = this;
    let to = this.end;
    // For a few bytes, a loop is faster than a call.
    for (let at = start; at < end; at++) bytes[to++] = source[at]!;
    this.end = to;
  }

  putByte(byte: number): void {
    this.makeRoom(1);
    this.bytes[this.end++] = byte;
  }

  putText(text: string): void {
    this.makeRoom(3 * text.length);
    const { bytes, end } = this;
    let length = 0;
    while (length < text.length && text.charCodeAt(length) < 0x80) bytes[end + length] = text.charCodeAt(length++);
    this.end += length < text.length ? bytes.write(text, end) : length;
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
    if (this.end + more + 3 <= this.bytes.length) return;
    const size = aligned(Math.max(this.end + more + 3, (this.bytes.length < 1 << 16 ? 8 : 2) * this.bytes.length));
    const lent = this.isPart && size > LEAST_LENT ? borrow(size) : undefined;
    const larger = lent ? Buffer.from(lent.buffer, lent.byteOffset, lent.length) : Buffer.allocUnsafeSlow(size);
    this.bytes.copy(larger, 0, 0, this.end);
    giveBack(this.bytes);
    [this.bytes, this.words] = [larger, wordsOf(larger)];
  }
}
