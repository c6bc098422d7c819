import { escapeRegExp } from "../../../values/number.js";
import type { ReadOptions, Recorded } from "../../format.js";
import { regularity } from "./measures.js";
import { parseSample, type Syntax, type Trial, type Sample } from "./sample.js";
import { hasStrayQuotes, quotesThroughout } from "./stray-quotes.js";

const QUOTES = ['"', "'", "~"];

/** What is known before the file is read: the declared options, and the dialect in the contract. */
export interface Priors {
  options: ReadOptions;
  recorded: Recorded;
  /** Whether `options.quote` only repeats what was once detected. Rows that it fuses are then still refused. */
  quoteWasDetected?: boolean;
  /** Whether the rest of the file shows that one quote which is never closed is text. */
  loneQuoteIsText?: boolean;
}

function quotedCells({ records }: Trial): number {
  return records.reduce((count, record) => count + record.quoted.length, 0);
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

/** Whether some line ends in a backslash, and every backslash is one that a database would write, unlike `C:\dir\`. */
function mayEscapeBreaks(text: string, delimiter: string): boolean {
  if (!text.includes("\\\n") && !text.includes("\\\r\n")) return false;
  const escapes = new RegExp(`\\\\(?:[\\\\"'\\r\\n\\t0-7NZbfnrtv.]|${escapeRegExp(delimiter)}|$)`, "g");
  return !text.replace(escapes, "").includes("\\");
}

/** One unclosed quote is an error in the file. Several, in a file that never needs quotes, are ordinary text. */
function quotesAreText(quoted: Trial, unquoted: Trial): boolean {
  const loose = quoted.broken + quoted.strays > 1 && quotedCells(quoted) <= quoted.broken;
  return quoted.unclosed > 0 && loose && !needsQuotes(quoted) && regularity(unquoted) >= regularity(quoted);
}

/** Parses a sample with the contract's quoting, or else RFC 4180's, unless another is clearly better. */
export function chooseQuoting(sample: Sample, delimiter: string, priors: Priors, limit: number): Trial {
  const { options, recorded } = priors;
  const read = (quote: Syntax["quote"], escape: Syntax["escape"], escapedBreaks?: boolean): Trial =>
    parseSample(sample, { delimiter, quote, escape, escapedBreaks }, limit);
  const recordedOr = <Mark>(known: Mark[] | undefined, fallback: Mark): Mark =>
    !known?.length || known.includes(fallback) ? fallback : known[0]!;

  const withEscapedMarks = (quote: string | null): Trial => {
    if (options.escape !== undefined) return read(quote, options.escape);
    const current = read(quote, recordedOr(recorded.escape, null));
    if (![quote ?? delimiter, delimiter].some((mark) => sample.text.includes((current.escape ?? "\\") + mark)))
      return current;
    const rival = read(quote, current.escape === null ? "\\" : null);
    return escapeWins(rival, current) ? rival : current;
  };

  const triesBreaks =
    (options.escape === undefined || options.escape === "\\") && mayEscapeBreaks(sample.text, delimiter);
  const withEscape = (quote: string | null): Trial => {
    const current = withEscapedMarks(quote);
    if (!triesBreaks) return current;
    const rival = read(quote, "\\", true);
    // Inside quotes the rows are the same either way, and the escape only has to be dropped.
    if (current.escape === "\\" && rival.records.length === current.records.length) return rival;
    const fitsBetter = rival.broken <= current.broken && regularity(rival) > Math.max(0.9, regularity(current));
    return fitsBetter && rival.records.length > 1 ? rival : current;
  };

  if (options.quote !== undefined) return withEscape(options.quote);
  let best = withEscape(recordedOr(recorded.quote, '"'));
  for (const quote of QUOTES) {
    if (quote === best.quote || delimiter.includes(quote) || !sample.text.includes(quote)) continue;
    if (!new RegExp(`(?:^|${escapeRegExp(delimiter)}) ?${quote}`, "m").test(sample.text)) continue;
    const rival = withEscape(quote);
    const isRecorded = recorded.quote?.includes(best.quote) === true && !recorded.quote.includes(quote);
    if (quoteWins(rival, best, isRecorded) && !hasStrayQuotes(rival, true)) best = rival;
  }
  if (hasStrayQuotes(best, priors.loneQuoteIsText)) return withEscape(null);
  if (best.unclosed === 0) return best;
  const unquoted = read(null, best.escape, best.escapedBreaks);
  return quotesAreText(best, unquoted) ? unquoted : best;
}
