import picocolors from "picocolors";
import { plural } from "../findings/words.js";
import type { Blame } from "../history/blame.js";
import type { CommitInfo, Entry, Gap, Log, PastChange } from "../history/types.js";
import { clipped, gridLines, paragraphs } from "./grid.js";
import { visible } from "./escape.js";

export const NO_ENTRIES = "No commit changed a contract in that way.";

export const shortHash = ({ commit }: Pick<CommitInfo, "commit">): string => commit.slice(0, 7);
export const authorDay = ({ date }: Pick<CommitInfo, "date">): string => date.slice(0, 10);

export function isUnaccepted(entry: Entry, change: PastChange): boolean {
  return entry.unaccepted && change.impact === "breaking" && !change.accepted;
}

/** A change's impact, and whether it was accepted. */
export function impactLabel(change: PastChange, entry: Entry): string {
  if (change.impact === undefined) return "issue";
  return change.impact + (change.accepted ? ", accepted" : isUnaccepted(entry, change) ? ", not accepted" : "");
}

/** Why a change was made, and what in the data caused it. */
export function reasonsOf({ accepted, reason, detail }: PastChange): string[] {
  const reasons = [accepted && `Accepted: ${accepted.reason}`, reason && `Override: ${reason}`, !reason && detail];
  return reasons.filter((text): text is string => !!text);
}

function remarks(gaps: readonly Gap[], notes: readonly string[]): string[] {
  return [
    ...gaps.map((gap) => `Gap in ${gap.dataset} at ${shortHash(gap)}, ${authorDay(gap)}: ${gap.reason}`),
    ...notes,
  ].map(visible);
}

export function logText({ entries, gaps, notes }: Log, color: boolean): string {
  const colors = picocolors.createColors(color);
  const byline = (commit: CommitInfo): string =>
    `${colors.yellow(shortHash(commit))}  ${authorDay(commit)}  ${visible(commit.author)}  ${visible(commit.subject)}`;
  const blocks = entries.map((entry) => {
    const width = entry.changes.reduce((most, change) => Math.max(most, impactLabel(change, entry).length), 0);
    return [
      `${colors.bold(visible(entry.dataset))}  ${byline(entry)}`,
      ...(entry.merged ?? []).map((commit) => `  merges ${byline(commit)}`),
      ...entry.changes.flatMap((change) => {
        const tint = change.level === "error" ? colors.red : change.level === "warning" ? colors.yellow : colors.dim;
        return [
          `  ${tint(impactLabel(change, entry).padEnd(width))}  ${visible(change.message)}`,
          ...reasonsOf(change).map((reason) => `  ${" ".repeat(width)}    ${colors.dim(visible(reason))}`),
        ];
      }),
    ];
  });
  return paragraphs([...blocks, [...(entries.length === 0 ? [NO_ENTRIES] : []), ...remarks(gaps, notes)]]);
}

export function blameText({ dataset, columns, gaps, notes }: Blame): string {
  const table = gridLines([
    ["column", "type", "last changed", "by", "introduced", "subject"],
    ...columns.map((column) => [
      clipped(column.name, 40),
      column.type,
      `${shortHash(column)} ${authorDay(column)}`,
      clipped(column.author, 24),
      `${shortHash({ commit: column.introduced })} ${authorDay({ date: column.introduced_date })}`,
      clipped(column.subject, 50),
    ]),
  ]);
  return paragraphs([[visible(`${dataset}  ${plural(columns.length, "column")}`)], table, remarks(gaps, notes)]);
}
