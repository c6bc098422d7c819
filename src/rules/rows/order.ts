// What is known of a cell from its bytes, and the doubles that stand for numbers, dates and times when they are compared.
import type { Column } from "../../contract/document.js";
import { isNumeric } from "../../values/types.js";

/** A rule must ask `cellReader`. */
export const UNSETTLED = 0;
export const NULL = 1;
// The kinds from here on have an order number, if their column has those.
/** Its value is written in it, perhaps before a `Z` or trailing zeros. Its order number is exact. */
export const AS_WRITTEN = 2;
/** Its order number is exact, but it is written otherwise than its value. */
export const EXACT = 3;
/** Its order number is rounded. */
export const NEAR = 4;

/** Decimals of up to 15 digits that differ are different doubles. */
export const MOST_DIGITS = 15;
/** More than the relative errors of two `NEAR` numbers together. */
const ROUNDING = 1e-14;

/** Writes the order number of a cell into `numbers[at]`, and returns `EXACT` or `NEAR`; or else `UNSETTLED`. */
export type OrderReader = (bytes: Uint8Array, start: number, end: number, numbers: Float64Array, at: number) => number;

/** The exact order number of a value, or NaN if it has none. That of a moment is its digits: 20240131123000. */
export function orderNumber({ type }: Column, value: string): number {
  const digits = value.replace(/\D/g, "");
  if (isNumeric(type)) return /^-?[\d.]+$/.test(value) && digits.length <= MOST_DIGITS ? Number(value) : NaN;
  if (type === "time") return /^\d\d:\d\d:\d\d$/.test(value) ? Number(digits) : NaN;
  return /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d)?$/.test(value) ? Number(digits.padEnd(14, "0")) : NaN;
}

/** By how much another order number must differ from a rounded one for their order to be sure. */
export function marginOf(near: number): number {
  return Math.abs(near) * ROUNDING;
}
