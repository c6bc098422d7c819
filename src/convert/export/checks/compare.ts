// Comparing values of any type, and choosing between them.
import { isNumber } from "../../../rules/checks/evaluate/values.js";
import type { Dialect } from "./dialect.js";
import { integer, largest, numberLiteral, ONE, ZERO, type Arithmetic } from "./numbers.js";
import { bare, bracketed, call, caseOf, condition, isPlain, joined, lose, NULL, type Term } from "./term.js";

const MOST_DAYS = 4_000_000n;
const MICROSECONDS_A_DAY = 86_400_000_000n;
/** Older versions of SQLite take 127. */
const MOST_ARGUMENTS = 100;

export function isNull({ sql, days }: Term): Term {
  const parts = days && !days.literal ? [sql, days.sql] : [sql];
  return joined(
    "OR",
    parts.map((part) => condition(part, "IS NULL")),
  );
}

function not({ sql }: Term): Term {
  return condition("NOT", sql);
}

function known(terms: readonly Term[]): Term[] {
  return terms.filter((term) => term !== NULL);
}

/** The term for `sql`, whose value is that of one of `terms`. */
function oneOf(terms: readonly Term[], sql: string): Term {
  const values = known(terms);
  const { type, isDouble } = values.find((term) => term.type === "number") ?? values[0]!;
  return { sql, type, isDouble, most: largest(values), isWide: values.some(({ isWide }) => isWide) };
}

export class Comparer {
  constructor(
    private readonly dialect: Dialect,
    private readonly numbers: Arithmetic,
  ) {}

  compare(operator: string, left: Term, right: Term): Term {
    if (left === NULL || right === NULL) return NULL;
    const [a, b] = this.alike([left, right], true) as [Term, Term];
    if (a.over || b.over) return this.numbers.compare(operator, a, b);
    if (isPlain(a) && isPlain(b))
      return condition(operator === "=" || operator === "<>" ? a.sql : this.ordered(a), operator, b.sql);
    const days = this.numbers.combine(b.days ?? ZERO, "-", a.days ?? ZERO);
    if (a.type === "date") return this.numbers.compare(operator, this.daysBetween(a, b), days);
    const apart = integer(this.dialect.microsecondsBetween(a.sql, b.sql), MOST_DAYS * MICROSECONDS_A_DAY);
    return this.numbers.compare(operator, apart, this.numbers.multiply(days, numberLiteral(MICROSECONDS_A_DAY)));
  }

  /** The days between two dates, before any are added to either. */
  daysBetween(later: Term, earlier: Term): Term {
    return integer(this.dialect.daysBetween(later.sql, earlier.sql), MOST_DAYS);
  }

  isDistinct(left: Term, right: Term): Term {
    if (left === NULL || right === NULL) return not(isNull(left === NULL ? right : left));
    const [a, b] = this.alike([left, right], true) as [Term, Term];
    if (isPlain(a) && isPlain(b)) return condition(a.sql, this.dialect.isDistinct, b.sql);
    const oneIsNull = bracketed(isNull(a).sql, "<>", isNull(b).sql);
    return { sql: call("coalesce", this.compare("<>", left, right).sql, oneIsNull), type: "boolean" };
  }

  isIn([subject, ...items]: readonly Term[]): Term {
    const terms = this.alike([subject!, ...items], true);
    const [first, ...rest] = terms.map(({ sql }) => sql);
    if (subject === NULL) return NULL;
    if (terms.every(isPlain)) return condition(first!, "IN", `(${rest.map(bare).join(", ")})`);
    if (items.length > MOST_ARGUMENTS) lose("it holds a quotient or a moved date against too long a list");
    return joined(
      "OR",
      items.map((item) => this.compare("=", subject!, item)),
    );
  }

  isBetween(subject: Term, low: Term, high: Term): Term {
    if (subject === NULL) return NULL;
    const [x, from, to] = this.alike([subject, low, high], true) as [Term, Term, Term];
    if ([x, from, to].every(isPlain)) return condition(this.ordered(x), "BETWEEN", from.sql, "AND", to.sql);
    return joined("AND", [this.compare(">=", subject, low), this.compare("<=", subject, high)]);
  }

  /** `results` has one for each condition, and one for when none holds. */
  choose(conditions: readonly Term[], results: readonly Term[]): Term {
    if (known(results).length === 0) return NULL;
    const tests = conditions.map(({ sql }) => sql);
    const pick = (terms: Term[]): Term =>
      oneOf(
        terms,
        caseOf(
          tests,
          terms.map(({ sql }) => sql),
        ),
      );
    const terms = this.alike(results, false);
    return {
      ...pick(terms),
      over: terms.some(({ over }) => over) ? pick(terms.map(({ over }) => over ?? ONE)) : undefined,
      days: terms.some(({ days }) => days) ? pick(terms.map(({ days }) => days ?? ZERO)) : undefined,
    };
  }

  coalesce(args: readonly Term[]): Term {
    const values = known(args);
    if (values.length < 2) return values[0] ?? NULL;
    const terms = this.alike(values, false);
    if (terms.every(isPlain) && terms.length <= MOST_ARGUMENTS)
      return oneOf(terms, call("coalesce", ...terms.map(({ sql }) => sql)));
    return this.choose(values.slice(0, -1).map(isNull).map(not), values);
  }

  nullif(value: Term, other: Term): Term {
    if (value === NULL || other === NULL) return value;
    const [a, b] = this.alike([value, other], false) as [Term, Term];
    if (isPlain(a) && isPlain(b) && a.type === b.type) return oneOf([a], call("nullif", a.sql, b.sql));
    return this.choose([this.compare("=", value, other)], [NULL, value]);
  }

  /** Nulls are passed over. */
  extreme(name: "least" | "greatest", args: readonly Term[]): Term {
    const values = known(args);
    if (values.length < 2) return values[0] ?? NULL;
    if (values.length > MOST_ARGUMENTS) lose(`${name} has more than ${MOST_ARGUMENTS} arguments`);
    const terms = this.alike(values, false);
    if (!terms.every(isPlain)) {
      const operator = name === "least" ? "<=" : ">=";
      return values.reduce((a, b) => this.choose([joined("OR", [isNull(b), this.compare(operator, a, b)])], [a, b]));
    }
    const texts = terms.map((term) => this.ordered(term));
    const strictName = this.dialect.strictExtremes?.[name];
    if (!strictName) return oneOf(terms, call(name, ...texts));
    const filled = texts.map((text, at) => call("coalesce", text, ...texts.toSpliced(at, 1)));
    return oneOf(terms, call(strictName, ...filled));
  }

  ordered({ sql, type }: Term): string {
    return type === "string" ? this.dialect.ordered(sql) : sql;
  }

  /** The values in forms of one kind. A null stays as it is. */
  private alike(terms: readonly Term[], areOnlyCompared: boolean): Term[] {
    if (terms.some(({ type }) => isNumber(type)))
      return this.numbers.alike(terms, areOnlyCompared).map((term, at) => (terms[at] === NULL ? NULL : term));
    if (!terms.some(({ type }) => type === "datetime")) return [...terms];
    return terms.map((term) => {
      if (term.type !== "date") return term;
      const { sql, literal } = term;
      const midnight = literal ? this.dialect.momentLiteral(literal, "datetime") : this.dialect.midnight(sql);
      return { ...term, sql: midnight, type: "datetime" };
    });
  }
}
