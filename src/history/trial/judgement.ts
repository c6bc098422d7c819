// What a suggestion's track record says of it.
import { digits, listed, plural } from "../../findings/words.js";
import type { Firing, TrackRecord } from "./firings.js";

/** A rule that has held for this many versions is believed, whatever the data was like before. */
const SETTLED_VERSIONS = 20;
/** A shorter history says too little of how often a thing happens in a year. */
const LEAST_DAYS = 180;

/** One firing is never often. Two are in a very short history, and more are in over a tenth of the versions. */
function firesOften({ firings: { length }, versions }: TrackRecord): boolean {
  return length >= 2 && length > versions / (length === 2 ? 3 : 10);
}

function failedUntilLately({ failing, versions, heldSince }: TrackRecord): boolean {
  return failing >= 3 && failing > versions / 2 && heldSince < SETTLED_VERSIONS;
}

/** Whether the data has too often been otherwise for the suggestion to be sure. */
export function isNoisy(record: TrackRecord): boolean {
  return firesOften(record) || failedUntilLately(record);
}

function commitsText(firings: readonly Firing[]): string {
  return listed(
    firings.toReversed().map(({ at }) => at.commit.slice(0, 7)),
    2,
  );
}

function firingsText(record: TrackRecord): string | undefined {
  const { firings, versions, failing } = record;
  if (firesOften(record)) {
    const guards = [...new Set(firings.flatMap(({ findings }) => findings.flatMap(({ guard }) => guard ?? [])))];
    const which = guards.some((guard) => guard !== "appendOnly") ? ` (${guards.join(", ")})` : "";
    return `would have fired at ${digits(firings.length)} of ${plural(versions, "version")}${which}`;
  }
  if (failedUntilLately(record)) return `${digits(failing)} of ${plural(versions, "version")} break it`;
  if (firings.length === 0) return undefined;
  // A guard also stops a change that was meant, and only a later mend shows that a rule found bad data.
  return `would have ${firings.every(({ mended }) => mended) ? "caught" : "stopped"} ${commitsText(firings)}`;
}

function arrivalsText({ arrivals: { length }, days }: TrackRecord): string | undefined {
  if (length === 0) return undefined;
  const arrived = `a new one arrived ${length === 1 ? "once" : `${digits(length)} times`}`;
  if (days < LEAST_DAYS) return arrived;
  const yearly = (length * 365) / days;
  const edits = Math.round(yearly) <= 1 ? "one edit" : `${digits(Math.round(yearly))} edits`;
  return `${arrived}, so expect about ${edits} ${yearly < 2 / 3 ? `in ${Math.round(1 / yearly)} years` : "a year"}`;
}

/** The clauses that follow a suggestion's own reason. */
export function historyClauses(record: TrackRecord): string[] {
  return [arrivalsText(record), firingsText(record)].filter((clause) => clause !== undefined);
}
