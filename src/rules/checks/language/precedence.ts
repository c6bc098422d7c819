import { COMPARISONS, type Operation } from "./tree.js";

/** The operators, loosest first, as in PostgreSQL. */
const LEVELS: readonly (readonly Operation[])[] = [
  ["or"],
  ["and"],
  ["not"],
  ["is null", "is distinct from"],
  COMPARISONS,
  ["in", "between", "like"],
  ["||"],
  ["+", "-"],
  ["*", "/", "%"],
  ["negate"],
];

/** How tightly an operation binds. A function binds tightest of all. */
export function precedenceOf(operation: Operation): number {
  const level = LEVELS.findIndex((operations) => operations.includes(operation));
  return level < 0 ? LEVELS.length : level;
}
