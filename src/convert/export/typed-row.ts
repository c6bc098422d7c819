import type { Column } from "../../contract/document.js";
import { isNumeric } from "../../values/types.js";
import type { ExportContext } from "./target.js";
import { canonicalBound, declared, fieldName, memberValues, type Side } from "./columns.js";

/** A cell of a typed row. Dates and times are ISO 8601 text. */
export type Typed = string | number | bigint | boolean;

/** `value` is canonical, as `valueReader` gives it. */
function typed({ type }: Column, value: string): Typed {
  if (type === "boolean") return value === "1";
  if (type === "datetime") return value.includes("T") ? value : `${value}T00:00:00`;
  if (!isNumeric(type)) return value;
  return type === "integer" && /^-?\d+$/.test(value) && !Number.isSafeInteger(Number(value))
    ? BigInt(value)
    : Number(value);
}

function isWritable(value: Typed): boolean {
  return typeof value !== "number" || Number.isFinite(value);
}

export function typedBound(column: Column, side: Side): Typed | undefined {
  const value = canonicalBound(column, side);
  const bound = value && typed(column, value);
  return bound !== undefined && isWritable(bound) ? bound : undefined;
}

/** A member may be given in the plain format or in the file's. One that is in neither matches no cell. */
export function typedEnum(column: Column, { lose }: ExportContext): Typed[] | undefined {
  if (!column.enum) return undefined;
  if (column.type === "string" && !column.overrides?.type && column.enum.every((each) => typeof each === "number")) {
    lose("other spellings of the enum's numbers, such as 1.50 for 1.5, which are refused", fieldName(column));
  }
  return [...new Set(memberValues(column).map((value) => typed(column, value)))].filter(isWritable);
}

/** Reports as lost those of `terms` that the column has. */
export function loseTerms(column: Column, terms: readonly (keyof Column)[], { lose }: ExportContext): void {
  const had = declared(column, ...terms);
  if (had.length > 0) lose(had.join(", "), fieldName(column));
}
