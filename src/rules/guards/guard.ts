import type { ZodRawShape } from "zod";
import type { GuardSetting } from "../../contract/declarations.js";
import type { Code } from "../../findings/codes.js";
import type { CellQuote, Json, Location } from "../../findings/finding.js";
import type { Comparison, Update } from "./comparison.js";

/** Fewer rows than this never trip a share, so that a small table which is kept by hand is left alone. */
export const LEAST_ROWS = 10;

/** What one guard found in one file. */
export interface Trip {
  column?: string;
  /** The other column, when two are concerned. */
  partner?: string;
  /** The measure that the guard takes, in the earlier version and now. */
  from: Json;
  to: Json;
  message: string;
  detail?: string;
  /** The passages of `message` and `detail` that quote cells. */
  quotes?: CellQuote[];
  /** What else tells this change from another one to the same rows. It goes into the trip's id. */
  fingerprint?: number;
  /** How many rows are affected. */
  count: number;
  /** The first lines concerned, in today's files. */
  locations: Location[];
}

/** A rule that holds changed data against its earlier version. */
export interface Guard<Options extends ZodRawShape = ZodRawShape> {
  /** Its one option inside `guards`. The doc comment is what an editor shows. */
  options: Options;
  /** Its setting when `guards` does not name it. */
  usual: GuardSetting | false;
  /** It is silent beside an error with one of these codes, on its column or on none, which reports the same cause. */
  reportedBy: readonly Code[];
  /** Like `reportedBy`, for the trips of guards that come before it in the table. */
  followsFrom?: readonly string[];
  /** Judges one changed or new file. */
  inFile?(comparison: Comparison, setting: GuardSetting): Trip[];
  /** Judges the changes to all of a dataset's files together. */
  inDataset?(update: Update, setting: GuardSetting): Trip[] | Promise<Trip[]>;
}

/** `0.1234` → `12%`. A share that is neither none nor all is never shown as 0% or 100%. */
export function percent(share: number): string {
  const rounded = Math.round(share * 100);
  if (rounded === 0 && share > 0) return "under 1%";
  return rounded === 100 && share < 1 ? "over 99%" : `${rounded}%`;
}

/** Whether `part` is nine in ten of `whole`, and enough rows to judge by. */
export function isNearlyAll(part: number, whole: number): boolean {
  return part >= LEAST_ROWS && part * 10 >= whole * 9;
}
