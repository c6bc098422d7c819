import type { TextRow, TableHead } from "../format.js";
import type { Dialect, TableTail } from "./dialect.js";
import { mayBeOddSpace, type Scanner } from "./fast/scanner.js";
import { headerText } from "./header-text.js";
import { isConflictMarker, mergeConflict } from "../not-a-table.js";
import { needsCloserLook, type QuotingWatch } from "./quotes/doubts.js";
import { withoutTextFormulas } from "./quotes/text-formulas.js";
import { looksLikeComment } from "./sniff/comments.js";
import type { Sniffed } from "./sniff/sniff.js";

export const LINES_KEPT = 10_000;
/** MS-DOS programs end a file with this on a line of its own. */
const END_OF_FILE = "\x1a";

function isEmpty(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === "" || cell === END_OF_FILE);
}

/** What a builder knows once it is past the top of a table, so that another can start further down the file. */
export interface RowBuilderState {
  sniffed: Sniffed;
  guessedPrefix: string | null;
  head: Omit<TableHead, "source">;
  firstHeaderCell: string | undefined;
}

/** Picks the rows of a table out of its records. It is fed batches in order, and has its `head` from the first row on. */
export class RowBuilder {
  head: Omit<TableHead, "source"> | undefined;
  readonly repeatedHeaders: TableTail["repeatedHeaders"] = { count: 0, lines: [] };
  private firstHeaderCell: string | undefined;
  /** The ways in which the first cell of a repeated header could be written. */
  private headerStarts: Buffer[] = [];
  private headerHasQuote = false;
  private readonly guessedByte: number | undefined;
  private toSkip: number;
  /** Blank lines of a one-column table, as runs: they are rows only if another row follows. */
  private blanks: { line: number; count: number }[] = [];
  /** The rows that may yet prove to be the footer, and how many of them are not blank. */
  private held: TextRow[] = [];
  private heldFilled = 0;
  /** The footer starts on `footerLine` or below, by the records above `unseenLine`. */
  private footerLine = 0;
  private unseenLine = 0;
  private readonly heldBlanks = new WeakSet<TextRow>();

  /** `guessedPrefix` is a comment prefix that the splitter was not told of. */
  constructor(
    private readonly file: string,
    private readonly sniffed: Sniffed,
    private readonly guessedPrefix: string | null,
  ) {
    this.toSkip = sniffed.dialect.skipRowsAfterHeader;
    this.guessedByte = Buffer.from(guessedPrefix ?? "")[0];
  }

  /** For records that were never text, such as the rows of a sheet. */
  static forCells(file: string, dialect: Dialect): RowBuilder {
    const watch: QuotingWatch = { ...dialect, width: 0, fused: "none", unseen: [], textFormulas: false };
    const ends = { linesAbove: 0, spare: 0, trailing: 0 };
    return new RowBuilder(file, { dialect, watch, escapedBreaks: false, headerUncertain: false, ...ends }, null);
  }

  static resume(file: string, { sniffed, guessedPrefix, head, firstHeaderCell }: RowBuilderState): RowBuilder {
    const builder = new RowBuilder(file, sniffed, guessedPrefix);
    builder.toSkip = 0;
    builder.setHead(head, firstHeaderCell);
    return builder;
  }

  /** Undefined when what becomes of the next rows depends on earlier ones, as with the blank lines of one column. */
  get state(): RowBuilderState | undefined {
    const { sniffed, guessedPrefix, head, firstHeaderCell } = this;
    const settled = head && head.width > 1 && !this.skipsNext && this.held.length === 0;
    return settled ? { sniffed, guessedPrefix, head, firstHeaderCell } : undefined;
  }

  get skipsNext(): boolean {
    return this.toSkip > 0;
  }

  /** Whether it has been fed as many rows as the footer has. */
  get holdsFooter(): boolean {
    return this.heldFilled === this.sniffed.dialect.skipFooterRows;
  }

  /** Looks through the rest of the scanner's text, once, so that only the last rows of each text need be held. */
  private isAboveFooter(scanner: Scanner): boolean {
    if (scanner.line >= this.unseenLine && this.head!.width > 1) {
      const [ahead, lines] = [scanner.fork(), [] as number[]];
      ahead.run((record) => (this.hasPlainCells(record) && lines.push(record.line), true));
      this.unseenLine = ahead.nextLine;
      this.footerLine = lines.at(-this.sniffed.dialect.skipFooterRows) ?? this.footerLine;
    }
    return scanner.line < this.footerLine && this.held.length === 0;
  }

  /** Whether the scanner's record is clearly a data row with a cell for each column. In doubt, `rowsOf` decides. */
  isPlainRow(scanner: Scanner): boolean {
    if (this.toSkip > 0 || this.blanks.length > 0) return false;
    return (this.sniffed.dialect.skipFooterRows === 0 || this.isAboveFooter(scanner)) && this.hasPlainCells(scanner);
  }

  private hasPlainCells(scanner: Scanner): boolean {
    const { bytes, starts, ends, count, doubled } = scanner;
    const { skipColumns } = this.sniffed.dialect;
    const width = skipColumns + this.head!.width;
    if (width === skipColumns || count < width || count > width + this.sniffed.trailing) return false;
    for (let index = width; index < count; index++) if (starts[index] !== ends[index]) return false;
    if (needsCloserLook(scanner, this.sniffed.watch)) return false;
    const first = bytes[starts[0]!]!;
    if (((first === 60 || first === 62) && bytes[starts[0]! + 1] === first) || first === this.guessedByte) return false;

    const start = starts[skipColumns]!;
    const length = ends[skipColumns]! - start;
    if (bytes[start] === 0xef || (doubled[skipColumns] && this.headerHasQuote)) return false;
    for (const text of this.headerStarts) {
      if (text.length !== length) continue;
      let at = 0;
      while (at < length && text[at] === bytes[start + at]) at++;
      if (at === length) return false;
    }
    for (let index = 0; index < count; index++) {
      if (starts[index] !== ends[index] && bytes[starts[index]!]! > 32 && !mayBeOddSpace(bytes, starts[index]!))
        return true;
    }
    return false;
  }

  private setHead(head: RowBuilderState["head"], firstHeaderCell: string | undefined): void {
    [this.head, this.firstHeaderCell] = [head, firstHeaderCell];
    const firstCells = head.header ? [head.header[0], firstHeaderCell] : [];
    const texts = [...new Set(firstCells)].filter((text) => text !== undefined);
    this.headerStarts = texts.map((text) => Buffer.from(text));
    this.headerHasQuote = texts.some((text) => text.includes(this.sniffed.dialect.quote ?? "\0"));
  }

  *rowsOf(records: TextRow[]): Generator<TextRow[]> {
    let rows: TextRow[] = [];
    for (const record of records) {
      // A reader that stops above a conflict marker must not meet its error, however the records are batched.
      if (rows.length > 0 && /^[<>]{7}/.test(record.cells[0] ?? "")) yield* this.release(rows.splice(0));
      if (!this.isRow(record)) continue;
      if (this.blanks.length > 0) {
        for (const blank of this.blankRows()) {
          if (rows.push(blank) < 10_000) continue;
          yield* this.release(rows);
          rows = [];
        }
      }
      rows.push(record);
    }
    yield* this.release(rows);
  }

  private *blankRows(): Generator<TextRow> {
    for (const { line, count } of this.blanks.splice(0)) {
      for (let offset = 0; offset < count; offset++) {
        const blank = { cells: [""], line: line + offset };
        if (this.sniffed.dialect.skipFooterRows > 0) this.heldBlanks.add(blank);
        yield blank;
      }
    }
  }

  /** Whether a record is a data row. Its cells are cut to the table's columns on the way. */
  private isRow(record: TextRow): boolean {
    const { dialect, trailing } = this.sniffed;
    const { head } = this;
    if (this.sniffed.watch.textFormulas && dialect.quote === '"')
      record.cells = withoutTextFormulas(record.cells, dialect.delimiter);
    const first = record.cells[0] ?? "";
    if (first.length >= 7 && (first[0] === "<" || first[0] === ">")) this.refuseMarker(record);
    if (head && this.guessedPrefix !== null) {
      if (looksLikeComment(record.cells, this.guessedPrefix, head.width + dialect.skipColumns)) return false;
    }
    if (this.toSkip > 0 && record.cells.length > 0 && (head || !dialect.hasHeader)) {
      this.toSkip--;
      return false;
    }
    const written = record.cells.length;
    // Most rows start with a printable ASCII character, and that settles it.
    const empty = !(first > "!" && first < "\x7f") && isEmpty(record.cells);
    if (dialect.rowNames && (!head || this.isShortHeader(record))) record.cells.unshift("");
    if (dialect.skipColumns > 0) record.cells = record.cells.slice(dialect.skipColumns);
    if (!head) return !empty && this.begin(record);
    if (empty && (head.width > 1 || written !== 1 || first === END_OF_FILE)) {
      if (head.width === 1) this.addBlank(record.line);
      return false;
    }
    const { cells } = record;
    for (let left = trailing; left > 0 && cells.length > head.width && cells.at(-1)!.trim() === ""; left--) cells.pop();
    return !this.repeatsHeader(record);
  }

  private begin(record: TextRow): boolean {
    const { dialect, spare } = this.sniffed;
    const { cells, line } = record;
    for (let left = spare; left > 0 && cells.length > 1 && cells.at(-1)!.trim() === ""; left--) cells.pop();
    this.setHead({ header: dialect.hasHeader ? cells.map(headerText) : null, line, width: cells.length }, cells[0]);
    return !dialect.hasHeader;
  }

  /** Whether a record repeats a header that has no cell for the row names. */
  private isShortHeader({ cells }: TextRow): boolean {
    const { header, width } = this.head!;
    const offset = this.sniffed.dialect.skipColumns - 1;
    return (
      cells.length === width + offset && header!.every((name, at) => name === headerText(cells[at + offset] ?? ""))
    );
  }

  private refuseMarker({ cells, line }: TextRow): void {
    const { delimiter } = this.sniffed.dialect;
    const fits = cells.length > 1 && cells.length === this.head?.width && delimiter !== " ";
    if (!fits && isConflictMarker(cells.join(delimiter))) throw mergeConflict(this.file, line);
  }

  private addBlank(line: number): void {
    const run = this.blanks.at(-1);
    if (run && run.line + run.count === line) run.count++;
    else this.blanks.push({ line, count: 1 });
  }

  private repeatsHeader({ cells, line }: TextRow): boolean {
    const header = this.head?.header;
    const first = cells[0];
    if (!header || (first !== this.firstHeaderCell && first !== header[0] && first?.[0] !== "\uFEFF")) return false;
    if (cells.length !== header.length || !cells.every((cell, at) => headerText(cell) === header[at])) return false;
    if (this.repeatedHeaders.count++ < LINES_KEPT) this.repeatedHeaders.lines.push(line);
    return true;
  }

  /** Passes on the rows that have a whole footer, and another row that is not blank, at or below them. */
  private *release(rows: TextRow[]): Generator<TextRow[]> {
    const footer = this.sniffed.dialect.skipFooterRows;
    let ready = rows;
    if (footer > 0) {
      for (const row of rows) {
        this.held.push(row);
        if (!this.heldBlanks.has(row)) this.heldFilled++;
      }
      let count = 0;
      const isReady = (row?: TextRow): boolean => !!row && (this.heldFilled > footer || row.line < this.footerLine);
      for (; isReady(this.held[count]); count++) if (!this.heldBlanks.has(this.held[count]!)) this.heldFilled--;
      ready = this.held.splice(0, count);
    }
    if (ready.length > 0) yield ready;
  }
}
