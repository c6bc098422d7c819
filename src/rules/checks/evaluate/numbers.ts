// Exact arithmetic. A number stays the canonical decimal that it was read as until it is calculated with.
import { compareCanonical } from "../../../values/decimal.js";

/** `over` is positive, or zero for the infinities and NaN, which are 1, -1 and 0 over zero. */
interface Fraction {
  top: bigint;
  over: bigint;
}

export type Exact = string | Fraction;

const NOT_FINITE: Record<string, Fraction> = {
  Infinity: { top: 1n, over: 0n },
  "-Infinity": { top: -1n, over: 0n },
  NaN: { top: 0n, over: 0n },
};
const MOST_PLACES = 1000;
const SHOWN_PLACES = 12;
const LONGEST_DENOMINATOR = 10n ** 300n;
const SMALL_POWERS = Array.from({ length: 32 }, (_, power) => 10n ** BigInt(power));

function tenTo(power: number): bigint {
  return SMALL_POWERS[power] ?? 10n ** BigInt(power);
}

function fractionOf(number: Exact): Fraction {
  if (typeof number !== "string") return number;
  const point = number.indexOf(".");
  if (point < 0)
    return number.charCodeAt(number.length - 1) > 57 ? NOT_FINITE[number]! : { top: BigInt(number), over: 1n };
  const marker = number.indexOf("e");
  const end = marker < 0 ? number.length : marker;
  const top = BigInt(number.slice(0, point) + number.slice(point + 1, end));
  const places = end - point - 1 - (marker < 0 ? 0 : Number(number.slice(marker + 1)));
  return places < 0 ? { top: top * tenTo(-places), over: 1n } : { top, over: tenTo(places) };
}

function signOf(value: bigint): number {
  return value > 0n ? 1 : value < 0n ? -1 : 0;
}

/** Stands in for a fraction beside one that is not finite, where only its sign matters. */
function roughly({ top, over }: Fraction): number {
  return signOf(top) / (over === 0n ? 0 : 1);
}

/** An operation on two numbers. With an infinity or NaN, the result is the one that doubles give. */
function arithmetic(
  exact: (a: Fraction, b: Fraction) => Fraction,
  ofDoubles: (a: number, b: number) => number,
): (a: Exact, b: Exact) => Exact {
  return (a, b) => {
    const [x, y] = [fractionOf(a), fractionOf(b)];
    if (x.over !== 0n && y.over !== 0n) return exact(x, y);
    const result = ofDoubles(roughly(x), roughly(y));
    // A finite result is zero, or the remainder after dividing by an infinity.
    return result === 0 ? "0" : (NOT_FINITE[String(result)] ?? x);
  };
}

function sum(a: Fraction, b: Fraction): Fraction {
  if (a.over === b.over) return { top: a.top + b.top, over: a.over };
  // With decimals one denominator divides the other, so a long sum keeps a small one.
  const [fine, coarse] = a.over > b.over ? [a, b] : [b, a];
  if (fine.over % coarse.over === 0n)
    return { top: fine.top + coarse.top * (fine.over / coarse.over), over: fine.over };
  return { top: a.top * b.over + b.top * a.over, over: a.over * b.over };
}

type Binary = (a: Exact, b: Exact) => Exact;

export const add: Binary = arithmetic(sum, (a, b) => a + b);
export const subtract: Binary = (a, b) => add(a, negate(b));
export const multiply: Binary = arithmetic(
  (a, b) => ({ top: a.top * b.top, over: a.over * b.over }),
  (a, b) => a * b,
);
/** These two must not be given a zero on the right. A remainder has the sign of the left side. */
export const divide: Binary = arithmetic(
  (a, b) => ({ top: a.top * b.over * BigInt(signOf(b.top)), over: a.over * b.top * BigInt(signOf(b.top)) }),
  (a, b) => a / b,
);
export const remainder: Binary = arithmetic(
  (a, b) => ({ top: (a.top * b.over) % (b.top * a.over), over: a.over * b.over }),
  (a, b) => a % b,
);

export function negate(number: Exact): Exact {
  const { top, over } = fractionOf(number);
  return { top: -top, over };
}

export function isZero(number: Exact): boolean {
  return typeof number === "string" ? number === "0" : number.top === 0n && number.over !== 0n;
}

export function absolute(number: Exact): Exact {
  return fractionOf(number).top < 0n ? negate(number) : number;
}

/** As in PostgreSQL and DuckDB, NaN equals itself and is greater than every other number. */
export function compareNumbers(a: Exact, b: Exact): number {
  if (typeof a === "string" && typeof b === "string" && a !== "NaN" && b !== "NaN")
    return a === b ? 0 : compareCanonical(a, b);
  const [x, y] = [fractionOf(a), fractionOf(b)];
  if (x.over !== 0n && y.over !== 0n) return signOf(x.top * y.over - y.top * x.over);
  const rank = ({ top, over }: Fraction): number => (over !== 0n ? 0 : signOf(top) || 2);
  return rank(x) - rank(y);
}

export function floor(number: Exact): Exact {
  const { top, over } = fractionOf(number);
  return over === 0n ? number : { top: top / over - (top % over < 0n ? 1n : 0n), over: 1n };
}

export function ceil(number: Exact): Exact {
  return negate(floor(negate(number)));
}

/** Rounds half away from zero. Negative `places` round to tens, hundreds and so on. */
export function round(number: Exact, places: number): Exact {
  const { top, over } = fractionOf(number);
  if (over === 0n) return number;
  const scale = tenTo(Math.min(Math.abs(places), MOST_PLACES));
  const [scaledTop, scaledOver] = places < 0 ? [top, over * scale] : [top * scale, over];
  const whole = (2n * scaledTop + BigInt(signOf(top)) * scaledOver) / (2n * scaledOver);
  return places < 0 ? { top: whole * scale, over: 1n } : { top: whole, over: scale };
}

/** A sum of quotients has a denominator that grows with every row. Past 300 digits, it is rounded to 100 places. */
export function bounded(number: Exact): Exact {
  return typeof number !== "string" && number.over > LONGEST_DENOMINATOR ? round(number, 100) : number;
}

/** A whole number as a double, for a count of days or characters. */
export function toCount(number: Exact): number {
  if (typeof number === "string") return Number(number) || 0;
  return number.over === 0n ? roughly(number) || 0 : Number(number.top / number.over);
}

/** The same text for equal numbers. */
export function numberKey(number: Exact): string {
  const { top, over } = fractionOf(number);
  let [a, b] = [top < 0n ? -top : top, over];
  while (b !== 0n) [a, b] = [b, a % b];
  return a === 0n ? "NaN" : `${top / a}/${over / a}`;
}

/** A number as a finding shows it. One that had to be rounded ends in an ellipsis. */
export function numberText(number: Exact): string {
  if (typeof number === "string") return number;
  if (number.over === 0n) return String(roughly(number));
  const rounded = round(number, SHOWN_PLACES) as Fraction;
  const digits = String(rounded.top < 0n ? -rounded.top : rounded.top).padStart(SHOWN_PLACES + 1, "0");
  const text = `${number.top < 0n ? "-" : ""}${digits.slice(0, -SHOWN_PLACES)}.${digits.slice(-SHOWN_PLACES)}`;
  return compareNumbers(rounded, number) === 0 ? text.replace(/\.?0*$/, "") : `${text}…`;
}
