// `level` and `tolerate`: how many failing rows a rule lets through, and what the rest count as.
import type { Tolerance } from "../contract/declarations.js";
import type { Finding } from "../findings/finding.js";
import { digits, plural } from "../findings/words.js";
import { directionOf, joinDirections, type Direction } from "./direction.js";
import { exceeds, limitDirection, type Limit } from "./limit.js";

export { isStrict, toleranceTerms } from "../contract/tolerances.js";

/** A lower level and a higher tolerance are wider. */
export function toleranceDirection(from: Tolerance, to: Tolerance): Direction {
  const [was, now] = [from, to].map(({ level }) => level === "warning");
  return joinDirections([
    directionOf(now! && !was, was! && !now),
    limitDirection(from.tolerate ?? 0, to.tolerate ?? 0),
  ]);
}

/** Such as `level error → warning`. Empty when nothing differs. */
export function describeToleranceChange(from: Tolerance, to: Tolerance): string[] {
  const sides = (term: keyof Tolerance, usual: Limit | string): string[] => {
    const [was, now] = [from[term] ?? usual, to[term] ?? usual];
    return was === now ? [] : [`${term} ${was} → ${now}`];
  };
  return [...sides("level", "error"), ...sides("tolerate", 0)];
}

export interface Tolerated extends Tolerance {
  dataset: string;
  column?: string;
  /** Where its `tolerate` goes, such as `the check` or `the override of qty`. */
  place: string;
  /** How many rows the dataset has. */
  rows: number;
}

/** A share is spare only when under half of it is used, since the count of rows moves with every update. */
export function spareNote(count: number, { dataset, column, place, tolerate, rows }: Tolerated): Finding[] {
  if (
    !tolerate ||
    (typeof tolerate === "number" ? count >= tolerate : rows === 0 || exceeds(tolerate, 2 * count, rows))
  )
    return [];
  const failing = count === 0 ? "no row fails" : `only ${plural(count, "row fails", "rows fail")}`;
  const message = `The tolerance of ${place} is ${typeof tolerate === "number" ? digits(tolerate) : tolerate}, and ${failing}`;
  const hint = count === 0 ? "Remove its tolerate." : `It could come down to tolerate: ${count}.`;
  return [{ code: "tolerance_unused", level: "info", dataset, column, message, detail: hint }];
}

/** Gives a violation its level. Past the tolerance, its hint offers the one that would let it through. */
export function underTolerance(violation: Finding, rule: Omit<Tolerated, "dataset">): Finding {
  const { level = "error", tolerate = 0, place, rows } = rule;
  const count = violation.count!;
  if (!exceeds(tolerate, count, rows)) {
    const message = `${violation.message}, within the tolerance of ${tolerate}`;
    return { ...violation, level: "info", message, hint: undefined };
  }
  const message = violation.message + (tolerate ? `, past the tolerance of ${tolerate}` : "");
  const offer = `To let ${count === 1 ? "this row" : "these rows"} through, set tolerate: ${count} on ${place}.`;
  return { ...violation, level, message, hint: `${violation.hint} ${offer}` };
}

/** Gives a violation its level, and notes a tolerance that could come down. `violation` is undefined if no row fails. */
export function withTolerance(violation: Finding | undefined, rule: Tolerated): Finding[] {
  return [...(violation ? [underTolerance(violation, rule)] : []), ...spareNote(violation?.count ?? 0, rule)];
}
