import { sqlText, textWithCalls } from "./literals.js";
import { NAME_RULES } from "./names.js";
import { createTable, type Engine, type SqlColumn } from "./sql.js";
import type { Exporter } from "../target.js";

/** A STRICT table knows only integers, reals and text, so every other type is a condition. */
function guard({ kind, name, keyed, infinity, nan, lose }: SqlColumn): string | undefined {
  // Adding 0 days turns 30 February into a day of March, which then differs from the text.
  const isDate = (value: string): string => `date(${value}, '+0 days') IS ${value}`;
  if (keyed && (kind === "datetime" || kind === "time")) lose("a key on instants: it compares their text");
  switch (kind) {
    case "boolean":
      lose("true and false: load them as 1 and 0");
      return `${name} IN (0, 1)`;
    case "number":
      lose("digits past the 15th, since a number is held as a double");
      if (!nan) return infinity ? undefined : `abs(${name}) < 9e999`;
      lose("NaN as a number: it is held as the text 'NaN'");
      return `${name} = 'NaN' OR (typeof(${name}) IN ('real', 'integer')${infinity ? "" : ` AND abs(${name}) < 9e999`})`;
    case "huge":
      lose("integers past 64 bits: the column is text, so load digits with no plus sign or leading zero");
      return `${name} = '0' OR (ltrim(${name}, '-') GLOB '[1-9]*' AND substr(${name}, 2) NOT GLOB '*[^0-9]*')`;
    case "date":
      return isDate(name);
    case "datetime":
      return `${name} IS NULL OR (${isDate(`substr(${name}, 1, 10)`)} AND datetime(${name}) IS NOT NULL)`;
    case "time":
      return `${name} IS NULL OR (${name} GLOB '[0-2][0-9]:*' AND ${name} < '24' AND time(${name}) IS NOT NULL)`;
    default:
      return undefined;
  }
}

/** Times are compared in UTC, not as text. */
function instant(value: string, { kind }: SqlColumn): string {
  return kind === "datetime" ? `julianday(${value})` : kind === "time" ? `strftime('%H:%M:%f', ${value})` : value;
}

/** Integers stored as text compare by length, then by text. Negative ones compare the other way round. */
function digitsBound({ kind, name }: SqlColumn, operator: ">=" | "<=", value: string): string | undefined {
  if (kind !== "huge") return undefined;
  const negative = value.startsWith("-");
  const outward = (operator === ">=") !== negative;
  const size = `(length(${name}), ${name}) ${outward ? ">=" : "<="} (${value.length}, '${value}')`;
  return `${name} ${operator === ">=" ? "NOT " : ""}GLOB '-*' ${outward ? "AND" : "OR"} ${size}`;
}

const SQLITE: Engine = {
  id: "sqlite",
  names: NAME_RULES.sqlite,
  cycles: "any",
  mostColumns: 2000,
  nanType: "ANY",
  guard,
  text: (value) => textWithCalls(value, "char"),
  literal: (value, column) =>
    ["huge", "date", "datetime", "time"].includes(column.kind) ? instant(sqlText(value), column) : value,
  operand: (column) => instant(column.name, column),
  bound: digitsBound,
  before: ({ foreign_keys: keys }) =>
    keys?.length ? ["PRAGMA foreign_keys = ON; -- Needed on every connection."] : [],
  // With a rowid, a null in an integer primary key is given the next number instead of being refused.
  tableOptions: ({ primary_key: key }) => (key ? " STRICT, WITHOUT ROWID" : " STRICT"),
};

export const toSqlite: Exporter = (contract, context) => createTable(contract, context, SQLITE);
