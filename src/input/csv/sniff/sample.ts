import { lineBreaks } from "../../chunks.js";
import type { Dialect } from "../dialect.js";
import { Escapes, regexLiteral } from "../escapes.js";
import type { Dialect } from "../../format.js";
import { commonest, share } from "./cell-kind.js";

/** The top of a file. Unless it is `complete`, its last record may be cut short. */
export interface Sample {
  text: string;
  complete: boolean;
}

export type Marks = Pick<Dialect, "delimiter" | "quote" | "escape">;

export interface SampleRow {
  /** Untrimmed, and without their quotes. */
  cells: string[];
  /** The indexes of the cells that were properly quoted. */
  quoted: number[];
  /** From 1, within the sample. */
  line: number;
  /** The row as it is written. */
  raw: string;
}

/** One way to read a sample, with the signs that tell whether it is the right one. */
export interface Reading extends Marks {
  /** Without blank lines. */
  rows: SampleRow[];
  /** Cells that open a quote and do not close it at their end, and those of them that leave it open on the line. */
  broken: number;
  unclosed: number;
  /** Unquoted cells with a quote further in. */
  strays: number;
  /** Quoted cells with spaces outside the quotes. */
  padded: number;
}

/** Where the quote that opens before `from` closes, or -1. */
function closingQuote(text: string, from: number, quote: string): number {
  let at = text.indexOf(quote, from);
  while (at >= 0 && text.startsWith(quote, at + quote.length)) at = text.indexOf(quote, at + 2 * quote.length);
  return at;
}

/** Unlike the parser, this never fails and never lets a bad quote take in later lines: it counts the damage. */
class Cutter {
  at = 0;
  private readonly cellEnd: RegExp;
  private readonly opening: RegExp;
  private readonly closing: RegExp;

  constructor(
    private readonly text: string,
    private readonly complete: boolean,
    private readonly reading: Reading,
  ) {
    const end = `${regexLiteral(reading.delimiter)}|[\\r\\n]|$`;
    const padding = reading.delimiter === " " ? "" : reading.delimiter === "\t" ? " *" : "[ \\t]*";
    this.cellEnd = new RegExp(end, "g");
    this.opening = new RegExp(reading.quote === null ? "(?!)" : padding + regexLiteral(reading.quote), "y");
    this.closing = new RegExp(`${padding}(?=${end})`, "y");
  }

  row(line: number): SampleRow {
    const { text, reading } = this;
    const row: SampleRow = { cells: [], quoted: [], line, raw: "" };
    const start = this.at;
    for (;;) {
      const quoted = this.quotedCell();
      if (quoted !== undefined) row.quoted.push(row.cells.length);
      const cell = quoted ?? this.plainCell();
      if (cell !== "" || quoted !== undefined || reading.delimiter !== " ") row.cells.push(cell);
      if (!text.startsWith(reading.delimiter, this.at)) break;
      this.at += reading.delimiter.length;
    }
    row.raw = text.slice(start, this.at);
    this.at += text.startsWith("\r\n", this.at) ? 2 : 1;
    return row;
  }

  private plainCell(): string {
    this.cellEnd.lastIndex = this.at;
    const cell = this.text.slice(this.at, this.cellEnd.exec(this.text)!.index);
    this.at += cell.length;
    if (this.reading.quote !== null && cell.indexOf(this.reading.quote) > 0) this.reading.strays++;
    return cell;
  }

  private quotedCell(): string | undefined {
    const { text, reading, opening, closing } = this;
    opening.lastIndex = this.at;
    if (reading.quote === null || !opening.test(text)) return undefined;
    const { quote } = reading;
    const close = closingQuote(text, opening.lastIndex, quote);
    const inside = text.slice(opening.lastIndex, close < 0 ? undefined : close);
    closing.lastIndex = close < 0 ? text.length : close + quote.length;
    if ((close < 0 && this.complete) || !closing.test(text)) {
      reading.broken++;
      if (close < 0 || /[\r\n]/.test(inside)) reading.unclosed++;
      return undefined;
    }
    if (closing.lastIndex - this.at > inside.length + 2 * quote.length) reading.padded++;
    this.at = closing.lastIndex;
    return inside.replaceAll(quote + quote, quote);
  }
}

/** Cuts up to `mostRows` rows from a sample. */
export function readSample(sample: Sample, marks: Marks, mostRows: number): Reading {
  const { delimiter, quote, escape } = marks;
  const escapes = escape === null || escape === quote ? undefined : new Escapes(escape, marks);
  const text = escapes?.hide(sample.text) ?? sample.text;
  const reading: Reading = { delimiter, quote, escape, rows: [], broken: 0, unclosed: 0, strays: 0, padded: 0 };
  const cutter = new Cutter(text, sample.complete, reading);
  for (let line = 1; cutter.at < text.length && reading.rows.length < mostRows;) {
    const row = cutter.row(line);
    line += 1 + (row.quoted.length > 0 ? lineBreaks(row.raw) : 0);
    if (escapes) row.cells = row.cells.map((cell) => escapes.restore(cell));
    const cutShort = !sample.complete && cutter.at > text.length && reading.rows.length > 0;
    if (!cutShort && (row.cells.length > 1 || row.raw.trim() !== "")) reading.rows.push(row);
  }
  return reading;
}

/** The commonest width among the rows that split at all. */
export function usualWidth(rows: SampleRow[]): number {
  return commonest(rows.map((row) => row.cells.length).filter((width) => width > 1)) ?? 1;
}

/** The share of rows that have the commonest width. */
export function regularity({ rows }: Reading): number {
  const width = commonest(rows.map((row) => row.cells.length));
  return share(rows, (row) => row.cells.length === width);
}

export function filled(row: SampleRow): string[] {
  return row.cells.filter((cell) => cell.trim() !== "");
}

/** The width of a row without the empty cells at its end. */
export function reach(cells: string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}
