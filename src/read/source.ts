import { createReadStream, statSync } from "node:fs";
import type { Source } from "./types.js";

const CHUNK_BYTES: number = 64 * 1024;

function isRegularFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // Reading reports the cause.
    return false;
  }
}

/** A file on disk, or a named pipe. */
export function fileSource(path: string, name: string = path): Source {
  const open = (): AsyncIterable<Uint8Array> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return isRegularFile(path) ? { name, path, open } : { name, open };
}

export function bufferSource(bytes: Uint8Array, name: string): Source {
  return {
    name,
    async *open(): AsyncGenerator<Uint8Array> {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    },
  };
}

/** A stream such as stdin. It can be read once. */
export function streamSource(stream: AsyncIterable<Uint8Array | string>, name: string): Source {
  return {
    name,
    async *open(): AsyncGenerator<Uint8Array> {
      for await (const chunk of stream) yield typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    },
  };
}
