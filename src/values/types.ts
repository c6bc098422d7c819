import type { Moment } from "./moment.js";
import type { NumberStyle } from "./number.js";

export const COLUMN_TYPES = ["boolean", "integer", "number", "string", "date", "datetime", "time"] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];

/** A decimal separator or an order of date fields. A whole column shares one, but a single value may not show which. */
export type Convention = "point" | "comma" | "mdy" | "dmy" | "ymd";

/** One way to write the values of one datatype. Formats are interned, so they compare by identity. */
export interface Format {
  /** Unique. For a format that is not plain, its pattern. */
  id: string;
  kind: "boolean" | "number" | "date" | "datetime" | "time";
  plain: boolean;
  convention: Convention | undefined;
  style?: NumberStyle;
  /** The narrowest type of `text`, or undefined when it does not fit this format. */
  typeOf(text: string): ColumnType | undefined;
  /** The value of `text`, as a text that is equal for equal values. */
  value(text: string): string | undefined;
  /** Of a date or a time: the fields of `text`, with its zone as it is written. */
  moment?(text: string): Moment | undefined;
}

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
