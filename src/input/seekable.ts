// For the formats that are read from their end, such as Parquet and zip.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import { decompressed, storedBytes } from "./bytes.js";
import { compressionOf, expandsTooFar, tooFarExpanded } from "./compression.js";
import { bufferInput, type Input, type RandomAccess } from "./input.js";

/** A larger copy goes to a temporary file. */
const MOST_HELD_BYTES = 16 << 20;
const READ_BYTES = 256 * 1024;

/** An input that can be read at any offset, and whose bytes are not compressed as a whole. */
export type SeekableInput = Input & { randomAccess: RandomAccess };

export interface Seekable {
  input: SeekableInput;
  /** Frees the copy, if one was made. Call it in a `finally`. */
  release: () => void;
}

/** A file that has no name, so that it never outlives the process, however that ends. */
export class TemporaryFile implements RandomAccess {
  private descriptor: number | undefined;
  private length = 0;

  constructor(private readonly name: string) {}

  append(bytes: Uint8Array): void {
    try {
      if (this.descriptor === undefined) {
        const folder = mkdtempSync(join(tmpdir(), "flat-copy-"));
        this.descriptor = openSync(join(folder, "copy"), "w+", 0o600);
        rmSync(folder, { recursive: true, force: true });
      }
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
      this.length += bytes.length;
    } catch (error) {
      throw new UsageError(
        `Reading ${this.name} takes a temporary copy, which cannot be written to ${tmpdir()} (${(error as NodeJS.ErrnoException).code}).`,
        "Set TMPDIR to a writable folder with room.",
      );
    }
  }

  size(): number {
    return this.length;
  }

  read(offset: number, length: number): Uint8Array {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.length - offset)));
    return bytes.subarray(0, bytes.length && readSync(this.descriptor!, bytes, 0, bytes.length, offset));
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** The bytes from `start` up to `end`, in chunks. They stop early where the input does. */
export async function* bytesBetween(bytes: RandomAccess, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end;) {
    const chunk = bytes.read(at, Math.min(READ_BYTES, end - at));
    if (chunk.length === 0) return;
    at += chunk.length;
    yield chunk;
  }
}

async function copyOf(input: Input): Promise<Seekable> {
  const { name } = input;
  const [file, held] = [new TemporaryFile(name), [] as Buffer[]];
  let [stored, length] = [0, 0];
  const packedBytes = (): number => input.packedBytes ?? stored;
  try {
    const chunks = storedBytes(input, (count) => (stored += count));
    for await (const chunk of decompressed(chunks, name)) {
      held.push(chunk);
      if (expandsTooFar(packedBytes(), (length += chunk.length))) throw tooFarExpanded(name);
      if (length > MOST_HELD_BYTES) for (const bytes of held.splice(0)) file.append(bytes);
    }
  } catch (error) {
    file.close();
    throw error;
  }
  const copy =
    length > MOST_HELD_BYTES
      ? { name, randomAccess: file, open: (): AsyncIterable<Uint8Array> => bytesBetween(file, 0, length) }
      : (bufferInput(Buffer.concat(held), name) as SeekableInput);
  return { input: { ...copy, packedBytes: packedBytes() }, release: () => file.close() };
}

/**
 * The input itself if it can be read at any offset and is not compressed, and otherwise a decompressed copy. Throws a
 * `FileError` if it cannot be read.
 */
export async function seekable(input: Input): Promise<Seekable> {
  // Copying an input that cannot be read gives the reason.
  const start = quietly(() => input.randomAccess?.read(0, 4));
  return start && !compressionOf(start) ? { input: input as SeekableInput, release: (): void => {} } : copyOf(input);
}
