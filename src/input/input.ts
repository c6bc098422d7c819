import { closeSync, createReadStream, openSync, readFileSync, readSync, statSync } from "node:fs";

/** A file, a Git blob, a buffer or a pipe. */
export interface Input {
  /** The file as messages name it. */
  name: string;
  /** Set when the bytes are a regular file on disk, which other threads can open too. */
  path?: string;
  /** The id of the Git blob that these bytes are a checkout of, when they were taken from Git. */
  blob?: string;
  /** Of bytes that were unpacked: the size that they came from, by which any further expansion is limited. */
  packedBytes?: number;
  /** The bytes as stored (the reader undoes gzip and zstd). Each call starts from the top, except on a pipe. */
  open(): AsyncIterable<Uint8Array>;
  /** Absent for a pipe, and for a large member of an archive. */
  randomAccess?: RandomAccess;
  /** Set where there is no `randomAccess`, and yet each call of `open` starts from the top. */
  reopens?: boolean;
  /** Of an archive that stands for one of its members (see zip/names.ts): the size of that member. */
  memberBytes?: number;
}

export function canReopen({ randomAccess, reopens }: Input): boolean {
  return randomAccess !== undefined || reopens === true;
}

export interface RandomAccess {
  size(): number;
  /** The stored bytes from `offset`. There are fewer than `length` where the input ends. */
  read(offset: number, length: number): Uint8Array;
}

const CHUNK_BYTES = 64 * 1024;
/** One read must keep zlib busy while the rows of the last are scanned. */
const GZIP_READ_BYTES = 256 * 1024;

/** The size of a regular file. */
function sizeOf(path: string): number | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    // Reading reports the cause.
    return undefined;
  }
}

/** Setting up a stream takes longer than reading a small file. */
async function* atOnce(path: string): AsyncGenerator<Uint8Array> {
  yield readFileSync(path);
}

/** Opens a file for reading, and closes it when `use` returns. */
export function withFile<T>(path: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, "r");
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A file on disk, or a named pipe. */
export function fileInput(path: string, name: string = path): Input {
  const size = sizeOf(path);
  const open = (): AsyncIterable<Uint8Array> =>
    size !== undefined && size <= 4 * CHUNK_BYTES
      ? atOnce(path)
      : createReadStream(path, { highWaterMark: path.endsWith(".gz") ? GZIP_READ_BYTES : CHUNK_BYTES });
  if (size === undefined) return { name, open };
  const read = (offset: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(length);
    const count = withFile(path, (descriptor) => readSync(descriptor, bytes, 0, length, offset));
    return bytes.subarray(0, count);
  };
  return { name, path, open, randomAccess: { size: () => sizeOf(path) ?? 0, read } };
}

export function bufferInput(bytes: Uint8Array, name: string): Input {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    name,
    randomAccess: { size: () => bytes.length, read: (offset, length) => buffer.subarray(offset, offset + length) },
    async *open(): AsyncGenerator<Uint8Array> {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    },
  };
}

/** A stream such as stdin. It can be read once. */
export function pipeInput(stream: AsyncIterable<Uint8Array | string>, name: string): Input {
  return {
    name,
    async *open(): AsyncGenerator<Uint8Array> {
      for await (const chunk of stream) yield typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    },
  };
}
