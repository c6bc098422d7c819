/** How the rows of a dataset differ between two versions. Every count is exact. */
export interface RowChanges {
  added: number;
  removed: number;
  /** Rows that kept their primary key, and have another value in some column. With no key, there are none. */
  changed: number;
  unchanged: number;
  /** For each column that changed, by its later name: in how many of the changed rows. */
  columns: Record<string, number>;
}

/** A cell as it is written, cut short when it is long. It is null for a null of its format, or when its row lacks it. */
export interface ShownCell {
  column: string;
  /** Absent under `--redact`. */
  value?: string | null;
}

/** Where a row lies. Reports show `row` or `cell` if there is one. */
export interface RowPlace {
  file: string;
  /** In Parquet and in a workbook, the number of the row. */
  line: number;
  /** In Parquet, and in a JSON array that is all on one line: the data row, from 1. */
  row?: number;
  /** In a workbook: its first cell, such as `Orders!A7`. */
  cell?: string;
}

export interface ShownRow extends RowPlace {
  cells: ShownCell[];
}

/** It is at its place in the later version. */
export interface ChangedRow extends RowPlace {
  /** Its place in the earlier version. */
  earlier: RowPlace;
  key: ShownCell[];
  /** Only those that differ. `from` and `to` are absent under `--redact`. */
  cells: { column: string; from?: string | null; to?: string | null }[];
}

/** The first rows of each kind. Removed rows are at their place in the earlier version. */
export interface RowExamples {
  /** The columns by which rows were matched. With none, they were matched whole. */
  key: string[];
  added: ShownRow[];
  removed: ShownRow[];
  changed: ChangedRow[];
}

/** A place as a finding would give it. */
export function locationOf({ file, line, row, cell }: RowPlace): Partial<RowPlace> & { file: string } {
  return cell !== undefined ? { file, cell } : row !== undefined ? { file, row } : { file, line };
}

export interface RowDiff {
  changes: RowChanges;
  examples: RowExamples;
  /** A hash of the values that the changed rows have now, whatever their order. */
  editsHash: number;
}
