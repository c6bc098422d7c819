export const COLUMN_TYPES = ["boolean", "integer", "number", "string", "date", "datetime", "time"] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];

/** The name, in `formats`, of a type's default format. */
export const PLAIN = "plain";

export function isTemporal(type: ColumnType): boolean {
  return type === "date" || type === "datetime" || type === "time";
}

export function isNumeric(type: ColumnType): boolean {
  return type === "integer" || type === "number";
}

/** Whether every value of `narrow` is also a value of `wide`. */
export function holds(wide: ColumnType, narrow: ColumnType): boolean {
  if (wide === narrow || wide === "string") return true;
  if (wide === "datetime") return narrow === "date";
  return wide === "number" ? narrow === "integer" || narrow === "boolean" : wide === "integer" && narrow === "boolean";
}

/** The narrowest type that holds both. */
export function widest(a: ColumnType, b: ColumnType): ColumnType {
  return holds(a, b) ? a : holds(b, a) ? b : "string";
}
