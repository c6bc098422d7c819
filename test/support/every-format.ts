// Writes one table in each input format: Parquet by DuckDB, and the workbook by ExcelJS.
import ExcelJS from "exceljs";
import type { ColumnType } from "../../src/values/types.js";
import { parquetOf } from "./parquet.js";

/** Each value is in the plain format of its column's type. */
export interface PlainTable {
  columns: { name: string; type: ColumnType }[];
  rows: (string | null)[][];
}

const SQL_TYPES = {
  boolean: "boolean",
  integer: "bigint",
  number: "double",
  string: "varchar",
  date: "date",
  datetime: "timestamp",
  time: "time",
};
const EXCEL_FORMATS: Record<string, string> = { date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", time: "hh:mm:ss" };

function csv({ columns, rows }: PlainTable) {
  const cell = (text: string | null) => (/[",\n]/.test(text ?? "") ? `"${text!.replaceAll('"', '""')}"` : (text ?? ""));
  return [columns.map(({ name }) => name), ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function records({ columns, rows }: PlainTable) {
  const value = (text: string | null, type: ColumnType) =>
    /boolean|integer|number/.test(type) ? String(text) : JSON.stringify(text);
  return rows.map((row) => `{${columns.map(({ name, type }, at) => `"${name}":${value(row[at]!, type)}`).join(",")}}`);
}

function parquet({ columns, rows }: PlainTable) {
  const literal = (text: string | null) => (text === null ? "null" : `'${text.replaceAll("'", "''")}'`);
  const casts = columns.map(({ name, type }, at) => `col${at}::${SQL_TYPES[type]} as "${name}"`);
  return parquetOf(`select ${casts.join()} from (values ${rows.map((row) => `(${row.map(literal).join()})`).join()})`);
}

function excelValue(text: string | null, type: ColumnType) {
  if (text === null || type === "string") return text;
  if (type === "boolean") return text === "true";
  if (type === "time") return Date.parse(`1970-01-01T${text}Z`) / 86_400_000;
  return type === "date" ? new Date(text) : type === "datetime" ? new Date(`${text}Z`) : Number(text);
}

async function xlsx({ columns, rows }: PlainTable) {
  const book = new ExcelJS.Workbook();
  const sheet = book.addWorksheet("Orders");
  sheet.addRow(columns.map(({ name }) => name));
  for (const row of rows) {
    const added = sheet.addRow(row.map((text, at) => excelValue(text, columns[at]!.type)));
    for (const [at, { type }] of columns.entries()) added.getCell(at + 1).numFmt = EXCEL_FORMATS[type] ?? "General";
  }
  return new Uint8Array(await book.xlsx.writeBuffer());
}

export const WRITERS = {
  csv,
  jsonl: (table: PlainTable) => `${records(table).join("\n")}\n`,
  json: (table: PlainTable) => `[\n${records(table).join(",\n")}\n]\n`,
  parquet,
  xlsx,
};

export type FormatName = keyof typeof WRITERS;
export const FORMATS = Object.keys(WRITERS) as FormatName[];

/** The table in each format, as `NAME.FORMAT`. */
export async function inEveryFormat(table: PlainTable, name = "t") {
  const files: Record<string, string | Uint8Array> = {};
  for (const format of FORMATS) files[`${name}.${format}`] = await WRITERS[format](table);
  return files;
}
