import * as assert from "uvu/assert";
import { FileError } from "../../src/findings/errors.js";
import { bufferInput, type Input } from "../../src/input/input.js";
import { openTable } from "../../src/input/csv/table.js";
import type { ReadOptions, Recorded, Row } from "../../src/input/format.js";

type Given = string | Uint8Array | Input;

/** Reads a whole table. */
export async function read(input: Given, options: ReadOptions = {}, recorded?: Recorded) {
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  const source = bytes instanceof Uint8Array ? bufferInput(bytes, "t.csv") : bytes;
  const table = await openTable(source, { options, recorded });
  const records: Row[] = [];
  for await (const batch of table.rows()) records.push(...batch);
  return { ...table, ...table.tail(), rows: records.map((row) => row.cells), lines: records.map((row) => row.line) };
}

export async function refusal(input: Given, options: ReadOptions = {}): Promise<FileError> {
  const outcome = await read(input, options).catch((error: unknown) => error);
  assert.instance(outcome, FileError, "expected a FileError");
  return outcome as FileError;
}

export async function* inChunks(bytes: Buffer, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
