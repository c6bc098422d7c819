import type { Check } from "../../contract/declarations.js";
import type { Contract } from "../../contract/document.js";
import { quoted } from "../../findings/words.js";
import { parseCheck } from "./language/parse.js";
import { usesCurrentDate, type TypedTree } from "./language/tree.js";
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

/** Whether the same data can pass these checks on one day and fail them on the next. */
export function dependsOnDate(checks: readonly Check[] = []): boolean {
  return checks.some(({ assert }) => {
    const { tree } = parseCheck(assert);
    return tree !== undefined && usesCurrentDate(tree);
  });
}
