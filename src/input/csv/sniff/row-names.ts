// R's write.table gives the first column, the names of the rows, no cell in the header.
import type { Recorded } from "../../format.js";
import { isValue, kindOf } from "./cell-kind.js";
import { knownHeaderAt } from "./header.js";
import { share } from "./measures.js";
import type { SampleRecord } from "./sample.js";

const ROWS_JUDGED = 200;
/** A header that starts with such a name has named its first column, so the cell that it lacks is another. */
const NAMES_A_KEY = /(?:^|[\W_])(?:id|name|key|code|no|date|time|year|label|index|country|city|item)\W*$|^\W*$/i;

/** Whether the quotes are R's: around every name and row name, even one of digits, and around no number. */
function isQuotedLikeR(header: SampleRecord, rows: SampleRecord[]): boolean {
  if (header.quoted.length < header.cells.length || !rows.every((row) => row.quoted[0] === 0)) return false;
  if (rows.every((row, at) => row.cells[0] === String(at + 1)) && !/^(?:id|no)$/i.test(header.cells[0]!)) return true;
  const hasBareCells = rows.some((row) => row.quoted.length < row.cells.length);
  return hasBareCells && (rows.every((row) => /^\d+$/.test(row.cells[0]!)) || !NAMES_A_KEY.test(header.cells[0]!));
}

/** Whether unquoted rows look like R's. With commas, a cell too many is more often a comma in a value. */
function looksLikeRowNames({ cells: names }: SampleRecord, rows: SampleRecord[], delimiter: string): boolean {
  if (rows.length < 2 || names.length < 2 || NAMES_A_KEY.test(names[0]!)) return false;
  if (names.some((name) => kindOf(name) !== "text")) return false;
  if (delimiter === "\t" || rows.every((row, at) => row.cells[0] === String(at + 1) && delimiter !== ",")) return true;
  const isMatrix = rows.every(
    ({ cells: [first, ...others] }) => !isValue(kindOf(first!)) && others.every((cell) => kindOf(cell) !== "text"),
  );
  return isMatrix && (delimiter !== "," || rows.every(({ cells }) => cells.at(-1)!.includes(".")));
}

/** Whether the first record is a header that lacks a cell for the first column. */
export function chooseRowNames(table: SampleRecord[], delimiter: string, recorded: Recorded): boolean {
  const [header, ...below] = table.slice(0, ROWS_JUDGED);
  if (!header) return false;
  const rows = below.filter((row) => row.raw !== header.raw);
  const oneLonger = (row: SampleRecord): boolean => row.cells.length === header.cells.length + 1;
  const isKnown = (): boolean => knownHeaderAt([header], recorded) === 0;
  if (recorded.rowNames?.includes(true) && isKnown()) {
    if (rows.length === 0) return header.cells[0] !== "";
    if (share(rows, oneLonger) >= 0.5) return true;
  }
  if (rows.length === 0 || !rows.every(oneLonger)) return false;
  const endInDelimiter = rows.every((row) => row.cells.at(-1)!.trim() === "");
  const names = new Set(rows.map((row) => row.cells[0]!.trim()));
  if (endInDelimiter || names.has("") || names.size < rows.length) return false;
  if (isQuotedLikeR(header, rows)) return true;
  const contradicts = recorded.rowNames?.includes(true) === false && (isKnown() || !recorded.hasHeader?.includes(true));
  return !contradicts && looksLikeRowNames(header, rows, delimiter);
}

/** The table with an empty cell at the start of its header, above the row names. */
export function withRowNamesCell([header, ...rows]: SampleRecord[]): SampleRecord[] {
  if (!header) return [];
  return [{ ...header, cells: ["", ...header.cells], quoted: header.quoted.map((column) => column + 1) }, ...rows];
}
