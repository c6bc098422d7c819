import type { SplitRules, Syntax } from "./records.js";
import type { Taker } from "./fast/scanner.js";
import type { RowBuilderState } from "./row-builder.js";
import type { DataRow, TableHead, TableTail } from "../format.js";

/** What it takes to read the rest of a file in ranges, in place of `batches`. */
export interface TableRest {
  path: string;
  size: number;
  /** The rows that have been read already, and the line of the record after them. */
  rows: DataRow[];
  line: number;
  syntax: Syntax;
  rules: Omit<SplitRules, "file" | "firstLine">;
  builder: RowBuilderState;
  onBytes?: (count: number) => void;
}

export interface OpenTable extends TableHead {
  /** The data rows, in order and in batches. Throws a `FileError` where the file stops being readable. */
  batches: AsyncIterable<DataRow[]>;
  /** Offers each plain row to `take`, in place and in order. Those that it takes are left out of `batches`. */
  offer(take: Taker): void;
  /** Before `batches` is started: defined for a plain UTF-8 file of at least that size, which the scanner covers. */
  rest(leastBytes: number): TableRest | undefined;
  tail(): TableTail;
  /** Releases the file. Needed only when `batches` is never started. */
  close(): Promise<void>;
}
