// `level` and `tolerate` on an override. Each of its constraints counts its own failing rows.
import * as z from "zod";
import type { ColumnTolerance, Constraint, Mistake, Override } from "../../contract/declarations.js";
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { CONSTRAINTS, constraintsOf, isStrict, toleranceOf } from "../../contract/tolerances.js";
import type { Code } from "../../findings/codes.js";
import type { Finding } from "../../findings/finding.js";
import { spareNote, toleranceOptions, underTolerance } from "../tolerance.js";

/** The violation that each constraint causes. */
export const VIOLATIONS: Record<Constraint, Code> = {
  nullable: "null_not_allowed",
  length: "length_violation",
  minimum: "range_violation",
  maximum: "range_violation",
  pattern: "pattern_violation",
  enum: "enum_violation",
  unique: "duplicate_key",
};

export const storedTolerances: z.ZodType<ColumnTolerance[]> = z
  .array(z.strictObject({ covers: z.array(z.enum(CONSTRAINTS)).min(1), ...toleranceOptions }))
  .min(1);

/** What is wrong with an override's `level` and `tolerate`. The paths are below the override. */
export function toleranceMistakes(override: Override): Mistake[] {
  // `schemaFromProfile` takes overrides that no config has checked.
  const malformed = (["level", "tolerate"] as const).filter(
    (name) => !toleranceOptions[name].safeParse(override[name]).success,
  );
  const expected = { level: '"error" or "warning"', tolerate: 'a count of rows, or a share such as "0.5%"' };
  if (malformed.length > 0) return malformed.map((name) => ({ path: [name], message: `expected ${expected[name]}` }));
  if (isStrict(override) || constraintsOf(override.set).length > 0) return [];
  const message =
    "this override sets nothing that it covers: length, minimum, maximum, pattern, enum, unique or nullable: false. A value of the wrong type is always an error";
  return [{ path: [override.tolerate === undefined ? "level" : "tolerate"], message }];
}

/** What makes a stored column's tolerances invalid. The paths are below the column. */
export function storedToleranceMistakes(column: Column): Mistake[] {
  const covered = column.tolerances?.flatMap(({ covers }) => covers) ?? [];
  return covered.flatMap((name, at) => {
    if (covered.indexOf(name) < at) return { path: ["tolerances"], message: `${name} is covered twice` };
    if (constraintsOf(column).includes(name)) return [];
    return { path: ["tolerances"], message: `the column has no constraint ${name}` };
  });
}

function placeOf(column: Column, constraints: readonly Constraint[]): string {
  return `the override of ${labelOf(column)} (${constraints.join(", ")})`;
}

/** Gives the violation of one constraint its level. A range names both bounds when they share a count. */
export function constraintFinding(
  violation: Finding,
  { contract, column, rows }: { contract: Contract; column: Column; rows: number },
  constraints: readonly Constraint[],
): Finding {
  const tolerance = toleranceOf(contract, column, constraints[0]!);
  return tolerance ? underTolerance(violation, { ...tolerance, rows, place: placeOf(column, constraints) }) : violation;
}

/** Notes each override whose `tolerate` could come down. It must stay as high as its most broken constraint needs. */
export function unusedTolerances(contract: Contract, violations: readonly Finding[], rows: number): Finding[] {
  return contract.columns.flatMap((column) => {
    const label = labelOf(column);
    const own = column.tolerances ? violations.filter((each) => each.column === label) : [];
    // Cells that were not read, or not judged, may be the ones that need the tolerance.
    if (own.some(({ code }) => code === "missing_column" || code === "type_mismatch")) return [];
    const failing = (name: Constraint): number =>
      own.find(({ code, bound = name }) => code === VIOLATIONS[name] && bound === name)?.count ?? 0;
    return (column.tolerances ?? []).flatMap(({ covers, tolerate }) => {
      const count = Math.max(0, ...covers.filter((name) => toleranceOf(contract, column, name)).map(failing));
      return spareNote(count, {
        dataset: contract.dataset,
        column: label,
        place: placeOf(column, covers),
        tolerate,
        rows,
      });
    });
  });
}
