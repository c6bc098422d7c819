import { peek } from "./chunks.js";
import { refuseKnownBinary } from "./not-a-table.js";

const HEAD_BYTES = 4096;
const ZEROS: Buffer = Buffer.alloc(64 * 1024);

function unpaddedLength(bytes: Buffer): number {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return end;
}

/** Drops the NUL bytes at the end of a file, which come from filling a block or from reserving space. */
export async function* withoutNulPadding(stored: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(stored, HEAD_BYTES);
  // Some signatures end in NULs.
  if (head.at(-1) === 0) refuseKnownBinary(head, file);
  const top = head.subarray(0, unpaddedLength(head.subarray(0, HEAD_BYTES)));
  if (top.length === 0) return yield* chunks;
  let [passed, held] = [0, 0];
  for await (const chunk of chunks) {
    const end = unpaddedLength(chunk);
    if (end > 0) {
      passed += held + end;
      for (; held > 0; held -= Math.min(held, ZEROS.length)) yield ZEROS.subarray(0, held);
      yield chunk.subarray(0, end);
    }
    held += chunk.length - end;
  }
  // In UTF-16, the first NUL can be half of the last character.
  const mayBeUtf16 = top.includes(0) || top[0]! >= 0xfe;
  if (held > 0 && passed % 2 === 1 && mayBeUtf16) yield ZEROS.subarray(0, 1);
}
