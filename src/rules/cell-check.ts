import type { Column } from "../contract/document.js";
import { boundValue, compilePattern, plainValue } from "../contract/declared-values.js";
import type { Code } from "../findings/codes.js";
import { listed } from "../findings/words.js";
import { compareValues } from "../values/format.js";
import { codePoints } from "../values/text.js";

/** A declared rule for single cells. */
export interface Constraint {
  code: Code;
  /** What a failing cell is, to follow "is" or "are". */
  fault: string;
  /** `text` is the cell as written, and `value` what it means under the column's type. */
  holds(text: string, value: string): boolean;
}

function outside(low: string | undefined, high: string | undefined, below: string, above: string): string {
  return [low && `${below} ${low}`, high && `${above} ${high}`].filter(Boolean).join(" or ");
}

export async function constraintsOf(column: Column): Promise<Constraint[]> {
  const { type, length, minimum, maximum, pattern } = column;
  const constraints: Constraint[] = [];
  if (length) {
    const { min = 0, max = Infinity } = length;
    constraints.push({
      code: "length_violation",
      fault: `${min === max ? `not ${min}` : outside(length.min?.toString(), length.max?.toString(), "under", "over")} characters long`,
      holds: (text) => {
        const points = codePoints(text);
        return points >= min && points <= max;
      },
    });
  }
  if (minimum !== undefined || maximum !== undefined) {
    const [low, high] = [minimum, maximum].map((bound) => (bound === undefined ? undefined : boundValue(type, bound)));
    constraints.push({
      code: "range_violation",
      fault: outside(minimum?.toString(), maximum?.toString(), "below the minimum of", "above the maximum of"),
      holds: (_, value) =>
        (low === undefined || compareValues(type, value, low) >= 0) &&
        (high === undefined || compareValues(type, value, high) <= 0),
    });
  }
  if (pattern !== undefined) {
    constraints.push({
      code: "pattern_violation",
      fault: `not of the pattern ${pattern}`,
      holds: await compilePattern(pattern),
    });
  }
  if (column.enum) {
    const values = new Set(column.enum.map((member) => plainValue(type, member)));
    // A member may also be given as the file spells it, such as "Y" in a column that is inferred to be boolean.
    const texts = new Set(column.enum.map(String));
    // One stray word turns numbers into strings. That must not make 1.50 a stranger to the member 1.5.
    const numbers =
      type === "string" && !column.overrides?.type && column.enum.every((member) => typeof member === "number")
        ? new Set(column.enum.map((member) => plainValue("number", member)))
        : undefined;
    constraints.push({
      code: "enum_violation",
      fault: `not among ${listed(
        column.enum.map((member) => JSON.stringify(member)),
        8,
      )}`,
      holds: (text, value) =>
        values.has(value) ||
        texts.has(text) ||
        (!!numbers && !/^0\d/.test(text) && numbers.has(plainValue("number", text))),
    });
  }
  return constraints;
}
