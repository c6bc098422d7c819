import picocolors from "picocolors";
import { plural } from "../findings/words.js";
import type { Blame } from "../history/blame.js";
import type { CommitInfo, Entry, Gap, Log, PastChange } from "../history/types.js";
import { clipped, gridLines } from "./grid.js";
import { inert, visible } from "./escape.js";

export const short = (commit: string): string => commit.slice(0, 7);
export const dayOf = ({ date }: Pick<CommitInfo, "date">): string => date.slice(0, 10);

/** A change's impact, and whether anyone answered for it. */
export function standing({ impact, accepted }: PastChange, { unaccepted }: Entry): string {
  if (impact === undefined) return "issue";
  return accepted ? `${impact}, accepted` : impact === "breaking" && unaccepted ? "breaking, not accepted" : impact;
}

/** Why a change was made, and what in the data caused it. */
export function reasonsOf({ accepted, reason, detail }: PastChange): string[] {
  return [accepted && `Accepted: ${accepted.reason}`, reason && `Override: ${reason}`, !reason && detail].filter(
    (text): text is string => !!text,
  );
}

function remarks(gaps: readonly Gap[], notes: readonly string[]): string[] {
  return [
    ...gaps.map((gap) => `Gap in ${gap.dataset} at ${short(gap.commit)}, ${dayOf(gap)}: ${gap.reason}`),
    ...notes,
  ].map(visible);
}

function joined(blocks: string[][]): string {
  return inert(
    `${blocks
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n"))
      .join("\n\n")}\n`,
  );
}

export function logText({ entries, gaps, notes }: Log, color: boolean): string {
  const colors = picocolors.createColors(color);
  const byline = (commit: CommitInfo): string =>
    `${colors.yellow(short(commit.commit))}  ${dayOf(commit)}  ${visible(commit.author)}  ${visible(commit.subject)}`;
  const blocks = entries.map((entry) => {
    const width = entry.changes.reduce((most, change) => Math.max(most, standing(change, entry).length), 0);
    return [
      `${colors.bold(visible(entry.dataset))}  ${byline(entry)}`,
      ...(entry.merged ?? []).map((commit) => `  merges ${byline(commit)}`),
      ...entry.changes.flatMap((change) => {
        const tint = change.level === "error" ? colors.red : change.level === "warning" ? colors.yellow : colors.dim;
        return [
          `  ${tint(standing(change, entry).padEnd(width))}  ${visible(change.message)}`,
          ...reasonsOf(change).map((reason) => `  ${" ".repeat(width)}    ${colors.dim(visible(reason))}`),
        ];
      }),
    ];
  });
  return joined([
    ...blocks,
    [...(entries.length === 0 ? ["No commit changed a contract in that way."] : []), ...remarks(gaps, notes)],
  ]);
}

export function blameText({ dataset, columns, gaps, notes }: Blame): string {
  const table = gridLines([
    ["column", "type", "last changed", "by", "introduced", "subject"],
    ...columns.map((column) => [
      clipped(column.name, 40),
      column.type,
      `${short(column.commit)} ${dayOf(column)}`,
      clipped(column.author, 24),
      `${short(column.introduced)} ${dayOf({ date: column.introduced_date })}`,
      clipped(column.subject, 50),
    ]),
  ]);
  return joined([[visible(`${dataset}  ${plural(columns.length, "column")}`)], table, remarks(gaps, notes)]);
}
