import type { Check } from "../../contract/declarations.js";
import type { Contract } from "../../contract/document.js";
import { quoted } from "../../findings/words.js";
import { parseCheck } from "./language/parse.js";
import {
  columnsOf,
  isAggregate,
  isRowCheck,
  nodesOf,
  usesCurrentDate,
  type Tree,
  type TypedTree,
} from "./language/tree.js";
import { typeCheck } from "./language/type-check.js";

export interface TypedCheck {
  check: Check;
  tree: TypedTree;
}

/** A check as a sentence names it. */
export function checkTitle({ name, assert }: Check): string {
  return name === undefined ? `(${assert.trim().replace(/\s*\n\s*/g, " ")})` : quoted(name);
}

/** The checks that fit the contract's columns. Only a draft can have others, when a column's type has drifted. */
export function typedChecks({ checks = [], columns }: Contract): TypedCheck[] {
  return checks.flatMap((check) => {
    const parsed = parseCheck(check.assert);
    if (!parsed.tree || parsed.mistakes.length > 0) return [];
    const { typed, mistakes } = typeCheck(parsed.tree, check.assert, columns);
    return mistakes.length === 0 ? { check, tree: typed } : [];
  });
}

function treesOf(checks: readonly Check[]): Tree[] {
  return checks.flatMap(({ assert }) => parseCheck(assert).tree ?? []);
}

export function checkedColumns(checks: readonly Check[] = []): string[] {
  return treesOf(checks).flatMap(columnsOf);
}

/** Whether the same data can pass these checks on one day and fail them on the next. */
export function dependsOnDate(checks: readonly Check[] = []): boolean {
  return treesOf(checks).some(usesCurrentDate);
}

/** Whether the rows must be read again on another day. They need not be for `max(day) >= current_date - 3`. */
export function rowsDependOnDate(checks: readonly Check[] = []): boolean {
  const isAggregated = (node: Tree): boolean => node.kind === "call" && isAggregate(node.operation);
  return treesOf(checks).some((tree) =>
    (isRowCheck(tree) ? [tree] : nodesOf(tree).filter(isAggregated)).some(usesCurrentDate),
  );
}
