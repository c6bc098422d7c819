import { emptyTally, type Tally } from "../findings/tally.js";
import { compareText } from "../findings/words.js";
import type { CellClass } from "../values/cell-class.js";
import type { Native } from "../values/native.js";
import type { Layout } from "./headers.js";
import { appendTally } from "./visitor.js";

export interface ClassTally extends Tally {
  cellClass: CellClass;
}

export interface ColumnCounts {
  nulls: Tally;
  /** Cells that a short row lacks. They are nulls too, with another cause. */
  missing: Tally;
  /** Records that lack the column's key. They make it optional, and not nullable. */
  absent?: Tally;
  classes: ClassTally[];
}

/** Counts for each column over a run of rows. Its size does not grow with the rows. */
export interface Counts {
  rows: number;
  columns: ColumnCounts[];
  short: Tally;
  long: Tally;
}

export type DecimalMark = "point" | "comma";

/** The counts of one file, with what it takes to line its columns up with another file's. */
export interface TableStats extends Counts, Layout {
  file: string;
  /** The line of the header, or else of the first row. */
  line: number;
  /** The decimal mark that the file's syntax makes likelier, if any. */
  likelyDecimalMark?: DecimalMark;
  /** For each column, its type in the file's own format, where the column types cannot say it. */
  natives?: (Native | undefined)[];
}

/** Adds the counts of the next run of rows. That run counts its lines from 0, and starts at `line` of the file. */
export function appendCounts(total: Counts, part: Counts, line: number, examples: number): void {
  const add = (into: Tally, tally: Tally): void => appendTally(into, tally, { line, row: total.rows }, examples);
  add(total.short, part.short);
  add(total.long, part.long);
  for (const [index, column] of total.columns.entries()) {
    const { nulls, missing, absent, classes } = part.columns[index]!;
    add(column.nulls, nulls);
    add(column.missing, missing);
    if (absent) add((column.absent ??= emptyTally()), absent);
    for (const tally of classes) {
      let known = column.classes.find(({ cellClass }) => cellClass === tally.cellClass);
      if (!known) {
        column.classes.push((known = { cellClass: tally.cellClass, count: 0, locations: [] }));
        column.classes.sort((a, b) => compareText(a.cellClass.key, b.cellClass.key));
      }
      add(known, tally);
    }
  }
  total.rows += part.rows;
}
