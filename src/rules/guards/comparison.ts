import type { Column, Contract } from "../../contract/document.js";
import type { Location } from "../../findings/finding.js";
import type { RowDiff } from "../../findings/row-changes.js";
import type { ColumnCounts } from "../../stats/counts.js";
import type { Digest } from "./digest.js";
import type { SampledRow } from "./sample.js";

/** A column of today's contract, and its index in each of two files. */
export interface ColumnPair {
  column: Column;
  label: string;
  before: number;
  after: number;
}

/** A changed or new file, and the earlier file that it is held against. */
export interface Comparison {
  before: Digest;
  after: Digest;
  /** Whether the file is new, so that `before` is another file of the dataset. */
  isNew: boolean;
  /** Of a new file: another file of today's dataset that has the same rows. */
  copyOf?: string;
  /** The columns that both files have. */
  columns: ColumnPair[];
  /** The columns that a changed file had, and now lacks although the contract still has them. */
  lost: Omit<ColumnPair, "after">[];
  /** The sampled rows that have the same primary key in both files, in today's order. */
  matched: [before: SampledRow, after: SampledRow][];
  /** How many locations a trip lists. */
  examples: number;
}

/** What became of a dataset's files. */
export interface Update {
  contract: Contract;
  /** How many rows the earlier version had in all. */
  rowsBefore: number;
  removed: { file: string; rows: number }[];
  /** How many rows the new files have. */
  rowsAdded: number;
  /** Compares the rows of the changed, new and removed files, which it reads again. Undefined if no row can be lost. */
  compareRows(): Promise<RowDiff | undefined>;
  examples: number;
}

export function countsOf({ before, after }: Comparison, pair: ColumnPair): [ColumnCounts, ColumnCounts] {
  return [before.stats.columns[pair.before]!, after.stats.columns[pair.after]!];
}

/** The header of today's file, for a trip that no row of it shows. */
export function headerLine({ after: { stats } }: Comparison): Location {
  return { file: stats.file, line: stats.line };
}

/** The first of some sampled rows of today's file, each with its cell in one column. */
export function sampledLines(comparison: Comparison, rows: readonly SampledRow[], at: number): Location[] {
  const { file } = comparison.after.stats;
  return rows.slice(0, comparison.examples).map(({ line, row, cells }) => ({ file, line, row, value: cells[at] }));
}

export function matchRows(before: Digest, after: Digest): Comparison["matched"] {
  if (before.key.length === 0 || before.key.length !== after.key.length) return [];
  const earlier = new Map(before.sample.map((row) => [row.hash, row]));
  return after.sample.flatMap((row): Comparison["matched"] => {
    const partner = earlier.get(row.hash);
    return partner ? [[partner, row]] : [];
  });
}

/**
 * Whether a count of faulty rows has risen. A new file is held against another file, and two files that both have such
 * rows never have quite as many, so its share of them must be twice as high.
 */
export function hasRisen({ before, after, isNew }: Comparison, from: number, to: number): boolean {
  return to > from && (!isNew || to * before.stats.rows >= 2 * from * after.stats.rows);
}
