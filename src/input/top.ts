// The first bytes of an input, from which its format is known.
import { quietly } from "../findings/file-errors.js";
import { decompressed, storedBytes } from "./bytes.js";
import { peek } from "./chunks.js";
import type { Input } from "./input.js";

const TOP_BYTES = 4096;

export interface OpenedInput {
  /** The input to read. For a pipe it is a new one, which starts with the bytes that were looked at. */
  input: Input;
  /** About 4 KiB from the start, decompressed. It is empty when they cannot be read: the format then says why. */
  top: Buffer;
}

async function topOf(stored: AsyncIterable<Buffer>, name: string): Promise<Buffer> {
  const held: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of decompressed(stored, name)) {
      held.push(chunk);
      if ((length += chunk.length) >= TOP_BYTES) break;
    }
  } catch {
    // Reading the whole input meets the same error.
  }
  return Buffer.concat(held, Math.min(length, TOP_BYTES));
}

function isCompressed(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export async function withTop(input: Input): Promise<OpenedInput> {
  if (!input.randomAccess) {
    const { head, chunks } = await peek(storedBytes(input), TOP_BYTES);
    const once = (async function* (): AsyncGenerator<Buffer> {
      yield head;
    })();
    return { input: { ...input, open: () => chunks }, top: await topOf(once, input.name) };
  }
  // A large Git blob is copied to disk when it is read from an offset.
  const stored = input.path && quietly(() => input.randomAccess!.read(0, TOP_BYTES));
  if (stored && !isCompressed(stored))
    return { input, top: Buffer.from(stored.buffer, stored.byteOffset, stored.length) };
  return { input, top: await topOf(storedBytes(input), input.name) };
}
