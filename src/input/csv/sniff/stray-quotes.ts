// Whether the quotes in a sample are syntax or text.
import { fusionOf, MOST, occursInText, type Grid } from "../quotes/fused-rows.js";
import { commonest, share } from "./measures.js";
import type { SampleRecord, Trial } from "./sample.js";

function spansLines({ quoted, raw }: SampleRecord): boolean {
  return quoted.length > 0 && /[\r\n]/.test(raw);
}

export function gridOf({ records, delimiter, quote }: Trial): Grid {
  const widths = records.map(({ cells }) => cells.length);
  const split = widths.filter((width) => width > 1);
  // Titles and notes have one cell, and can outnumber the rows of a short table.
  const usual = commonest(split.length * 4 > widths.length ? split : widths) ?? 1;
  const tiesWithFirst = widths.length === 2 && widths[0]! > 1;
  return { delimiter, quote, width: tiesWithFirst ? widths[0]! : usual };
}

/** Whether every cell of the first record, or of some column, is quoted. */
export function quotesThroughout({ records }: Trial): boolean {
  const [first, ...rest] = records;
  if (!first) return false;
  if (first.quoted.length === first.cells.length) return true;
  const body = rest.length > 1 ? rest : records;
  return (body.find((record) => record.quoted.length > 0)?.quoted ?? []).some((column) =>
    body.every((record) => record.quoted.includes(column) || (body.length > 3 && !record.cells[column])),
  );
}

/** Whether the program that wrote the file quotes: throughout, or in a row that needs it and is not fused rows. */
export function evidentlyQuotes(trial: Trial, grid: Grid = gridOf(trial)): boolean {
  const { records, delimiter, quote } = trial;
  if (quote === null) return false;
  const special = (cell: string): boolean => cell.includes(delimiter) || cell.includes(quote) || /[\r\n]/.test(cell);
  const needed = ({ cells, quoted }: SampleRecord): boolean =>
    cells.length === grid.width && quoted.some((column) => special(cells[column]!)) && !fusionOf(cells, grid);
  return records.some(needed) || (records.some(({ quoted }) => quoted.length > 0) && quotesThroughout(trial));
}

/** Whether a quote that is never closed stands in a whole row, above other whole rows. A file cut short does not. */
function rowsGoOn({ records, quote, delimiter }: Trial, { width }: Grid): boolean {
  const opensAt = ({ cells, quoted }: SampleRecord): number =>
    cells.findIndex((cell, column) => cell.startsWith(quote!) && !quoted.includes(column) && !cell.includes(quote!, 1));
  const first = records.findIndex((record) => opensAt(record) >= 0);
  if (first < 0 || records[first]!.cells.length !== width) return false;
  const below = records.slice(first + 1, first + 6);
  if (below.length === 0) return !occursInText(delimiter) && opensAt(records[first]!) < width - 1;
  return share(below, ({ cells }) => cells.length === width) >= MOST;
}

/**
 * Whether quotes swallow rows in a file that does not quote. Files with commas often do quote, so there one quote that
 * is never closed is an error, unless `loneIsText`.
 */
export function hasStrayQuotes(trial: Trial, loneIsText: boolean = false): boolean {
  const spanning = trial.records.filter(spansLines);
  if (spanning.length === 0 && trial.unclosed === 0) return false;
  const grid = gridOf(trial);
  if (grid.width < 2 || evidentlyQuotes(trial, grid)) return false;
  if (spanning.some(({ cells }) => fusionOf(cells, grid))) return true;
  return trial.unclosed > 0 && (loneIsText || !occursInText(trial.delimiter)) && rowsGoOn(trial, grid);
}
