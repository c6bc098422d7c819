import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { partnersOf } from "../../contract/evidence.js";
import { indexesOf } from "../../rules/keys/key-index.js";

/** The columns of two versions, lined up. A pair of anything has the earlier version's first. */
export interface ComparedColumns {
  /** Those that both versions have, in the later one's order. Only these decide whether a row changed. */
  shared: [Column, Column][];
  /** Those that only one version has. */
  own: [Column[], Column[]];
  /** The primary key, as indexes into `shared`. Empty when rows match whole. */
  key: number[];
}

/** What reports call the cells that a long row has beyond the last column. */
export const EXTRA_CELLS: string = "(extra cells)";

/**
 * `partners` has, for each later column, the index of the earlier one or -1. The key is the later version's, or else
 * the earlier one's, provided that both versions have all of its columns.
 */
export function compareColumns(
  before: Contract,
  after: Contract,
  partners: readonly number[] = partnersOf(before, after),
): ComparedColumns {
  const shared = after.columns.flatMap((now, at): [Column, Column][] => {
    const old = before.columns[partners[at]!];
    return old ? [[old, now]] : [];
  });
  const paired = new Set(shared.flat());
  const ownOf = ({ columns }: Contract): Column[] => columns.filter((column) => !paired.has(column));
  const keyIn = (contract: Contract, side: 0 | 1): number[] =>
    indexesOf(contract, contract.primary_key ?? []).map((index) =>
      shared.findIndex((pair) => pair[side].index === index),
    );
  const key = [keyIn(after, 1), keyIn(before, 0)].find((each) => each.length > 0 && !each.includes(-1));
  return { shared, own: [ownOf(before), ownOf(after)], key: key ?? [] };
}

/** The name of a row's value at an index: a shared column's later name, or `EXTRA_CELLS` past those. */
export function nameAt({ shared }: ComparedColumns, at: number): string {
  return at < shared.length ? labelOf(shared[at]![1]) : EXTRA_CELLS;
}
