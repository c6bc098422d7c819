// Exact arithmetic in SQL. A quotient is kept as two expressions, and compared by multiplying across.
import type { Dialect } from "./dialect.js";
import { bracketed, call, caseOf, cast, condition, lose, NULL, type Term } from "./term.js";

/** Doubles tell apart the decimals of this many digits, and the integers up to this one. */
const DOUBLE_DIGITS = 15;
export const MOST_IN_DOUBLE: bigint = 2n ** 53n;
const MOST_PLACES = 30;
const OVERFLOW = "it could overflow the engine's integers";

export function numberLiteral(value: string | bigint): Term {
  const literal = String(value);
  if (literal.includes("e")) lose("it has a number of too many digits");
  const size = BigInt(literal.replace(/^-|\..*/g, ""));
  return { sql: literal, type: literal.includes(".") ? "number" : "integer", literal, most: size + 1n };
}

export const [ZERO, ONE, TWO] = [0n, 1n, 2n].map(numberLiteral) as [Term, Term, Term];

export function integer(sql: string, most: bigint): Term {
  return { sql, type: "integer", most };
}

export function largest(terms: readonly Term[]): bigint {
  return terms.reduce((found, { most = 0n }) => (most > found ? most : found), 0n);
}

function wholeLiteral({ literal }: Term): bigint | undefined {
  return literal === undefined || literal.includes(".") ? undefined : BigInt(literal);
}

function fitsDouble({ isDouble, over, literal, most = 0n }: Term): boolean {
  if (literal === undefined) return !!isDouble || (!over && most <= MOST_IN_DOUBLE);
  return literal.length < 300 && literal.replace(/\D/g, "").replace(/^0+|0+$/g, "").length <= DOUBLE_DIGITS;
}

export class Arithmetic {
  constructor(private readonly dialect: Dialect) {}

  /** A number as what is above and what is below the line. Neither is a quotient or a double. */
  parts(number: Term): [Term, Term] {
    if (number.isDouble) lose("it calculates with a number that is held as a double");
    const [whole, fraction] = number.literal?.split(".") ?? [];
    if (!fraction || !this.dialect.integers) return [{ ...number, over: undefined }, number.over ?? ONE];
    return [numberLiteral(BigInt(whole + fraction)), numberLiteral(10n ** BigInt(fraction.length))];
  }

  /** The numbers in forms that can be compared, or stand in for each other. */
  alike(numbers: readonly Term[], areOnlyCompared: boolean): Term[] {
    const { integers, double } = this.dialect;
    if (!integers) return [...numbers];
    if (numbers.some(({ isDouble }) => isDouble)) {
      if (!numbers.every(fitsDouble)) lose("it compares a double with a number that may have more than 15 digits");
      return numbers.map((each) => ({ ...each, sql: each.literal ? double(each.literal) : each.sql, isDouble: true }));
    }
    const isShort = (number: Term): boolean => fitsDouble(number) && (number.literal?.length ?? 0) <= DOUBLE_DIGITS;
    if (areOnlyCompared && numbers.every(isShort)) return [...numbers];
    // A result that has overflowed into a double is still on the right side of every far smaller number.
    const large = numbers.filter(({ most = 0n }) => most > integers.most / 2n);
    if (this.overflows(...large) && (large.length > 1 || !integers.overflowToDouble)) lose(OVERFLOW);
    return numbers.map((number) => (number === NULL ? number : this.quotient(...this.parts(number))));
  }

  compare(operator: string, a: Term, b: Term): Term {
    const [[aTop, aOver], [bTop, bOver]] = [this.parts(a), this.parts(b)];
    const [left, right] = this.alike([this.step(aTop, "*", bOver), this.step(bTop, "*", aOver)], true);
    return condition(left!.sql, operator, right!.sql);
  }

  /** Adds, subtracts, or takes the remainder. */
  combine(a: Term, operator: "+" | "-" | "%", b: Term): Term {
    const [[aTop, aOver], [bTop, bOver]] = [this.parts(a), this.parts(b)];
    if (operator === "%" && bTop.literal === "0") return NULL;
    const [forA, forB] = aOver.sql === bOver.sql ? [ONE, ONE] : [bOver, aOver];
    const [left, right] = [this.step(aTop, "*", forA), this.step(bTop, "*", forB)];
    const divisor = operator === "%" && !right.literal ? { ...right, sql: call("nullif", right.sql, "0") } : right;
    return this.quotient(this.step(left, operator, divisor), this.step(aOver, "*", forA));
  }

  multiply(a: Term, b: Term): Term {
    const [[aTop, aOver], [bTop, bOver]] = [this.parts(a), this.parts(b)];
    return this.quotient(this.step(aTop, "*", bTop), this.step(aOver, "*", bOver));
  }

  divide(a: Term, b: Term): Term {
    const [[aTop, aOver], [bTop, bOver]] = [this.parts(a), this.parts(b)];
    if (bTop.literal === "0") return NULL;
    const [top, over] = [this.step(aTop, "*", bOver), this.step(aOver, "*", this.absolute(bTop))];
    if (bTop.literal) return this.quotient(bTop.literal.startsWith("-") ? this.negate(top) : top, over);
    const sql = caseOf(
      [`${bTop.sql} > 0`, `${bTop.sql} < 0`].map((test) => bracketed(test)),
      [top.sql, this.negate(top).sql],
    );
    return this.quotient({ ...top, sql, literal: undefined }, over);
  }

  negate(number: Term): Term {
    const { literal } = number;
    if (literal)
      return numberLiteral(literal.startsWith("-") ? literal.slice(1) : literal === "0" ? "0" : `-${literal}`);
    const wide = this.widened(number);
    return { ...wide, sql: bracketed(`-${wide.sql}`) };
  }

  absolute(number: Term): Term {
    if (number.literal) return numberLiteral(number.literal.replace("-", ""));
    if (this.overflows(number)) lose(OVERFLOW);
    const wide = this.widened(number);
    return { ...wide, sql: call("abs", wide.sql) };
  }

  floor(number: Term): Term {
    if (number.isDouble) {
      // SQLite may be built without floor.
      const near = call("round", number.sql);
      const sql = caseOf([bracketed(near, ">", number.sql)], [bracketed(near, "- 1"), near]);
      return { ...number, sql, literal: undefined };
    }
    const [top, over] = this.parts(number);
    if (over === ONE)
      return top.type === "integer" ? top : { ...integer(call("floor", top.sql), top.most!), isWide: top.isWide };
    const excess = this.step(this.step(this.step(top, "%", over), "+", over), "%", over);
    return this.step(this.step(top, "-", excess), "/", over);
  }

  /** Rounds half away from zero. */
  round(number: Term, placesTerm: Term = ZERO): Term {
    const places = Number(placesTerm.literal);
    if (!(Math.abs(places) <= MOST_PLACES)) lose(`it rounds to places that are not a literal up to ${MOST_PLACES}`);
    if (number.isDouble && places === 0) return { ...number, sql: call("round", number.sql), literal: undefined };
    const [top, over] = this.parts(number);
    if (over === ONE && top.type === "integer" && places >= 0) return top;
    if (over === ONE && !this.dialect.integers) {
      const wide = this.widened(top);
      return { ...wide, sql: call("round", wide.sql, placesTerm.sql), literal: undefined };
    }
    const scale = numberLiteral(10n ** BigInt(Math.abs(places)));
    const [above, below] = places < 0 ? [top, this.step(over, "*", scale)] : [this.step(top, "*", scale), over];
    const half = caseOf([bracketed(top.sql, "< 0")], [this.negate(below).sql, below.sql]);
    const dividend = this.step(this.step(TWO, "*", above), "+", { ...below, sql: half, literal: undefined });
    const divisor = this.step(TWO, "*", below);
    const whole = this.step(this.step(dividend, "-", this.step(dividend, "%", divisor)), "/", divisor);
    return places < 0 ? this.step(whole, "*", scale) : this.quotient(whole, scale);
  }

  private quotient(top: Term, over: Term): Term {
    return over.literal === "1" ? top : { ...top, literal: undefined, over };
  }

  private overflows(...numbers: Term[]): boolean {
    const { integers } = this.dialect;
    return !!integers && largest(numbers.filter(({ isDouble }) => !isDouble)) > integers.most;
  }

  private widened(number: Term): Term {
    const { wideType } = this.dialect;
    if (!wideType || number.isWide || number.isDouble || number.type === "number") return number;
    return { ...number, sql: cast(number.sql, wideType), isWide: true };
  }

  /** One operator on two numbers that are not quotients. The left side of a `/` is a multiple of the right. */
  private step(a: Term, operator: "+" | "-" | "*" | "%" | "/", b: Term): Term {
    const [x, y] = [wholeLiteral(a), wholeLiteral(b)];
    if (x !== undefined && y !== undefined)
      return numberLiteral(
        { "+": () => x + y, "-": () => x - y, "*": () => x * y, "%": () => x % y, "/": () => x / y }[operator](),
      );
    if (operator === "*" && (x === 1n || y === 1n)) return x === 1n ? b : a;
    if ((operator === "+" || operator === "-") && y === 0n) return a;
    if (operator === "+" && x === 0n) return b;

    const [aMost, bMost] = [a.most!, b.most!];
    const shrunk = operator === "/" ? aMost / (y ?? 1n) + 1n : aMost < bMost ? aMost : bMost;
    const most = operator === "*" ? aMost * bMost : operator === "+" || operator === "-" ? aMost + bMost : shrunk;
    const { integers, divide } = this.dialect;
    // A product of overflowed numbers keeps its sign and stays huge, until it passes the largest double.
    const staysHuge = operator === "*" ? most < 2n ** 1000n : !this.overflows(a, b);
    if (integers && !(integers.overflowToDouble ? staysHuge : largest([a, b, { ...a, most }]) <= integers.most))
      lose(OVERFLOW);

    const isWide = [a, b].some((each) => each.isWide || each.type === "number");
    const [left, right] = isWide ? [a, b] : x === undefined ? [this.widened(a), b] : [a, this.widened(b)];
    const type = operator !== "/" && (a.type === "number" || b.type === "number") ? "number" : "integer";
    return { sql: bracketed(left.sql, operator === "/" ? divide : operator, right.sql), type, most, isWide: true };
  }
}
