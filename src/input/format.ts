// The interface between files and everything above them. A format turns an input into stats or rows.
import type { Tally } from "../findings/tally.js";
import type { CountOptions } from "../stats/counter.js";
import type { PartVisitor, RowVisitor } from "../stats/visitor.js";
import type { TableStats } from "../stats/counts.js";
import type { Layout } from "../stats/headers.js";
import type { FileNulls } from "../stats/nulls.js";
import type { CellClass } from "../values/cell-class.js";
import type { RawCell } from "../values/cell.js";
import type { DetectedSource, ReadOptions, Recorded } from "./csv/dialect.js";
import type { Input } from "./input.js";
import type { InputFormatName } from "./options.js";

export type { DetectedSource, ReadOptions, Recorded };

/** A record that is data. It may be shorter or longer than the table is wide. */
export interface Row {
  cells: RawCell[];
  /** From 1: the physical line where it starts, its row in a sheet, or in Parquet its number among the rows. */
  line: number;
}

/** A row of delimited text. */
export interface TextRow extends Row {
  cells: string[];
}

/** What is known of a file before its rows are read. */
export interface TableHead extends Layout {
  /** The line of the header, or else of the first row. */
  line: number;
  /** Its encoding and its count of repeated headers are not final yet. */
  source: DetectedSource;
  /** Of a workbook: where the table lies. `firstColumn` counts from 0, which is column A. */
  sheet?: { name: string; firstColumn: number };
  natives?: TableStats["natives"];
}

/** Rows at one end of a table that are read as data, and are not. */
export interface SkippableRows {
  /** The lines on which the first and the last of them start. */
  from: number;
  to: number;
  count: number;
  /** The value of the option that leaves them out. */
  skip: number;
}

/** Where the rows that were read and the rows that look like data differ. */
export interface OtherRows {
  /** Further header rows, of which the last has the best names. */
  lowerHeader?: SkippableRows;
  belowHeader?: SkippableRows;
  footer?: SkippableRows;
  /** It starts at `line` if `exact`, and otherwise somewhere below. `rows` counts from there to the end, if known. */
  secondTable?: { line: number; exact: boolean; rows?: number };
  /** The line of a table that was skipped as titles. */
  tableAbove?: number;
  /** The lines of the rows that each option leaves out, although they look like data. */
  skippedData: Record<"skipRowsAfterHeader" | "skipFooterRows", number[]>;
}

/** Ragged rows whose cells have slipped into columns that they do not fit. */
export interface BrokenRows extends Tally {
  /** Of the first one: how many cells it has, and the index of the column at which they start to slip. */
  cells: number;
  slipsAt: number;
}

/** What a file holds that its rows do not show. */
export interface Unread {
  /** The cells of a sheet that have a formula and no value. They are read as null. */
  formulas?: Tally;
  /** The JSON records that have a key twice. Only its last value is read. */
  repeatedKeys?: Tally;
}

/** Everything that one pass over a file learns. */
export interface FileStats extends TableStats, TableHead {
  /** Rows that repeat the header and were left out: how many, and the lines of the first 10,000. */
  repeatedHeaders: { count: number; lines: number[] };
  otherRows?: OtherRows;
  unread?: Unread;
  /** Set by a later pass, which leaves these rows out of every count but `rows`. */
  broken?: BrokenRows;
  /** Whether the pass stopped at `maxErrors`. */
  truncated: boolean;
}

export interface ReadRequest {
  options: ReadOptions;
  recorded?: Recorded;
  /** With no contract: a file that this one may be like. If it has the same headers, it has the same delimiter. */
  sibling?: Omit<TableHead, "line">;
  /** Whether `options.quote` only repeats what was once detected. Rows that it fuses are then still refused. */
  quoteWasDetected?: boolean;
  /** Called before the first row. It may throw to refuse the file. */
  onHead?(head: TableHead): void | Promise<void>;
  /** Delimited text and JSON call it before each batch of `rows`, and after the last, with what the text has shown so far. */
  onRead?(soFar: Pick<FileStats, "source" | "repeatedHeaders">): void;
  /** A format that can leave something unread calls it after the last of `rows`. */
  onUnread?(unread: Unread): void;
  /** Called with the size of each chunk of stored bytes as it is consumed. */
  onBytes?: (count: number) => void;
}

export interface ScanRequest extends ReadRequest, Omit<CountOptions, "file" | "nulls" | "formats" | "visit"> {
  /** A function where the header decides which columns have null tokens of their own. */
  nulls: FileNulls | ((head: TableHead) => FileNulls);
  /** For each column of the file, formats to try besides the ones that inference knows. */
  formats?(head: TableHead): CountOptions["formats"];
  /** What to call with each row, in order. */
  visitor?(head: TableHead): RowVisitor | undefined;
  /**
   * Whether a finding may show where a column's cells of a class lie, or its nulls. A format that can count cells
   * without reading them may leave out other locations. Default: any may be shown.
   */
  mayBeShown?(head: TableHead): (column: number, cellClass: CellClass | null) => boolean;
  /**
   * Set when the visitor looks at no other columns than those with these headers. The head that it gets may then lack
   * columns that appear only further down, which spares JSON a pass.
   */
  visitedHeaders?: readonly (string | null)[];
  threads?: Threads;
}

/** A part of a file that one thread can scan by itself, as plain data. */
export interface FilePart {
  format: InputFormatName;
  /** The `parts.request` of the scan's visitor, if it has one. */
  visitor?: unknown;
}

/** What a format needs in order to have the parts of one file scanned at the same time. */
export interface Threads {
  /** The sizes of a part and of one read. Undefined for a file that is too small to be worth cutting up. */
  partSizes(fileBytes: number): { partBytes: number; bufferBytes: number } | undefined;
  /** Gives `use` what the format's `scanPart` returns for each part, in order, until it returns false. */
  scanParts<Part extends FilePart, Result>(
    parts: Part[],
    use: (result: Result, part: Part) => boolean | Promise<boolean>,
  ): Promise<void>;
  /** Scans one part on this thread. */
  scanHere(part: FilePart): Promise<unknown>;
}

/** `scan` and `rows` throw a `FileError` where the input stops being readable. */
export interface InputFormat {
  scan(input: Input, request: ScanRequest): Promise<FileStats>;
  /** The rows in order, in batches. Leaving the loop releases the input. */
  rows(input: Input, request: ReadRequest): AsyncIterable<Row[]>;
  /** For a format that uses `Threads`. It may run on any thread, and returns plain data. */
  scanPart?(part: FilePart, visitor?: PartVisitor): unknown;
}
