import * as assert from "uvu/assert";
import { FileError } from "../../src/findings/errors.js";
import { bufferSource } from "../../src/input/input.js";
import { openTable } from "../../src/input/csv/table.js";
import type { DataRow, ReadOptions, Recorded, Source } from "../../src/input/format.js";

type Input = string | Uint8Array | Source;

/** Reads a whole table. */
export async function read(input: Input, options: ReadOptions = {}, recorded?: Recorded) {
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  const source = bytes instanceof Uint8Array ? bufferSource(bytes, "t.csv") : bytes;
  const table = await openTable(source, { options, recorded });
  const records: DataRow[] = [];
  for await (const batch of table.batches) records.push(...batch);
  return { ...table, ...table.tail(), rows: records.map((row) => row.cells), lines: records.map((row) => row.line) };
}

export async function refusal(input: Input, options: ReadOptions = {}): Promise<FileError> {
  const outcome = await read(input, options).catch((error: unknown) => error);
  assert.instance(outcome, FileError, "expected a FileError");
  return outcome as FileError;
}

export async function* inChunks(bytes: Buffer, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
