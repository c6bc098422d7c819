import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "../../findings/errors.js";

/** A text, and the row that it came from. */
export interface Entry {
  text: string;
  file: number;
  line: number;
  row: number;
}

const CHUNK = 1 << 20;
const HEAD = 16;
const MEMORY_BUDGET = 192 * CHUNK;

// Shared by every log, so that a dataset with many keys needs no more memory than one with a single key.
let bytesInMemory = 0;

const aligned = (bytes: number): number => (bytes + 3) & ~3;

function entryAt(chunk: Buffer, at: number): Entry {
  return {
    text: chunk.toString("utf8", at + HEAD, at + HEAD + chunk.readUInt32LE(at)),
    file: chunk.readUInt32LE(at + 4),
    line: chunk.readUInt32LE(at + 8),
    row: chunk.readUInt32LE(at + 12),
  };
}

/** An append-only list of entries outside the JavaScript heap. Past a budget, it continues in a temporary file. */
export class ByteLog {
  /** Each full chunk: its bytes, or where they are in the file. */
  private readonly chunks: (Buffer | { position: number; length: number })[] = [];
  private open: Buffer = Buffer.allocUnsafe(1024);
  private used = 0;
  private spill: { descriptor: number; size: number } | undefined;

  constructor(private readonly budget: number = MEMORY_BUDGET) {}

  /** Returns the entry's address, which fits 32 bits for the first 16 GiB. */
  append(text: string, file: number, line: number, row: number): number {
    const most = HEAD + 3 * text.length + 3;
    if (this.used + most > this.open.length) this.makeRoom(most);
    const { open, used } = this;
    let length = 0;
    while (length < text.length && text.charCodeAt(length) < 0x80)
      open[used + HEAD + length] = text.charCodeAt(length++);
    if (length < text.length) length = open.write(text, used + HEAD);
    open.writeUInt32LE(length, used);
    open.writeUInt32LE(file, used + 4);
    open.writeUInt32LE(line, used + 8);
    open.writeUInt32LE(row, used + 12);
    this.used += aligned(HEAD + length);
    const address = (this.chunks.length * CHUNK + used) / 4;
    if (address >= 2 ** 32 - 1) throw new RangeError("The keys of one dataset take more than 16 GiB.");
    if (this.used >= CHUNK) this.seal();
    return address;
  }

  read(address: number): Entry {
    const at = (address * 4) % CHUNK;
    const chunk = this.chunks[Math.floor((address * 4) / CHUNK)] ?? this.open;
    if (Buffer.isBuffer(chunk)) return entryAt(chunk, at);
    const start = this.load(chunk.position + at, Math.min(128, chunk.length - at));
    const length = HEAD + start.readUInt32LE(0);
    return entryAt(length <= start.length ? start : this.load(chunk.position + at, length), 0);
  }

  *[Symbol.iterator](): Generator<Entry> {
    for (const chunk of [...this.chunks, this.open.subarray(0, this.used)]) {
      const bytes = Buffer.isBuffer(chunk) ? chunk : this.load(chunk.position, chunk.length);
      for (let at = 0; at < bytes.length; at += aligned(HEAD + bytes.readUInt32LE(at))) yield entryAt(bytes, at);
    }
  }

  close(): void {
    for (const chunk of this.chunks.splice(0)) if (Buffer.isBuffer(chunk)) bytesInMemory -= chunk.length;
    if (this.spill) closeSync(this.spill.descriptor);
    this.spill = undefined;
  }

  private makeRoom(most: number): void {
    const larger = Buffer.allocUnsafe(Math.max(this.used + most, Math.min(2 * this.open.length, CHUNK + 4096)));
    this.open.copy(larger, 0, 0, this.used);
    this.open = larger;
  }

  private seal(): void {
    const full = this.open.subarray(0, this.used);
    this.used = 0;
    if (bytesInMemory + full.length <= this.budget) {
      bytesInMemory += full.length;
      this.chunks.push(full);
      this.open = Buffer.allocUnsafe(CHUNK + 4096);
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

  private load(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    readSync(this.spill!.descriptor, bytes, 0, length, position);
    return bytes;
  }
}
