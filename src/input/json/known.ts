// What a contract has settled about the keys of its JSON. It stands, so that a column never comes and goes with the size of the data.
import type { Recorded, RecordedColumn } from "../csv/dialect.js";
import type { FileStats } from "../format.js";

/** The last part of the name of the column that gathers an object's keys that are data. */
export const OTHER_KEYS = "*";

export class KnownColumns {
  /** In the contract's order. */
  readonly columns: ReadonlyMap<string, RecordedColumn>;
  /** Everything before a dot of some header. */
  private readonly parents = new Set<string>();

  constructor(columns: readonly RecordedColumn[]) {
    this.columns = new Map(columns.map((column) => [column.header, column]));
    for (const header of this.columns.keys()) for (const parent of parentsOf(header)) this.parents.add(parent);
  }

  /** Whether the name is a column, or has columns below it. */
  has(name: string): boolean {
    return this.columns.has(name) || this.parents.has(name);
  }

  isParent(name: string): boolean {
    return this.parents.has(name);
  }

  /** Whether an object under this name is one cell, and is not spread over columns. */
  isWhole(name: string): boolean {
    const column = this.columns.get(name);
    if (!column) return false;
    return !!column.native?.startsWith("map<") || (!column.provisional && !this.parents.has(name));
  }
}

/** `a` and `a.b` for `a.b.c`. */
export function parentsOf(name: string): string[] {
  return [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index));
}

const NOTHING_KNOWN = new KnownColumns([]);
const known = new WeakMap<Recorded, KnownColumns>();

/** It is made once, since a contract may have many thousands of files. */
export function knownColumns(recorded: Recorded | undefined): KnownColumns {
  if (!recorded?.columns) return NOTHING_KNOWN;
  return known.get(recorded) ?? known.set(recorded, new KnownColumns(recorded.columns)).get(recorded)!;
}

/** The names of the maps that would gather a column: `*`, `a` and `a.*` for `a.b`. */
function mapsAbove(name: string): string[] {
  const maps = [OTHER_KEYS, ...parentsOf(name).flatMap((parent) => [parent, `${parent}.${OTHER_KEYS}`])];
  return maps.filter((map) => map !== name);
}

/** The columns of some files that are not `known`. One is a map if any file has made it so. */
function newColumns(files: readonly FileStats[], known: KnownColumns): Map<string, RecordedColumn> {
  const found = new Map<string, RecordedColumn>();
  for (const { header, natives, columns } of files) {
    for (const [at, name] of header!.entries()) {
      if (known.columns.has(name)) continue;
      const column = found.get(name) ?? found.set(name, { header: name, provisional: true }).get(name)!;
      const native = natives?.[at]?.name;
      if (columns[at]!.classes.length === 0 || (native === "map<string,>" && !name.endsWith(OTHER_KEYS))) continue;
      column.provisional = false;
      if (native?.startsWith("map<")) column.native = native;
    }
  }
  return found;
}

/**
 * Each file of a glob is read by itself, so an object may be a map in a large one, columns in a small one, and only
 * null in a third. This gives the columns that they all should have, and the files to read again with them.
 */
export function agreedColumns(
  files: readonly FileStats[],
  recorded: readonly RecordedColumn[],
): { columns: RecordedColumn[]; unlike: FileStats[] } {
  const found = newColumns(files, new KnownColumns(recorded));
  if (found.size === 0) return { columns: [], unlike: [] };
  const all = new KnownColumns([...found.values()]);
  const unlike = files.filter(({ header }) => {
    const own = new KnownColumns(header!.map((name) => ({ header: name })));
    const isUnlike = (name: string): boolean =>
      (all.isParent(name) && !own.isParent(name)) ||
      mapsAbove(name).some((map) => found.has(map) && !own.columns.has(map));
    return header!.some((name) => found.has(name) && isUnlike(name));
  });
  const isKept = ({ header, provisional }: RecordedColumn): boolean => {
    const maps = mapsAbove(header).filter((map) => found.get(map)?.native);
    if (maps.some((map) => !map.endsWith(OTHER_KEYS)) || (provisional && all.isParent(header))) return false;
    // A key beside `*` is a field only if a file that has both says so.
    return maps.length === 0 || files.some((file) => [header, ...maps].every((name) => file.header!.includes(name)));
  };
  return { columns: [...recorded, ...[...found.values()].filter(isKept)], unlike };
}
