// Makes well-typed checks and rows to run them on. Each check comes with SQL that DuckDB judges with exact decimals.
import fc from "fast-check";
import { csvOf } from "./export-data.js";

// prettier-ignore
const WORDS = [
  "a", "A", "ab", "Ab", "b", "aXb", " a ", "\u00a0a\u3000", "\ta", "a\nb", "it's", "a%", "a_b", "a*", "[a]", "a\\b", "?",
  "ß", "Straße", "İ", "i", "ΟΔΟΣ", "ᾳﬁ", "é", "É", "e\u0301", "😀", "a😀b", "\uffee", "{{ a }}", "{object}",
];
const PATTERNS = ["a%", "%b", "_", "a_b", "%", "%a%", "A%", "__", "a*", "[a]", "?", "a\\b", "%😀_", "_\n_", ""];
const REGEXES = ["a.*", "[a-z]+", "a|b", ".", "a.b", "\\w+", "(?i)ab", "\\pL+", "\\s*a\\s*"];
const DAYS = ["2024-02-28", "2024-02-29", "2024-03-01", "2023-12-31", "2024-01-01", "1969-12-31", "9999-12-31"];
// prettier-ignore
const INSTANTS = [
  "2024-02-29T00:00:00", "2024-02-29T12:30:00", "2024-03-01T00:30:00+01:00", "2024-02-29T23:30:00Z", "2024-03-01T12:30:00",
  "2024-02-29T12:30:00.000001", "2023-12-31T23:59:59.9996", "2024-01-01T00:00:00", "1969-12-31T23:59:59.5",
];
const CLOCKS = ["00:00:00", "09:30:00", "09:30:00.25", "09:30:00.250001", "17:05:59", "23:59:59.9996"];
const INTEGERS = ["0", "1", "2", "3", "-1", "-2", "-7", "5", "10", "15", "-25", "100"];
const DECIMALS = ["0", "0.1", "0.2", "0.3", "0.5", "-0.5", "1", "1.5", "2.5", "-2.5", "2.675", "3", "-1.005", "14.95"];

/**
 * Every divisor, and 21 over it, which is a decimal that ends. The oracle holds a quotient as 21 times its value, so it
 * never divides and never rounds.
 */
// prettier-ignore
const DIVISORS: Record<string, string> = {
  "0": "NULL", "1": "21", "2": "10.5", "-2": "-10.5", "3": "7", "7": "3", "-6": "-3.5", "0.5": "42", "0.3": "70", "-1.4": "-15",
};
const BASE = 21n;

type Type = "integer" | "number" | "string" | "boolean" | "date" | "datetime" | "time";

const column = (type: Type, values: string[]) => ({ type, values });
export const COLUMNS = {
  i: column("integer", INTEGERS),
  j: column("integer", INTEGERS),
  parts: column("integer", ["0", "1", "2", "-2", "3", "7", "-6"]),
  long: column("integer", ["9007199254740993", "9007199254740992", "-999999999999999999", "2"]),
  x: column("number", DECIMALS),
  "Net Price": column("number", DECIMALS),
  rate: column("number", Object.keys(DIVISORS)),
  s: column("string", WORDS),
  größe: column("string", [...WORDS, ...PATTERNS.filter(Boolean)]),
  p: column("boolean", ["true", "false"]),
  q: column("boolean", ["true", "false"]),
  d: column("date", DAYS),
  e: column("date", DAYS),
  at: column("datetime", INSTANTS),
  till: column("datetime", INSTANTS),
  clock: column("time", CLOCKS),
};
export type Row = (string | null)[];
export const TODAY = "2024-03-01";

const ORACLE_TYPES: Record<Type, string> = {
  ...{ integer: "DECIMAL(38, 0)", number: "DECIMAL(38, 3)", string: "VARCHAR", boolean: "BOOLEAN" },
  ...{ date: "DATE", datetime: "TIMESTAMP", time: "TIME" },
};

export const sqlText = (text: string) => `'${text.replaceAll("'", "''")}'`;

/** The oracle's table, `cells`. `n` numbers the rows from 0, and `file` is the half that a row is in. */
export function oracleTable(rows: Row[]) {
  const columns = Object.entries(COLUMNS);
  const cell = (value: string | null, at: number) => {
    const { type } = columns[at]![1];
    const text = value === null ? "NULL" : sqlText(value);
    return `${type === "datetime" ? `${text}::TIMESTAMPTZ` : text}::${ORACLE_TYPES[type]}`;
  };
  const values = rows.map((row, n) => `(${n}, ${Number(n >= rows.length / 2)}, ${row.map(cell).join()})`);
  const lags = columns.map(([name]) => `lag("${name}") OVER (PARTITION BY file ORDER BY n) AS "lag ${name}"`);
  const names = columns.map(([name]) => `"${name}"`);
  return `CREATE OR REPLACE TABLE cells AS SELECT *, ${lags} FROM (VALUES ${values}) AS given(n, file, ${names})`;
}

/** The rows as two files, each of which starts with `n`. */
export function filesOf(rows: Row[]) {
  const lines = rows.map((row, n) => [String(n), ...row.map((cell) => cell ?? "")]);
  const file = (part: string[][]) => csvOf([["n", ...Object.keys(COLUMNS)], ...part]);
  return { "t/1.csv": file(lines.slice(0, rows.length / 2)), "t/2.csv": file(lines.slice(rows.length / 2)) };
}

export interface Expression {
  text: string;
  sql: string;
  /** The `sql` of a number is its value times 21 to this power. */
  power: number;
  /** The most digits that `sql` has before and after the point. What is not a number has none. */
  digits: number;
  places: number;
}

/** Thrown when a number might not fit DuckDB's 38 digits. */
class TooWide extends Error {}

function made(text: string, sql: string, { power = 0, digits = 0, places = 0 }: Partial<Expression> = {}): Expression {
  if (digits + places > 34) throw new TooWide();
  return { text, sql, power, digits, places };
}

function widest(numbers: Expression[]) {
  const most = (field: "power" | "digits" | "places") => Math.max(...numbers.map((each) => each[field]));
  return { power: most("power"), digits: most("digits"), places: most("places") };
}

/** Numbers get the same power of 21, and the same places, or DuckDB would round them to the fewest. */
function aligned(values: Expression[]) {
  const { power, places, digits } = widest(values);
  if (digits === 0) return values;
  return values.map((each) => {
    const factor = String(BASE ** BigInt(power - each.power));
    const sql = decimal(factor === "1" ? each.sql : `${each.sql} * ${factor}`, places);
    return made(each.text, sql, { power, places, digits: each.digits + (factor === "1" ? 0 : factor.length) });
  });
}

/** An operation that is written alike in both languages, and gives one of its arguments or no number. */
function alike(args: Expression[], write: (...args: string[]) => string, givesArgument = false) {
  const values = aligned(args);
  const [text, sql] = [write(...values.map(({ text }) => text)), write(...values.map(({ sql }) => sql))];
  const result = made(text, sql, widest(values));
  return givesArgument ? result : made(text, sql);
}

const decimal = (sql: string, places = 0) => `CAST(${sql} AS DECIMAL(38, ${places}))`;
const numeral = (text: string) => made(text, decimal(text, 3), { digits: 3, places: 3 });
const wholeNumeral = (text: string) => made(text, decimal(text), { digits: text.length });

function product(text: string, a: Expression, b: Expression) {
  const size = { power: a.power + b.power, digits: a.digits + b.digits, places: a.places + b.places };
  return made(text, `(${a.sql} * ${b.sql})`, size);
}

export class CheckMaker {
  private readonly draws: Iterator<number>;
  /** Whether columns must be inside aggregates. */
  private isOverTable = false;

  constructor(seed: number) {
    this.draws = (function* () {
      for (let batch = 0; ; batch++)
        yield* fc.sample(fc.noBias(fc.nat()), { seed: seed * 1000 + batch, numRuns: 5000 });
    })();
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.draws.next().value % items.length]!;
  }

  /** The first rows have no null, and hold the values that decide how a column is stored. */
  rows(count: number): Row[] {
    const cell = (values: string[], n: number) =>
      n < 3 ? values[n % values.length]! : this.oneIn(5) ? null : this.pick(values);
    return Array.from({ length: count }, (_, n) => Object.values(COLUMNS).map(({ values }) => cell(values, n)));
  }

  check(isOverTable: boolean): Expression {
    for (;;) {
      this.isOverTable = isOverTable;
      try {
        const check = this.test(this.pick([1, 2, 2, 3]));
        const readsCells = isOverTable ? /\b(count|sum|min|max)\(/ : /"/;
        if (readsCells.test(check.sql)) return check;
      } catch (error) {
        if (!(error instanceof TooWide)) throw error;
      }
    }
  }

  private oneIn(count: number) {
    return this.draws.next().value % count === 0;
  }

  private either(...makers: (() => Expression)[]) {
    return this.pick(makers)();
  }

  private column(name: string) {
    const { type } = COLUMNS[name as keyof typeof COLUMNS];
    const size = {
      digits: name === "long" ? 18 : type === "integer" || type === "number" ? 3 : 0,
      places: type === "number" ? 3 : 0,
    };
    const text = name.includes(" ") ? `"${name}"` : name;
    return this.oneIn(25) ? made(`lag(${text})`, `"lag ${name}"`, size) : made(text, `"${name}"`, size);
  }

  private literal(type: Type): Expression {
    if (this.oneIn(15)) return made("null", `NULL::${ORACLE_TYPES[type]}`, { places: type === "number" ? 3 : 0 });
    if (type === "integer") return wholeNumeral(this.oneIn(15) ? "9007199254740993" : this.pick(INTEGERS));
    if (type === "number") return numeral(this.pick(DECIMALS));
    const text = type === "boolean" ? this.pick(["true", "false"]) : sqlText(this.pick([...WORDS, ""]));
    if (type === "boolean" || type === "string") return made(text, text);
    const moment = sqlText(this.pick({ date: DAYS, datetime: INSTANTS, time: CLOCKS }[type]));
    return made(moment, `${moment}${type === "datetime" ? "::TIMESTAMPTZ" : ""}::${ORACLE_TYPES[type]}`);
  }

  private inAggregate(make: () => Expression) {
    this.isOverTable = false;
    const value = make();
    this.isOverTable = true;
    return value;
  }

  private aggregate(type: Type): Expression {
    const over = (name: string, of: Type) => {
      const value = this.inAggregate(() => this.value(of, this.pick([0, 0, 1])));
      const result = alike([value], (x) => `${name}${x})`, true);
      const isCount = name.startsWith("count");
      return made(
        result.text,
        isCount ? decimal(result.sql) : result.sql,
        isCount ? { digits: 2 } : { ...value, digits: value.digits && value.digits + 2 },
      );
    };
    const extreme = () => over(this.pick(["min(", "max("]), type);
    if (type !== "integer" && type !== "number") return extreme();
    return this.either(
      extreme,
      () => over("sum(", type),
      () => over(this.pick(["count(", "count(distinct "]), this.anyType()),
      () => made("count(*)", decimal("count(*)"), { digits: 2 }),
    );
  }

  private anyType() {
    return this.pick<Type>([
      "integer",
      "integer",
      "number",
      "number",
      "string",
      "string",
      "boolean",
      "date",
      "datetime",
      "time",
    ]);
  }

  /** Never a literal, so that it gives a literal beside it a type. */
  private value(type: Type, depth: number): Expression {
    if (depth > 0 && !this.oneIn(5))
      return this.oneIn(4) ? this.choice(type, depth - 1) : this.operation(type, depth - 1);
    if (type === "date" && this.oneIn(15)) return made("current_date", `DATE '${TODAY}'`);
    if (this.isOverTable) return this.aggregate(type);
    const names = Object.entries(COLUMNS).flatMap(([name, each]) => (each.type === type ? name : []));
    return this.column(this.pick(names.filter((name) => name !== "long" || this.oneIn(3))));
  }

  private operand(type: Type, depth: number): Expression {
    const own = type === "number" && this.oneIn(2) ? "integer" : type === "datetime" && this.oneIn(4) ? "date" : type;
    return this.oneIn(3) ? this.literal(type) : this.value(own, this.pick([0, depth]));
  }

  private several(type: Type, depth: number, count: number) {
    const lead = this.value(type === "number" && this.oneIn(2) ? "integer" : type, depth);
    return [lead, ...Array.from({ length: count - 1 }, () => this.operand(type, depth))];
  }

  private choice(type: Type, depth: number): Expression {
    const name = this.pick(["coalesce", "nullif", "least", "greatest", "case", "case of"]);
    const args = this.several(type, depth, name === "nullif" ? 2 : this.pick([2, 2, 3]));
    if (!name.startsWith("case")) return alike(args, (...all) => `${name}(${all.join(", ")})`, true);
    const results = aligned(args);
    const tests = name === "case" ? [this.test(depth), this.test(0)] : aligned(this.several(this.anyType(), 0, 3));
    const write = (side: "text" | "sql") => {
      const [second, first, subject] = tests.map((test) => test[side]).reverse();
      const [a, b, c] = results.map((result) => result[side]);
      return `(case ${subject ?? ""} when ${first} then ${a} when ${second} then ${b}${c ? ` else ${c}` : ""} end)`;
    };
    return made(write("text"), write("sql"), widest(results));
  }

  private operation(type: Type, depth: number): Expression {
    if (type === "boolean") return this.test(depth);
    if (type === "string") return this.textOperation(depth);
    if (type === "time") return this.choice(type, depth);
    if (type === "integer" || type === "number") return this.arithmetic(type, depth);
    const [date, days, sign] = [this.value(type, depth), this.count(), this.pick(["+", "-"])];
    const text =
      sign === "+" && this.oneIn(3) ? `(${days.text} + ${date.text})` : `(${date.text} ${sign} ${days.text})`;
    return made(text, `(${date.sql} ${sign} ${type === "date" ? days.sql : `to_days(${days.sql})`})`);
  }

  /** A small integer, for a count of days, places or characters. */
  private count() {
    const isColumn = !this.isOverTable && this.oneIn(4);
    const { text, sql } = isColumn
      ? this.column("parts")
      : wholeNumeral(this.pick(["-5", "-2", "-1", "0", "1", "1", "2", "3"]));
    return made(text, `CAST(${sql} AS INTEGER)`);
  }

  private textOperation(depth: number) {
    const text = this.value("string", depth);
    const name = this.pick(["lower", "upper", "trim", "substr", "substr", "||", "||"]);
    if (name === "||") return alike([text, this.operand("string", depth)], (a, b) => `(${a} || ${b})`);
    if (name !== "substr") return alike([text], (a) => `${name}(${a})`);
    const counts = Array.from({ length: this.pick([1, 2]) }, () => this.count());
    const { text: own } = alike([text, ...counts], (...all) => `substr(${all.join(", ")})`);
    // DuckDB takes a short cut for text that it knows to be ASCII, which differs for a start outside the text.
    const unknown = `(SELECT max(left(v, 0)) FROM (VALUES ('é')) AS u(v))`;
    return made(own, `substr(${text.sql} || ${unknown}, ${counts.map(({ sql }) => sql)})`);
  }

  private quotient(dividend: Expression) {
    const name = this.isOverTable ? undefined : this.pick([undefined, "parts", "parts", "rate"]);
    const divisor = name ? this.column(name) : numeral(this.pick(Object.keys(DIVISORS)));
    const branches = Object.entries(DIVISORS).map(([value, inverse]) => `WHEN ${value} THEN ${decimal(inverse, 1)}`);
    const inverse = made("", `(CASE ${divisor.sql} ${branches.join(" ")} END)`, { power: 1, digits: 2, places: 1 });
    if (!this.oneIn(6)) return product(`(${dividend.text} / ${divisor.text})`, dividend, inverse);
    return product(`(${dividend.text} / (${divisor.text} / -3))`, product("", dividend, wholeNumeral("-3")), inverse);
  }

  private rounded(number: Expression, name: string, places?: string) {
    const text = `${name}(${number.text}${places ? `, ${places}` : ""})`;
    const size = { digits: number.digits + 1, places: Math.max(0, Number(places ?? 0)) };
    if (number.power === 0) return made(text, `${name}(${number.sql}${places ? `, ${places}` : ""})`, size);
    // A double is near enough, since such a small quotient is either on a boundary or far from it.
    if (number.digits + number.places > 13) throw new TooWide();
    const [shift, scale] = [Number(places ?? 0), 10 ** number.places];
    const whole = (sql: string) => `CAST(CAST(${sql} AS BIGINT) AS DOUBLE)`;
    const top = whole(`${number.sql} * ${scale * 10 ** Math.max(0, shift)}`);
    const over = BASE ** BigInt(number.power) * BigInt(scale * 10 ** Math.max(0, -shift));
    return made(text, `(${decimal(`${name}(${top} / ${over})`)} * ${(10 ** -shift).toFixed(size.places)})`, size);
  }

  private arithmetic(type: "integer" | "number", depth: number): Expression {
    const binary = () => {
      const [a, b] = this.several(type, depth, 2) as [Expression, Expression];
      const sign = this.pick(["+", "-", "*", "%"]);
      if (sign === "*") return product(`(${a.text} * ${b.text})`, a, b);
      const result = alike([a, b], (x, y) => `(${x} ${sign} ${y})`, true);
      // With 38 digits, DuckDB would take a remainder of doubles.
      const narrow = aligned([a, b]).map(({ sql }) => `CAST(${sql} AS DECIMAL(36, ${result.places}))`);
      const sql = sign === "%" ? decimal(narrow.join(" % "), result.places) : result.sql;
      return made(result.text, sql, { ...result, digits: result.digits + 1 });
    };
    const signed = () => {
      const name = this.pick(["abs", "-"]);
      return alike([this.value(type, depth)], (x) => `(${name}(${x}))`, true);
    };
    const quotient = () => this.quotient(this.several("number", depth, 1)[0]!);
    const inexact = () => this.either(quotient, () => this.value("number", depth));
    if (type === "number") {
      const round = () => this.rounded(inexact(), "round", this.pick(["-1", "0", "1", "2"]));
      return this.either(binary, signed, quotient, quotient, round);
    }
    const counted = (args: Expression[], write: (...args: string[]) => string) => {
      const { text, sql } = alike(args, write);
      return made(text, decimal(sql), { digits: 7 });
    };
    const part = this.pick(["year", "month", "day"]);
    const datePart = () => counted([this.value(this.pick(["date", "datetime"]), depth)], (x) => `${part}(${x})`);
    return this.either(
      binary,
      binary,
      signed,
      () => this.rounded(inexact(), this.pick(["floor", "ceil", "round"])),
      () => counted([this.value("string", depth)], (x) => `length(${x})`),
      datePart,
      datePart,
      () => counted(this.several("date", depth, 2), (a, b) => `(${a} - ${b})`),
    );
  }

  private average(operator: string) {
    const value = this.inAggregate(() => this.value(this.pick(["integer", "number"]), this.pick([0, 1])));
    const limit = numeral(this.pick(DECIMALS));
    const sum = made("", `sum(${value.sql})`, { ...value, digits: value.digits + 2 });
    const count = made("", `count(${value.sql})`, { digits: 2 });
    const { sql } = alike([sum, product("", limit, count)], (a, b) => `(${a} ${operator} ${b})`);
    return made(`(avg(${value.text}) ${operator} ${limit.text})`, sql);
  }

  private test(depth: number): Expression {
    const [type, not] = [this.anyType(), this.pick(["", "not "])];
    const operator = this.pick(["=", "<>", "!=", "<", "<=", ">", ">="]);
    const of = (count: number) => this.several(type, Math.max(0, depth), count);
    const compared = () => alike(of(2), (a, b) => `(${a} ${operator} ${b})`);
    const inner = () => (this.oneIn(6) ? this.operand("boolean", 0) : this.test(depth - 1));
    const text = () => this.value("string", Math.max(0, depth - 1));
    const logic = () => {
      const word = this.pick(["and", "or"]);
      return alike([inner(), inner()], (a, b) => `(${not}${a} ${word} ${b})`);
    };
    const like = () => {
      const pattern = sqlText(this.pick(PATTERNS));
      return alike([text(), this.oneIn(4) ? text() : made(pattern, pattern)], (a, b) => `(${a} ${not}like ${b})`);
    };
    const matches = () => {
      const [value, pattern] = [text(), sqlText(this.pick(REGEXES))];
      return made(`matches(${value.text}, ${pattern})`, `regexp_full_match(${value.sql}, ${pattern})`);
    };
    return this.either(
      ...Array(6).fill(compared),
      ...(depth > 0 ? [logic, logic] : []),
      ...(this.isOverTable ? [() => this.average(operator)] : []),
      () => alike(of(1), (a) => `(${a} is ${not}null)`),
      () => alike(of(2), (a, b) => `(${a} is ${not}distinct from ${b})`),
      () => alike(of(this.pick([2, 4])), (a, ...list) => `(${a} ${not}in (${list.join(", ")}))`),
      () => alike(of(3), (a, low, high) => `(${a} ${not}between ${low} and ${high})`),
      () => this.either(like, like, matches),
    );
  }
}
