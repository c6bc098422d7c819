import type { Tally } from "../findings/tally.js";
import type { TableHead, TableTail } from "../input/format.js";
import type { Shape } from "../values/cell-class.js";

export interface ShapeTally extends Tally {
  shape: Shape;
}

export interface ColumnSurvey {
  nulls: Tally;
  /** Cells that a short row lacks. They are nulls too, with another cause. */
  missing: Tally;
  shapes: ShapeTally[];
}

/** What some rows show. Its size does not grow with them. */
export interface Counts {
  rows: number;
  columns: ColumnSurvey[];
  short: Tally;
  long: Tally;
}

/** Everything that one pass over a file learns. */
export interface FileSurvey extends Counts, TableHead, TableTail {
  file: string;
  /** Whether the pass stopped at `maxErrors`. */
  truncated: boolean;
}
