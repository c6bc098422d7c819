// How each engine's SQL differs, as far as checks go.
import { SPACES } from "../../../rules/checks/evaluate/texts.js";
import { escaped } from "../../../findings/visible.js";
import { sqlText } from "../sql/literals.js";
import { bare, bracketed, call, caseOf, cast, lose, type Term } from "./term.js";

export type MomentType = "date" | "datetime" | "time";
export type DatePart = "year" | "month" | "day";

/** What is the same for an engine's checks and for the rest of its export. */
export interface Spelling {
  text(text: string): string;
  matches?(operand: string, pattern: string): string | undefined;
}

export interface Dialect extends Spelling {
  /** For an engine with no exact decimals: its largest integer, and whether a larger result becomes a double. */
  integers?: { most: bigint; overflowToDouble: boolean };
  /** The widest exact type, where arithmetic needs a cast to reach it. */
  wideType?: string;
  /** Divides a multiple of the right side. */
  divide: string;
  double(literal: string): string;
  boolean(value: boolean): string;
  isDistinct: string;
  /** The names of `least` and `greatest`, where those give null if any argument is null. */
  strictExtremes?: { least: string; greatest: string };
  /** How deep brackets and `CASE`s may be nested. */
  mostNesting: number;

  /** A text that is about to be ordered by code point. */
  ordered(text: string): string;
  like(text: string, pattern: Term): string;
  trim(text: string): string;
  /** Whether `upper` and `lower` change the letters that ours do. */
  hasLetterCase?: boolean;

  /** `value` is canonical. */
  momentLiteral(value: string, type: MomentType): string;
  /** A datetime or a time in UTC, in a form that can be compared. */
  momentColumn(name: string, type: MomentType, zoned: boolean): string;
  /** A date as a datetime. */
  midnight(date: string): string;
  daysBetween(later: string, earlier: string): string;
  microsecondsBetween(later: string, earlier: string): string;
  datePart(part: DatePart, moment: Term): string;
}

type Rules = Omit<Dialect, keyof Spelling>;

/** What PostgreSQL and DuckDB both run, for a warehouse that is not known. */
export const STANDARD: Rules = {
  wideType: "numeric(38, 0)",
  divide: "/",
  double: (literal) => literal,
  boolean: (value) => (value ? "TRUE" : "FALSE"),
  isDistinct: "IS DISTINCT FROM",
  strictExtremes: { least: "least", greatest: "greatest" },
  mostNesting: 250,
  ordered: () => lose("the order of text depends on the warehouse's collation"),
  like: (text, { sql, literal }) =>
    literal === undefined || literal.includes("\\")
      ? lose("warehouses differ on a backslash in a like pattern")
      : bracketed(text, "LIKE", sql),
  trim: (text) => call("trim", text, sqlText(SPACES)),
  momentLiteral(value, type) {
    if (type !== "datetime") return `${type.toUpperCase()} '${value}'`;
    return `TIMESTAMP '${value.includes("T") ? value.replace("T", " ") : `${value} 00:00:00`}'`;
  },
  momentColumn: (name) => name,
  midnight: (date) => cast(date, "timestamp"),
  daysBetween: (later, earlier) => bracketed(later, "-", earlier),
  microsecondsBetween: (later, earlier) => `round(extract(epoch FROM ${later} - ${earlier}) * 1000000)`,
  datePart: (part, { sql }) => `extract(${part} FROM ${bare(sql)})`,
};

const POSTGRES: Rules = {
  ...STANDARD,
  wideType: "numeric",
  strictExtremes: undefined,
  ordered: (text) => bracketed(text, 'COLLATE "C"'),
  like: (text, { sql }) => bracketed(text, "LIKE", sql, "ESCAPE ''"),
  trim: (text) => call("btrim", text, `E'${SPACES.replace(/[^ ]/g, escaped)}'`),
  momentColumn: (name, type, zoned) => (type === "datetime" && zoned ? bracketed(name, "AT TIME ZONE 'UTC'") : name),
};

const DUCKDB: Rules = {
  ...STANDARD,
  integers: { most: 2n ** 127n - 1n, overflowToDouble: false },
  wideType: "HUGEINT",
  divide: "//",
  // A bare literal of many digits is read as a decimal that converts to a neighbouring double.
  double: (literal) => (literal.length > 15 ? cast(sqlText(literal), "DOUBLE") : literal),
  strictExtremes: undefined,
  ordered: (text) => text,
  like: (text, { sql }) => bracketed(text, "LIKE", sql),
  trim: (text) => call("trim", text),
  hasLetterCase: true,
  // Unlike AT TIME ZONE, this needs no extension.
  momentColumn: (name, type, zoned) => (type === "datetime" && zoned ? `make_timestamp(epoch_us(${name}))` : name),
  microsecondsBetween: (later, earlier) => bracketed(call("epoch_us", later), "-", call("epoch_us", earlier)),
};

/** In order, what turns a LIKE pattern into a GLOB. SQLite's LIKE ignores the case of letters. */
const TO_GLOB = [
  ["[", "[[]"],
  ["*", "[*]"],
  ["?", "[?]"],
  ["%", "*"],
  ["_", "?"],
] as const;
const SECONDS_BEFORE_1970 = 62_167_219_200;

/** SQLite's own functions stop at milliseconds, so a datetime or a time is compared as a count of microseconds. */
function microseconds(wholeSeconds: string, type: MomentType, fraction?: string): string {
  const seconds = `strftime('%s', ${wholeSeconds})${type === "time" ? " % 86400" : ""}`;
  return bracketed(seconds, "* 1000000", ...(fraction ? ["+", fraction] : []));
}

const SQLITE: Rules = {
  integers: { most: 2n ** 63n - 1n, overflowToDouble: true },
  divide: "/",
  double: (literal) => literal,
  boolean: (value) => (value ? "1" : "0"),
  isDistinct: "IS NOT",
  strictExtremes: { least: "min", greatest: "max" },
  // Before 3.46, the parser's stack has 100 places, and a level takes several.
  mostNesting: 18,
  ordered: (text) => text,
  like(text, { sql, literal }) {
    const glob =
      literal === undefined || /\p{Cc}/u.test(literal)
        ? TO_GLOB.reduce((pattern, [from, to]) => call("replace", pattern, sqlText(from), sqlText(to)), sql)
        : sqlText(TO_GLOB.reduce((pattern, [from, to]) => pattern.replaceAll(from, to), literal));
    return bracketed(text, "GLOB", glob);
  },
  trim: (text) => call("trim", text, `char(${Array.from(SPACES, (space) => space.charCodeAt(0)).join(", ")})`),
  momentLiteral(value, type) {
    const [whole, fraction] = value.split(".");
    return type === "date" ? sqlText(value) : microseconds(sqlText(whole!), type, fraction?.padEnd(6, "0"));
  },
  momentColumn(name, type) {
    if (type === "date") return name;
    const point = type === "time" ? 9 : 20;
    const rest = `substr(${name}, ${point})`;
    const fraction = caseOf([`${rest} GLOB '.*'`], [cast(`round(${cast(rest, "REAL")} * 1e6)`, "INTEGER"), "0"]);
    return microseconds(`substr(${name}, 1, ${point - 1}) || ltrim(${rest}, '.0123456789')`, type, fraction);
  },
  midnight: (date) => microseconds(date, "datetime"),
  daysBetween: (later, earlier) => cast(`${call("julianday", later)} - ${call("julianday", earlier)}`, "INTEGER"),
  microsecondsBetween: (later, earlier) => bracketed(later, "-", earlier),
  datePart(part, { sql, type }) {
    // Division rounds toward zero, so it is done on a count that starts in the year 0.
    const seconds = `(${sql} + ${SECONDS_BEFORE_1970}000000) / 1000000 - ${SECONDS_BEFORE_1970}`;
    const format = { year: "%Y", month: "%m", day: "%d" }[part];
    return cast(`strftime('${format}', ${type === "date" ? sql : `${seconds}, 'unixepoch'`})`, "INTEGER");
  },
};

export const ENGINE_RULES: Record<"postgres" | "duckdb" | "sqlite", Rules> = {
  postgres: POSTGRES,
  duckdb: DUCKDB,
  sqlite: SQLITE,
};
