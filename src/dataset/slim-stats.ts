// Most of a small file's stats are its example locations, and a finding shows only the first few of the whole dataset.
import { follows } from "../contract/fit.js";
import type { Tally } from "../findings/tally.js";
import type { FileStats } from "../input/format.js";
import { readsAsReference } from "../input/reference.js";
import { classNumber } from "../stats/counter.js";
import type { ClassTally, ColumnCounts } from "../stats/counts.js";
import { sameLayout } from "../stats/headers.js";
import type { CellClass } from "../values/cell-class.js";
import { conventionsOf } from "../values/format.js";

/** What the files so far have had in one column. */
interface Seen {
  /** How many locations were kept, for each kind of cell. */
  kept: Map<CellClass | "nulls" | "missing", number>;
  /** Counts with no locations, by their numbers. Files that have the same ones share the object. */
  shared: Map<string, ColumnCounts>;
}

function numbersOf({ nulls, missing, classes }: ColumnCounts): string {
  let text = `${nulls.count} ${missing.count}`;
  for (const { cellClass, count } of classes) text += ` ${classNumber(cellClass)}:${count}`;
  return text;
}

/** Whether some cells need one convention and some another. Which of them are wrong is then decided file by file. */
function mixesConventions(classes: readonly ClassTally[]): boolean {
  if (classes.length < 2) return false;
  const readings = classes.map(({ cellClass }) => cellClass.readings).filter((list) => list.length > 0);
  const conventions = conventionsOf(readings.flat().map(({ format }) => format));
  const suitsAll = conventions.some((convention) =>
    readings.every((list) => list.some((it) => follows(it, convention))),
  );
  return conventions.length > 0 && !suitsAll;
}

function slimColumn(column: ColumnCounts, { kept, shared }: Seen, examples: number): ColumnCounts {
  if (column.absent?.count) return column;
  const numbers = numbersOf(column);
  const known = shared.get(numbers);
  if (known) return known;
  // Each file's "Total" keeps a tally of its own when files are merged, so its locations are never surplus.
  if (mixesConventions(column.classes) || column.classes.some(({ cellClass }) => cellClass.mark === "total"))
    return column;
  let hasLocations = false;
  const cut = <Counted extends Tally>(tally: Counted, kind: CellClass | "nulls" | "missing"): Counted => {
    const before = kept.get(kind) ?? 0;
    const locations = tally.locations.slice(0, examples - before);
    kept.set(kind, before + locations.length);
    hasLocations ||= locations.length > 0;
    return { ...tally, locations };
  };
  const classes = column.classes.map((tally) => cut(tally, tally.cellClass));
  const slim = { nulls: cut(column.nulls, "nulls"), missing: cut(column.missing, "missing"), classes };
  if (!hasLocations) shared.set(numbers, slim);
  return slim;
}

/**
 * Takes the stats of a dataset's files in order, and gives them back without the locations that earlier files have made
 * surplus. The result is the same if some runs of those files have been through another slimmer first.
 */
export function statsSlimmer(examples: number): (stats: FileStats) => FileStats {
  if (readsAsReference()) return (stats) => stats;
  let run: { first: FileStats; columns: Seen[] } | undefined;
  return (stats) => {
    // A later pass may leave ragged rows out of the counts, and their locations with them.
    if (stats.short.count + stats.long.count > 0) return stats;
    if (!run || !sameLayout(run.first, stats))
      run = { first: stats, columns: stats.columns.map(() => ({ kept: new Map(), shared: new Map() })) };
    const columns = stats.columns.map((column, at) => slimColumn(column, run!.columns[at]!, examples));
    return { ...stats, header: run.first.header, columns };
  };
}
