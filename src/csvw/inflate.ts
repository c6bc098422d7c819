import type { Temporal } from "temporal-polyfill";
import { canonicalDecimal } from "../values/decimal.js";
import type { Literal } from "./cell.js";
import { familyOf, INTEGERS, unaliased } from "./datatypes/builtin.js";
import { momentParser, offsetText } from "./datatypes/moments.js";
import { isSpecial, toNumber } from "./datatypes/numbers.js";
import type { Inflated, Scalar } from "./table/types.js";

export type Inflater = (literal: Literal | null) => Inflated;

/** A double holds every decimal of this many digits without loss. */
const SAFE_DIGITS = 15;

function numberOrDigits(text: string, whole: boolean): number | string {
  const number = Number(text);
  if (text.length <= SAFE_DIGITS && !text.includes("e") && !text.includes("E")) return number;
  const digits = canonicalDecimal(text);
  return (whole ? Number.isSafeInteger(number) : canonicalDecimal(String(number)) === digits) ? number : digits;
}

/** Gives the plain JavaScript values of a datatype's literals. */
export function valueMaker(base: string): (literal: Literal | null) => Scalar {
  const [numeric, whole] = [familyOf(base) === "number", INTEGERS.has(base)];
  return (literal) => {
    if (literal === null) return null;
    const { kind, text } = literal;
    if (kind === "boolean") return text === "true";
    if (kind === "number") return numberOrDigits(text, whole);
    return kind === "other" && numeric && isSpecial(text) ? toNumber(text) : text;
  };
}

function momentMaker(base: string, temporal: typeof Temporal): (text: string) => Inflated {
  const parse = momentParser(base);
  return (text) => {
    const { year, month, day, hour, minute, second, fraction = "", offset } = parse(text)!;
    const [millisecond, microsecond, nanosecond] = [0, 3, 6].map((at) => +fraction.slice(at, at + 3).padEnd(3, "0"));
    const time = { hour, minute, second, millisecond, microsecond, nanosecond };
    if (base === "time") return temporal.PlainTime.from(time);
    if (base === "date") return new temporal.PlainDate(year!, month!, day!);
    if (base === "gMonthDay") return new temporal.PlainMonthDay(month!, day!);
    if (base === "gYearMonth") return new temporal.PlainYearMonth(year!, month!);
    // Temporal has no type for a year, a month or a day alone.
    if (hour === undefined) return (year ?? month ?? day)!;
    const local = new temporal.PlainDate(year!, month!, day!).toPlainDateTime(time);
    return offset === undefined ? local : local.toZonedDateTime(offset === 0 ? "UTC" : offsetText(offset));
  };
}

/** Gives the `inflatedValue` of a datatype's literals. Temporal is loaded only for a datatype that needs it. */
export async function inflater(base: string): Promise<Inflater> {
  const [valueOf, family] = [valueMaker(base), familyOf(base)];
  if (family !== "temporal" && family !== "duration") {
    return (literal) => {
      const value = valueOf(literal);
      const big = typeof value === "string" && literal!.kind === "number" && INTEGERS.has(base);
      return big ? BigInt(literal!.text) : value;
    };
  }
  const { Temporal: temporal } = await import("temporal-polyfill");
  const make =
    family === "temporal"
      ? momentMaker(unaliased(base), temporal)
      : (text: string): Inflated => temporal.Duration.from(text.replace(/(\.\d{9})\d+/, "$1"));
  return (literal) => {
    if (literal?.kind !== "other") return valueOf(literal);
    try {
      return make(literal.text);
    } catch (error) {
      // XML Schema has years and durations beyond Temporal's range.
      if (error instanceof RangeError) return literal.text;
      throw error;
    }
  };
}
