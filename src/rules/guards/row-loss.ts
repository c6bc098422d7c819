import * as z from "zod";
import { digits, listed, plural } from "../../findings/words.js";
import { unitOf } from "../../input/options.js";
import { exceeds, type Limit } from "../limit.js";
import { headerLine, type Comparison } from "./comparison.js";
import { LEAST_ROWS, percent, type Guard, type Trip } from "./guard.js";
import { countSchema, shareSchema } from "../tolerance-options.js";

const options = {
  /** Trips when rows fall by more than this share or count, and always when none is left. Default: `"10%"`. */
  rowLoss: z.union([shareSchema, countSchema, z.literal(false)], 'a share such as "10%", a count, or false').optional(),
};

export function isTooMany(limit: Limit, from: number, to: number): boolean {
  if (to >= from) return false;
  return to === 0 || (exceeds(limit, from - to, from) && (typeof limit === "number" || from - to >= LEAST_ROWS));
}

function fall(from: number, to: number): string {
  return `Rows fell from ${digits(from)} to ${digits(to)} (${to === 0 ? "none is left" : `down ${percent(1 - to / from)}`})`;
}

/** Says where rows that are gone used to be. With no key an edited row is gone too, so many edits hide the place. */
function goneFrom({ before, after, examples }: Comparison): string | undefined {
  if (before.key.length !== after.key.length || after.stats.rows === 0) return undefined;
  const present = new Set(after.sample.map(({ hash }) => hash));
  const known = before.sample.filter(({ hash }) => hash < after.sampledBelow);
  const gone = known.filter(({ hash }) => !present.has(hash));
  const lostShare = 1 - after.stats.rows / before.stats.rows;
  if (gone.length === 0 || (before.key.length === 0 && gone.length > 1.5 * lostShare * known.length)) return undefined;
  const { format } = before.stats.source;
  const isOneLine = format === "json" && before.sample.every(({ line }) => line === before.stats.line);
  const lines = gone.slice(0, examples).map(({ line, row }) => String(isOneLine ? row : line));
  const isWhole = known.length === before.stats.rows;
  const unit = isOneLine ? "row" : unitOf(format);
  const place = `${unit}${lines.length === 1 ? "" : "s"} ${listed(lines, examples)}`;
  return `${isWhole ? "The first" : "Some"} of the rows that are gone stood at ${place}.`;
}

export const rowLossGuard: Guard<typeof options> = {
  options,
  usual: "10%",
  reportedBy: [],

  inFile(comparison, limit): Trip[] {
    const [from, to] = [comparison.before.stats.rows, comparison.after.stats.rows];
    const trip = { from, to, count: from - to, locations: [headerLine(comparison)] };
    // A new file may be of any size.
    if (comparison.isNew) return to === 0 ? [{ ...trip, message: "A new file has no rows" }] : [];
    return isTooMany(limit as Limit, from, to)
      ? [{ ...trip, message: fall(from, to), detail: goneFrom(comparison) }]
      : [];
  },

  // New files make up for removed ones, so that a window of the latest files can roll on.
  inDataset({ rowsBefore: from, removed, rowsAdded, examples }, limit): Trip[] {
    const to = from - removed.reduce((sum, { rows }) => sum + rows, 0) + rowsAdded;
    if (!isTooMany(limit as Limit, from, to)) return [];
    const detail = `${plural(removed.length, "file is", "files are")} gone.`;
    const locations = removed.slice(0, examples).map(({ file }) => ({ file }));
    return [{ from, to, count: from - to, message: fall(from, to), detail, locations }];
  },
};
