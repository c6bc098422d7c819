import type { TypedCell } from "../../values/cell.js";
import { isoCell, serialCell } from "./dates.js";
import type { Shown } from "./number-formats.js";

const EXCEL_DIGITS = 15;
const SHORT_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const DOUBLE = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map([
  ["0", "false"],
  ["1", "true"],
  ["false", "false"],
  ["true", "true"],
]);

/** Excel writes 17 digits of a double, as in 0.10299999999999999, and shows and compares 15. */
function numberCell(value: number): TypedCell {
  const rounded = Number(value.toPrecision(EXCEL_DIGITS));
  const text = String(Number.isFinite(rounded) ? rounded : value);
  return { type: /[.e]/.test(text) ? "number" : "integer", text };
}

/**
 * The value of a cell that is not a shared string, from its `t` attribute and its text, which is not empty. An error
 * such as `#N/A` is text, and so is whatever is not of the type that the cell claims.
 */
export function cellValue(type: string, text: string, shown: Shown, from1904: boolean): TypedCell {
  if (type === "n") {
    if (shown === "number" && SHORT_INTEGER.test(text)) return { type: "integer", text };
    const value = DOUBLE.test(text.trim()) ? Number(text) : NaN;
    if (Number.isFinite(value)) return (shown !== "number" && serialCell(value, shown, from1904)) || numberCell(value);
  }
  if (type === "d") return isoCell(text.trim(), shown);
  const truth = type === "b" ? BOOLEANS.get(text.trim().toLowerCase()) : undefined;
  return truth === undefined ? { type: "string", text } : { type: "boolean", text: truth };
}
