import type { FileError } from "./errors.js";
import type { Finding, Location } from "./finding.js";
import { compareText } from "./words.js";

/** An exact count of something, and where it first happened. */
export interface Tally {
  count: number;
  locations: Location[];
}

export const DEFAULT_EXAMPLES: number = 5;
const LONGEST_VALUE = 200;

export function emptyTally(): Tally {
  return { count: 0, locations: [] };
}

/** A cell as a finding shows it. The copy lets go of the larger text that the cell may be a slice of. */
export function example(text: string): string {
  if (text.length <= LONGEST_VALUE) return ` ${text}`.slice(1);
  const points = Array.from(text.slice(0, 2 * LONGEST_VALUE + 1));
  return points.slice(0, LONGEST_VALUE).join("") + (points.length > LONGEST_VALUE ? "…" : "");
}

export function sumTallies(tallies: readonly Tally[], most: number): Tally {
  const locations = tallies
    .filter((tally) => tally.locations.length > 0)
    .flatMap((tally) => tally.locations)
    .sort((a, b) => compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || (a.row ?? 0) - (b.row ?? 0));
  return { count: tallies.reduce((sum, tally) => sum + tally.count, 0), locations: locations.slice(0, most) };
}

export function findingOf(error: FileError, dataset: string | undefined): Finding {
  const { code, message, hint, file, line } = error;
  return { code, level: "error", dataset, message, hint, locations: [line === undefined ? { file } : { file, line }] };
}
