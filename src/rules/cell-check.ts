import type { ColumnDeclaration } from "../contract/declarations.js";
import type { DeclarationProblem } from "../contract/declared-values.js";
import { labelOf, type Column } from "../contract/document.js";
import type { Code } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
import { emptyTally, example } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import type { CheckContext, RowCheck, RowViolation } from "./rule.js";
import { violation } from "./violation.js";

interface CellTest {
  code: Code;
  /** What a failing value is, to follow "is" or "are". */
  failure: string;
  /** `text` is the cell as written, and `value` what it means under the column's type. */
  holds(text: string, value: string): boolean;
}

/** The check of a rule that tests each value of one column by itself. */
export function cellCheck(column: Column, context: CheckContext, { code, failure, holds }: CellTest): RowCheck {
  const { contract, examples, files } = context;
  const [{ index }, label, tally] = [column, labelOf(column), emptyTally()];
  const reason = { code, column: label, message: `The value is ${failure}` };
  return {
    needs: "row",
    columns: [index],
    test({ file, line, row, texts, values, refused }): RowViolation | undefined {
      const value = values[index];
      if (value === undefined || refused || holds(texts[index]!, value)) return undefined;
      if (tally.count++ < examples)
        tally.locations.push({ file: files[file]!, line, row, value: example(texts[index]!) });
      return reason;
    },
    finding(): Finding | undefined {
      const message = `${label}: ${plural(tally.count, "value is", "values are")} ${failure}`;
      return tally.count > 0 ? violation(contract, code, label, message, tally) : undefined;
    },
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
