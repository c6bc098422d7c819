// Suggests primary keys, and then foreign keys: those that names imply and that every value bears out.
import { isUndecided, type Column } from "../../../contract/document.js";
import { quoted } from "../../../findings/words.js";
import type { KeySet } from "../../../rules/keys/key-set.js";
import { isNumeric } from "../../../values/types.js";
import type { Table, Watcher } from "../table.js";
import { nameKind } from "./key-names.js";
import { mayGetKey, sureKeyCandidates, uniqueIn } from "./primary-key.js";
import type { Agreement } from "./reference-names.js";
import { canBeKey, Unique } from "./unique.js";

/** A column, and the columns that its name may refer to. */
export interface Implied {
  child: Table;
  column: Column;
  targets: { parent: Table; key: Column; agreement: Agreement }[];
}

/** For each column that is referred to and is unique, its values. */
type Keys = Map<Column, KeySet>;

/** Distinct values are counted up to here. */
const MOST_COUNTED = 1000;
const FEWEST_TELLING_VALUES = 10;

/** Watches until a value is not among the parent's. */
class Contained implements Watcher {
  readonly columns: Column[];
  readonly distinct = new Set<string>();
  repeats = false;
  private highest = 0;

  constructor(
    readonly column: Column,
    readonly target: Implied["targets"][number],
    private readonly keys: KeySet,
  ) {
    this.columns = [column];
  }

  see(values: readonly (string | undefined)[]): boolean {
    const value = values[this.column.index];
    if (value === undefined) return true;
    if (this.distinct.has(value)) return (this.repeats = true);
    if (this.distinct.size < MOST_COUNTED) this.distinct.add(value);
    if (this.column.type === "integer") this.highest = Math.max(this.highest, Number(value));
    return this.keys.has(value);
  }

  /** Whether the column numbers its own table's rows, as `resultId` does in `sprint_results` beside `results`. */
  numbersRowsOf({ name, rowCount }: Table): boolean {
    const { index, name: column } = this.column;
    return index === 0 && !this.repeats && this.highest === rowCount && nameKind(column!, name) === "own";
  }
}

export function canRefer(column: Column): boolean {
  const { type, optional, provenance } = column;
  return type !== "boolean" && !optional && !isUndecided(column) && provenance.null_count < provenance.rows_observed;
}

/** One odd code makes a parent's key a string, and a column of integers may still refer to the others. */
function isComparable({ type }: Column, key: Column): boolean {
  return (
    type === key.type || (isNumeric(type) && key.type === "integer") || (type === "integer" && key.type === "string")
  );
}

/** One pass over a table finds its primary key, if that is wanted, and the values of the columns in `referred`. */
async function findKeys(table: Table, wantsKey: boolean, referred: readonly Column[], keys: Keys): Promise<void> {
  const candidates = wantsKey ? sureKeyCandidates(table) : [];
  const others = referred.filter(
    (key) => canBeKey(key, table.contract) && !candidates.some(({ column }) => column === key),
  );
  const watchers = [...candidates, ...others.map((key) => new Unique([key]))];
  let unique: Unique[] = [];
  try {
    unique = await table.watch(watchers);
  } finally {
    for (const watcher of watchers) {
      const column = watcher.columns[0]!;
      if (unique.includes(watcher) && referred.includes(column)) keys.set(column, watcher.seen);
      else watcher.seen.close();
    }
  }
  const best = candidates.find((candidate) => unique.includes(candidate));
  if (best)
    table.suggest({ option: "primaryKey", value: [best.column.name!], sure: true, why: uniqueIn(table.rowCount) });
}

/** Whether the values show more than that they are small: they are text, or use most of a key of some size. */
function isTelling({ target: { parent, key }, distinct, column }: Contained): boolean {
  if (column.type === "string" && key.type === "string") return distinct.size > 1;
  return distinct.size >= FEWEST_TELLING_VALUES && distinct.size >= Math.min(MOST_COUNTED, parent.rowCount * 0.7);
}

/**
 * Where several tables start with the same unique column, as `people` and `hall_of_fame` do with `playerID`, the one
 * that is named after it, or else the longest, lists them all. No other may stand in when a value is missing there.
 */
function withoutSmallerLists(tried: readonly Contained[]): readonly Contained[] {
  const isTextKey = ({ target }: Contained): boolean => target.agreement === "sameKey" && target.key.type === "string";
  if (!tried.every(isTextKey)) return tried;
  const named = tried.filter(({ target: { key, parent } }) => nameKind(key.name!, parent.name) === "own");
  if (named.length > 0) return named;
  const most = Math.max(...tried.map(({ target }) => target.parent.rowCount));
  return tried.filter(({ target }) => target.parent.rowCount === most);
}

/** `holding` are those of `tried` that saw every row. */
function choose(
  child: Table,
  tried: readonly Contained[],
  holding: readonly Contained[],
): { best: Contained; sure: boolean } | undefined {
  const [best] = holding;
  if (!best) return undefined;
  const parentsIn = (list: readonly Contained[]): number => new Set(list.map(({ target }) => target.parent)).size;
  const { agreement } = best.target;
  if (agreement === "named") return { best, sure: parentsIn(holding) === 1 && !best.numbersRowsOf(child) };
  // Among tables that the name fits equally badly, the values would choose alone.
  if (parentsIn(tried) > 1) return undefined;
  if (agreement === "mostly") return { best, sure: true };
  if (agreement === "partly") return { best, sure: isTelling(best) };
  // Of two tables with one row for each value, only one with far more rows is known to be the parent.
  const isExcerpt = best.column.type === "string" && child.rowCount * 2 <= best.target.parent.rowCount;
  return best.repeats || isExcerpt ? { best, sure: agreement === "sameKey" } : undefined;
}

async function suggestReferences(
  child: Table,
  implied: readonly Implied[],
  keys: Keys,
  mayBeSure: boolean,
  wantingKeys: readonly Table[],
): Promise<void> {
  const tried = implied.map(({ column, targets }) =>
    withoutSmallerLists(
      targets
        .filter(({ key }) => keys.has(key) && isComparable(column, key))
        .map((target) => new Contained(column, target, keys.get(target.key)!)),
    ),
  );
  const holding = new Set(await child.watch(tried.flat()));
  for (const each of tried) {
    const chosen = choose(
      child,
      each,
      each.filter((watcher) => holding.has(watcher)),
    );
    if (!chosen) continue;
    const { column, target } = chosen.best;
    const references = { dataset: target.parent.name, columns: [target.key.name!] };
    const why = `Its name points to ${quoted(target.parent.name)}, which has every one of its values.`;
    child.suggest({
      option: "foreignKeys",
      value: [{ columns: [column.name!], references }],
      sure: chosen.sure && mayBeSure,
      why,
    });
    target.parent.referenced.push(target.key.name!);
    // A table with too few rows to rule out luck has another witness to its key.
    if (chosen.sure && target.key.index === 0 && wantingKeys.includes(target.parent) && mayGetKey(target.parent)) {
      const why = `It is unique, and ${quoted(child.name)} refers to it.`;
      target.parent.suggest({ option: "primaryKey", value: [target.key.name!], sure: true, why });
    }
  }
}

async function tryKeys(wantingKeys: readonly Table[], implied: readonly Implied[], mayBeSure: boolean): Promise<void> {
  const referred = new Map<Table, Set<Column>>(wantingKeys.map((table) => [table, new Set()]));
  for (const { parent, key } of implied.flatMap(({ targets }) => targets))
    referred.set(parent, (referred.get(parent) ?? new Set<Column>()).add(key));
  const keys: Keys = new Map();
  try {
    for (const [table, columns] of referred) await findKeys(table, wantingKeys.includes(table), [...columns], keys);
    for (const table of new Set(implied.map(({ child }) => child))) {
      const own = implied.filter(({ child }) => child === table);
      await suggestReferences(table, own, keys, mayBeSure, wantingKeys);
    }
  } finally {
    for (const seen of keys.values()) seen.close();
  }
}

/** `tables` are those to suggest for. A parent need not be among them. */
export function suggestKeys(tables: readonly Table[], implied: readonly Implied[]): Promise<void> {
  return tryKeys(tables, implied, true);
}

/** Offers those of the references that `suggestKeys` has not tried as they are. */
export function offerReferences(implied: readonly Implied[], tried: readonly Implied[]): Promise<void> {
  const textOf = ({ child, column, targets }: Implied): string =>
    JSON.stringify([child.name, column.index, targets.map(({ parent, key }) => [parent.name, key.index])]);
  const known = new Set(tried.map(textOf));
  return tryKeys(
    [],
    implied.filter((each) => !known.has(textOf(each))),
    false,
  );
}
