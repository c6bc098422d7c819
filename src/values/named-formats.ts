// Formats that have a name in place of a pattern.
import { canonicalDecimal } from "./decimal.js";
import type { ColumnType, Format } from "./types.js";

export interface NamedFormat extends Format {
  /** Matches exactly the texts that fit. */
  expression: RegExp;
}

function named(id: string, type: ColumnType, expression: RegExp, value: (text: string) => string): NamedFormat {
  return {
    id,
    kind: type === "time" ? "time" : "number",
    plain: false,
    convention: undefined,
    expression,
    typeOf: (text): ColumnType | undefined => (expression.test(text) ? type : undefined),
    value: (text): string | undefined => (expression.test(text) ? value(text) : undefined),
  };
}

export const INFINITY_WORDS: string[] = ["inf", "Inf", "INF", "infinity", "Infinity", "INFINITY"];

export const INFINITY: NamedFormat = named(
  "Infinity",
  "number",
  new RegExp(`^[+-]?(?:${INFINITY_WORDS.join("|")})$`),
  (text) => (text.startsWith("-") ? "-Infinity" : "Infinity"),
);

export const NOT_A_NUMBER: NamedFormat = named("NaN", "number", /^(?:NaN|nan|NAN)$/, () => "NaN");

/** `3.0`, as pandas writes the integers of a column that has a null. `3.000` is left out, since it may be 3000. */
export const WHOLE_FLOAT: NamedFormat = {
  ...named("whole float", "integer", /^[+-]?(?![1-9]\d{0,2}\.000$)\d+\.0+$/, canonicalDecimal),
  convention: "point",
};

/** A time on the next day, as timetables write it. Its value sorts after every time of the first day. */
export const LATE_HOURS: NamedFormat = named(
  "late hours",
  "time",
  /^(?:2[4-9]|3\d|4[0-7]):[0-5]\d(?::[0-5]\d)?$/,
  (text) => text.padEnd(8, ":00"),
);

export const NAMED_FORMATS: readonly NamedFormat[] = [INFINITY, NOT_A_NUMBER, WHOLE_FLOAT, LATE_HOURS];

export function isNonFinite(format: Format): boolean {
  return format === INFINITY || format === NOT_A_NUMBER;
}
