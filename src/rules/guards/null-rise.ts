import * as z from "zod";
import type { Location } from "../../findings/finding.js";
import { sumTallies, type Tally } from "../../findings/tally.js";
import { digits, plural } from "../../findings/words.js";
import type { ColumnCounts } from "../../stats/counts.js";
import { exceeds, type Share } from "../limit.js";
import { countsOf, headerLine, sampledLines, type ColumnPair, type Comparison } from "./comparison.js";
import { LEAST_ROWS, percent, type Guard, type Trip } from "./guard.js";
import { isBlank, total } from "./values.js";
import { shareSchema } from "../tolerance-options.js";

const options = {
  /** Trips when a column's share of nulls rises by more than this many points. Default: `"20%"`. */
  nullRise: z.union([shareSchema, z.literal(false)], 'a share such as "20%", or false').optional(),
};

/** Words such as `NA` count, or a text column could go blank unseen, and a new word for null would trip. */
function blanksIn({ nulls, missing, absent, classes }: ColumnCounts): Tally[] {
  const withoutValue = classes.filter((tally) => isBlank(tally) || tally.cellClass.mark === "failed");
  return [nulls, missing, ...(absent ? [absent] : []), ...withoutValue];
}

/** Rows that had a value are shown where a key finds them, since the first nulls may be old ones. */
function firstLines(comparison: Comparison, pair: ColumnPair, blanks: readonly Tally[]): Location[] {
  const all = countsOf(comparison, pair).flatMap(blanksIn);
  const texts = new Set(all.flatMap(({ locations }) => locations.map(({ value = "" }) => value)));
  const emptied = comparison.matched.flatMap(([before, after]) =>
    texts.has(after.cells[pair.after]!) && !texts.has(before.cells[pair.before]!) ? after : [],
  );
  if (emptied.length > 0) return sampledLines(comparison, emptied, pair.after);
  return sumTallies(blanks, comparison.examples).locations;
}

/** The trip, but for its lines, of a column that now has `nulls` nulls. Undefined within the limit. */
function riseIn(
  { before, after }: Comparison,
  pair: Omit<ColumnPair, "after">,
  nulls: number,
  limit: Share,
): Omit<Trip, "locations"> | undefined {
  const [rowsBefore, rows] = [before.stats.rows, after.stats.rows];
  const nullsBefore = total(blanksIn(before.stats.columns[pair.before]!));
  const count = Math.round(nulls - (nullsBefore * rows) / rowsBefore);
  // Both shares over one denominator, so that a rise of exactly the limit does not trip.
  const rise = BigInt(nulls) * BigInt(rowsBefore) - BigInt(nullsBefore) * BigInt(rows);
  if (!(count >= LEAST_ROWS && exceeds(limit, rise, BigInt(rows) * BigInt(rowsBefore)))) return undefined;
  const [from, to] = [nullsBefore / rowsBefore, nulls / rows];
  return {
    column: pair.label,
    from: Number(from.toFixed(4)),
    to: Number(to.toFixed(4)),
    message: `${pair.label}: nulls rose from ${percent(from)} to ${percent(to)}`,
    detail: `They were ${digits(nullsBefore)} of ${plural(rowsBefore, "row")}, and are ${digits(nulls)} of ${digits(rows)}.`,
    count,
  };
}

export const nullRiseGuard: Guard<typeof options> = {
  options,
  usual: "20%",
  reportedBy: [
    "nullable_changed",
    "optional_changed",
    "null_not_allowed",
    "type_changed",
    "type_mismatch",
    "ragged_row",
  ],
  followsFrom: ["raggedRows", "rewrittenColumn"],

  inFile: (comparison, limit) => [
    ...comparison.columns.flatMap((pair): Trip[] => {
      const blanks = blanksIn(countsOf(comparison, pair)[1]);
      const trip = riseIn(comparison, pair, total(blanks), limit as Share);
      return trip ? [{ ...trip, locations: firstLines(comparison, pair, blanks) }] : [];
    }),
    // An optional column is null in a file that lacks it.
    ...comparison.lost.flatMap((pair): Trip[] => {
      const trip = riseIn(comparison, pair, comparison.after.stats.rows, limit as Share);
      const detail = "The file no longer has this column.";
      return trip ? [{ ...trip, detail, locations: [headerLine(comparison)] }] : [];
    }),
  ],
};
