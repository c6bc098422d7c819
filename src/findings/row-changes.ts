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

/** A cell as it is written, cut short when it is long. It is null when its row or its file lacks the column. */
export interface ShownCell {
  column: string;
  /** Absent under `--redact`. */
  value?: string | null;
}

export interface ShownRow {
  file: string;
  line: number;
  cells: ShownCell[];
}

export interface ChangedRow {
  /** Its place in the later version. */
  file: string;
  line: number;
  /** Its place in the earlier version. */
  earlier: { file: string; line: number };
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

export interface RowDiff {
  changes: RowChanges;
  examples: RowExamples;
  /** A hash of the values that the changed rows have now, whatever their order. */
  editsHash: number;
}
