import picocolors from "picocolors";
import type { Finding } from "../findings/finding.js";
import { digits, listed, plural } from "../findings/words.js";
import type { Blame, Blamed } from "../history/blame.js";
import type { CommitInfo, Entry, Gap, Incident, Log, PastChange } from "../history/types.js";
import { clipped, gridLines, paragraphs } from "./grid.js";
import { visible } from "./escape.js";
import { examplesOf, placeOf } from "./view.js";

export const NO_ENTRIES = "No commit changed a contract in that way.";
export const NO_INCIDENTS = "No commit tripped a guard or broke a rule of today's config.";

export const noVersionOf = (datasets: readonly string[]): string =>
  `No version of ${listed(datasets)} could be read from Git's history.`;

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

/** The guard or the code of an incident's finding. */
export const findingLabel = ({ guard, code }: Finding): string => guard ?? code;

/** Where an incident's finding shows in the files of its commit. Empty when its message says all. */
export function placesOf(finding: Finding): string {
  const places = examplesOf(finding).map(placeOf);
  return places.length > 0 ? `At ${listed(places)}.` : "";
}

/** Gaps with no readable version between them. */
export interface GapRun {
  first: Gap;
  last: Gap;
  count: number;
}

/** The runs keep the order of the gaps. */
export function gapRuns(gaps: readonly Gap[], order: "oldest first" | "newest first"): GapRun[] {
  const runs = new Map<string, GapRun>();
  for (const gap of order === "oldest first" ? gaps : gaps.toReversed()) {
    const key = `${gap.continues ?? gap.commit} ${gap.dataset}`;
    const { first = gap, count = 0 } = runs.get(key) ?? {};
    runs.set(key, { first, last: gap, count: count + 1 });
  }
  return order === "oldest first" ? [...runs.values()] : [...runs.values()].reverse();
}

/** Why a run began, and why it still went on at its end if that differs. */
export function reasonOf({ first, last }: GapRun): string {
  return first.reason === last.reason ? first.reason : `${first.reason} At the last: ${last.reason}`;
}

function remarks(runs: readonly GapRun[], notes: readonly string[]): string[] {
  const when = (gap: Gap): string => `${shortHash(gap)}, ${authorDay(gap)}`;
  const lines = runs.map((run) => {
    const { first, last, count } = run;
    if (count === 1) return `Gap in ${first.dataset} at ${when(first)}: ${first.reason}`;
    return `Gap of ${digits(count)} versions in ${first.dataset} from ${when(first)} to ${when(last)}: ${reasonOf(run)}`;
  });
  return [...lines, ...notes].map(visible);
}

export function logText({ entries, incidents = [], gaps, unreadable, notes }: Log, color: boolean): string {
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
  const incidentLines = (incident: Incident): string[] => {
    const width = incident.findings.reduce((most, finding) => Math.max(most, findingLabel(finding).length), 0);
    return [
      `${colors.bold(visible(incident.dataset))}  ${byline(incident)}`,
      ...incident.findings.flatMap((finding) => [
        `  ${(finding.accepted ? colors.dim : colors.red)(findingLabel(finding).padEnd(width))}  ${visible(finding.message)}`,
        ...[...reasonsOf(finding), placesOf(finding)]
          .filter(Boolean)
          .map((reason) => `  ${" ".repeat(width)}    ${colors.dim(visible(reason))}`),
      ]),
    ];
  };
  const title = (text: string): string[] => (incidents.length > 0 ? [colors.underline(text)] : []);
  return paragraphs([
    unreadable ? [visible(noVersionOf(unreadable))] : [],
    title(plural(incidents.length, "incident")),
    ...incidents.map(incidentLines),
    entries.length > 0 ? title("Changes of terms") : [],
    ...blocks,
    [...(entries.length === 0 && !unreadable ? [NO_ENTRIES] : []), ...remarks(gapRuns(gaps, "newest first"), notes)],
  ]);
}

function blameCells(blamed: Blamed): string[] {
  return [
    `${shortHash(blamed)} ${authorDay(blamed)}`,
    clipped(blamed.author, 24),
    `${shortHash({ commit: blamed.introduced })} ${authorDay({ date: blamed.introduced_date })}`,
    clipped(blamed.subject, 50),
  ];
}

export function blameText({ dataset, columns, checks, gaps, notes }: Blame): string {
  const titles = ["last changed", "by", "introduced", "subject"];
  const table = gridLines([
    ["column", "type", ...titles],
    ...columns.map((column) => [clipped(column.name, 40), column.type, ...blameCells(column)]),
  ]);
  const ofChecks = checks
    ? [gridLines([["check", ...titles], ...checks.map((each) => [clipped(each.check, 50), ...blameCells(each)])])]
    : [];
  const heading = visible(`${dataset}  ${plural(columns.length, "column")}`);
  return paragraphs([[heading], table, ...ofChecks, remarks(gapRuns(gaps, "oldest first"), notes)]);
}
