import type { Tally } from "../findings/tally.js";
import { cellClassOf, type CellClass, type Mark } from "../values/cell-class.js";
import { formatById } from "../values/format.js";
import type { ColumnType } from "../values/types.js";
import type { ColumnCounts, Counts } from "./counts.js";

interface PortableClass extends Tally {
  readings: [format: string, type: ColumnType, weak: boolean, typed?: boolean][];
  mark?: Mark;
  token?: string;
}

/** Counts as plain data, for another thread or the cache. Cell classes are interned, so each thread has its own. */
export type Portable<Stats extends Counts> = Omit<Stats, "columns"> & {
  columns: (Omit<ColumnCounts, "classes"> & { classes: PortableClass[] })[];
};

type PortableColumn = Portable<Counts>["columns"][number];

/** Calls `convert` once for each object, so that what was shared stays shared. */
function once<From, To>(convert: (from: From) => To): (from: From) => To {
  const done = new Map<From, To>();
  return (from) => done.get(from) ?? done.set(from, convert(from)).get(from)!;
}

/** `toPortable` for the stats of several files, which must not change afterwards. */
export function portableWriter(): <Stats extends Counts>(stats: Stats) => Portable<Stats> {
  const readingsOf = once(({ readings }: CellClass): PortableClass["readings"] =>
    readings.map(({ format, type, weak, typed }) => [format.id, type, weak, typed]),
  );
  const write = once((column: ColumnCounts): PortableColumn => ({
    ...column,
    classes: column.classes.map(({ cellClass, ...tally }) => {
      return { ...tally, mark: cellClass.mark, token: cellClass.token, readings: readingsOf(cellClass) };
    }),
  }));
  return (stats) => ({ ...stats, columns: stats.columns.map(write) });
}

/** `fromPortable` for what one `portableWriter` wrote. */
export function portableReader(): <Stats extends Counts>(portable: Portable<Stats>) => Stats {
  const classes = new Map<PortableClass["readings"], CellClass>();
  const read = once((column: PortableColumn): ColumnCounts => ({
    ...column,
    classes: column.classes.map(({ readings: stored, mark, token, ...tally }) => {
      if (!classes.has(stored)) {
        const readings = stored.map(([id, type, weak, typed]) => ({ format: formatById(id), type, weak, typed }));
        classes.set(stored, cellClassOf(readings, mark, token));
      }
      return { cellClass: classes.get(stored)!, ...tally };
    }),
  }));
  return <Stats extends Counts>(portable: Portable<Stats>) =>
    ({ ...portable, columns: portable.columns.map(read) }) as unknown as Stats;
}

export function toPortable<Stats extends Counts>(stats: Stats): Portable<Stats> {
  return portableWriter()(stats);
}

export function fromPortable<Stats extends Counts>(portable: Portable<Stats>): Stats {
  return portableReader()(portable);
}
