import { canonicalDecimal, compareDecimals, scientific } from "../../values/decimal.js";
import { INTEGERS } from "./builtin.js";
import type { ValueSpace } from "./value-space.js";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const FLOATING = /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|[+-]?INF|NaN)$/;

/** Whether the lexical form of a number is NaN or an infinity. */
export function isSpecial(text: string): boolean {
  return text === "NaN" || text.endsWith("INF");
}

/** The nearest JavaScript number to a lexical form. */
export function toNumber(text: string): number {
  return Number(text.endsWith("INF") ? text.replace("INF", "Infinity") : text);
}

function floatingSpace(round: (value: number) => number): ValueSpace {
  const valueOf = (text: string): number => round(toNumber(text));
  return {
    read: (text) => (FLOATING.test(text) ? text : undefined),
    canonical: (text) => (isSpecial(text) ? text.replace("+", "") : scientific(text)),
    key: (text) => String(valueOf(text)),
    compareWith: (bound) => {
      const limit = valueOf(bound);
      return (text) => (valueOf(text) === limit ? 0 : valueOf(text) - limit);
    },
  };
}

export function numberSpace(base: string): ValueSpace {
  if (base === "double") return floatingSpace((value) => value);
  if (base === "float") return floatingSpace(Math.fround);
  const exact: Pick<ValueSpace, "key" | "compareWith"> = {
    key: canonicalDecimal,
    compareWith: (bound) => (text) => compareDecimals(text, bound),
  };
  if (base === "decimal") {
    return {
      ...exact,
      read: (text) => (DECIMAL.test(text) ? text : undefined),
      // The Model's own example expands the decimal 5 to 5.0.
      canonical: (text) => canonicalDecimal(text).replace(/^-?\d+$/, "$&.0"),
    };
  }
  const [least, greatest] = INTEGERS.get(base) ?? [];
  const inRange = (text: string): boolean =>
    (least === undefined || compareDecimals(text, least) >= 0) &&
    (greatest === undefined || compareDecimals(text, greatest) <= 0);
  return {
    ...exact,
    read: (text) => (INTEGER.test(text) && inRange(text) ? text : undefined),
    canonical: canonicalDecimal,
  };
}
