// The first bytes of an input, from which its format is known.
import { Readable } from "node:stream";
import { quietly } from "../findings/file-errors.js";
import { decompressed, storedBytes } from "./bytes.js";
import { peek, prepend } from "./chunks.js";
import { compressionOf } from "./compression.js";
import { canReopen, type Input } from "./input.js";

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

/** Keeps the chunks that it takes from a pipe. zstd may need many before it gives a byte. */
async function pipeWithTop(input: Input): Promise<OpenedInput> {
  const [rest, taken] = [storedBytes(input), [] as Buffer[]];
  let failure: { error: unknown } | undefined;
  async function* keeping(): AsyncGenerator<Buffer> {
    for (;;) {
      const next = await rest.next().catch((error: unknown) => void (failure = { error }));
      if (!next || next.done) return;
      taken.push(next.value);
      yield next.value;
    }
  }
  const { head, chunks } = await peek(keeping(), TOP_BYTES);
  // Gzip is read ahead, so it gets only the chunks at hand.
  const top = await topOf(compressionOf(head) === "zstd" ? chunks : Readable.from([head]), input.name);
  if (failure) throw failure.error;
  return { input: { ...input, open: () => prepend(taken, rest) }, top };
}

export async function withTop(input: Input): Promise<OpenedInput> {
  if (!canReopen(input)) return pipeWithTop(input);
  // A large Git blob is copied to disk when it is read from an offset.
  const stored = input.path && quietly(() => input.randomAccess!.read(0, TOP_BYTES));
  if (stored && !compressionOf(stored))
    return { input, top: Buffer.from(stored.buffer, stored.byteOffset, stored.length) };
  return { input, top: await topOf(storedBytes(input), input.name) };
}
