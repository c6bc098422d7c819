/*
 * UTF-8 → records, with no notion of a header or a table. The grammar:
 *
 * - A record ends at CR, LF or CRLF outside quotes. A blank line is a record of no cells. A line that starts with
 *   `commentPrefix` is no record.
 * - Cells end at `delimiter`. When that is a space, a run of them is one, and those at either end of a line are none.
 * - A cell is quoted when its first character is `quote`. Inside, a doubled quote is one quote, and the next single
 *   quote closes. A quote anywhere else is text.
 * - If text follows the closing quote, the cell keeps both quotes and runs on to the next delimiter or line end.
 *   But if the cell spans lines, and that quote stands where a cell starts, the first quote was never closed.
 * - `escape` before a quote, a delimiter or itself makes that text, in or out of quotes. Elsewhere it is text.
 *   With `escapedBreaks`, it does the same before a line end.
 * - With `trim`, white space may stand outside the quotes, and is dropped from both ends of every cell.
 * - With `strict`, a quote in an unquoted cell and text after a closing quote are errors.
 * - With `exact`, records end only at its `lineTerminators`, each space delimits, and `escape` works on any character.
 */
import { Parser, type CsvError, type Options } from "csv-parse";
import { parse } from "csv-parse/sync";
import { lineBreaks } from "../chunks.js";
import { Escapes } from "./escapes.js";
import { scanRecords, type Tap } from "./fast/scan-records.js";
import { isScannable } from "./fast/scanner.js";
import { RecentBytes } from "./recent-bytes.js";
import { brokenRule, recordTooLong, tooManyColumns, unclosedQuote } from "./record-errors.js";
import type { CsvRecord, SplitOptions, Syntax } from "./syntax.js";
import { readsAsReference } from "../reference.js";

/** Longest first, so that wide padding makes few empty cells to drop. */
const SPACE_RUNS = [8, 4, 2, 1].map((length) => " ".repeat(length));

function hasSpaceRuns({ delimiter, exact }: Syntax): boolean {
  return delimiter === " " && !exact;
}

function parserOptions(syntax: Syntax, limits: SplitOptions): Options {
  const { delimiter, quote, trim, commentPrefix, exact } = syntax;
  return {
    delimiter: hasSpaceRuns(syntax) ? SPACE_RUNS : delimiter,
    quote,
    escape: quote,
    record_delimiter: exact?.lineTerminators ?? ["\r\n", "\n", "\r"],
    comment: commentPrefix ?? undefined,
    comment_no_infix: true,
    // `rtrim` would refuse `"a" b`, whatever `relax_quotes` says.
    ltrim: trim || exact?.trimStart,
    relax_quotes: !limits.strict,
    relax_column_count: true,
    max_record_size: limits.maxRecordBytes,
  };
}

/** csv-parse, driven a chunk at a time, with its records caught before they reach the stream's queue. */
class Splitter extends Parser {
  /** The record in progress. csv-parse keeps this field public, but gives it no type. */
  declare private readonly state: { record: string[]; quoting: boolean };
  private batch: CsvRecord[] = [];
  private failure: Error | undefined;
  private readonly recent = new RecentBytes();
  /** Where the last record ended: the next line, less comments, and csv-parse's own counts. */
  private nextLine: number;
  private parserLines = 0;
  private offset = 0;
  private count = 0;

  constructor(
    private readonly syntax: Syntax,
    private readonly limits: SplitOptions,
    private readonly escapes: Escapes | undefined,
    private readonly tap: Tap,
  ) {
    super(parserOptions(syntax, limits));
    this.nextLine = limits.firstLine;
  }

  /** The records that `chunk` completes (the last ones, when there is no chunk), and then any error. */
  *feed(chunk?: Buffer): Generator<CsvRecord[]> {
    const done = (error?: Error | null): void => {
      if (error) this.failure ??= this.explain(error as CsvError);
    };
    if (chunk) {
      this.recent.add(chunk, this.offset);
      this._transform(chunk, "utf8", done);
    } else this._flush(done);
    if (this.state.record.length > this.limits.maxColumns && this.openCells().length > this.limits.maxColumns) {
      this.failure ??= tooManyColumns(this.limits, this.lineAfter([]));
    }
    if (this.batch.length > 0) yield this.batch;
    this.batch = [];
    if (this.failure) throw this.failure;
  }

  override push(record: string[] | null): boolean {
    if (record === null || this.failure) return true;
    const { syntax, escapes, info } = this;
    // csv-parse builds an Error for each record that is not as wide as the first. This makes each one the first.
    (info as { records: number }).records = 0;
    const line = this.nextLine + info.comment_lines;
    let cells = hasSpaceRuns(syntax) ? this.withoutSpaceRunCells(record) : record;
    // Its line count is off for CRLF inside quotes, but does tell when there is a line break to look for.
    if (info.lines - this.parserLines > 1) this.nextLine += this.breaksIn(cells, line);
    if (cells.length > this.limits.maxColumns) this.failure = tooManyColumns(this.limits, line);
    if (cells.length === 1 && cells[0] === "" && !this.wasQuoted("")) cells = [];
    if (syntax.trim) cells = cells.map((cell) => this.trimmed(cell));
    if (escapes) this.nextLine += escapes.hiddenBreaks(cells);
    if (escapes) cells = cells.map((cell) => escapes.restore(cell));
    const withText = syntax.exact && this.count++ < syntax.exact.withText;
    if (!this.failure) this.batch.push(withText ? { cells, line, text: this.text() } : { cells, line });
    this.nextLine++;
    this.parserLines = info.lines;
    this.offset = info.bytes;
    return true;
  }

  /** The record that just ended, as it is written. */
  private text(): string {
    const whole = this.recent.between(this.offset, this.info.bytes).toString();
    const end = this.syntax.exact?.lineTerminators.find((each) => whole.endsWith(each)) ?? "";
    const text = whole.slice(0, whole.length - end.length);
    return this.escapes?.unhide(text) ?? text;
  }

  /** Whether the record that just ended has `cell` in proper quotes. csv-parse does not say. */
  private wasQuoted(cell: string): boolean {
    const { quote } = this.syntax;
    if (quote === null) return false;
    const spelling = (quote + cell.replaceAll(quote, quote + quote) + quote).slice(-1000).replace(/^\p{Cs}/u, "");
    return this.recent.between(this.offset, this.info.bytes).includes(spelling);
  }

  /** Drops the empty cells inside runs of spaces. Only `cast` can tell them from `""`, and it is slow. */
  private withoutSpaceRunCells(record: string[]): string[] {
    const { syntax, limits, recent, offset } = this;
    if (!record.includes("")) return record;
    if (!this.wasQuoted("") || !recent.holds(offset)) return record.filter(Boolean);
    const [again = []] = parse(recent.between(offset, this.info.bytes), {
      ...parserOptions(syntax, limits),
      cast: (cell, { quoting }) => (cell || quoting ? cell : null),
    }) as (string | null)[][];
    return again.filter((cell) => cell !== null);
  }

  private trimmed(cell: string): string {
    const { quote } = this.syntax;
    const bare = cell.trim();
    const padded = quote !== null && bare !== cell && bare.length > 1 && cell.startsWith(quote) && bare.endsWith(quote);
    return padded && !this.wasQuoted(cell) ? bare.slice(quote.length, -quote.length).trim() : bare;
  }

  private breaksIn(cells: string[], line: number): number {
    let total = 0;
    for (const cell of cells) {
      const breaks = lineBreaks(cell);
      if (breaks > 0 && this.swallowedRows(cell))
        this.failure ??= this.leftOpen(unclosedQuote(this.limits, line + total));
      total += breaks;
    }
    return total;
  }

  /** Whether the quote that seemed to close this cell really opens one on a later line. */
  private swallowedRows(cell: string): boolean {
    const { quote, delimiter } = this.syntax;
    if (quote === null || !cell.startsWith(quote)) return false;
    const inside = cell.slice(quote.length, cell.lastIndexOf(quote, cell.length - quote.length - 1));
    const lastLine = inside.slice(Math.max(inside.lastIndexOf("\n"), inside.lastIndexOf("\r")) + 1);
    const padded = this.syntax.trim && cell !== cell.trimEnd() && cell.trimEnd().endsWith(quote);
    const opensCell = lastLine === "" || lastLine.endsWith(delimiter) || lastLine.trimEnd().endsWith(delimiter);
    return opensCell && !padded && !this.wasQuoted(cell);
  }

  private openCells(): string[] {
    return hasSpaceRuns(this.syntax) ? this.state.record.filter(Boolean) : this.state.record;
  }

  private lineAfter(cells: string[]): number {
    return cells.reduce((line, cell) => line + lineBreaks(cell), this.nextLine + this.info.comment_lines);
  }

  /** Notes that the record in progress fails for a quote that is never closed. */
  private leftOpen(error: Error): Error {
    this.tap.unclosed = { error, line: this.lineAfter([]) };
    return error;
  }

  private explain(error: CsvError): Error {
    const cells = this.openCells();
    // The limit was passed first, whether or not a chunk ended in between.
    if (cells.length > this.limits.maxColumns) return tooManyColumns(this.limits, this.lineAfter([]));
    const [line, column] = [this.lineAfter(cells), cells.length + 1];
    if (error.code === "CSV_MAX_RECORD_SIZE") {
      const tooLong = recordTooLong(this.limits, line, this.state.quoting);
      return this.state.quoting ? this.leftOpen(tooLong) : tooLong;
    }
    if (error.code === "CSV_QUOTE_NOT_CLOSED") return this.leftOpen(unclosedQuote(this.limits, line, column));
    return brokenRule(this.limits, error.code === "INVALID_OPENING_QUOTE" ? "opening" : "closing", line, column);
  }
}

/**
 * Splits valid UTF-8 into batches of records. The records before a `FileError` are still delivered. The byte
 * scanner reads as far as it can, and csv-parse, which is the reference, reads the rest.
 */
export async function* splitRecords(
  bytes: AsyncIterable<Buffer>,
  syntax: Syntax,
  limits: SplitOptions,
  tap: Tap = {},
): AsyncGenerator<CsvRecord[]> {
  const scans = !readsAsReference() && isScannable(syntax);
  const left = scans ? yield* scanRecords(bytes, syntax, limits, tap) : { chunks: bytes, firstLine: limits.firstLine };
  if (!left) return;
  const { chunks, firstLine } = left;
  const { escape, quote } = syntax;
  const escapes = escape === null || escape === quote ? undefined : new Escapes(escape, syntax, !!syntax.exact);
  const splitter = new Splitter(syntax, { ...limits, firstLine }, escapes, tap);
  for await (const chunk of escapes?.hideInChunks(chunks) ?? chunks) yield* splitter.feed(chunk);
  yield* splitter.feed();
}
