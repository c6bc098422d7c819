import type { Location } from "../findings/finding.js";
import { emptyTally, example, type Tally } from "../findings/tally.js";
import { compareText } from "../findings/words.js";
import { classifier, type CellClass } from "../values/cell-class.js";
import { textOf, type FilledCell, type RawCell } from "../values/cell.js";
import type { Format } from "../values/format.js";
import type { Counts } from "./counts.js";
import { nullTests, type FileNulls, type NullTest } from "./nulls.js";
import type { RowVisitor } from "./visitor.js";

export interface CountOptions {
  file: string;
  nulls: FileNulls;
  /** How many locations each tally keeps. */
  examples: number;
  /** For each column, formats to try besides the ones that inference knows. */
  formats?: readonly (readonly Format[] | undefined)[];
  /** Ragged rows whose cells are left out, since the row as a whole is reported. */
  ignore?: { short: boolean; long: boolean };
  /** Asked of each ragged row. One that it picks adds to `rows` and to no other count. It rules out threads. */
  leaveOut?(cells: readonly RawCell[], line: number, row: number): boolean;
  /** How many ragged rows end the pass. */
  maxErrors?: number;
  /** About how many rows end the pass. It rules out threads. */
  maxRows?: number;
  visit?: RowVisitor;
}

/** A cell's kind is one of these two, or `FIRST_CLASS` plus the number of its cell class. */
export const NULL = 0;
export const MISSING = 1;
export const FIRST_CLASS = 2;

/** The cell classes that this thread has met. A class's number is its index here. */
export const CELL_CLASSES: CellClass[] = [];
const numbers = new Map<CellClass, number>();

export function classNumber(cellClass: CellClass): number {
  if (!numbers.has(cellClass)) numbers.set(cellClass, CELL_CLASSES.push(cellClass) - 1);
  return numbers.get(cellClass)!;
}

/** Counts the nulls and cell classes of each column, and keeps the first locations of each. */
export class RowCounter {
  rows = 0;
  /** Called with a slot of `counts` once it has all its example locations. */
  onExamples: ((slot: number) => void) | undefined;
  /** A slot for each kind and column, at `kind * width + column`. */
  protected counts: Float64Array;
  private readonly short = emptyTally();
  private readonly long = emptyTally();
  private readonly locations = new Map<number, Location[]>();
  private readonly classifiers: ((cell: FilledCell) => CellClass)[];
  private readonly isNull: NullTest[];

  constructor(
    protected readonly width: number,
    protected readonly options: CountOptions,
  ) {
    this.classifiers = Array.from({ length: width }, (_, index) => classifier(options.formats?.[index] ?? []));
    this.counts = new Float64Array(width * (FIRST_CLASS + 8));
    this.isNull = nullTests(options.nulls, width);
  }

  /** Whether `maxErrors` rows have been ragged, or `maxRows` have been read. */
  get isFull(): boolean {
    if (this.rows >= (this.options.maxRows ?? Infinity)) return true;
    return this.short.count + this.long.count >= Math.max(1, this.options.maxErrors ?? Infinity);
  }

  add(cells: readonly RawCell[], line: number): void {
    const { width, options } = this;
    this.rows++;
    options.visit?.(cells, line, this.rows, (index) => cells[index]);
    if (cells.length !== width) {
      if (options.leaveOut?.(cells, line, this.rows)) return;
      const kind = cells.length < width ? "short" : "long";
      if (this[kind].count++ < options.examples)
        this[kind].locations.push({ file: options.file, line, row: this.rows });
      if (options.ignore?.[kind]) return;
    }
    for (let index = 0; index < width; index++) {
      const cell = cells[index];
      const slot = this.slotOf(cell === undefined ? MISSING : this.kindOf(cell, index), index);
      if (this.counts[slot]!++ < options.examples) this.locate(slot, line, cell);
    }
  }

  finish(): Counts {
    const { width, rows, short, long, counts } = this;
    const tally = (kind: number, index: number): Tally => ({
      count: counts[kind * width + index] ?? 0,
      locations: this.locations.get(kind * width + index) ?? [],
    });
    const classes = [...CELL_CLASSES.entries()].sort(([, a], [, b]) => compareText(a.key, b.key));
    const columns = this.classifiers.map((_, index) => ({
      nulls: tally(NULL, index),
      missing: tally(MISSING, index),
      classes: classes
        .filter(([number]) => counts[(FIRST_CLASS + number) * width + index])
        .map(([number, cellClass]) => ({ cellClass, ...tally(FIRST_CLASS + number, index) })),
    }));
    return { rows, short, long, columns };
  }

  protected kindOf(cell: FilledCell | null, index: number): number {
    return this.isNull[index]!(cell) ? NULL : FIRST_CLASS + classNumber(this.classifiers[index]!(cell!));
  }

  protected slotOf(kind: number, index: number): number {
    if (kind * this.width >= this.counts.length) this.grown(kind);
    return kind * this.width + index;
  }

  protected grown(kind: number): Float64Array {
    const counts = new Float64Array((kind + 8) * this.width);
    counts.set(this.counts);
    return (this.counts = counts);
  }

  protected locate(slot: number, line: number, cell: RawCell): void {
    const location: Location = { file: this.options.file, line, row: this.rows };
    if (cell !== undefined && cell !== null) location.value = example(textOf(cell));
    if (this.locations.has(slot)) this.locations.get(slot)!.push(location);
    else this.locations.set(slot, [location]);
    if (this.counts[slot] === this.options.examples) this.onExamples?.(slot);
  }
}
