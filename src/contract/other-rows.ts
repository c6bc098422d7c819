// The issues for rows that are not data: further header rows, totals, notes and other tables.
import { plural } from "../findings/words.js";
import type { FileStats, ReadOptions, SkippableRows } from "../input/format.js";
import { warning, type Issue, type Note } from "./document.js";

export type FileRows = Pick<FileStats, "file" | "rows" | "otherRows" | "sheet">;

const PLACES = [
  { key: "lowerHeader", code: "extra_header_rows", option: "skipRows", what: "names" },
  { key: "belowHeader", code: "extra_header_rows", option: "skipRowsAfterHeader", what: "names, units or totals" },
  { key: "footer", code: "footer_rows", option: "skipFooterRows", what: "totals, notes or an end marker" },
] as const;

const unitIn = ({ sheet }: FileRows): string => (sheet ? "row" : "line");

function linesOf({ from, to }: SkippableRows, { sheet }: FileRows): string {
  const unit = sheet ? "Row" : "Line";
  return from === to ? `${unit} ${from}` : `${unit}s ${from} to ${to}`;
}

function skipNote(place: (typeof PLACES)[number], files: readonly FileRows[], options: ReadOptions): Note[] {
  const { key, code, option, what } = place;
  const first = files.find(({ otherRows }) => otherRows?.[key]);
  // A declared 0 says that every row is data.
  if (!first || options[option === "skipRows" ? "skipRowsAfterHeader" : option] === 0) return [];
  const rows = first.otherRows![key]!;
  const where = `${linesOf(rows, first)}${files.length > 1 ? ` of ${first.file}` : ""}`;
  const found = `${where} ${rows.from === rows.to ? "looks" : "look"} like ${what}, not data.`;
  // An option holds for every file. One with no data has too few rows to show which they are.
  const other = files.find((file) => file.otherRows?.[key]?.skip !== rows.skip && file.rows > rows.count);
  if (other) {
    const advice = `${other.file} differs in this, so make the files alike, or give them separate datasets, before you set ${option}.`;
    return [warning(code, `${found} ${advice}`, { lines: [rows.from, rows.to] })];
  }
  const them = rows.count === 1 ? "it" : "them";
  const effect = option === "skipRows" ? `take ${unitIn(first)} ${rows.to} as the header` : `leave ${them} out`;
  const message = `${found} Set ${option}: ${rows.skip} to ${effect}.`;
  return [warning(code, message, { lines: [rows.from, rows.to], set: { [option]: rows.skip } })];
}

function tableAboveNote(files: readonly FileRows[]): Note[] {
  const first = files.find(({ otherRows }) => otherRows?.tableAbove);
  if (!first) return [];
  const line = first.otherRows!.tableAbove!;
  const where = `${unitIn(first)} ${line}${files.length > 1 ? ` of ${first.file}` : ""}`;
  const message = `Another table starts at ${where}, and goes unchecked as a title. Give it a ${first.sheet ? "sheet" : "file"} of its own.`;
  return [warning("second_table", message, { line })];
}

/** It has no `set`: the other table is data too, and leaving it unchecked is the user's decision. */
function secondTableNote(files: readonly FileRows[]): Note[] {
  const first = files.find(({ otherRows }) => otherRows?.secondTable);
  if (!first) return tableAboveNote(files);
  const { line, exact, rows } = first.otherRows!.secondTable!;
  const where = `${exact ? "at" : "below"} ${unitIn(first)} ${line}${files.length > 1 ? ` of ${first.file}` : ""}`;
  const alike = rows && files.every(({ otherRows }) => otherRows?.secondTable?.rows === rows);
  const skip = alike ? `, or set skipFooterRows: ${rows} to leave its ${plural(rows, "row")} unchecked` : "";
  const message = `Another table starts ${where}, and is read as rows of the first. Give it a ${first.sheet ? "sheet" : "file"} of its own${skip}.`;
  return [warning("second_table", message, { line })];
}

export function otherRowIssues(files: readonly FileRows[], options: ReadOptions): Issue[] {
  const notes = [...PLACES.flatMap((place) => skipNote(place, files, options)), ...secondTableNote(files)];
  return notes.map((note) => ({ ...note, column_index: null }));
}

/** How many of the rows that were read the issues account for. */
export function countOtherRows(files: readonly FileRows[], issues: readonly Issue[]): number {
  const has = (code: Issue["code"]): boolean => issues.some((issue) => issue.code === code);
  const counts = files.flatMap(({ otherRows, rows }) => [
    ...PLACES.map(({ key, code }) => (has(code) && otherRows?.[key]?.count) || 0),
    otherRows?.secondTable ? (otherRows.secondTable.rows ?? rows) : 0,
  ]);
  return counts.reduce((sum, count) => sum + count, 0);
}

export function isAboutOtherRows({ code }: Issue): boolean {
  return code === "second_table" || PLACES.some((place) => place.code === code);
}

/** Whether rows that are not data can cause an issue, whose own advice would then be wrong. */
export function isSymptom({ code }: Issue): boolean {
  return /^(?:mixed_type_evidence|temporal_conflict_widened_to_string|possible_(?:total_row|null_token)|ragged_rows)$/.test(
    code,
  );
}
