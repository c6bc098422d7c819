import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "../../findings/errors.js";
import { compareKeys } from "./key-words.js";
import { aligned, FILE, HEAD, HEAD_WORDS, LINE, nextHead, PackedEntries, ROW, wordsOf } from "./packed.js";
import { readText } from "../../values/utf8.js";

/** A text, and the row that it came from. */
export interface Entry {
  text: string;
  file: number;
  line: number;
  row: number;
}

const CHUNK = 1 << 20;
/** An address counts words of four bytes, so this many of its bits are the place in a chunk. */
const ADDRESS_BITS = 18;
const ADDRESS_MASK = (1 << ADDRESS_BITS) - 1;
const MOST_CHUNKS = 2 ** (32 - ADDRESS_BITS) - 2;
const MEMORY_BUDGET = 192 * CHUNK;

// Shared by every log, so that a dataset with many keys needs no more memory than one with a single key.
let bytesInMemory = 0;

function entryAt(chunk: Buffer, at: number): Entry {
  return {
    text: readText(chunk, at + HEAD, at + HEAD + chunk.readUInt32LE(at)),
    file: chunk.readUInt32LE(at + 4),
    line: chunk.readUInt32LE(at + 8),
    row: chunk.readUInt32LE(at + 12),
  };
}

/** An append-only list of entries outside the JavaScript heap. Past a budget, it continues in a temporary file. */
export class ByteLog {
  /** Each full chunk: its bytes, or where they are in the file. */
  private readonly chunks: ({ bytes: Buffer; words: Int32Array } | { position: number; length: number })[] = [];
  private open = new PackedEntries();
  private spill: { descriptor: number; size: number } | undefined;

  constructor(private readonly budget: number = MEMORY_BUDGET) {}

  /** Returns the entry's address, which fits 32 bits for the first 16 GiB. */
  append(text: string, file: number, line: number, row: number): number {
    this.open.putText(text);
    return this.finish(file, line, row);
  }

  /** Like `append`, for `length` bytes that start at the word `from`. */
  appendWords(words: Int32Array, from: number, length: number, file: number, line: number, row: number): number {
    this.open.putWords(words, from, length);
    return this.finish(file, line, row);
  }

  /** Appends packed entries. For those of a part, it changes their numbers to those of the `place` where it lies. */
  appendPart(packed: Uint8Array, place?: { file: number; line: number; row: number }): void {
    const words = wordsOf(packed);
    let from = 0;
    for (let head = 0; head < words.length;) {
      if (place) {
        words[head + FILE] = place.file;
        words[head + LINE]! += place.line;
        words[head + ROW]! += place.row;
      }
      head = nextHead(words, head);
      if (head < words.length && this.open.used + 4 * (head - from) < CHUNK) continue;
      this.open.putEntries(packed.subarray(4 * from, 4 * head));
      from = head;
      if (this.open.used >= CHUNK) this.seal();
    }
  }

  read(address: number): Entry {
    return entryAt(this.bytesAt(address), 0);
  }

  /** Whether an entry has exactly these bytes. */
  holds(address: number, words: Int32Array, from: number, length: number): boolean {
    const stored = this.chunks[address >>> ADDRESS_BITS] ?? this.open;
    const isLoaded = "words" in stored;
    const own = isLoaded ? stored.words : wordsOf(this.bytesAt(address));
    const head = isLoaded ? address & ADDRESS_MASK : 0;
    return own[head] === length && compareKeys(own, head + HEAD_WORDS, words, from, length) === 0;
  }

  /** Gives the packed entries of each chunk, and the address at which it starts. */
  eachChunk(read: (words: Int32Array, firstAddress: number) => void): void {
    let number = 0;
    for (const chunk of this.loadedChunks()) read(wordsOf(chunk), (number++ * CHUNK) / 4);
  }

  *[Symbol.iterator](): Generator<Entry> {
    for (const bytes of this.loadedChunks()) {
      for (let at = 0; at < bytes.length; at += aligned(HEAD + bytes.readUInt32LE(at))) yield entryAt(bytes, at);
    }
  }

  close(): void {
    for (const chunk of this.chunks.splice(0)) if ("bytes" in chunk) bytesInMemory -= chunk.bytes.length;
    if (this.spill) closeSync(this.spill.descriptor);
    this.spill = undefined;
  }

  /** The chunks from the file share one buffer, so each must be used before the next is asked for. */
  private *loadedChunks(): Generator<Buffer> {
    let shared: Buffer | undefined;
    for (const chunk of this.chunks) {
      if ("bytes" in chunk) yield chunk.bytes;
      else {
        if (!shared || shared.length < chunk.length) shared = Buffer.allocUnsafeSlow(chunk.length + 4096);
        yield this.load(chunk.position, chunk.length, shared);
      }
    }
    yield this.open.bytes.subarray(0, this.open.used);
  }

  /** Bytes that start with a whole entry. */
  private bytesAt(address: number): Buffer {
    const at = (address & ADDRESS_MASK) * 4;
    const chunk = this.chunks[address >>> ADDRESS_BITS] ?? this.open;
    if ("bytes" in chunk) return chunk.bytes.subarray(at);
    const start = this.load(chunk.position + at, Math.min(128, chunk.length - at));
    const length = aligned(HEAD + start.readUInt32LE(0));
    return length <= start.length ? start : this.load(chunk.position + at, length);
  }

  private finish(file: number, line: number, row: number): number {
    const address = (this.chunks.length * CHUNK + this.open.finish(file, line, row)) / 4;
    if (this.open.used >= CHUNK) this.seal();
    return address;
  }

  private seal(): void {
    const full = this.open.bytes.subarray(0, this.open.used);
    this.open.clear();
    if (this.chunks.length >= MOST_CHUNKS) throw new RangeError("The keys of one dataset take more than 16 GiB.");
    if (bytesInMemory + full.length <= this.budget) {
      bytesInMemory += full.length;
      // The first buffer grew by doubling, so much of it may be unused.
      const bytes = this.chunks.length === 0 ? Buffer.from(full) : full;
      this.chunks.push({ bytes, words: wordsOf(bytes) });
      this.open = new PackedEntries(false, CHUNK + 4096);
      return;
    }
    try {
      this.store(full);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      throw new UsageError(
        `The keys do not fit in memory, and cannot be written to ${tmpdir()} (${code}).`,
        "Set TMPDIR to a writable folder with room.",
      );
    }
  }

  private store(full: Buffer): void {
    if (!this.spill) {
      // Deleted at once, so that no key outlives the process, however it ends.
      const folder = mkdtempSync(join(tmpdir(), "flat-keys-"));
      this.spill = { descriptor: openSync(join(folder, "keys"), "w+", 0o600), size: 0 };
      rmSync(folder, { recursive: true, force: true });
    }
    this.chunks.push({ position: this.spill.size, length: full.length });
    for (let done = 0; done < full.length;) {
      done += writeSync(this.spill.descriptor, full, done, full.length - done, this.spill.size + done);
    }
    this.spill.size += full.length;
  }

  private load(position: number, length: number, into?: Buffer): Buffer {
    const bytes = into?.subarray(0, length) ?? Buffer.allocUnsafe(length);
    readSync(this.spill!.descriptor, bytes, 0, length, position);
    return bytes;
  }
}
