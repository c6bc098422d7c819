// What a contract has settled about the keys of its JSON. It stands, so that a column never comes and goes with the size of the data.
import type { Recorded, RecordedColumn } from "../csv/dialect.js";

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
