import type { Tally } from "../findings/tally.js";
import { cellClassOf, type Mark } from "../values/cell-class.js";
import { formatById } from "../values/format.js";
import type { ColumnType } from "../values/types.js";
import type { ColumnCounts, Counts } from "./counts.js";

interface PortableClass extends Tally {
  readings: [format: string, type: ColumnType, weak: boolean][];
  mark?: Mark;
  token?: string;
}

/** Counts as plain data, for another thread or the cache. Cell classes are interned, so each thread has its own. */
export type Portable<Stats extends Counts> = Omit<Stats, "columns"> & {
  columns: (Omit<ColumnCounts, "classes"> & { classes: PortableClass[] })[];
};

export function toPortable<Stats extends Counts>(stats: Stats): Portable<Stats> {
  const columns = stats.columns.map((column) => ({
    ...column,
    classes: column.classes.map(({ cellClass: { readings, mark, token }, ...tally }): PortableClass => {
      return { ...tally, mark, token, readings: readings.map(({ format, type, weak }) => [format.id, type, weak]) };
    }),
  }));
  return { ...stats, columns };
}

export function fromPortable<Stats extends Counts>(portable: Portable<Stats>): Stats {
  const columns = portable.columns.map((column) => ({
    ...column,
    classes: column.classes.map(({ readings: stored, mark, token, ...tally }) => {
      const readings = stored.map(([id, type, weak]) => ({ format: formatById(id), type, weak }));
      return { cellClass: cellClassOf(readings, mark, token), ...tally };
    }),
  }));
  return { ...portable, columns } as unknown as Stats;
}
