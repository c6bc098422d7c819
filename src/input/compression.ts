// What is known of compressed data without unpacking it: its kind, and how far it may expand.
import type { FileError } from "../findings/errors.js";
import { malformed } from "./malformed.js";

/** The compression of a file that starts with these bytes. Four are enough. */
export function compressionOf(bytes: Uint8Array): "gzip" | "zstd" | undefined {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return "gzip";
  const mark = bytes.length < 4 ? 0 : (bytes[0]! << 24) | (bytes[1]! << 16) | (bytes[2]! << 8) | bytes[3]!;
  // The second is a skippable frame, with which pzstd starts a file.
  return mark === 0x28b52ffd || (mark & 0xf0ffffff) === 0x502a4d18 ? "zstd" : undefined;
}

/** Whether a file that starts with these bytes is a zip archive, as a workbook is. */
export function isZip(bytes: Uint8Array): boolean {
  const mark = (bytes[2]! << 8) | bytes[3]!;
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (mark === 0x0304 || mark === 0x0506);
}

/** Anything may unpack to this size, since a small table of repeated rows packs as tightly as a bomb does. */
const FREE_MIB = 256;
const MOST_TIMES = 200;

export function expandsTooFar(packedBytes: number, unpackedBytes: number): boolean {
  return unpackedBytes > Math.max(FREE_MIB * 2 ** 20, MOST_TIMES * packedBytes);
}

export function tooFarExpanded(file: string): FileError {
  const problem = `unpacks to more than ${FREE_MIB} MiB and more than ${MOST_TIMES} times its size, which is the limit`;
  return malformed(file, problem, "If you trust the file, unpack it and use what it holds.");
}
