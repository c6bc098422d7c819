import iconv from "iconv-lite";
import { iconvName } from "./decoders.js";

/** A file whose encoding is being guessed. */
export interface Bytes {
  /** From the chunk with its first byte that is not ASCII. */
  window: Buffer;
  /** Whether the window reaches the end of the file. */
  complete: boolean;
  /** The whole file. Absent for a pipe, of which only the window can be tried. */
  reopen?: () => AsyncIterable<Buffer>;
}

const DOUBLE_BYTE = new Set(["shift_jis", "gbk", "euc-jp", "big5", "euc-kr"]);
const HIGH_BYTES = Buffer.from(Array.from({ length: 128 }, (_, at) => 128 + at));

export async function decodesAll({ window, complete, reopen }: Bytes, encoding: string): Promise<boolean> {
  const decoder = iconv.getDecoder(iconvName(encoding));
  let isValid = (chunk: Buffer): boolean => !decoder.write(chunk).includes("\uFFFD");
  if (!DOUBLE_BYTE.has(encoding)) {
    // Looking for the few bytes that a page leaves undefined is much faster than decoding.
    const characters = decoder.write(HIGH_BYTES);
    const gaps = HIGH_BYTES.filter((_, at) => characters[at] === "\uFFFD");
    if (gaps.length === 0) return true;
    isValid = (chunk): boolean => !gaps.some((byte) => chunk.includes(byte));
  }
  const chunks = complete || !reopen ? [window] : reopen();
  for await (const chunk of chunks) if (!isValid(chunk)) return false;
  return !((complete || reopen) && decoder.end());
}
