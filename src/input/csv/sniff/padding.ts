import { headerText } from "../header-text.js";
import type { Recorded } from "../../format.js";
import { knownHeaderAt } from "./header.js";
import { filledWidth, share } from "./measures.js";
import type { Trial, SampleRecord } from "./sample.js";

const RECORDS_JUDGED = 200;

function isPadded(record: SampleRecord, column: number): boolean {
  const cell = record.cells[column] ?? "";
  return /^[ \t]|[ \t]$/.test(cell) && cell.trim() !== "" && !record.quoted.includes(column);
}

/** For each of a record's first delimiters that text follows, whether there is a space beside it. */
function paddedGaps(record: SampleRecord): boolean[] {
  const cells = record.cells.slice(0, 50).map((cell, at) => (record.quoted.includes(at) ? "x" : cell));
  const gaps = cells.slice(1).map((cell, at) => [cells[at]!, cell] as const);
  return gaps
    .filter(([, right]) => right.trim() !== "")
    .map(([left, right]) => /[ \t]$/.test(left) || /^[ \t]/.test(right));
}

/** Whether some column is padded to one length, as in a report. */
function isAligned(records: SampleRecord[]): boolean {
  return (records[0]?.cells.slice(0, 50) ?? []).some(
    (cell, column) =>
      records.every((record) => record.cells[column]?.length === cell.length) &&
      records.filter((record) => isPadded(record, column)).length >= Math.max(2, records.length / 4),
  );
}

/** Whether the writer put spaces around cells. `table` starts at the header, or at the first row. */
export function chooseTrim(trial: Trial, table: SampleRecord[], recorded: Recorded): boolean {
  const [first, ...body] = table.slice(0, RECORDS_JUDGED);
  if (!first || trial.delimiter === " ") return false;
  const [wasTrimmed, wasUntrimmed] = [true, false].map((value) => recorded.trim?.includes(value));
  if (wasTrimmed && !wasUntrimmed) return true;
  const outsideQuotes = trial.padded > 0 && table.some((record) => record.quoted.length > 0);
  if (wasUntrimmed && !wasTrimmed && knownHeaderAt([first], recorded) === 0) {
    const known = new Set(recorded.headers);
    const newlyPadded = first.cells.some((cell) => !known.has(headerText(cell)) && known.has(headerText(cell).trim()));
    if (!newlyPadded) return outsideQuotes && trial.padded >= table.length;
  }
  const [top, gaps] = [paddedGaps(first), body.flatMap(paddedGaps)];
  const throughout = first.cells.length > 1 && body.length > 1 && share(gaps, Boolean) >= 0.8;
  return outsideQuotes || share(top, Boolean) >= 0.75 || throughout || isAligned(body);
}

/** Counts the empty cells that trailing delimiters make: `spare` in the first record, `trailing` at most in a row. */
export function chooseWidth(
  table: SampleRecord[],
  hasHeader: boolean,
  recorded: Recorded,
): { spare: number; trailing: number } {
  const [first, ...body] = table;
  if (!first) return { spare: 0, trailing: 0 };
  const written = first.cells.length;
  let width = table.reduce(
    (most, { cells }) => (most < written ? Math.max(most, filledWidth(cells.slice(0, written))) : most),
    1,
  );
  // An unnamed last column that the contract has still counts when all its cells are empty.
  const named = hasHeader ? (recorded.headers ?? []).filter((header) => header !== "").length : 0;
  if (recorded.width !== undefined && recorded.width > named && recorded.width <= written) {
    width = Math.max(width, recorded.width);
  }
  const longer = body.filter((record) => record.cells.length > written && filledWidth(record.cells) <= written);
  // Unless half the rows have one, an extra empty cell may come from an unquoted delimiter, so that row is too long.
  const tolerated = longer.length * 2 >= body.length ? longer : [];
  const longest = tolerated.reduce((most, record) => Math.max(most, record.cells.length), written);
  return { spare: written - width, trailing: longest - width };
}
