import type { ColumnType } from "./types.js";

/** A cell of a format that has types of its own. It keeps its type: the JSON string `"123"` is a string. */
export interface TypedCell {
  type: ColumnType;
  /** The value in the plain format of its type. A number may also be `NaN`, `Infinity` or `-Infinity`. */
  text: string;
  /** Of a list or a map in JSON: the native type of this one value. */
  native?: string;
}

/**
 * What a row holds for one column:
 * - a string: delimited text, whose type is inferred from how it is written;
 * - a `TypedCell`;
 * - `null`: the null of a format that has one;
 * - `undefined`: nothing, because the row is short or the record lacks the key.
 */
export type RawCell = string | TypedCell | null | undefined;

/** A cell that is there, and is not its format's null. */
export type FilledCell = string | TypedCell;

/** A cell as delimited text would write it. A null is empty. */
export function textOf(cell: RawCell): string {
  return typeof cell === "string" ? cell : (cell?.text ?? "");
}

/** Like `textOf`, but the null of a format that has one stays null. */
export function textOrNull(cell: RawCell): string | null {
  return cell === null || cell === undefined ? null : textOf(cell);
}
