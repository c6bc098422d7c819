import * as z from "zod";
import { digits, plural } from "../../findings/words.js";
import { countsOf, sampledLines, type ColumnPair, type Comparison } from "./comparison.js";
import { exchangeOf, exchangeWithKey, inNearlyAll, type MatchedColumn, type Showing } from "./exchanges.js";
import { LEAST_ROWS, type Guard, type Trip } from "./guard.js";
import { valueReader } from "./values.js";

const options = {
  /**
   * Trips when, in nine of ten rows matched by primary key, two columns exchanged their values, or one grew or shrank
   * twentyfold or more. Default: true.
   */
  rewrittenColumn: z.boolean().optional(),
};

const LEAST_FACTOR = 20;
/** Allows for the rounding of doubles, so that exactly twentyfold trips. */
const ROUNDING = 1 - 1e-9;

function numberOf(value: string): number {
  return /^-?[\d.]/.test(value) ? Number(value) : NaN;
}

/** Undefined for a column in which too few cells changed for it to have been rewritten. */
function matchedColumn(comparison: Comparison, pair: ColumnPair): MatchedColumn | undefined {
  const { matched } = comparison;
  const changed = matched.filter(([was, now]) => was.cells[pair.before] !== now.cells[pair.after]);
  if (changed.length < LEAST_ROWS) return undefined;
  const [readBefore, readAfter] = countsOf(comparison, pair).map((counts) => valueReader(counts, pair.column));
  const before = matched.map(([{ cells }]) => readBefore!(cells[pair.before]!));
  const after = matched.map(([, { cells }]) => readAfter!(cells[pair.after]!));
  return { pair, before, after, numbersBefore: before.map(numberOf), numbersAfter: after.map(numberOf) };
}

function tripOf(
  comparison: Comparison,
  pair: ColumnPair,
  { rows, of }: Showing,
): Omit<Trip, "from" | "to" | "message"> {
  const isSample = [comparison.before, comparison.after].some(({ sampledBelow }) => sampledBelow < Infinity);
  const detail = `That is so in ${digits(rows.length)} of ${plural(of, "row")} ${isSample ? "sampled" : "compared"}.`;
  return { column: pair.label, detail, count: rows.length, locations: sampledLines(comparison, rows, pair.after) };
}

function exchangeTrip(comparison: Comparison, a: ColumnPair, b: ColumnPair, showing: Showing): Trip {
  const message = `${a.label} and ${b.label} have exchanged their values`;
  return {
    ...tripOf(comparison, a, showing),
    partner: b.label,
    from: [a.label, b.label],
    to: [b.label, a.label],
    message,
  };
}

function scaleTrip(comparison: Comparison, { pair, numbersBefore, numbersAfter }: MatchedColumn): Trip | undefined {
  const ratios = numbersAfter.map((now, at) => Math.abs(now / numbersBefore[at]!));
  // A null or a zero says nothing of a unit.
  const tells = (ratio: number): boolean => ratio > 0 && ratio < Infinity;
  const telling = ratios.filter(tells).sort((a, b) => a - b);
  const median = telling[telling.length >> 1] ?? 1;
  const factorOf = (ratio: number): number => (median > 1 ? ratio : 1 / ratio);
  const showing = inNearlyAll(comparison, (at) =>
    tells(ratios[at]!) ? factorOf(ratios[at]!) >= LEAST_FACTOR * ROUNDING : undefined,
  );
  if (!showing) return undefined;
  const factor = digits(Number(factorOf(median).toPrecision(2)));
  const message = `${pair.label}: values are about ${factor} times ${median > 1 ? "larger" : "smaller"}, as in another unit`;
  return { ...tripOf(comparison, pair, showing), from: 1, to: Number(median.toPrecision(2)), message };
}

function keyTrips(comparison: Comparison): Trip[] {
  const { columns, after, matched } = comparison;
  if (matched.length * 2 >= after.sample.length) return [];
  const keys = columns.filter((pair) => after.key.includes(pair.after));
  for (const key of keys) {
    for (const other of columns.filter((pair) => pair !== key)) {
      const showing = exchangeWithKey(comparison, key, other);
      if (showing) return [exchangeTrip(comparison, key, other, showing)];
    }
  }
  return [];
}

export const rewrittenColumnGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["type_mismatch", "range_violation"],

  inFile(comparison): Trip[] {
    const trips = keyTrips(comparison);
    const open = comparison.columns.flatMap((pair) => matchedColumn(comparison, pair) ?? []);
    // An exchange comes first, since it also makes each of its columns grow or shrink.
    for (let column; (column = open.shift());) {
      let trip: Trip | undefined;
      for (const [at, other] of open.entries()) {
        const showing = exchangeOf(comparison, column, other);
        if (!showing) continue;
        trip = exchangeTrip(comparison, column.pair, other.pair, showing);
        open.splice(at, 1);
        break;
      }
      trip ??= scaleTrip(comparison, column);
      if (trip) trips.push(trip);
    }
    return trips;
  },
};
