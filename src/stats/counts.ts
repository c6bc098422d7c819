import type { Tally } from "../findings/tally.js";
import type { TableHead, TableTail } from "../input/format.js";
import type { CellClass } from "../values/cell-class.js";

export interface ClassTally extends Tally {
  cellClass: CellClass;
}

export interface ColumnCounts {
  nulls: Tally;
  /** Cells that a short row lacks. They are nulls too, with another cause. */
  missing: Tally;
  classes: ClassTally[];
}

/** What some rows show. Its size does not grow with them. */
export interface Counts {
  rows: number;
  columns: ColumnCounts[];
  short: Tally;
  long: Tally;
}

/** Everything that one pass over a file learns. */
export interface FileStats extends Counts, TableHead, TableTail {
  file: string;
  /** Whether the pass stopped at `maxErrors`. */
  truncated: boolean;
}
