import type { DecimalMark } from "../../stats/counts.js";
import type { Reading } from "../../values/cell-class.js";
import type { Convention } from "../../values/format.js";
import { follows } from "../fit.js";

/** Cells that can all be read in the same ways. */
export interface Group {
  count: number;
  readings: readonly Reading[];
}

export interface Clues {
  /** The conventions that the contract already records. They win a tie. */
  known: readonly Convention[];
  likelyDecimalMarks: readonly DecimalMark[];
  /** Whether the column is declared to hold whole numbers. */
  whole: boolean;
}

// Below this share, `2,2` in a file that suggests a decimal point is more likely a list than a decimal comma.
const LEAST_DECIMAL_COMMA_SHARE = 0.2;

function total(groups: readonly Group[]): number {
  return groups.reduce((sum, group) => sum + group.count, 0);
}

/** The conventions that read the most cells. Those that tie are rivals only if they read the same cells. */
function best(groups: readonly Group[], candidates: readonly Convention[], known: readonly Convention[]): Convention[] {
  const read = new Map(
    candidates.map((each) => [each, groups.filter(({ readings }) => readings.some((r) => follows(r, each)))]),
  );
  // While some cell fits only the recorded convention, it stays, and the other cells are bad values, however many.
  const readOnlyBy = (convention: Convention, group: Group): boolean =>
    candidates.every((other) => other === convention || !read.get(other)!.includes(group));
  const needed = candidates.filter((each) => known.includes(each) && read.get(each)!.some((g) => readOnlyBy(each, g)));
  if (needed.length === 1) return needed;
  const most = Math.max(...[...read.values()].map(total));
  const tied = candidates.filter((each) => total(read.get(each)!) === most);
  const preferred = tied.some((each) => known.includes(each)) ? tied.filter((each) => known.includes(each)) : tied;
  const first = read.get(preferred[0]!)!;
  return preferred.filter((each) => read.get(each)!.every((group) => first.includes(group)));
}

/** Day first or month first, for the whole column. Both when nothing decides. */
export function dateConventions(groups: readonly Group[], { known }: Clues): Convention[] {
  const winners = best(groups, ["mdy", "dmy", "ymd"], known);
  // A two-digit year in front is rare, and would rival most dates, so it counts only when nothing else fits.
  return winners.length > 1 ? winners.filter((each) => each !== "ymd") : winners;
}

/** A decimal point or a decimal comma, for the whole column. Both when nothing decides. */
export function numberConventions(all: readonly Group[], clues: Clues): Convention[] {
  const { known, likelyDecimalMarks, whole } = clues;
  const groups = all.filter(({ readings }) => readings.some((reading) => reading.format.kind === "number"));
  const typeUnder = (group: Group, convention: Convention): string | undefined =>
    group.readings.find((reading) => reading.format.kind === "number" && follows(reading, convention))?.type;
  const deciding = groups.filter((group) => typeUnder(group, "point") !== typeUnder(group, "comma"));
  const rare = total(deciding) < LEAST_DECIMAL_COMMA_SHARE * total(groups);
  if (rare && likelyDecimalMarks.includes("point") && !known.includes("comma")) return ["point"];

  const winners = best(groups, ["point", "comma"], known);
  if (winners.length === 1 || (known.includes("point") && known.includes("comma"))) return winners;
  // `1.234` is a plain number, except in a file that suggests a decimal comma.
  const plain = deciding.every(({ readings }) => readings.some(({ format }) => format.style?.group === null));
  if (deciding.length === 0 || (plain && !likelyDecimalMarks.includes("comma"))) return ["point"];
  const keepingWhole = winners.filter((each) => deciding.every((group) => typeUnder(group, each) === "integer"));
  return whole ? [keepingWhole[0] ?? "point"] : winners;
}
