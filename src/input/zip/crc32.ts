import * as zlib from "node:zlib";

let table: Int32Array | undefined;

/** For Node before 20.15, whose zlib has no `crc32`. */
export function slowCrc32(bytes: Uint8Array, previous: number = 0): number {
  table ??= Int32Array.from({ length: 256 }, (_, value) => {
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    return value;
  });
  let sum = ~previous;
  for (let at = 0; at < bytes.length; at++) sum = table[(sum ^ bytes[at]!) & 0xff]! ^ (sum >>> 8);
  return ~sum >>> 0;
}

/** The checksum of `bytes`, which follow bytes whose checksum was `previous`. */
export const crc32: typeof slowCrc32 = (zlib as Partial<typeof zlib>).crc32 ?? slowCrc32;
