// What each operation does, in SQL's logic of three values.
import { codePoints } from "../../../values/text.js";
import { isDay } from "../language/signatures.js";
import type { Aggregate, Operation, TypedTree } from "../language/tree.js";
import { addDays, dayNumber, partsOf } from "./dates.js";
import * as numbers from "./numbers.js";
import { toCount, type Exact } from "./numbers.js";
import { isLike, lowerCase, substring, trimSpaces, upperCase } from "./texts.js";
import { orderOf, type Evaluate, type Value } from "./values.js";

/** Makes the closure of an operation from those of its arguments. `nodes` are the arguments, for their types. */
type Builder = (args: Evaluate[], nodes: readonly TypedTree[]) => Evaluate;

/** An operation that gives null when any argument is null. */
export function strict<Args extends Value[]>(operate: (...values: Args) => Value): Builder {
  const run = operate as (...values: Value[]) => Value;
  return ([first, second, third]) =>
    (cells) => {
      const a = first!(cells);
      if (a === undefined || !second) return a === undefined ? a : run(a);
      const b = second(cells);
      if (b === undefined || !third) return b === undefined ? b : run(a, b);
      const c = third(cells);
      return c === undefined ? c : run(a, b, c);
    };
}

function comparison(holds: (order: number) => boolean): Builder {
  return ([left, right], nodes) => {
    const order = orderOf(nodes);
    return (cells) => {
      const a = left!(cells);
      const b = right!(cells);
      return a === undefined || b === undefined ? undefined : holds(order(a, b));
    };
  };
}

/** `and` is decided by one false, and `or` by one true. Short of that, one null makes the result null. */
function decidedBy(deciding: boolean): Builder {
  return (args) => (cells) => {
    let result: Value = !deciding;
    for (const arg of args) {
      const value = arg(cells);
      if (value === deciding) return deciding;
      if (value === undefined) result = undefined;
    }
    return result;
  };
}

/** Nulls are passed over, as in PostgreSQL and DuckDB. */
function extreme(sign: 1 | -1): Builder {
  return (args, nodes) => {
    const order = orderOf(nodes);
    return (cells) =>
      args.reduce((best: Value, arg) => {
        const value = arg(cells);
        return best === undefined || (value !== undefined && order(value, best) * sign > 0) ? value : best;
      }, undefined);
  };
}

const equals = comparison((order) => order === 0);
const [atLeast, atMost] = [comparison((order) => order >= 0), comparison((order) => order <= 0)];

/**
 * For an operation that compares its first argument with several others. That argument is worked out once a row, or
 * nested ones would take exponential time.
 */
function withSubject(build: Builder): Builder {
  return ([subject, ...rest], nodes) => {
    let value: Value;
    const evaluate = build([(): Value => value, ...rest], nodes);
    return (cells) => ((value = subject!(cells)), evaluate(cells));
  };
}

const isIn: Builder = ([subject, ...items], nodes) => {
  const anyEquals = decidedBy(true)(
    items.map((item) => equals([subject!, item], nodes)),
    nodes,
  );
  // Literals and cells are canonical texts, so a long list of them is one look-up.
  const literals = nodes.slice(1).flatMap((node) => (node.kind === "text" || node.kind === "number" ? node.value : []));
  if (literals.length < items.length) return anyEquals;
  const known = new Set(literals);
  return (cells) => {
    const value = subject!(cells);
    return typeof value === "string" ? known.has(value) : anyEquals(cells);
  };
};

const isBetween: Builder = ([subject, low, high], nodes) =>
  decidedBy(false)([atLeast([subject!, low!], nodes), atMost([subject!, high!], nodes)], nodes);

const cases: Builder = (args) => (cells) => {
  for (let at = 0; at + 1 < args.length; at += 2) if (args[at]!(cells) === true) return args[at + 1]!(cells);
  return args.at(-1)!(cells);
};

const casesOf: Builder = ([subject, ...rest], nodes) => {
  const isMatch = (at: number): boolean => at % 2 === 0 && at < rest.length - 1;
  const compared = nodes.filter((_, at) => at === 0 || isMatch(at - 1));
  return cases(
    rest.map((arg, at) => (isMatch(at) ? equals([subject!, arg], compared) : arg)),
    nodes,
  );
};

const plus: Builder = (args, nodes) => {
  const dateAt = nodes.findIndex(({ type }) => isDay(type));
  if (dateAt < 0) return strict(numbers.add)(args, nodes);
  return strict((date: string, days: Exact) => addDays(date, toCount(days)))(
    dateAt === 0 ? args : args.toReversed(),
    nodes,
  );
};

const minus: Builder = (args, nodes) => {
  if (isDay(nodes[1]!.type)) return strict((a: string, b: string) => String(dayNumber(a) - dayNumber(b)))(args, nodes);
  if (isDay(nodes[0]!.type)) return strict((date: string, days: Exact) => addDays(date, -toCount(days)))(args, nodes);
  return strict(numbers.subtract)(args, nodes);
};

function datePart(part: "year" | "month" | "day"): Builder {
  return strict((date: string) => String(partsOf(date)[part]));
}

/** The compiler builds `lag`, `matches` and the aggregates itself, since they need more than their arguments. */
export const OPERATIONS: Record<Exclude<Operation, Aggregate | "lag" | "matches">, Builder> = {
  "=": equals,
  "<>": comparison((order) => order !== 0),
  "<": comparison((order) => order < 0),
  "<=": atMost,
  ">": comparison((order) => order > 0),
  ">=": atLeast,
  in: withSubject(isIn),
  between: withSubject(isBetween),
  "is null":
    ([arg]) =>
    (cells) =>
      arg!(cells) === undefined,
  "is distinct from": ([left, right], nodes) => {
    const order = orderOf(nodes);
    return (cells) => {
      const [a, b] = [left!(cells), right!(cells)];
      return a === undefined || b === undefined ? a !== b : order(a, b) !== 0;
    };
  },
  and: decidedBy(false),
  or: decidedBy(true),
  not: strict((value: boolean) => !value),
  case: cases,
  "case of": withSubject(casesOf),
  coalesce: (args) => (cells) => args.reduce((found: Value, arg) => found ?? arg(cells), undefined),
  nullif: ([left, right], nodes) => {
    const order = orderOf(nodes);
    return (cells) => {
      const [a, b] = [left!(cells), right!(cells)];
      return a !== undefined && b !== undefined && order(a, b) === 0 ? undefined : a;
    };
  },
  least: extreme(-1),
  greatest: extreme(1),

  "+": plus,
  "-": minus,
  "*": strict(numbers.multiply),
  "/": strict((a: Exact, b: Exact) => (numbers.isZero(b) ? undefined : numbers.divide(a, b))),
  "%": strict((a: Exact, b: Exact) => (numbers.isZero(b) ? undefined : numbers.remainder(a, b))),
  negate: strict(numbers.negate),
  abs: strict(numbers.absolute),
  round: strict((number: Exact, places: Exact = "0") => numbers.round(number, toCount(places))),
  floor: strict(numbers.floor),
  ceil: strict(numbers.ceil),

  "||": strict((a: string, b: string) => a + b),
  like: strict(isLike),
  length: strict((text: string) => String(codePoints(text))),
  lower: strict(lowerCase),
  upper: strict(upperCase),
  trim: strict(trimSpaces),
  substr: strict((text: string, from: Exact, length: Exact = "Infinity") =>
    substring(text, toCount(from), toCount(length)),
  ),

  year: datePart("year"),
  month: datePart("month"),
  day: datePart("day"),
};
