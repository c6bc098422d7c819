import type { Location } from "../findings/finding.js";
import { emptyTally, example, type Tally } from "../findings/tally.js";
import { compareText } from "../findings/words.js";
import type { Scanner } from "../input/csv/fast/scanner.js";
import type { Dialect } from "../input/format.js";
import {
  ByteClassifier,
  classNumber,
  CELL_CLASSES,
  TEXT_NUMBER,
  UNSETTLED,
} from "../input/csv/fast/byte-classifier.js";
import { nullTest } from "./nulls.js";
import type { Counts } from "./counts.js";
import type { SurveyOptions } from "../input/csv/scan.js";

/** The rows of the table of counts: these two, and then one for each shape by its number. */
const NULL = 0;
const MISSING = 1;
export const FIRST_CLASS: number = 2;

/** Counts the shapes of each column's cells, from texts or straight from the scanner's bytes, to the same result. */
export class RowCounter {
  rows = 0;
  /** Told of a slot of the counts once it has all its examples, after which another may count for it. */
  onExamples: ((slot: number) => void) | undefined;
  private readonly short: Tally = emptyTally();
  private readonly long: Tally = emptyTally();
  /** By kind, then by column. A new shape adds to the end. */
  private counts: Float64Array;
  private readonly locations = new Map<number, Location[]>();
  readonly readers: ByteClassifier[];
  private readonly isNull: (text: string) => boolean;
  /** By first byte, the null tokens that start with it. */
  readonly tokens: (Buffer[] | undefined)[] = Array.from({ length: 256 }, () => undefined);
  private readonly hasTokens: boolean;
  readonly emptyKinds: Int32Array;
  /** Whether a cell with a quote in it can only be text. */
  readonly quotedIsText: boolean;
  private readonly visited: readonly number[];
  private readonly shown: string[];

  constructor(
    private readonly width: number,
    private readonly dialect: Pick<Dialect, "quote" | "skipColumns">,
    private readonly options: SurveyOptions,
  ) {
    const { nulls, formats, visit } = options;
    const usual = new ByteClassifier([]);
    this.readers = Array.from({ length: width }, (_, index) =>
      formats?.[index]?.length ? new ByteClassifier(formats[index]) : usual,
    );
    this.counts = new Float64Array(width * (FIRST_CLASS + 8));
    this.isNull = nullTest(nulls);
    for (const token of nulls.tokens.filter(Boolean).map((text) => Buffer.from(text)))
      (this.tokens[token[0]!] ??= []).push(token);
    this.hasTokens = nulls.tokens.length > 0;
    this.emptyKinds = Int32Array.from(this.readers, (_, index) => this.kindOf("", index));
    this.quotedIsText = dialect.quote === '"' && !nulls.tokens.some((token) => token.includes('"'));
    this.visited = visit
      ? (visit.columns?.filter((index) => index >= 0 && index < width) ?? this.readers.map((_, index) => index))
      : [];
    this.shown = Array.from({ length: visit ? width : 0 }, () => "");
  }

  /** Whether `maxErrors` rows have been ragged. */
  get isFull(): boolean {
    return this.short.count + this.long.count >= Math.max(1, this.options.maxErrors ?? Infinity);
  }

  add(cells: readonly string[], line: number): void {
    const { width, options } = this;
    this.rows++;
    options.visit?.(cells, line, this.rows);
    if (cells.length !== width) {
      const kind = cells.length < width ? "short" : "long";
      if (this[kind].count++ < options.examples)
        this[kind].locations.push({ file: options.file, line, row: this.rows });
      if (options.ignore?.[kind]) return;
    }
    for (let index = 0; index < width; index++) {
      const text = cells[index];
      const slot = this.slotOf(text === undefined ? MISSING : this.kindOf(text, index), index);
      if (this.counts[slot]!++ < options.examples) this.locate(slot, line, text);
    }
  }

  /** Like `add`, for the scanner's current record, which has the table's width. */
  take(scanner: Scanner): void {
    const { width, readers, emptyKinds, visited, shown } = this;
    const { bytes, view, starts, ends, doubled } = scanner;
    const { examples, visit } = this.options;
    const skipped = this.dialect.skipColumns;
    let { counts } = this;
    this.rows++;
    for (let index = 0; index < width; index++) {
      const start = starts[skipped + index]!;
      const end = ends[skipped + index]!;
      let kind = -1;
      if (start === end) kind = emptyKinds[index]!;
      else if (doubled[skipped + index] === 0) kind = this.kindAt(bytes, view, index, start, end);
      else if (this.quotedIsText && readers[index]!.usual) kind = FIRST_CLASS + TEXT_NUMBER;
      if (kind < 0) kind = this.kindOf(scanner.text(skipped + index), index);
      const slot = kind * width + index;
      if (slot >= counts.length) counts = this.grown(kind);
      if (counts[slot]!++ < examples) this.locate(slot, scanner.line, scanner.text(skipped + index, false));
    }
    if (!visit) return;
    for (const index of visited) shown[index] = scanner.text(skipped + index);
    visit(shown, scanner.line, this.rows);
  }

  /** The kind of a cell that is not empty and has no doubled quote, if its bytes settle it; else -1. */
  kindAt(bytes: Buffer, view: DataView, index: number, start: number, end: number): number {
    if (this.hasTokens && this.tokens[bytes[start]!] !== undefined && this.isToken(bytes, start, end)) return NULL;
    const cellClass = this.readers[index]!.read(bytes, start, end, view);
    return cellClass === UNSETTLED ? -1 : FIRST_CLASS + cellClass;
  }

  addTo(slot: number, count: number): void {
    this.counts[slot]! += count;
  }

  finish(): Counts {
    const { width, rows, short, long, counts } = this;
    const tally = (kind: number, index: number): Tally => ({
      count: counts[kind * width + index] ?? 0,
      locations: this.locations.get(kind * width + index) ?? [],
    });
    const classes = [...CELL_CLASSES.entries()].sort(([, a], [, b]) => compareText(a.key, b.key));
    const columns = this.readers.map((_, index) => ({
      nulls: tally(NULL, index),
      missing: tally(MISSING, index),
      classes: classes
        .filter(([number]) => counts[(FIRST_CLASS + number) * width + index])
        .map(([number, cellClass]) => ({ cellClass, ...tally(FIRST_CLASS + number, index) })),
    }));
    return { rows, short, long, columns };
  }

  private kindOf(text: string, index: number): number {
    return this.isNull(text) ? NULL : FIRST_CLASS + classNumber(this.readers[index]!.classify(text));
  }

  private isToken(bytes: Buffer, start: number, end: number): boolean {
    for (const token of this.tokens[bytes[start]!]!) {
      let at = 1;
      while (token.length === end - start && at < token.length && token[at] === bytes[start + at]) at++;
      if (at === token.length && at === end - start) return true;
    }
    return false;
  }

  private slotOf(kind: number, index: number): number {
    if (kind * this.width >= this.counts.length) this.grown(kind);
    return kind * this.width + index;
  }

  private grown(kind: number): Float64Array {
    const counts = new Float64Array((kind + 8) * this.width);
    counts.set(this.counts);
    return (this.counts = counts);
  }

  private locate(slot: number, line: number, text: string | undefined): void {
    const location: Location = { file: this.options.file, line, row: this.rows };
    if (text !== undefined) location.value = example(text);
    if (this.locations.has(slot)) this.locations.get(slot)!.push(location);
    else this.locations.set(slot, [location]);
    if (this.counts[slot] === this.options.examples) this.onExamples?.(slot);
  }
}
