import * as assert from "uvu/assert";
import { FileError } from "../../src/findings/errors.js";
import type { ReadRequest } from "../../src/input/format.js";
import { readTop, scanInput } from "../../src/input/formats.js";
import { bufferInput, type Input } from "../../src/input/input.js";
import { nullPolicy } from "../../src/stats/nulls.js";
import { textOf } from "../../src/values/cell.js";

export type Given = string | Buffer | Input;
export type Request = Partial<ReadRequest> & { name?: string };

export const jsonl = (records: unknown[]) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
export const times = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));
/** A different word of letters for each number. */
export const nameOf = (n: number) => `a${n.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[Number(digit)]!)}`;

function inputOf(given: Given, name = "t.json") {
  return typeof given === "string" || Buffer.isBuffer(given) ? bufferInput(Buffer.from(given), name) : given;
}

export async function read(given: Given, { name, ...request }: Request = {}) {
  const table = await readTop(inputOf(given, name), { options: {}, ...request }, Infinity);
  const texts = table.rows.map(({ cells }) => cells.map((cell) => (cell ? textOf(cell) : cell)));
  return { ...table, texts, lines: table.rows.map(({ line }) => line) };
}

export function scan(given: Given, { name, ...request }: Request = {}) {
  return scanInput(inputOf(given, name), { options: {}, nulls: nullPolicy({}), examples: 3, ...request });
}

/** Each column as `header` or `header: native`. */
export async function columns(given: Given, request?: Request) {
  const { header, natives } = await scan(given, request);
  return header!.map((text, at) => (natives?.[at] ? `${text}: ${natives[at].name}` : text));
}

export async function refusal(given: Given, request?: Request) {
  const outcome = await scan(given, request).catch((error: unknown) => error);
  assert.instance(outcome, FileError, `expected a FileError, not ${JSON.stringify(outcome)}`);
  return outcome as FileError;
}
