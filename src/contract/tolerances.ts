// Which of a column's constraints have a `level` or a `tolerate`. rules/tolerance.ts applies them to findings.
import type { ColumnDeclaration, Constraint, Tolerance } from "./declarations.js";
import { labelOf, type Column, type Contract } from "./document.js";

/** In the order that a contract lists them. */
export const CONSTRAINTS: readonly Constraint[] = [
  "nullable",
  "length",
  "minimum",
  "maximum",
  "pattern",
  "enum",
  "unique",
];

/** As a contract records it: what is the default is left out. */
export function toleranceTerms({ level, tolerate }: Tolerance): Tolerance {
  const isNone = tolerate === undefined || parseFloat(String(tolerate)) === 0;
  return { level: level === "warning" ? level : undefined, tolerate: isNone ? undefined : tolerate };
}

/** Whether one failing row is an error. */
export function isStrict(tolerance: Tolerance = {}): boolean {
  return Object.values(toleranceTerms(tolerance)).every((term) => term === undefined);
}

/** The constraints that an override's `set`, or a column, puts on the rows. */
export function constraintsOf(terms: Pick<ColumnDeclaration, Constraint>): Constraint[] {
  return CONSTRAINTS.filter((name) => {
    if (name === "nullable") return terms.nullable === false;
    return name === "unique" ? terms.unique === true : terms[name] !== undefined;
  });
}

/** The tolerance that an override gave a constraint. It is empty when there is none. */
export function declaredTolerance({ tolerances }: Column, constraint: Constraint): Tolerance {
  return toleranceTerms(tolerances?.find(({ covers }) => covers.includes(constraint)) ?? {});
}

/** The tolerance that applies. Undefined where none could: a key demands the same, or no override declares it. */
export function toleranceOf(contract: Contract, column: Column, constraint: Constraint): Tolerance | undefined {
  const { primary_key: primary = [], unique_keys: others = [] } = contract;
  const label = labelOf(column);
  if (!constraintsOf(column).includes(constraint)) return undefined;
  if (constraint === "nullable" && (primary.includes(label) || column.overrides?.nullable !== false)) return undefined;
  if (constraint === "unique" && [primary, ...others].some((key) => key.length === 1 && key[0] === label))
    return undefined;
  return declaredTolerance(column, constraint);
}

/** The constraints that a row may break without an error. */
export function toleratedConstraints(contract: Contract, column: Column): Constraint[] {
  return column.tolerances ? CONSTRAINTS.filter((name) => !isStrict(toleranceOf(contract, column, name))) : [];
}

export type Bound = "minimum" | "maximum";

/** A range is one constraint with one count of rows, unless its bounds have their tolerances from different overrides. */
export function boundsByCount(column: Column): Bound[][] {
  const bounds = (["minimum", "maximum"] as const).filter((bound) => column[bound] !== undefined);
  const owners = new Set(bounds.map((bound) => column.tolerances?.find(({ covers }) => covers.includes(bound))));
  return owners.size === 1 ? [bounds] : bounds.map((bound) => [bound]);
}
