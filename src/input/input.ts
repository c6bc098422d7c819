import { createReadStream, readFileSync, statSync } from "node:fs";
import type { Input } from "./format.js";

const CHUNK_BYTES = 64 * 1024;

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

/** A file on disk, or a named pipe. */
export function fileInput(path: string, name: string = path): Input {
  const size = sizeOf(path);
  const open = (): AsyncIterable<Uint8Array> =>
    size !== undefined && size <= 4 * CHUNK_BYTES
      ? atOnce(path)
      : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return size === undefined ? { name, open } : { name, path, open };
}

export function bufferInput(bytes: Uint8Array, name: string): Input {
  return {
    name,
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
