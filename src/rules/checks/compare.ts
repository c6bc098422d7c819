// How a dataset's checks differ between two contracts. Their order, white space and letter case are no change.
import type { Check } from "../../contract/declarations.js";
import { omitUndefined } from "../../findings/finding.js";
import { directionOf, joinDirections } from "../direction.js";
import type { RuleDifference } from "../rule.js";
import { describeToleranceChange, toleranceDirection } from "../tolerance.js";
import { implies } from "./implies.js";
import { parseCheck } from "./language/parse.js";
import { printCheck } from "./language/print.js";
import type { Tree } from "./language/tree.js";
import { checkTitle } from "./typed.js";

/** A check whose `assert` is printed from its tree. */
interface Normal {
  check: Check;
  tree: Tree | undefined;
}

function normal(check: Check, renamed?: (name: string) => string): Normal {
  const { tree } = parseCheck(check.assert);
  const assert = tree ? printCheck(tree, renamed) : check.assert;
  return {
    check: omitUndefined({ ...check, assert }),
    tree: parseCheck(assert, { isPrinted: tree !== undefined }).tree,
  };
}

function holds(strong: Normal, weak: Normal): boolean {
  return strong.check.assert === weak.check.assert || (!!strong.tree && !!weak.tree && implies(strong.tree, weak.tree));
}

/** Ways to tell that one check continues another, the surest first. */
const PAIRINGS: ((was: Normal, now: Normal) => boolean)[] = [
  ({ check: was }, { check: now }): boolean =>
    was.assert === now.assert && describeToleranceChange(was, now).length === 0,
  ({ check: was }, { check: now }): boolean => was.assert === now.assert,
  ({ check: was }, { check: now }): boolean => was.name !== undefined && was.name === now.name,
  (was, now): boolean => holds(was, now) || holds(now, was),
];

function title(check: Check): string {
  return `Check ${checkTitle(check)}`;
}

function edit(was: Normal, now: Normal): RuleDifference[] {
  const [from, to] = [was.check, now.check];
  const parts = [
    ...(from.assert === to.assert ? [] : [`${from.assert} → ${to.assert}`]),
    ...describeToleranceChange(from, to),
    ...(["name", "reason"] as const).flatMap((term) => (from[term] === to[term] ? [] : `its ${term} changed`)),
  ];
  if (parts.length === 0) return [];
  const direction = joinDirections([directionOf(!holds(now, was), !holds(was, now)), toleranceDirection(from, to)]);
  const message = `${to.name === undefined && from.assert !== to.assert ? "Check" : `${title(to)}:`} ${parts.join("; ")}`;
  return [{ code: "check_changed", direction, term: "check", from, to, message }];
}

/** What became of one check of the earlier contract: the index that it has in the later one, and how it changed. */
interface Continuation {
  before: number;
  after: number;
  edits: RuleDifference[];
}

type Renamed = (name: string) => string;

/** `renamed` turns a column's name in the earlier contract into its name in the later one. */
export function pairChecks(from: readonly Check[], to: readonly Check[], renamed: Renamed): Continuation[] {
  const earlier = new Map(from.map((check, at) => [at, normal(check, renamed)]));
  const later = new Map(to.map((check, at) => [at, normal(check)]));
  const pairs: Continuation[] = [];
  for (const continues of PAIRINGS) {
    for (const [after, now] of later) {
      const [before, was] = [...earlier].find(([, each]) => continues(each, now)) ?? [];
      if (before === undefined) continue;
      earlier.delete(before);
      later.delete(after);
      pairs.push({ before, after, edits: edit(was!, now) });
    }
  }
  return pairs;
}

export function compareChecks(from: readonly Check[], to: readonly Check[], renamed: Renamed): RuleDifference[] {
  const pairs = pairChecks(from, to, renamed);
  const shared = { code: "check_changed", term: "check", from: undefined, to: undefined } as const;
  const removed = from
    .filter((_, at) => !pairs.some(({ before }) => before === at))
    .map((check) => normal(check, renamed).check);
  const added = to.filter((_, at) => !pairs.some(({ after }) => after === at)).map((check) => normal(check).check);
  return [
    ...removed.map((check): RuleDifference => ({
      ...shared,
      direction: "wider",
      from: check,
      message: `${title(check)} removed`,
    })),
    ...pairs.flatMap(({ edits }) => edits),
    ...added.map((check): RuleDifference => ({
      ...shared,
      direction: "narrower",
      to: check,
      message: `${title(check)} added`,
    })),
  ];
}
