import type { RowViolation } from "../../rules/rule.js";
import type { RawCell } from "../../values/cell.js";

/**
 * One cell's value:
 * - a string: the value in the plain format of its column's type, such as `true`, `1234.5` or
 *   `2024-01-31T09:30:00+01:00`. A number keeps every digit, and may be `NaN`, `Infinity` or `-Infinity`;
 * - `null`: a null;
 * - `undefined`: the column is optional, and the file or the row does not have it.
 */
export type PlainValue = string | null | undefined;

export interface RowVerdict {
  file: string;
  line: number;
  /** From 1 in each file. Absent for a repeated header, which is no data row, and is never `ok`. */
  row: number | undefined;
  /** In the file's order. */
  cells: readonly RawCell[];
  /** False if the row breaks a rule that has no `tolerate`, and whose `level` is not `"warning"`. */
  ok: boolean;
  /** Every rule that the row breaks. A row that is `ok` can have some. */
  reasons: readonly RowViolation[];
  /** In the contract's order. They mean something only in a row that is `ok`. */
  values: readonly PlainValue[];
}
