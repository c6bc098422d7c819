import * as z from "zod";
import type { ColumnDeclaration } from "../../contract/declarations.js";
import { boundValue, type DeclarationProblem } from "../../contract/declared-values.js";
import type { Column } from "../../contract/document.js";
import { boundsByCount, type Bound } from "../../contract/tolerances.js";
import { compareValues } from "../../values/format.js";
import { isNumeric, type ColumnType } from "../../values/types.js";
import { cellCheck, outside } from "./cell-check.js";
import { directionOf, type Direction } from "../direction.js";
import type { CheckContext, ColumnRule, RowCheck, TypedBatch } from "../rule.js";
import { EXACT, marginOf, NEAR, NULL, orderNumber, AS_WRITTEN } from "../rows/order.js";
import { hasOrderNumbers } from "../rows/vector.js";

const bound = z.union([z.number(), z.string().min(1)], "a number, or a string such as a date");
const storedBound = z.union([z.number(), z.string()]).optional();

const options = {
  /** The least value allowed. Write dates, times and very large integers as strings, in the plain spelling. */
  minimum: bound.optional(),
  /** The greatest value allowed. Write dates, times and very large integers as strings, in the plain spelling. */
  maximum: bound.optional(),
};

function boundProblem(given: number | string, type: ColumnType | undefined): string | undefined {
  const expected = (what: string): string => `expected ${what}, got ${JSON.stringify(given)}`;
  if (type === undefined) return expected("a number, or an ISO 8601 date or time");
  if (type === "string" || type === "boolean") return `cannot apply to a ${type}; it needs a number, a date or a time`;
  if (boundValue(type, given) === undefined) return expected(isNumeric(type) ? "a number" : `an ISO 8601 ${type}`);
  if (type === "integer" && Number.isInteger(given) && !Number.isSafeInteger(given))
    return "is past 2^53, where a JavaScript number loses digits; write it as a string";
  return undefined;
}

function problems(set: Pick<ColumnDeclaration, keyof typeof options>, type?: ColumnType): DeclarationProblem[] {
  const found = (["minimum", "maximum"] as const).flatMap((field) => {
    const message = set[field] === undefined ? undefined : boundProblem(set[field], type);
    return message ? [{ field, message }] : [];
  });
  if (found.length > 0 || !type || set.minimum === undefined || set.maximum === undefined) return found;
  return compareValues(type, boundValue(type, set.minimum)!, boundValue(type, set.maximum)!) > 0
    ? [{ field: "minimum", message: `${set.minimum} is above the maximum, ${set.maximum}` }]
    : [];
}

function hasRange({ minimum, maximum }: Column): boolean {
  return minimum !== undefined || maximum !== undefined;
}

/** Undefined when a bound is too fine for an order number. */
function quickTest(column: Column, low: string | undefined, high: string | undefined): RowCheck["testBatch"] {
  const least = low === undefined ? -Infinity : orderNumber(column, low);
  const most = high === undefined ? Infinity : orderNumber(column, high);
  if (!hasOrderNumbers(column) || Number.isNaN(least) || Number.isNaN(most)) return undefined;
  return (batch) => testOutside(batch, column.index, least, most);
}

function testOutside({ cells: { count }, vector, test }: TypedBatch, index: number, least: number, most: number): void {
  const { kinds, numbers } = vector(index);
  for (let at = 0; at < count; at++) {
    const number = numbers[at]!;
    const kind = kinds[at]!;
    if (kind === AS_WRITTEN || kind === EXACT) {
      if (number < least || number > most) test(at);
    } else if (kind === NEAR ? !(Math.min(number - least, most - number) > marginOf(number)) : kind !== NULL) test(at);
  }
}

function boundsCheck(column: Column, bounds: readonly Bound[], context: CheckContext): RowCheck {
  const { type } = column;
  const [minimum, maximum] = (["minimum", "maximum"] as const).map((side) =>
    bounds.includes(side) ? column[side] : undefined,
  );
  const [low, high] = [minimum, maximum].map((given) => (given === undefined ? undefined : boundValue(type, given)));
  return cellCheck(column, context, {
    code: "range_violation",
    constraints: bounds,
    bound: boundsByCount(column).length > 1 ? bounds[0] : undefined,
    failure: outside("below the minimum of", minimum, "above the maximum of", maximum),
    testBatch: quickTest(column, low, high),
    // NaN is within no range.
    holds: (_, value) =>
      value !== "NaN" &&
      (low === undefined || compareValues(type, value, low) >= 0) &&
      (high === undefined || compareValues(type, value, high) <= 0),
  });
}

export const rangeRule: ColumnRule<typeof options> = {
  place: "column",
  options,
  fields: { minimum: storedBound, maximum: storedBound },
  problems,
  storedProblems: (column) => problems(column, column.type),
  needsOneFormat: hasRange,

  check: (column, context) => boundsByCount(column).map((bounds) => boundsCheck(column, bounds, context)),

  compare(before, after, field: keyof typeof options): Direction {
    const [from, to] = [boundValue(after.type, before[field]!), boundValue(after.type, after[field]!)];
    if (from === undefined || to === undefined) return "incompatible";
    const outward = compareValues(after.type, to, from) * (field === "minimum" ? -1 : 1);
    return directionOf(outward > 0, outward < 0);
  },
};
