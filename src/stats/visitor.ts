// How rules and guards see the rows of a scan: one by one as texts, in batches as bytes, or in parts on other threads.
import type { Tally } from "../findings/tally.js";
import type { RawCell } from "../values/cell.js";

/** Where one column's cells lie in the bytes of a batch. A start is negative if the bytes are not the cell's text. */
export interface CellPlaces {
  starts: Int32Array;
  ends: Int32Array;
}

/** A run of rows that each have a cell for every column, as UTF-8. The object and its arrays are reused. */
export interface CellBatch {
  bytes: Uint8Array;
  /** The same bytes, to read several at once. It goes on well past the last cell. */
  view: DataView;
  count: number;
  /** The most rows that a batch can have. */
  capacity: number;
  /** The number of its first row. */
  firstRow: number;
  lineOf(at: number): number;
  /** By column. It has those that the visitor's `columns` name. */
  places: readonly (CellPlaces | undefined)[];
  /** The text of a cell that `places` has. If `many` will be asked for, it is a slice of a much larger text. */
  text(at: number, column: number, many?: boolean): string;
  /**
   * Reads a column's cells that are plain numbers: up to 15 digits, with no plus, exponent, leading zero or minus zero.
   * Any other cell gets NaN. `valueEnds` gets where each number ends without the trailing zeros of its fraction.
   */
  readNumbers(column: CellPlaces, allowsFraction: boolean, numbers: Float64Array, valueEnds: Int32Array): void;
  /**
   * The state in which each of a column's cells ends, from the state `first`. `transitions` has the next state for each
   * of the 256 bytes, for each of up to 1,024 states. The list is reused.
   */
  follow(column: CellPlaces, transitions: Uint16Array, first: number): Uint16Array;
  /** Every cell of one row. It is much slower than `text`. */
  cellsOf(at: number): string[];
}

/** What to add to the lines and rows of a part, which counts its lines from 0 and its rows from 1. */
export interface Shift {
  line: number;
  row: number;
}

export interface RowVisitor {
  /** `cells` may be reused for the next row. `cellAt` gives any cell of this row, even one that `columns` leaves out. */
  (cells: readonly RawCell[], line: number, row: number, cellAt: (index: number) => RawCell): void;
  /** The only `cells` that it looks at, so that no other needs a string. Default: all. */
  columns?: readonly number[];
  /** Set when it can also take runs of rows as bytes. Each row still comes once and in order. */
  visitBatch?: PartVisitor["visitBatch"];
  /** Set when other threads can visit parts of the file for it. */
  parts?: {
    /** Plain data from which a thread makes a `PartVisitor`. It is copied when each part is handed out. */
    request: unknown;
    /** Takes the `result` of each part, in order. That must equal having visited its rows. */
    absorb(result: unknown, shift: Shift): void;
  };
}

/** Visits one part of a file. Each row comes once and in order, either to `visit` or in a batch. */
export interface PartVisitor {
  visit: RowVisitor;
  visitBatch(batch: CellBatch): void;
  /** Plain data. */
  result(): unknown;
}

/** Adds the tally of the next part. */
export function appendTally(into: Tally, { count, locations }: Tally, shift: Shift, examples: number): void {
  into.count += count;
  for (const location of locations.slice(0, Math.max(0, examples - into.locations.length)))
    into.locations.push({ ...location, line: shift.line + location.line!, row: shift.row + location.row! });
}
