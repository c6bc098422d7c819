// Finds two columns whose values have changed places.
import type { ColumnPair, Comparison } from "./comparison.js";
import type { SampledRow } from "./sample.js";
import { isNearlyAll } from "./guard.js";

/** A column's values in the matched rows: as texts that are equal for equal values, and as numbers or NaN. */
export interface MatchedColumn {
  pair: ColumnPair;
  before: string[];
  after: string[];
  numbersBefore: number[];
  numbersAfter: number[];
}

/** The rows that show something, out of how many could. */
export interface Showing {
  rows: SampledRow[];
  of: number;
}

/** Two measures that are nearer than this share of their size often change their order by themselves. */
const LEAST_GAP = 0.1;
/** By how many times the move of an exchanged value may differ from the gap, since both may also have drifted. */
const MOVE_FACTOR = 4;

function medianOf(numbers: readonly number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1]!;
}

/** The matched rows that pass a test, if nine in ten do. The test gives undefined for a row that cannot tell. */
export function inNearlyAll({ matched }: Comparison, test: (at: number) => boolean | undefined): Showing | undefined {
  const rows: SampledRow[] = [];
  let failed = 0;
  for (let at = 0; at < matched.length && failed * 10 <= matched.length; at++) {
    const outcome = test(at);
    if (outcome) rows.push(matched[at]![1]);
    else if (outcome === false) failed++;
  }
  const isSure = failed * 10 <= matched.length && isNearlyAll(rows.length, rows.length + failed);
  return isSure ? { rows, of: rows.length + failed } : undefined;
}

/** Values may move a little in the same update, as prices do, so an exchange of numbers need not be exact. */
export function exchangeOf(comparison: Comparison, a: MatchedColumn, b: MatchedColumn): Showing | undefined {
  const exact = inNearlyAll(comparison, (at) =>
    a.before[at] === b.before[at] ? undefined : a.after[at] === b.before[at] && b.after[at] === a.before[at],
  );
  if (exact) return exact;
  const gaps: number[] = [];
  // How far each value went towards the other one, where 1 is all the way.
  const [movesA, movesB]: [number[], number[]] = [[], []];
  let [near, risen] = [0, 0];
  const crossed = inNearlyAll(comparison, (at) => {
    const [wasA, wasB, nowA, nowB] = [
      a.numbersBefore[at]!,
      b.numbersBefore[at]!,
      a.numbersAfter[at]!,
      b.numbersAfter[at]!,
    ];
    if (wasA === wasB || Number.isNaN(wasA + wasB + nowA + nowB)) return undefined;
    if (Math.sign(nowA - nowB) !== Math.sign(wasB - wasA)) return false;
    const [own, cross] = [Math.abs(nowA - wasA) + Math.abs(nowB - wasB), Math.abs(nowA - wasB) + Math.abs(nowB - wasA)];
    gaps.push(Math.abs(wasA - wasB) / Math.max(Math.abs(wasA), Math.abs(wasB)));
    movesA.push((nowA - wasA) / (wasB - wasA));
    movesB.push((nowB - wasB) / (wasA - wasB));
    if (cross * 5 < own) near++;
    if (wasA < wasB) risen++;
    return true;
  });
  if (!crossed || isNearlyAll(near, crossed.of)) return crossed;
  // Values that moved far must have kept one order, as a low and a high do, and now keep the opposite one. Both must
  // have moved by about the gap between them, or one has merely overtaken the other.
  const keptOrder = isNearlyAll(Math.max(risen, gaps.length - risen), crossed.of);
  const bothMoved = [movesA, movesB].map(medianOf).every((move) => move >= 1 / MOVE_FACTOR && move <= MOVE_FACTOR);
  return keptOrder && bothMoved && medianOf(gaps) >= LEAST_GAP ? crossed : undefined;
}

/** When the key itself changed places with a column, no row matches by key. Pairs of cells find the rows then. */
export function exchangeWithKey(comparison: Comparison, key: ColumnPair, other: ColumnPair): Showing | undefined {
  const { before, after } = comparison;
  const earlier = new Map(before.sample.map(({ cells }) => [cells[key.before], cells[other.before]]));
  const found = after.sample.filter(({ cells }) => earlier.has(cells[other.after]));
  const rows = found.filter(({ cells }) => earlier.get(cells[other.after]) === cells[key.after]);
  const differs = ({ cells }: SampledRow): boolean => cells[key.after] !== cells[other.after];
  return isNearlyAll(rows.filter(differs).length, found.length) ? { rows, of: found.length } : undefined;
}
