// `level` and `tolerate` in the targets that have severities and thresholds of their own: dbt and ODCS.
import type { Constraint, Tolerance } from "../../contract/declarations.js";
import type { Column, Contract } from "../../contract/document.js";
import { boundsByCount, declaredTolerance, isStrict, toleratedConstraints } from "../../contract/tolerances.js";
import { isNumeric } from "../../values/types.js";
import { canonicalBound } from "./columns.js";
import { valueKeywords } from "./ecma-pattern.js";
import type { ExportContext, Lose } from "./target.js";
import { loseConstraint } from "./tolerated.js";
import { typedEnum } from "./typed-row.js";

/** These tests of dbt give one row for each value, with its count. A tolerance counts rows, and not a value's first. */
const FAILING_ROWS: Record<string, string> = {
  accepted_values: "coalesce(sum(n_records), 0)",
  unique: "coalesce(sum(n_records - 1), 0)",
};

/** The `config` of a dbt test. Undefined when one failing row is an error. */
export function dbtConfig(test: string, tolerance: Tolerance | undefined, lose: Lose): object | undefined {
  if (!tolerance || isStrict(tolerance)) return undefined;
  const { level, tolerate } = tolerance;
  if (typeof tolerate === "string")
    lose(`the tolerance of ${tolerate}, as dbt takes only counts: its ${test} test warns`);
  if (typeof tolerate !== "number") return { severity: "warn" };
  const threshold = { warn_if: `>${tolerate}`, fail_calc: FAILING_ROWS[test] };
  return level === "warning" ? { severity: "warn", ...threshold } : { error_if: `>${tolerate}`, ...threshold };
}

/** What an ODCS quality rule that counts failing rows must give. */
export function odcsThreshold({ level, tolerate }: Tolerance): object {
  const severity = level === "warning" ? level : undefined;
  if (!tolerate) return { mustBe: 0, severity };
  const unit = typeof tolerate === "number" ? "rows" : "percent";
  return { mustBeLessOrEqualTo: parseFloat(String(tolerate)), unit, severity };
}

/** A rule that counts the rows outside some limits, each given as its operator and its number. */
function outsideRule(operand: string, limits: [string, unknown][], { tolerate }: Tolerance): object | undefined {
  const given = limits.filter(([, limit]) => limit !== undefined);
  if (given.length === 0 || !given.every(([, limit]) => Number.isFinite(Number(limit)))) return undefined;
  const condition = given.map(([operator, limit]) => `${operand} ${operator} ${limit}`).join(" OR ");
  const count = `COUNT(CASE WHEN ${condition} THEN 1 END)`;
  const result = typeof tolerate === "string" ? `COALESCE(100.0 * ${count} / NULLIF(COUNT(*), 0), 0)` : count;
  return { type: "sql", query: `SELECT ${result} FROM {object}` };
}

/** The ODCS rule that counts the rows that break one constraint, or both bounds. Undefined when there is none. */
function countingRule(column: Column, names: readonly Constraint[], context: ExportContext): object | undefined {
  const metric = (name: string, given?: object): object => ({ type: "library", metric: name, arguments: given });
  const tolerance = declaredTolerance(column, names[0]!);
  const isText = column.type === "string";
  switch (names[0]!) {
    case "nullable":
      return column.optional ? undefined : metric("nullValues");
    case "unique":
      return metric("duplicateValues");
    case "enum":
      return metric("invalidValues", { validValues: typedEnum(column, context) });
    case "pattern": {
      const { pattern } = valueKeywords(column, { ...context, lose: () => {} });
      return pattern === undefined ? undefined : metric("invalidValues", { pattern });
    }
    case "length": {
      const { min, max } = column.length!;
      return isText
        ? outsideRule(
            "LENGTH({property})",
            [
              ["<", min],
              [">", max],
            ],
            tolerance,
          )
        : undefined;
    }
    case "minimum":
    case "maximum": {
      const [low, high] = (["minimum", "maximum"] as const).map((side) =>
        names.includes(side) ? canonicalBound(column, side) : undefined,
      );
      return isNumeric(column.type)
        ? outsideRule(
            "{property}",
            [
              ["<", low],
              [">", high],
            ],
            tolerance,
          )
        : undefined;
    }
  }
}

/** The ODCS quality rules for a column's tolerated constraints. It reports those that it has no rule for. */
export function odcsToleratedRules(contract: Contract, column: Column, context: ExportContext): object[] {
  const bounds: Constraint[][] = boundsByCount(column);
  return toleratedConstraints(contract, column).flatMap((name) => {
    const names = bounds.find((each) => each.includes(name)) ?? [name];
    if (name !== names[0]) return [];
    const rule = countingRule(column, names, context);
    if (!rule) for (const each of names) loseConstraint(column, each, context.lose);
    return rule ? { ...rule, ...odcsThreshold(declaredTolerance(column, name)) } : [];
  });
}
