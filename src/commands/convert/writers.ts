// Turns rows of plain values into CSV or JSON Lines.
import type { Column, Contract } from "../../contract/document.js";
import { fieldName } from "../../convert/export/columns.js";
import { cellAdapter, LINE_ENDS, withoutEndMarkers } from "../../convert/export/sql/load-cells.js";
import type { SqlFormat } from "../../convert/export/target.js";
import type { PlainValue } from "../../dataset/rows/verdict.js";
import { isNumeric } from "../../values/types.js";

export interface OutputOptions {
  to?: "csv" | "jsonl";
  /** The database whose load command will read the CSV. */
  for?: SqlFormat;
  escapeFormulas?: boolean;
}

export interface RowWriter {
  header: string;
  /** One row, with its line end. */
  line(values: readonly PlainValue[]): string;
}

type CellWriter = (value: string) => string;

/**
 * Besides what RFC 4180 asks: an empty string, to keep it apart from a null; spaces that a reader might trim; and the
 * starts of PostgreSQL's end marker, of JSON and of a byte order mark.
 */
const NEEDS_QUOTES = /[",\r\n]|^(?:$|\s|\\\.|\{)|\s$/;
/** Excel also reads the full-width forms of these signs. */
const FORMULA_START = /^[=+\-@\t\r\n＝＋－＠]/;

function inQuotes(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function csvText(text: string): string {
  return NEEDS_QUOTES.test(text) ? inQuotes(text) : text;
}

/** Where a spreadsheet splits at semicolons or tabs, what follows one would start a cell. */
function spreadsheetText(text: string): string {
  if (FORMULA_START.test(text)) return inQuotes(`'${text}`);
  return /[;\t]/.test(text) ? inQuotes(text) : csvText(text);
}

function textWriter(options: OutputOptions): CellWriter {
  if (options.for === "postgres") return (text) => withoutEndMarkers(csvText(text));
  return options.escapeFormulas ? spreadsheetText : csvText;
}

function csvCellWriter(contract: Contract, column: Column, options: OutputOptions): CellWriter | undefined {
  const adapt = options.for && cellAdapter(contract, column, options.for);
  const write = textWriter(options);
  if (column.type === "string") return adapt ? (value): string => write(adapt(value)) : write;
  // A spreadsheet has no such number, so it would take this one for a formula.
  if (options.escapeFormulas && column.type === "number")
    return (value) => (value === "-Infinity" ? write(value) : value);
  return adapt;
}

function csvWriter(contract: Contract, options: OutputOptions): RowWriter {
  const writers = contract.columns.map((column) => csvCellWriter(contract, column, options));
  const end = options.for ? LINE_ENDS[options.for] : "\r\n";
  return {
    header: contract.columns.map(fieldName).map(textWriter(options)).join(",") + end,
    line(values): string {
      let line = "";
      for (let at = 0; at < writers.length; at++) {
        const [value, write] = [values[at], writers[at]];
        if (at > 0) line += ",";
        if (typeof value === "string") line += write ? write(value) : value;
      }
      return line + end;
    },
  };
}

/** A number keeps every digit. JSON has no NaN or infinity, so those are strings. */
function jsonCellWriter({ type }: Column): CellWriter {
  if (type === "boolean") return (value) => value;
  if (isNumeric(type)) return (value) => (value === "NaN" || value.endsWith("Infinity") ? `"${value}"` : value);
  return (value) => JSON.stringify(value);
}

function jsonLinesWriter({ columns }: Contract): RowWriter {
  const keys = columns.map((column) => `${JSON.stringify(fieldName(column))}:`);
  const writers = columns.map(jsonCellWriter);
  return {
    header: "",
    line(values): string {
      let members = "";
      for (let at = 0; at < writers.length; at++) {
        const value = values[at];
        if (value !== undefined)
          members += `${members && ","}${keys[at]}${value === null ? "null" : writers[at]!(value)}`;
      }
      return `{${members}}\n`;
    },
  };
}

export function rowWriter(contract: Contract, options: OutputOptions): RowWriter {
  return options.to === "jsonl" ? jsonLinesWriter(contract) : csvWriter(contract, options);
}
