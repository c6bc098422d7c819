import { escapeRegExp } from "../../../values/number.js";
import { lineBreaks } from "../../chunks.js";
import { Escapes } from "../escapes.js";
import { formulaText, TEXT_FORMULA } from "../quotes/text-formulas.js";
import type { Syntax as FullSyntax } from "../syntax.js";
import { readsAsReference } from "../../reference.js";

/** How much of a file is looked at to work out its dialect. */
export const SAMPLE_BYTES: number = 1024 * 1024;
export const RECORDS_READ: number = 5000;

/** The top of a file. Unless it is `complete`, its last record may be cut short. */
export interface Sample {
  text: string;
  complete: boolean;
}

export type Syntax = Pick<FullSyntax, "delimiter" | "quote" | "escape" | "escapedBreaks">;

export interface SampleRecord {
  /** Untrimmed, and without their quotes. */
  cells: string[];
  /** The indexes of the cells that were properly quoted. */
  quoted: number[];
  /** From 1, within the sample. */
  line: number;
  /** The record as it is written. */
  raw: string;
}

/** The records that the dialect was detected on. */
export interface SampledRecords {
  records: SampleRecord[];
  /** Whether they reach the end of the file. */
  whole: boolean;
}

/** A sample parsed with one choice of delimiter, quote and escape, and counts of what did not fit that choice. */
export interface Trial extends Syntax {
  /** Without blank lines. */
  records: SampleRecord[];
  /** Cells that start with a quote and do not end with one. */
  broken: number;
  /** Broken cells whose quote is still open at the end of the line. */
  unclosed: number;
  /** Unquoted cells with a quote further in. */
  strays: number;
  /** Quoted cells with spaces outside the quotes. */
  padded: number;
}

const NONE_QUOTED: number[] = [];

/** Where the quote that opens before `from` closes, or -1. */
function closingQuote(text: string, from: number, quote: string): number {
  let at = text.indexOf(quote, from);
  while (at >= 0 && text.startsWith(quote, at + quote.length)) at = text.indexOf(quote, at + 2 * quote.length);
  return at;
}

/** Unlike the real parser, this counts a bad quote and carries on. It never lets one swallow later lines. */
class LenientParser {
  at = 0;
  private readonly cellEnd: RegExp;
  private readonly opening: RegExp;
  private readonly closing: RegExp;
  private readonly formula: RegExp;
  private readonly plainRun: RegExp;
  private readonly splitsPlainCells: boolean;

  constructor(
    private readonly text: string,
    private readonly complete: boolean,
    private readonly trial: Trial,
  ) {
    const end = `${escapeRegExp(trial.delimiter)}|[\\r\\n]|$`;
    const padding = trial.delimiter === " " ? "" : trial.delimiter === "\t" ? " *" : "[ \\t]*";
    this.cellEnd = new RegExp(end, "g");
    this.opening = new RegExp(trial.quote === null ? "(?!)" : padding + escapeRegExp(trial.quote), "y");
    this.closing = new RegExp(`${padding}(?=${end})`, "y");
    this.formula = new RegExp(`${TEXT_FORMULA.source}(?=${end})`, "y");
    this.plainRun = trial.quote === '"' ? /[^"\r\n]*/y : /[^\r\n]*/y;
    this.splitsPlainCells = (trial.quote ?? '"') === '"' && /^[,;\t|]$/.test(trial.delimiter) && !readsAsReference();
  }

  record(line: number): SampleRecord {
    const { text, trial } = this;
    const record: SampleRecord = { cells: [], quoted: [], line, raw: "" };
    const start = this.at;
    for (;;) {
      if (this.splitsPlainCells && text[this.at] !== trial.quote && this.addPlainCells(record)) break;
      const quoted = this.formulaCell() ?? this.quotedCell();
      if (quoted !== undefined) record.quoted.push(record.cells.length);
      const cell = quoted ?? this.plainCell();
      if (cell !== "" || quoted !== undefined || trial.delimiter !== " ") record.cells.push(cell);
      if (!text.startsWith(trial.delimiter, this.at)) break;
      this.at += trial.delimiter.length;
    }
    record.raw = text.slice(start, this.at);
    // An array that grew by `push` has room to spare, and thousands of records stay in memory.
    if (record.quoted.length > 0) record.cells = record.cells.slice();
    record.quoted = record.quoted.length > 0 ? record.quoted.slice() : NONE_QUOTED;
    this.at += text.startsWith("\r\n", this.at) ? 2 : 1;
    return record;
  }

  /** Cuts at once the cells that end before the line's next quote. True when they are the rest of the record. */
  private addPlainCells(record: SampleRecord): boolean {
    const { text, trial, plainRun } = this;
    plainRun.lastIndex = this.at;
    plainRun.test(text);
    const end = plainRun.lastIndex;
    const endsRecord = text[end] !== trial.quote;
    const run = text.slice(this.at, end).split(trial.delimiter);
    this.at = endsRecord ? end : end - run.pop()!.length;
    if (record.cells.length === 0) record.cells = run;
    else for (const cell of run) record.cells.push(cell);
    return endsRecord;
  }

  private plainCell(): string {
    this.cellEnd.lastIndex = this.at;
    const cell = this.text.slice(this.at, this.cellEnd.exec(this.text)!.index);
    this.at += cell.length;
    if (this.trial.quote !== null && cell.indexOf(this.trial.quote) > 0) this.trial.strays++;
    return cell;
  }

  private formulaCell(): string | undefined {
    if (this.text[this.at] !== "=" || this.trial.quote !== '"' || this.trial.delimiter === "=") return undefined;
    this.formula.lastIndex = this.at;
    const found = this.formula.exec(this.text)?.[0];
    if (found === undefined) return undefined;
    this.at += found.length;
    return formulaText(found);
  }

  private quotedCell(): string | undefined {
    const { text, trial, opening, closing } = this;
    opening.lastIndex = this.at;
    if (trial.quote === null || !opening.test(text)) return undefined;
    const { quote } = trial;
    const close = closingQuote(text, opening.lastIndex, quote);
    const inside = text.slice(opening.lastIndex, close < 0 ? undefined : close);
    closing.lastIndex = close < 0 ? text.length : close + quote.length;
    if ((close < 0 && this.complete) || !closing.test(text)) {
      trial.broken++;
      if (close < 0 || /[\r\n]/.test(inside)) trial.unclosed++;
      return undefined;
    }
    if (closing.lastIndex - this.at > inside.length + 2 * quote.length) trial.padded++;
    this.at = closing.lastIndex;
    return formulaText(inside.includes(quote) ? inside.split(quote + quote).join(quote) : inside);
  }
}

/** Parses up to `limit` records of a sample. */
export function parseSample(sample: Sample, syntax: Syntax, limit: number): Trial {
  const { delimiter, quote, escape, escapedBreaks } = syntax;
  const escapes = escape === null || escape === quote ? undefined : new Escapes(escape, syntax);
  const text = escapes?.hide(sample.text) ?? sample.text;
  const trial: Trial = {
    delimiter,
    quote,
    escape,
    escapedBreaks,
    records: [],
    broken: 0,
    unclosed: 0,
    strays: 0,
    padded: 0,
  };
  const parser = new LenientParser(text, sample.complete, trial);
  for (let line = 1; parser.at < text.length && trial.records.length < limit;) {
    const record = parser.record(line);
    line += 1 + (record.quoted.length > 0 ? lineBreaks(record.raw) : 0);
    if (escapes) {
      line += escapes.hiddenBreaks(record.cells);
      record.cells = record.cells.map((cell) => escapes.restore(cell));
      record.raw = escapes.unhide(record.raw);
    }
    const cutShort = !sample.complete && parser.at > text.length && trial.records.length > 0;
    if (!cutShort && (record.cells.length > 1 || record.raw.trim() !== "")) trial.records.push(record);
  }
  return trial;
}
