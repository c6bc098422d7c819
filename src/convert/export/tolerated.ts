// A rule with a `level` or a `tolerate` lets rows through, so a target that would refuse them must not get the rule.
import type { Constraint, ForeignKey, Tolerance } from "../../contract/declarations.js";
import type { Column, Contract, Issue } from "../../contract/document.js";
import { declaredTolerance, isStrict, toleratedConstraints } from "../../contract/tolerances.js";
import { plural } from "../../findings/words.js";
import { fieldName, kindOf } from "./columns.js";
import type { ExportContext } from "./target.js";

/** Such as `up to 40 rows may fail`. */
export function toleranceWords({ level, tolerate }: Tolerance): string {
  if (!tolerate) return "a failure is only a warning";
  const rows = typeof tolerate === "number" ? plural(tolerate, "row") : `${tolerate} of the rows`;
  return `up to ${rows} may fail${level === "warning" ? ", and more are only a warning" : ""}`;
}

export function constraintName(constraint: Constraint): string {
  return constraint === "nullable" ? "not null" : constraint;
}

export function loseConstraint(column: Column, constraint: Constraint, lose: ExportContext["lose"]): void {
  const words = toleranceWords(declaredTolerance(column, constraint));
  lose(`${constraintName(constraint)}, since ${words}`, fieldName(column));
}

export function loseForeignKey(key: ForeignKey, lose: ExportContext["lose"]): void {
  lose(`the foreign key (${key.columns.join(", ")}) to ${key.references.dataset}, since ${toleranceWords(key)}`);
}

/** Integers keep the size that their range or enum showed them to need. */
function sizeIssue(contract: Contract, column: Column): Issue[] {
  const kind = kindOf(contract, column);
  if (kind !== "long" && kind !== "huge") return [];
  const details = { digits: kind === "long" ? 16 : 19 };
  return [{ level: "info", code: "large_integers", message: "", column_index: column.index, details }];
}

/** The contract with only the constraints and foreign keys that no row may break. */
export function withoutTolerated(contract: Contract, lose?: ExportContext["lose"]): Contract {
  const keys = contract.foreign_keys ?? [];
  const tolerant = contract.columns.filter(({ tolerances }) => tolerances);
  if (tolerant.length === 0 && keys.every(isStrict)) return contract;
  const columns = contract.columns.map((column): Column => {
    const strict = { ...column, tolerances: undefined };
    for (const constraint of toleratedConstraints(contract, column)) {
      if (lose) loseConstraint(column, constraint, lose);
      if (constraint === "nullable") strict.nullable = true;
      else strict[constraint] = undefined;
    }
    return strict;
  });
  for (const key of keys) if (lose && !isStrict(key)) loseForeignKey(key, lose);
  const issues = [...tolerant.flatMap((column) => sizeIssue(contract, column)), ...contract.issues];
  return { ...contract, columns, foreign_keys: keys.some(isStrict) ? keys.filter(isStrict) : undefined, issues };
}
