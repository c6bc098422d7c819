import { pipeline, Readable } from "node:stream";
import { FileError, UsageError } from "../findings/errors.js";
import { peek } from "./chunks.js";
import { compressionOf } from "./compression.js";
import type { Input } from "./input.js";
import { malformed } from "./malformed.js";

/** Chunks are cut to this size, which bounds the batches made of them. */
const CHUNK_BYTES = 64 * 1024;
const INFLATED_BYTES = 512 * 1024;

function errorCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

function unreadable(file: string, error: unknown): FileError {
  const code = errorCode(error);
  if (code === "ENOENT" || code === "ENOTDIR") {
    const hint = "Check the path, or restore the file.";
    return new FileError({ code: "file_missing", file, message: `${file} does not exist.`, hint });
  }
  if (code === "EISDIR") return malformed(file, "is a folder, not a file", "Name a file in it, or use a glob.");
  if (code === "EACCES" || code === "EPERM") {
    return malformed(file, "cannot be read: permission denied", "Give this user permission to read it.");
  }
  const cause = code || (error instanceof Error ? error.message : String(error));
  return malformed(file, `cannot be read (${cause})`, "Check the file and where it is stored, then try again.");
}

/** The bytes of an input as they are stored. Ending this generator releases the input. */
export async function* storedBytes(input: Input, onBytes?: (count: number) => void): AsyncGenerator<Buffer> {
  try {
    for await (const bytes of input.open()) {
      const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      for (let at = 0; at < whole.length; at += CHUNK_BYTES) {
        const chunk = whole.subarray(at, at + CHUNK_BYTES);
        onBytes?.(chunk.length);
        yield chunk;
      }
    }
  } catch (error) {
    throw error instanceof FileError || error instanceof UsageError ? error : unreadable(input.name, error);
  }
}

/** Opens an input as often as needed, and releases every opening at once. */
export class Openings {
  private readonly streams: AsyncGenerator<Buffer>[] = [];

  constructor(private readonly input: Input) {}

  open(onBytes?: (count: number) => void): AsyncIterable<Buffer> {
    return this.streams[this.streams.push(storedBytes(this.input, onBytes)) - 1]!;
  }

  async close(): Promise<void> {
    for (const stream of this.streams.splice(0)) await stream.return(undefined);
  }
}

/** Joins chunks until they have `size` bytes. */
async function* joined(chunks: AsyncIterable<Buffer>, size: number): AsyncGenerator<Buffer> {
  let [held, length] = [[] as Buffer[], 0];
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((length += chunk.length) < size) continue;
    yield Buffer.concat(held);
    [held, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(held);
}

/** Undoes gzip or zstd, which are known by their first bytes and not by the file's name. */
export async function* decompressed(stored: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(stored, 4);
  const compression = compressionOf(head);
  if (compression === undefined) return yield* chunks;
  if (compression === "zstd") return yield* (await import("./zstd.js")).zstdStream(chunks, file);
  const { createGunzip } = await import("node:zlib");
  // zlib works on a thread of its own, but stops after each step until this thread starts the next. So the steps of a
  // large file are long, and the next one's bytes are at hand.
  const chunkSize = head.length < CHUNK_BYTES ? CHUNK_BYTES : INFLATED_BYTES;
  const sizes = { chunkSize, highWaterMark: 2 * chunkSize };
  try {
    // Errors surface through the iteration, so the callback has nothing to do.
    const inflated = pipeline(
      Readable.from(joined(chunks, chunkSize / 4), { objectMode: false }),
      createGunzip(sizes),
      () => {},
    );
    for await (const bytes of inflated as AsyncIterable<Buffer>)
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  } catch (error) {
    if (error instanceof FileError) throw error;
    const state = errorCode(error) === "Z_BUF_ERROR" ? "truncated" : "damaged";
    throw malformed(file, `is a ${state} gzip file`, "Download or compress it again.");
  }
}
