// Finds the records that put the quoting in doubt, which was chosen from the top of the file.
import { escapeRegExp } from "../../../values/number.js";
import type { ReadOptions } from "../../format.js";
import type { Scanner } from "../fast/scanner.js";
import type { Trial } from "../sniff/sample.js";
import { evidentlyQuotes, gridOf } from "../sniff/stray-quotes.js";
import { fewestFusedDelimiters, fusionOf, type Grid } from "./fused-rows.js";

export const BACKSLASH: number = 0x5c;

/** `escape`: a backslash before a quote or a delimiter. `break`: one before a line end. `quote`: another quote. */
export type LateSign = "escape" | "break" | "quote";
export type Doubt = LateSign | "fused";

/** What to watch for while a table is read. It is plain data. */
export interface QuotingWatch extends Grid {
  /** Which fused rows to stop at: none when `quote` is declared, and only the sure ones in a file that quotes. */
  fused: "none" | "sure" | "likely";
  /** The signs that the sample did not have, and so could not judge. */
  unseen: LateSign[];
  /** Whether `="007"` is read as `007`. */
  textFormulas: boolean;
}

/** Finds a cell that starts with one of `quotes`. With `fromRecord`, the text itself starts with a cell. */
export function opensCell(quotes: (string | null)[], delimiter: string, fromRecord: boolean = false): RegExp {
  const marks = quotes.flatMap((quote) => (quote === null ? [] : escapeRegExp(quote)));
  return new RegExp(
    `(?:${fromRecord ? "^|" : ""}[\\r\\n]|${escapeRegExp(delimiter)})[ \\t]*(?:${marks.join("|") || "(?!)"})`,
  );
}

function otherQuotes(quote: string | null): string[] {
  return ['"', "'"].filter((mark) => mark !== quote);
}

function unseenSigns({ records, delimiter, quote, escape }: Trial, options: ReadOptions): LateSign[] {
  const withBackslash = records.filter(({ raw }) => raw.includes("\\")).map(({ raw }) => `${raw}\n`);
  const opensOtherQuote = opensCell(otherQuotes(quote), delimiter, true);
  const mayEscape = options.escape === undefined || options.escape === "\\";
  const lacks = (...marks: string[]): boolean =>
    !marks.some((mark) => withBackslash.some((text) => text.includes(`\\${mark}`)));
  const signs: [LateSign, boolean][] = [
    ["escape", mayEscape && escape === null && lacks(delimiter, quote ?? delimiter)],
    ["break", mayEscape && lacks("\n", "\r")],
    ["quote", options.quote === undefined && !records.some(({ raw }) => opensOtherQuote.test(raw))],
  ];
  return signs.flatMap(([sign, unseen]) => (unseen ? sign : []));
}

/** `trial` holds the table's records from the sample. `whole` says that the file has no others. */
export function quotingWatch(trial: Trial, whole: boolean, options: ReadOptions, declared: boolean): QuotingWatch {
  const grid = gridOf(trial);
  return {
    ...grid,
    fused: declared ? "none" : evidentlyQuotes(trial, grid) ? "sure" : "likely",
    unseen: whole ? [] : unseenSigns(trial, options),
    textFormulas: options.mode !== "strict",
  };
}

export function doubtAbout(cells: string[], watch: QuotingWatch, maySpanLines: boolean = true): Doubt | undefined {
  const { quote, width, fused, unseen } = watch;
  const fusion = maySpanLines && fused !== "none" ? fusionOf(cells, watch) : undefined;
  if (fusion === "sure" || fusion === fused) return "fused";
  if (unseen.length === 0) return undefined;
  if (cells.at(-1)?.endsWith("\\") && unseen.includes("break")) return "break";
  // A cell keeps its opening quote when the parser took an escaped quote for the closing one.
  const misread = (cell: string): boolean =>
    (cell[0] === quote && cell.includes(`\\${quote}`)) || (cells.length !== width && cell.includes("\\"));
  if (unseen.includes("escape") && cells.some(misread)) return "escape";
  if (cells.length === width || !unseen.includes("quote")) return undefined;
  return cells.some((cell) => otherQuotes(quote).includes(cell[0]!)) ? "quote" : undefined;
}

/** Whether the scanner's record, which has the table's width, must be looked at as strings. */
export function needsCloserLook(scanner: Scanner, watch: QuotingWatch): boolean {
  const { bytes, starts, ends, count } = scanner;
  const end = ends[count - 1]!;
  if (scanner.oddStart || (bytes[end - 1] === BACKSLASH && watch.unseen.includes("break"))) return true;
  if (scanner.nextLine - scanner.line === 1) return false;
  const delimiter = watch.delimiter.charCodeAt(0);
  let delimiters = 0;
  for (let at = starts[0]!; at < end; at++) if (bytes[at] === delimiter) delimiters++;
  return delimiters >= fewestFusedDelimiters(watch);
}
