import { headerText } from "../header-text.js";
import type { Recorded } from "../../format.js";
import { knownHeaderAt } from "./header.js";
import { share } from "./cell-kind.js";
import { reach, type Reading, type SampleRow } from "./sample.js";

const ROWS_JUDGED = 200;

function isPadded(row: SampleRow, column: number): boolean {
  const cell = row.cells[column] ?? "";
  return /^[ \t]|[ \t]$/.test(cell) && cell.trim() !== "" && !row.quoted.includes(column);
}

/** For each of the first delimiters that have text on both sides, whether a space stands beside it. */
function paddedGaps(row: SampleRow): boolean[] {
  const cells = row.cells.slice(0, 50).map((cell, at) => (row.quoted.includes(at) ? "x" : cell));
  const gaps = cells.slice(1).map((cell, at) => [cells[at]!, cell] as const);
  return gaps
    .filter(([, right]) => right.trim() !== "")
    .map(([left, right]) => /[ \t]$/.test(left) || /^[ \t]/.test(right));
}

/** Whether some column is padded to one length, as in a report. */
function isAligned(rows: SampleRow[]): boolean {
  return (rows[0]?.cells.slice(0, 50) ?? []).some(
    (cell, column) =>
      rows.every((row) => row.cells[column]?.length === cell.length) &&
      rows.filter((row) => isPadded(row, column)).length >= Math.max(2, rows.length / 4),
  );
}

/** Whether the writer put spaces around cells. `table` starts at the header, or at the first row. */
export function chooseTrim(reading: Reading, table: SampleRow[], recorded: Recorded): boolean {
  const [first, ...body] = table.slice(0, ROWS_JUDGED);
  if (!first || reading.delimiter === " ") return false;
  const [was, wasNot] = [true, false].map((value) => recorded.trim?.includes(value));
  if (was && !wasNot) return true;
  const outsideQuotes = reading.padded > 0 && table.some((row) => row.quoted.length > 0);
  if (wasNot && !was && knownHeaderAt([first], recorded) === 0) {
    const known = new Set(recorded.headers);
    const newlyPadded = first.cells.some((cell) => !known.has(headerText(cell)) && known.has(headerText(cell).trim()));
    if (!newlyPadded) return outsideQuotes && reading.padded >= table.length;
  }
  const [top, gaps] = [paddedGaps(first), body.flatMap(paddedGaps)];
  const throughout = first.cells.length > 1 && body.length > 1 && share(gaps, Boolean) >= 0.8;
  return outsideQuotes || share(top, Boolean) >= 0.75 || throughout || isAligned(body);
}

/** How many cells at the end of the first row are no columns, and how many such cells any row may have. */
export function chooseWidth(
  table: SampleRow[],
  hasHeader: boolean,
  recorded: Recorded,
): { spare: number; trailing: number } {
  const [first, ...body] = table;
  if (!first) return { spare: 0, trailing: 0 };
  const written = first.cells.length;
  let width = table.reduce((most, row) => Math.max(most, reach(row.cells.slice(0, written))), 1);
  // An unnamed last column that the contract has is still there on a day when it is empty.
  const named = hasHeader ? (recorded.headers ?? []).filter((header) => header !== "").length : 0;
  if (recorded.width !== undefined && recorded.width > named && recorded.width <= written) {
    width = Math.max(width, recorded.width);
  }
  const longer = body.filter((row) => row.cells.length > written && reach(row.cells) <= written);
  // In a file without the habit, an empty extra cell may come of an unquoted delimiter: that row is long.
  const habit = longer.length * 2 >= body.length ? longer : [];
  const longest = habit.reduce((most, row) => Math.max(most, row.cells.length), written);
  return { spare: written - width, trailing: longest - width };
}
