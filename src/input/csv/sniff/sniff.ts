import type { ReadOptions, Recorded } from "../../format.js";
import type { Dialect } from "../dialect.js";
import { chooseCommentPrefix, withoutComments } from "./comments.js";
import { chooseDelimiter } from "./delimiter.js";
import { chooseHeader } from "./header.js";
import { chooseStart } from "./table-start.js";
import { chooseTrim, chooseWidth } from "./padding.js";
import { chooseQuoting, type Priors } from "./quoting.js";
import { filled, type Sample, type SampleRow } from "./sample.js";

const ROWS_READ = 5000;
/** The delimiter is chosen on this much text, or on `LEAST_LINES` lines when they are longer. */
const SHORT_SAMPLE = 64 * 1024;
const LEAST_LINES = /^[\r\n]*(?:[^\r\n]+[\r\n]+){12}/;
/** The hint that spreadsheets read, which they may also quote and pad when they save it again. */
const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t ]*(?:\r\n?|\n|$)/i;
const STRICT: ReadOptions = { delimiter: ",", quote: '"', escape: null, trim: false, skipRows: 0, commentPrefix: null };

export interface Sniffed {
  dialect: Dialect;
  headerUncertain: boolean;
  /** The lines of the sample that lie above the table. */
  linesAbove: number;
  /** How many cells at the end of the first row come of trailing delimiters. */
  spare: number;
  /** How many empty cells past the table's width a row may have. */
  trailing: number;
}

function shortened(sample: Sample): Sample {
  // A long block of comments must not crowd out the rows. Its last lines stay, since one may be the header.
  const comments = /^(?:#[^\r\n]*[\r\n]+){1,5000}(?=(?:#[^\r\n]*[\r\n]+){20}[^#\r\n])/.exec(sample.text);
  const text = sample.text.slice(comments?.[0].length ?? 0);
  const length = Math.max(SHORT_SAMPLE, LEAST_LINES.exec(text)?.[0].length ?? Infinity);
  return { text: text.slice(0, length), complete: sample.complete && length >= text.length };
}

/** Empties the lines that are known not to be rows, and keeps the numbers of the others. */
function blanked(text: string, commentPrefix: string | null | undefined): string {
  if (!commentPrefix) return text;
  return text.replace(/[^\r\n]+/g, (line) => (line.startsWith(commentPrefix) ? " " : line));
}

function withoutColumns(rows: SampleRow[], count: number): SampleRow[] {
  if (count === 0) return rows;
  return rows.map((row) => ({
    ...row,
    cells: row.cells.slice(count),
    quoted: row.quoted.map((column) => column - count).filter((column) => column >= 0),
  }));
}

/** A recorded count stands while it still skips the titles, and nothing but blank lines besides. */
function countSkipped(lastTitle: SampleRow | undefined, linesAbove: number, recorded: Recorded): number {
  const least = lastTitle?.line ?? 0;
  const fitting = recorded.skipRows?.filter((count) => count >= least && count <= linesAbove) ?? [];
  const counted = lastTitle ? linesAbove : 0;
  return fitting.includes(counted) ? counted : (fitting[0] ?? counted);
}

function settledOptions(options: ReadOptions, declared: string | undefined): ReadOptions {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as ReadOptions;
  return options.mode === "strict" ? { ...STRICT, ...given } : { delimiter: declared, ...given };
}

/** Works out how a table is written from the top of its file. Configured `skipRows` are already off the sample. */
export function sniff(head: Sample, file: string, given: Priors): Sniffed {
  const { recorded } = given;
  const strict = given.options.mode === "strict";
  const declared = strict ? null : SEP_LINE.exec(head.text);
  const options = settledOptions(given.options, declared?.[1]);
  const { skipColumns = 0, skipRowsAfterHeader = 0, skipFooterRows = 0 } = options;
  const priors = { options, recorded };
  const text = declared ? ` \n${head.text.slice(declared[0].length)}` : head.text;
  const sample = { text: blanked(text, options.commentPrefix), complete: head.complete };

  const { delimiter, splits } = chooseDelimiter(shortened(sample), file, priors);
  const reading = chooseQuoting(sample, delimiter, priors, ROWS_READ);
  const whole = sample.complete && reading.rows.length < ROWS_READ;
  let rows = reading.rows.filter((row) => filled(row).length > 0);
  if (whole && skipFooterRows > 0) rows = rows.slice(0, Math.max(1, rows.length - skipFooterRows));

  const commentPrefix =
    options.commentPrefix === undefined ? chooseCommentPrefix(rows, recorded) : options.commentPrefix;
  if (commentPrefix !== null && options.commentPrefix === undefined) rows = withoutComments(rows, commentPrefix);
  const start = options.skipRows === undefined ? chooseStart(rows, splits, recorded) : 0;
  const linesAbove = (rows[start]?.line ?? (declared ? 2 : 1)) - 1;

  const table = withoutColumns(rows.slice(start), skipColumns);
  table.splice(options.hasHeader === false ? 0 : 1, skipRowsAfterHeader);
  const settled = options.hasHeader ?? (skipRowsAfterHeader > 0 ? true : undefined);
  const { hasHeader, uncertain } =
    settled === undefined ? chooseHeader(table, recorded) : { hasHeader: settled, uncertain: false };
  const dialect: Dialect = {
    delimiter,
    quote: reading.quote,
    escape: reading.escape === reading.quote ? null : reading.escape,
    trim: options.trim ?? (splits ? chooseTrim(reading, table, recorded) : recorded.trim?.includes(false) === false),
    hasHeader,
    skipRows: options.skipRows ?? countSkipped(rows[start - 1], linesAbove, recorded),
    skipRowsAfterHeader,
    skipFooterRows,
    skipColumns,
    commentPrefix,
  };
  const ends = strict ? { spare: 0, trailing: 0 } : chooseWidth(table, hasHeader, recorded);
  // Strict mode must see every line, to hold it to the rules.
  return { dialect, headerUncertain: uncertain, linesAbove: strict ? 0 : linesAbove, ...ends };
}
