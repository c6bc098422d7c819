import { escapeRegExp } from "../../../values/number.js";
import type { ReadOptions, Recorded } from "../../format.js";
import { regularity } from "./measures.js";
import { parseSample, type Syntax, type Trial, type Sample } from "./sample.js";

const QUOTES = ['"', "'", "~"];

/** What is known before the file is read: the declared options, and the dialect in the contract. */
export interface Priors {
  options: ReadOptions;
  recorded: Recorded;
}

function quotedCells({ records }: Trial): number {
  return records.reduce((count, record) => count + record.quoted.length, 0);
}

/** Whether every cell of the first record, or of some column, is quoted. */
function quotesThroughout({ records }: Trial): boolean {
  const [first, ...rest] = records;
  if (!first) return false;
  if (first.quoted.length === first.cells.length) return true;
  const body = rest.length > 1 ? rest : records;
  return (body.find((record) => record.quoted.length > 0)?.quoted ?? []).some((column) =>
    body.every((record) => record.quoted.includes(column) || (body.length > 3 && !record.cells[column])),
  );
}

/** Whether some quoted cell could not have been written without quotes. */
function needsQuotes({ records, delimiter, quote }: Trial): boolean {
  const special = (cell: string): boolean => cell.includes(delimiter) || cell.includes(quote!) || /[\r\n]/.test(cell);
  return records.some((record) => record.quoted.some((column) => special(record.cells[column]!)));
}

/** Whether `rival`, which has another quote, clearly parses the sample better than `current`. */
function quoteWins(rival: Trial, current: Trial, currentIsRecorded: boolean): boolean {
  const count = quotedCells(rival);
  if (count <= rival.broken) return false;
  const gain = regularity(rival) - regularity(current);
  // Two apostrophes can pair up across lines by chance, and so hide a ragged row.
  const joinsLines = rival.records.length < current.records.length;
  if (gain > 0 && !(joinsLines && rival.broken + rival.strays > 0))
    return count > quotedCells(current) || !needsQuotes(current);
  if (gain < 0 || (current.quote !== null && quotedCells(current) > 0)) return false;
  if (currentIsRecorded) return quotesThroughout(rival) && rival.records[0]!.quoted.length > 0;
  return quotesThroughout(rival) || (rival.broken + rival.strays === 0 && !joinsLines && needsQuotes(rival));
}

/** Whether `rival`, which has another escape, clearly parses the sample better than `current`. */
function escapeWins(rival: Trial, current: Trial): boolean {
  const gain = regularity(rival) - regularity(current);
  if (rival.broken !== current.broken) return rival.broken < current.broken && gain >= 0;
  return gain > 0 ? regularity(rival) > 0.9 : gain === 0 && current.strays > 0 && rival.strays === 0;
}

/** One unclosed quote is an error in the file. Several, in a file that never needs quotes, are ordinary text. */
function quotesAreText(quoted: Trial, unquoted: Trial): boolean {
  const loose = quoted.broken + quoted.strays > 1 && quotedCells(quoted) <= quoted.broken;
  return quoted.unclosed > 0 && loose && !needsQuotes(quoted) && regularity(unquoted) >= regularity(quoted);
}

/** Parses a sample with the contract's quoting, or else RFC 4180's, unless another is clearly better. */
export function chooseQuoting(sample: Sample, delimiter: string, priors: Priors, limit: number): Trial {
  const { options, recorded } = priors;
  const read = (quote: Syntax["quote"], escape: Syntax["escape"]): Trial =>
    parseSample(sample, { delimiter, quote, escape }, limit);
  const recordedOr = <Mark>(known: Mark[] | undefined, fallback: Mark): Mark =>
    !known?.length || known.includes(fallback) ? fallback : known[0]!;

  const withEscape = (quote: string | null): Trial => {
    if (options.escape !== undefined) return read(quote, options.escape);
    const current = read(quote, recordedOr(recorded.escape, null));
    if (![quote ?? delimiter, delimiter].some((mark) => sample.text.includes((current.escape ?? "\\") + mark)))
      return current;
    const rival = read(quote, current.escape === null ? "\\" : null);
    return escapeWins(rival, current) ? rival : current;
  };

  if (options.quote !== undefined) return withEscape(options.quote);
  let best = withEscape(recordedOr(recorded.quote, '"'));
  for (const quote of QUOTES) {
    const opensCell = new RegExp(`(?:^|${escapeRegExp(delimiter)}) ?${quote}`, "m");
    if (quote === best.quote || delimiter.includes(quote) || !opensCell.test(sample.text)) continue;
    const rival = withEscape(quote);
    const isRecorded = recorded.quote?.includes(best.quote) === true && !recorded.quote.includes(quote);
    if (quoteWins(rival, best, isRecorded)) best = rival;
  }
  // If the contract says that the file has quotes, an unclosed one is an error.
  if (best.unclosed === 0 || (recorded.quote?.length && !recorded.quote.includes(null))) return best;
  const unquoted = read(null, best.escape);
  return quotesAreText(best, unquoted) ? unquoted : best;
}
