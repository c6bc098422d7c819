// How alike the values of an earlier column and a later one are.
import { digits } from "../../findings/words.js";
import { FEWEST_VALUES, type Pair, type Value } from "./samples.js";

export interface Likeness {
  /** From 0, for the same values, to 1, for values that have nothing in common. */
  distance: number;
  /** Whether they are too alike for chance. */
  isMatch: boolean;
  /** Whether most values are equal, and not merely close. */
  isExact: boolean;
  /** The counts behind it, such as `equal in 8 of 10 rows compared`. It quotes no cell. */
  measure: string;
}

/** Prices move about this far in a year. */
const FARTHEST_MATCH = 0.3;
/** Small integers occur in many columns, so only this many in common say anything. */
const FEWEST_SHARED_NUMBERS = 10;
/** Rows are paired wrongly at these shares of their count apart, to learn how alike two columns are by chance. */
const SHIFTS = [0.23, 0.37, 0.5, 0.61, 0.79];

function gap(a: Value, b: Value): number {
  if (a === b) return 0;
  if (typeof a !== "number" || typeof b !== "number") return 1;
  return Math.min(1, Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b)));
}

function mean(numbers: readonly number[]): number {
  return numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
}

/** Undefined when too few of the rows have a value in both columns. */
export function likenessInRows(before: Value[], after: Value[], matched: readonly Pair[]): Likeness | undefined {
  const rows = matched.filter(([was, is]) => before[was] !== undefined && after[is] !== undefined);
  if (rows.length < FEWEST_VALUES) return undefined;
  const gapsAt = (shift: number): number[] =>
    rows.map(([was], at) => gap(before[was], after[rows[(at + shift) % rows.length]![1]]));
  const byChance = (): number => mean(SHIFTS.map((share) => mean(gapsAt(Math.round(share * rows.length)))));
  const gaps = gapsAt(0).sort((a, b) => a - b);
  const [distance, equal, median] = [mean(gaps), gaps.lastIndexOf(0) + 1, gaps[gaps.length >> 1]!];
  // Columns that hold one value throughout are equal by chance too, so they match nothing.
  const isMatch = distance <= FARTHEST_MATCH && distance < byChance() / 2;
  const isExact = median === 0;
  const measure =
    isExact || median === 1
      ? `equal in ${digits(equal)} of ${digits(rows.length)} rows compared`
      : `typically ${median < 0.01 ? "under 1" : Math.round(median * 100)}% apart in ${digits(rows.length)} rows compared`;
  return { distance, isMatch, isExact, measure };
}

/** For versions whose rows cannot be matched. Undefined unless most values are shared, since other rows prove nothing. */
export function likenessOfSets(before: Value[], after: Value[]): Likeness | undefined {
  const [was, now] = [before, after].map((values) => new Set(values.filter((value) => value !== undefined)));
  const shared = [...was!].filter((value) => now!.has(value));
  const fewest = shared.every((value) => typeof value === "number") ? FEWEST_SHARED_NUMBERS : FEWEST_VALUES;
  if (shared.length < Math.max(fewest, (1 - FARTHEST_MATCH) * was!.size, now!.size / 4)) return undefined;
  const measure = `${digits(shared.length)} of ${digits(was!.size)} different values recur`;
  return {
    distance: 1 - shared.length / (was!.size + now!.size - shared.length),
    isMatch: true,
    isExact: true,
    measure,
  };
}

/** Whether the column of a pair that was the smaller is now the larger, in nine rows of ten. */
export function haveChangedOrder(
  before: [Value[], Value[]],
  after: [Value[], Value[]],
  matched: readonly Pair[],
): boolean {
  const order = ([a, b]: [Value[], Value[]], row: number): number =>
    typeof a[row] === "number" && typeof b[row] === "number" ? Math.sign(a[row] - b[row]) : 0;
  const signs = matched.map(([was, is]) => order(before, was) * order(after, is)).filter((sign) => sign !== 0);
  return signs.length >= FEWEST_VALUES && signs.filter((sign) => sign < 0).length >= 0.9 * signs.length;
}
