// How the `level` and `tolerate` of a column's constraints differ between two contracts.
import type { Constraint, Tolerance } from "../contract/declarations.js";
import type { Column } from "../contract/document.js";
import { same } from "../contract/text.js";
import { boundsByCount, constraintsOf, declaredTolerance } from "../contract/tolerances.js";
import { omitUndefined, type Json } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import { directionOf, joinDirections, type Direction } from "../rules/direction.js";
import { describeToleranceChange, toleranceDirection } from "../rules/tolerance.js";
import { shown, type Change } from "./change.js";

/** The term for whether `minimum` and `maximum` each tolerate their own rows, which lets more through than one count. */
const APART = "bounds_apart";

function countsApart(column: Column): boolean {
  const counts = boundsByCount(column);
  return counts.length === 2 && counts.every(([bound]) => declaredTolerance(column, bound!).tolerate !== undefined);
}

/** The direction of one term of a `toleranceChange`. Null stands for a constraint that the column does not have. */
export function toleranceTermDirection(term: string, from: Json, to: Json): Direction {
  if (from === null || to === null) return directionOf(from !== null, to !== null);
  if (term === APART) return directionOf(!from && !!to, !!from && !to);
  return toleranceDirection(from as Tolerance, to as Tolerance);
}

/** One change, with a term for each constraint that both columns have. A constraint that came or went is its own change. */
export function toleranceChange(before: Column, after: Column): Change | undefined {
  if (same(before.tolerances, after.tolerances)) return undefined;
  const kept = constraintsOf(after).filter((name) => constraintsOf(before).includes(name));
  const [from, to]: [Record<string, Json>, Record<string, Json>] = [{}, {}];
  const byWords = new Map<string, Constraint[]>();
  for (const name of kept) {
    const [was, now] = [declaredTolerance(before, name), declaredTolerance(after, name)];
    const words = describeToleranceChange(was, now).join(", ");
    if (!words) continue;
    [from[name], to[name]] = [{ ...omitUndefined(was) }, { ...omitUndefined(now) }];
    byWords.set(words, [...(byWords.get(words) ?? []), name]);
  }
  const parts = [...byWords].map(([words, names]) => `${words} for ${listed(names, names.length)}`);
  if (kept.includes("minimum") && kept.includes("maximum") && countsApart(before) !== countsApart(after)) {
    [from[APART], to[APART]] = [countsApart(before), countsApart(after)];
    parts.push(`minimum and maximum ${to[APART] ? "now" : "no longer"} tolerate rows apart`);
  }
  if (parts.length === 0) return undefined;
  const kind = joinDirections(Object.keys(from).map((term) => toleranceTermDirection(term, from[term]!, to[term]!)));
  return { code: "check_changed", kind, message: parts.join("; "), from, to };
}

/** For the change that adds a constraint: its tolerance, if it has one. */
export function toleranceDetail(column: Column, constraint: Constraint): string | undefined {
  const tolerance = omitUndefined(declaredTolerance(column, constraint));
  return Object.keys(tolerance).length > 0 ? `It has ${shown(tolerance)}.` : undefined;
}
