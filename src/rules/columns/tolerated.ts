// `level` and `tolerate` on an override. Each of its constraints counts its own failing rows.
import type { Constraint } from "../../contract/declarations.js";
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { toleranceOf } from "../../contract/tolerances.js";
import type { Code } from "../../findings/codes.js";
import type { Finding } from "../../findings/finding.js";
import { spareNote, underTolerance } from "../tolerance.js";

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
