import type { ColumnDeclaration, Constraint } from "../../contract/declarations.js";
import type { DeclarationProblem } from "../../contract/declared-values.js";
import { labelOf, type Column } from "../../contract/document.js";
import { declaredTolerance } from "../../contract/tolerances.js";
import type { Code } from "../../findings/codes.js";
import type { Finding } from "../../findings/finding.js";
import { emptyTally, example, type Tally } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import { appendTally } from "../../stats/visitor.js";
import type { CheckContext, RowCheck, RowViolation } from "../rule.js";
import { violation } from "../violation.js";
import { PassedCells } from "./passed-cells.js";
import { constraintFinding } from "./tolerated.js";

export interface CellTest {
  code: Code;
  /** The fields that it tests. They have one tolerance. */
  constraints: readonly Constraint[];
  /** Set when it tests one of two bounds. */
  bound?: Finding["bound"];
  /** What a failing value is, to follow "is" or "are". */
  failure: string;
  /** `text` is the cell as written, and `value` what it means under the column's type. */
  holds(text: string, value: string): boolean;
  /** Settles from their bytes the cells that it is sure hold. Default: those that held before. */
  testBatch?: RowCheck["testBatch"];
}

export function cellReason(column: Column, { code, failure }: CellTest): RowViolation {
  return { code, column: labelOf(column), message: `The value is ${failure}` };
}

export function cellFinding(column: Column, context: CheckContext, test: CellTest, failed: Tally): Finding | undefined {
  const label = labelOf(column);
  const message = `${label}: ${plural(failed.count, "value is", "values are")} ${test.failure}`;
  if (failed.count === 0) return undefined;
  const { contract } = context;
  const found = { ...violation(contract, test.code, label, message, failed), bound: test.bound };
  return constraintFinding(found, { contract, column, rows: context.rows() }, test.constraints);
}

/** The check of a rule that tests each value of one column by itself. */
export function cellCheck(column: Column, context: CheckContext, test: CellTest): RowCheck {
  const { examples, files } = context;
  const [{ index }, { holds }, tally, reason] = [column, test, emptyTally(), cellReason(column, test)];
  let passed: PassedCells | undefined;
  return {
    needs: "row",
    tolerance: declaredTolerance(column, test.constraints[0]!),
    columns: [index],
    test({ file, line, row, texts, values, refused }): RowViolation | undefined {
      const value = values[index];
      if (value === undefined || refused || holds(texts[index]!, value)) return undefined;
      if (tally.count++ < examples)
        tally.locations.push({ file: files[file]!, line, row, value: example(texts[index]!) });
      return reason;
    },
    testBatch: test.testBatch ?? ((batch): void => (passed ??= new PassedCells()).testBatch(batch, index)),
    partResult: () => tally,
    absorb: (part, place) => appendTally(tally, part as Tally, place, examples),
    finding: () => cellFinding(column, context, test, tally),
  };
}

/** `under 2 or over 5`, from the limits that there are. */
export function outside(below: string, low: unknown, above: string, high: unknown): string {
  const limits = [low !== undefined && `${below} ${low}`, high !== undefined && `${above} ${high}`];
  return limits.filter(Boolean).join(" or ");
}

/** A rule on the text of a cell cannot go with a declared type other than string. */
export function textOnlyProblems(set: ColumnDeclaration, field: keyof ColumnDeclaration): DeclarationProblem[] {
  if (set[field] === undefined || !set.type || set.type === "string") return [];
  return [{ field, message: `cannot apply to the type ${set.type}; declare type: "string" to constrain the text` }];
}
