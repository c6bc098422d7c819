import type { Override } from "./declarations.js";
import { impliedType } from "./declared-values.js";
import { locate, type Contract } from "./document.js";
import { fitTest } from "./fit.js";
import { targetOf } from "./infer/overrides.js";
import type { Layout } from "../stats/headers.js";
import type { CellClass } from "../values/cell-class.js";

/** Whether a column's cells of a class, or its nulls, go against the contract or an override. A finding then shows them. */
export function cellsToShow(
  head: Layout,
  contract: Contract | undefined,
  overrides: readonly Override[] = [],
): (column: number, cellClass: CellClass | null) => boolean {
  const recorded = new Map(contract && locate(contract, head).map((place, at) => [place, contract.columns[at]!]));
  const declared = new Map(overrides.map((override) => [override, targetOf(override, head.header ?? [])]));
  return (column, cellClass) => {
    const terms = recorded.get(column);
    const sets = overrides.flatMap((override) => (declared.get(override) === column ? override.set : []));
    if (!cellClass) return terms?.nullable === false || sets.some(({ nullable }) => nullable === false);
    if (terms && (terms.provisional || !fitTest(terms)(cellClass))) return true;
    return sets.some((set) => impliedType(set) && !fitTest({ type: impliedType(set)!, overrides: set })(cellClass));
  };
}
