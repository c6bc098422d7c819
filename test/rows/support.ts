import * as assert from "uvu/assert";
import { DataError, readRows, type Contract, type DataInput, type RowResult } from "../../src/index.js";
import { project, type Options } from "../rules/project.js";

export async function contractOf(data: string | Uint8Array, options: Options = {}) {
  return (await project(data, options)).contract("t");
}

export async function all<Item>(items: AsyncIterable<Item>) {
  const list: Item[] = [];
  for await (const item of items) list.push(item);
  return list;
}

/** The value of a good row, and the line and codes of a bad one. */
export const outline = (row: RowResult) =>
  row.ok ? row.value : `${row.line}: ${row.reasons.map(({ code }) => code).join()}`;

export async function read(input: DataInput, contract: Contract) {
  return (await all(readRows({ input, contract }))).map(outline);
}

/** The rows that came before a `DataError`, and its errors. */
export async function refusal(input: DataInput, contract: Contract) {
  const rows: RowResult[] = [];
  try {
    for await (const row of readRows({ input, contract })) rows.push(row);
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    const errors = error.findings.filter(({ level }) => level === "error");
    return { rows, errors, codes: errors.map(({ code }) => code), message: error.message };
  }
  return assert.unreachable("Nothing was thrown") as never;
}
