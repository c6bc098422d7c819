// The example datasets, saved again by a database or as a spreadsheet would, must give the same values.
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nullsOf } from "../../src/contract/document.js";
import { cellReader } from "../../src/contract/fit.js";
import { fixedOptions } from "../../src/contract/source.js";
import { readTop } from "../../src/input/formats.js";
import { fileInput } from "../../src/input/input.js";
import { nullTest } from "../../src/stats/nulls.js";
import { sandbox } from "../support/sandbox.js";

const EXAMPLES = ["customers.csv", "products.csv", "orders/2024-01.csv"];
const SQL_TYPES = { integer: "bigint", number: "double", boolean: "boolean", date: "date", datetime: "timestamptz" };

/** What `init` makes of a file: its columns, and each row's values. */
async function read(bytes: string | Uint8Array) {
  const box = sandbox({ "t.csv": bytes });
  const { code, stdout, stderr } = await box.flat("init");
  assert.is(code, 0, stdout + stderr);
  const contract = box.contract("t");
  const { rows } = await readTop(fileInput(box.path("t.csv")), { options: fixedOptions(contract) }, Infinity);
  const [isNull, readers] = [nullTest(nullsOf(contract)), contract.columns.map((column) => cellReader(column))];
  return {
    columns: contract.columns.map(({ name, type }) => ({ name: name!, type })),
    values: rows.map(({ cells }) => cells.map((cell, at) => (isNull(cell) ? null : readers[at]!(cell)))),
    cells: rows.map(({ cells }) => cells),
  };
}

type Table = Awaited<ReturnType<typeof read>>;

function written({ columns, cells }: Table, delimiter: string, quoteAll = false, pad = 0) {
  const cell = (text: string) => (quoteAll || text.includes(delimiter) ? `"${text}"` : text);
  const lines = [columns.map(({ name }) => name), ...cells].map((row) => row.map(cell).join(delimiter));
  return lines.map((line) => `${line}${delimiter.repeat(pad)}\r\n`).join("");
}

const SPREADSHEETS: Record<string, (table: Table) => string | Uint8Array> = {
  "CSV UTF-8": (table) => `\ufeff${written(table, ",")}`,
  "CSV in a Western code page": (table) => iconv.encode(written(table, ";"), "windows-1252"),
  "Unicode text": (table) => iconv.encode(written(table, "\t"), "utf-16le", { addBOM: true }),
  "CSV for Macintosh": (table) => iconv.encode(written(table, ",").replaceAll("\n", ""), "macintosh"),
  "every cell quoted, below a sep line": (table) => `sep=;\r\n${written(table, ";", true)}`,
  "a used range larger than the table": (table) =>
    written(table, ",", false, 2) + `${",".repeat(table.columns.length + 1)}\r\n`.repeat(3),
};

const COPY_OPTIONS = ["header", "delimiter '\t'", "delimiter '|', force_quote *", "dateformat '%d %b %Y'"];

for (const example of EXAMPLES) {
  const original = () => read(readFileSync(new URL(`../../examples/${example}`, import.meta.url)));

  test(`${example}, as spreadsheets save it`, async () => {
    const table = await original();
    for (const [form, save] of Object.entries(SPREADSHEETS)) assert.equal(await read(save(table)), table, form);
  });

  test(`${example}, as DuckDB saves it`, async () => {
    const { columns, values, cells } = await original();
    const connection = await (
      await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })
    ).connect();
    const types = columns.map(({ name, type }) => `"${name}" ${SQL_TYPES[type as keyof typeof SQL_TYPES] ?? "text"}`);
    await connection.run(`create table t (${types.join(", ")})`);
    for (const [row, line] of values.entries()) {
      const isTyped = (at: number) => columns[at]!.type !== "datetime";
      const texts = line.map((value, at) => (value === null ? "null" : `'${isTyped(at) ? value : cells[row]![at]}'`));
      await connection.run(`insert into t values (${texts.join(", ")})`);
    }
    const box = sandbox();
    for (const options of COPY_OPTIONS) {
      await connection.run(`copy t to '${box.path("out.csv")}' (${options})`);
      const saved = await read(box.read("out.csv"));
      assert.equal([saved.columns, saved.values], [columns, values], options);
    }
  });
}

test.run();
