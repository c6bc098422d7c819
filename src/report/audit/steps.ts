import type { ColumnHistory, CommitInfo, DatasetAudit, Entry } from "../../history/types.js";
import { gapRuns, type GapRun } from "../history.js";

/** An entry, or a run of gaps. `id` is its HTML anchor, built from indexes so that no name from the data ends up in a URL. */
export type Step = { id: string } & ({ entry: Entry; at: number; gap?: never } | { gap: GapRun; entry?: never });

export const commitOf = (step: Step): CommitInfo => step.entry ?? step.gap.first;
export const commitDay = ({ committed }: Pick<CommitInfo, "committed">): string => committed.slice(0, 10);

const timeOf = ({ committed }: CommitInfo): number => Date.parse(committed);

/** Oldest first. Entries keep the order of history, and each gap goes before the first entry that is later. */
export function stepsOf({ entries, gaps }: DatasetAudit, id: string): Step[] {
  const waiting = gapRuns(gaps, "oldest first")
    .sort((a, b) => timeOf(a.first) - timeOf(b.first))
    .map((gap, at) => ({ id: `${id}-g${at}`, gap }));
  const steps: Step[] = [];
  for (const [at, entry] of entries.entries()) {
    while (waiting[0] && timeOf(waiting[0].gap.first) < timeOf(entry)) steps.push(waiting.shift()!);
    steps.push({ id: `${id}-e${at}`, entry, at });
  }
  return [...steps, ...waiting];
}

/** The names that a column had before its latest, oldest first. */
export function formerNames({ name, states }: ColumnHistory): string[] {
  return [...new Set(states.flatMap((state) => (state && state.name !== name ? [state.name] : [])))];
}
