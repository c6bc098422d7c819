import type { ReadOptions, Recorded } from "../../format.js";
import type { Dialect } from "../dialect.js";
import { quotingWatch, type QuotingWatch } from "../quotes/doubts.js";
import { chooseCommentPrefix, withoutComments } from "./comments.js";
import { chooseDelimiter } from "./delimiter.js";
import { chooseHeader } from "./header.js";
import { chooseStart, isBelowKnownTitles } from "./table-start.js";
import { chooseTrim, chooseWidth } from "./padding.js";
import { chooseQuoting, type Priors } from "./quoting.js";
import { chooseRowNames, withRowNamesCell } from "./row-names.js";
import { filledWidth } from "./measures.js";
import { RECORDS_READ, type Sample, type SampledRecords, type SampleRecord } from "./sample.js";

/** The delimiter is chosen on this much text, or on `LEAST_LINES` lines when they are longer. */
const SHORT_SAMPLE = 64 * 1024;
const LEAST_LINES = /^[\r\n]*(?:[^\r\n]+[\r\n]+){12}/;
/** Excel's `sep=;` line. A spreadsheet that saves the file again may quote and pad it. */
const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t ]*(?:\r\n?|\n|$)/i;
const STRICT: ReadOptions = { delimiter: ",", quote: '"', escape: null, trim: false, skipRows: 0, commentPrefix: null };

export interface Sniffed {
  dialect: Dialect;
  escapedBreaks: boolean | undefined;
  watch: QuotingWatch;
  headerUncertain: boolean;
  /** The lines of the sample that lie above the table. */
  linesAbove: number;
  /** How many cells at the end of the first record come from trailing delimiters. */
  spare: number;
  /** How many empty cells past the table's width a row may have. */
  trailing: number;
}

function shortSample(sample: Sample): Sample {
  // A long block of comments must not crowd out the rows. Its last lines stay, since one may be the header.
  const comments = /^(?:#[^\r\n]*[\r\n]+){1,5000}(?=(?:#[^\r\n]*[\r\n]+){20}[^#\r\n])/.exec(sample.text);
  const text = sample.text.slice(comments?.[0].length ?? 0);
  const length = Math.max(SHORT_SAMPLE, LEAST_LINES.exec(text)?.[0].length ?? Infinity);
  return { text: text.slice(0, length), complete: sample.complete && length >= text.length };
}

/** Blanks comment lines instead of removing them, so that line numbers stay the same. */
function blankComments(text: string, commentPrefix: string | null | undefined): string {
  if (!commentPrefix) return text;
  return text.replace(/[^\r\n]+/g, (line) => (line.startsWith(commentPrefix) ? " " : line));
}

function withoutColumns(records: SampleRecord[], count: number): SampleRecord[] {
  if (count === 0) return records;
  return records.map((record) => ({
    ...record,
    cells: record.cells.slice(count),
    quoted: record.quoted.map((column) => column - count).filter((column) => column >= 0),
  }));
}

/** Keeps the contract's `skipRows` if it skips all the titles and only blank lines besides, or if only their length changed. */
export function chooseSkipRows(records: SampleRecord[], start: number, linesAbove: number, recorded: Recorded): number {
  const lastTitle = records[start - 1];
  const least = lastTitle?.line ?? 0;
  const fitting = recorded.skipRows?.filter((count) => count >= least && count <= linesAbove) ?? [];
  const counted = lastTitle ? linesAbove : 0;
  if (fitting.length > 0) return fitting.includes(counted) ? counted : fitting[0]!;
  return isBelowKnownTitles(records, start, recorded) ? Math.max(...recorded.skipRows!) : counted;
}

function effectiveOptions(options: ReadOptions, sepDelimiter: string | undefined): ReadOptions {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as ReadOptions;
  return options.mode === "strict" ? { ...STRICT, ...given } : { delimiter: sepDelimiter, ...given };
}

/** The sample without its `sep=` line and its comments, and the options that then apply. */
function prepare(head: Sample, given: Priors): { sample: Sample; priors: Priors; hasSepLine: boolean } {
  const sepLine = given.options.mode === "strict" ? null : SEP_LINE.exec(head.text);
  const options = effectiveOptions(given.options, sepLine?.[1]);
  const text = sepLine ? ` \n${head.text.slice(sepLine[0].length)}` : head.text;
  const sample = { text: blankComments(text, options.commentPrefix), complete: head.complete };
  return { sample, priors: { options, recorded: given.recorded }, hasSepLine: sepLine !== null };
}

function sampledIn({ records }: Pick<SampledRecords, "records">, { complete }: Sample): SampledRecords {
  return { records, whole: complete && records.length < RECORDS_READ };
}

/** The `sampled` that `sniff` gives, from the delimiter that it chose. */
export function sampleAgain(head: Sample, given: Priors, delimiter: string): SampledRecords {
  const { sample, priors } = prepare(head, given);
  return sampledIn(chooseQuoting(sample, delimiter, priors, RECORDS_READ), sample);
}

/** Detects the dialect from the top of a file. The caller has already removed any declared `skipRows`. */
export function sniff(head: Sample, file: string, given: Priors): Sniffed & { sampled: SampledRecords } {
  const { recorded } = given;
  const strict = given.options.mode === "strict";
  const { sample, priors, hasSepLine } = prepare(head, given);
  const { options } = priors;
  const { skipColumns = 0, skipRowsAfterHeader = 0, skipFooterRows = 0 } = options;

  const { delimiter, splits } = chooseDelimiter(shortSample(sample), file, priors);
  const trial = chooseQuoting(sample, delimiter, priors, RECORDS_READ);
  const sampled = sampledIn(trial, sample);
  const { whole } = sampled;
  let records = trial.records.filter((record) => filledWidth(record.cells) > 0);
  if (whole && skipFooterRows > 0) records = records.slice(0, Math.max(1, records.length - skipFooterRows));

  const commentPrefix =
    options.commentPrefix === undefined ? chooseCommentPrefix(records, delimiter, recorded) : options.commentPrefix;
  if (commentPrefix !== null && options.commentPrefix === undefined)
    records = withoutComments(records, commentPrefix, recorded);
  const start = options.skipRows === undefined ? chooseStart(records, splits, recorded) : 0;
  const linesAbove = (records[start]?.line ?? (hasSepLine ? 2 : 1)) - 1;

  const written = records.slice(start);
  const rowNames =
    options.rowNames ?? (!strict && options.hasHeader !== false && chooseRowNames(written, delimiter, recorded));
  const table = withoutColumns(rowNames ? withRowNamesCell(written) : written, skipColumns);
  table.splice(options.hasHeader === false ? 0 : 1, skipRowsAfterHeader);
  const declaredHeader = options.hasHeader ?? (rowNames || skipRowsAfterHeader > 0 ? true : undefined);
  const { hasHeader, uncertain } =
    declaredHeader === undefined ? chooseHeader(table, recorded) : { hasHeader: declaredHeader, uncertain: false };
  // The first record sets the width, even when too few others split for the delimiter to be sure.
  const hasColumns = splits || (recorded.width === undefined && (table[0]?.cells.length ?? 0) > 1);
  const dialect: Dialect = {
    delimiter,
    quote: trial.quote,
    escape: trial.escape === trial.quote ? null : trial.escape,
    trim: options.trim ?? (hasColumns ? chooseTrim(trial, table, recorded) : recorded.trim?.includes(false) === false),
    hasHeader,
    rowNames,
    skipRows: options.skipRows ?? chooseSkipRows(records, start, linesAbove, recorded),
    skipRowsAfterHeader,
    skipFooterRows,
    skipColumns,
    commentPrefix,
  };
  const ends = strict ? { spare: 0, trailing: 0 } : chooseWidth(table, hasHeader, recorded);
  const quoteIsDeclared = given.options.quote !== undefined && !given.quoteWasDetected;
  const watch = quotingWatch({ ...trial, records: records.slice(start) }, whole, options, quoteIsDeclared);
  // Strict mode must see every line, to check it against RFC 4180.
  return {
    dialect,
    escapedBreaks: trial.escapedBreaks,
    watch,
    headerUncertain: uncertain,
    linesAbove: strict ? 0 : linesAbove,
    ...ends,
    sampled,
  };
}
