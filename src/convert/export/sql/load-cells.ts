// What `flat convert --for` changes in a plain value, so that the command of load.ts stores that very value.
import { asList, nullsOf, type Column, type Contract } from "../../../contract/document.js";
import { canonicalMoment } from "../../../values/moment.js";
import { ISO } from "../../../values/temporal.js";
import { canonicalBound, memberValues } from "../columns.js";
import { hasLateHours } from "../late-hours.js";
import type { SqlFormat } from "../target.js";

/** SQLite's shell reads `""` as it reads nothing. So this goes before an empty string, and before itself. */
export const TEXT_MARK = "~";

export function mayBeEmptyString(contract: Contract, column: Column): boolean {
  const { empty, tokens } = nullsOf(contract, column);
  const isTyped = asList(contract.source.format ?? "csv").some((format) => format !== "csv");
  return column.type === "string" && (isTyped || !empty) && !tokens.includes("");
}

/**
 * In UTC, so that neither the session's zone nor a type with no zone changes the instant. The engines hold
 * microseconds, and PostgreSQL would round 23:59:59.9999999 up to the next day.
 */
function utcMoment(type: "datetime" | "time", value: string): string {
  const moment = ISO[type](value);
  if (!moment) return value;
  const text = canonicalMoment({ ...moment, fraction: moment.fraction?.slice(0, 6) });
  return type === "time" ? text : `${text}${text.includes("T") ? "" : "T00:00:00"}Z`;
}

/** PostgreSQL has no year 0. */
function withEra(value: string): string {
  return value.startsWith("0000-") ? `0001${value.slice(4)} BC` : value;
}

/**
 * SQLite rounds twice as it reads a number, so it takes -151.3907387 for the double next to the right one. It cannot
 * miss with 18 digits of the double itself. A bound or an enum member stays as the table's own checks write it.
 */
function sqliteDouble(column: Column): (value: string) => string {
  const declared = new Set([
    canonicalBound(column, "minimum"),
    canonicalBound(column, "maximum"),
    ...memberValues(column),
  ]);
  return (value) => {
    const number = Number(value);
    const text = Number.isSafeInteger(number) || declared.has(value) ? value : number.toPrecision(18);
    return text.replace("Infinity", "9e999");
  };
}

/** Undefined when the engine reads the column's plain values as they are. */
export function cellAdapter(
  contract: Contract,
  column: Column,
  engine: SqlFormat,
): ((value: string) => string) | undefined {
  const { type } = column;
  // Every engine reads these, also into the integer column that a foreign key can make of a boolean.
  if (type === "boolean") return (value) => (value === "true" ? "1" : "0");
  if (engine === "sqlite") {
    if (type === "number") return sqliteDouble(column);
    if (!mayBeEmptyString(contract, column)) return undefined;
    return (value) => (value === "" || value.startsWith(TEXT_MARK) ? TEXT_MARK + value : value);
  }
  if (type === "time") return hasLateHours(column) ? undefined : (value): string => utcMoment(type, value);
  if (type === "datetime") return (value) => (engine === "postgres" ? withEra : String)(utcMoment(type, value));
  return type === "date" && engine === "postgres" ? withEra : undefined;
}

/**
 * Before version 18, psql and the server take a line of `\.` for the end of the data, even inside quotes. Closing the
 * quotes around the backslash changes the line and not the value, although only PostgreSQL reads such a cell.
 */
export function withoutEndMarkers(csv: string): string {
  return csv.replace(/([\r\n])\\\./g, '$1"\\".');
}

/** PostgreSQL refuses a NUL in text, and SQLite's shell drops it with all that follows. */
export function holdsNul(engine: SqlFormat): boolean {
  return engine === "duckdb";
}

/** SQLite's rows have one more cell, which a row that was cut short lacks. */
export const LINE_ENDS: Record<SqlFormat, string> = { postgres: "\r\n", duckdb: "\r\n", sqlite: ",\r\n" };

/**
 * A loader would take the end of a failed conversion for the end of the data. Each one refuses this, and then keeps no
 * row. It has two lines, since the first may be skipped as the header.
 */
export const CANCEL_LOAD = 'flat convert failed\r\n"flat convert failed" so the load is "cancelled\r\n';
