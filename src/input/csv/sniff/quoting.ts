import { regexLiteral } from "../escapes.js";
import type { ReadOptions, Recorded } from "../../format.js";
import { readSample, regularity, type Marks, type Reading, type Sample } from "./sample.js";

const QUOTES: readonly string[] = ['"', "'", "~"];

/** What is known before the file is looked at. */
export interface Priors {
  options: ReadOptions;
  recorded: Recorded;
}

function quotedCells({ rows }: Reading): number {
  return rows.reduce((count, row) => count + row.quoted.length, 0);
}

/** Whether the quotes are a writer's habit: around the whole first row, or a whole column. */
function quotesThroughout({ rows }: Reading): boolean {
  const [first, ...rest] = rows;
  if (!first) return false;
  if (first.quoted.length === first.cells.length) return true;
  const body = rest.length > 1 ? rest : rows;
  return (body.find((row) => row.quoted.length > 0)?.quoted ?? []).some((column) =>
    body.every((row) => row.quoted.includes(column) || (body.length > 3 && !row.cells[column])),
  );
}

/** Whether some quoted cell could not have been written bare. */
function needsQuotes({ rows, delimiter, quote }: Reading): boolean {
  const special = (cell: string): boolean => cell.includes(delimiter) || cell.includes(quote!) || /[\r\n]/.test(cell);
  return rows.some((row) => row.quoted.some((column) => special(row.cells[column]!)));
}

/** Whether `rival`, which has another quote, clearly reads the sample better than `held`. */
function quoteWins(rival: Reading, held: Reading, heldIsRecorded: boolean): boolean {
  const count = quotedCells(rival);
  if (count <= rival.broken) return false;
  const gain = regularity(rival) - regularity(held);
  // Two apostrophes can pair up across lines by chance, and so hide a ragged row.
  const joinsLines = rival.rows.length < held.rows.length;
  if (gain > 0 && !(joinsLines && rival.broken + rival.strays > 0))
    return count > quotedCells(held) || !needsQuotes(held);
  if (gain < 0 || (held.quote !== null && quotedCells(held) > 0)) return false;
  if (heldIsRecorded) return quotesThroughout(rival) && rival.rows[0]!.quoted.length > 0;
  return quotesThroughout(rival) || (rival.broken + rival.strays === 0 && !joinsLines && needsQuotes(rival));
}

/** Whether `rival`, which has another escape, clearly reads the sample better than `held`. */
function escapeWins(rival: Reading, held: Reading): boolean {
  const gain = regularity(rival) - regularity(held);
  if (rival.broken !== held.broken) return rival.broken < held.broken && gain >= 0;
  return gain > 0 ? regularity(rival) > 0.9 : gain === 0 && held.strays > 0 && rival.strays === 0;
}

/** One open quote is damage. Several, in a file that never needs quotes, are text. */
function quotesAreText(quoted: Reading, bare: Reading): boolean {
  const loose = quoted.broken + quoted.strays > 1 && quotedCells(quoted) <= quoted.broken;
  return quoted.unclosed > 0 && loose && !needsQuotes(quoted) && regularity(bare) >= regularity(quoted);
}

/** The best reading of a sample with this delimiter: doubled `"` or what is recorded, unless another clearly wins. */
export function chooseQuoting(sample: Sample, delimiter: string, priors: Priors, mostRows: number): Reading {
  const { options, recorded } = priors;
  const read = (quote: Marks["quote"], escape: Marks["escape"]): Reading =>
    readSample(sample, { delimiter, quote, escape }, mostRows);
  const usual = <Mark>(known: Mark[] | undefined, plain: Mark): Mark =>
    !known?.length || known.includes(plain) ? plain : known[0]!;

  const withEscape = (quote: string | null): Reading => {
    if (options.escape !== undefined) return read(quote, options.escape);
    const held = read(quote, usual(recorded.escape, null));
    if (![quote ?? delimiter, delimiter].some((mark) => sample.text.includes((held.escape ?? "\\") + mark)))
      return held;
    const rival = read(quote, held.escape === null ? "\\" : null);
    return escapeWins(rival, held) ? rival : held;
  };

  if (options.quote !== undefined) return withEscape(options.quote);
  let best = withEscape(usual(recorded.quote, '"'));
  for (const quote of QUOTES) {
    const opensCell = new RegExp(`(?:^|${regexLiteral(delimiter)}) ?${quote}`, "m");
    if (quote === best.quote || delimiter.includes(quote) || !opensCell.test(sample.text)) continue;
    const rival = withEscape(quote);
    const isRecorded = recorded.quote?.includes(best.quote) === true && !recorded.quote.includes(quote);
    if (quoteWins(rival, best, isRecorded)) best = rival;
  }
  // In a file that had working quotes, an open one is damage.
  if (best.unclosed === 0 || (recorded.quote?.length && !recorded.quote.includes(null))) return best;
  const bare = read(null, best.escape);
  return quotesAreText(best, bare) ? bare : best;
}
