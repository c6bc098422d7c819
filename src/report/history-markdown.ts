import { shown } from "../changes/change.js";
import type { Audit, ColumnHistory, CommitInfo, DatasetAudit, Entry, Incident, Log } from "../history/types.js";
import { digits } from "../findings/words.js";
import {
  authorDay,
  findingLabel,
  gapRuns,
  impactLabel,
  isUnaccepted,
  NO_ENTRIES,
  noVersionOf,
  placesOf,
  reasonOf,
  reasonsOf,
  shortHash,
  type GapRun,
} from "./history.js";
import { code, literal, withNames } from "../findings/markdown-escape.js";
import { escapeCiCommands } from "./escape.js";

function table(heading: string[], rows: string[][]): string[] {
  const lines = [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return rows.length === 0 ? [] : [lines.join("\n")];
}

function byline(commit: CommitInfo): string {
  return `${authorDay(commit)} ${code(shortHash(commit))} ${literal(commit.author)}: ${literal(commit.subject)}`;
}

function entryBlocks(entry: Entry, lead: string): string[] {
  const rows = entry.changes.map((change) => {
    const label = impactLabel(change, entry);
    const impact = isUnaccepted(entry, change) ? `**${label}**` : label;
    return [withNames(change.message, change.column), impact, reasonsOf(change).map(literal).join("; ")];
  });
  const merged = (entry.merged ?? []).map((commit) => `- Merges ${byline(commit)}`);
  const merges = merged.length > 0 ? [merged.join("\n")] : [];
  return [`${lead}${byline(entry)}`, ...merges, ...table(["Change", "Impact", "Why"], rows)];
}

function incidentBlocks(incident: Incident, lead: string): string[] {
  const rows = incident.findings.map((finding) => [
    withNames(finding.message, finding.column),
    code(findingLabel(finding)),
    [...reasonsOf(finding), placesOf(finding)].filter(Boolean).map(literal).join("<br>"),
  ]);
  return [`${lead}${byline(incident)}`, ...table(["Finding", "Guard or code", "Details"], rows)];
}

function gapLine(run: GapRun): string {
  const { first, last, count } = run;
  const when = (gap: CommitInfo): string => `${authorDay(gap)} ${code(shortHash(gap))}`;
  if (count === 1) return `> Gap in ${code(first.dataset)} at ${byline(first)}. ${literal(first.reason)}`;
  return `> Gap of ${digits(count)} versions in ${code(first.dataset)} from ${when(first)} to ${when(last)}. ${literal(reasonOf(run))}`;
}

function opening(unreadable: readonly string[] | undefined): string[] {
  return unreadable ? [noVersionOf(unreadable.map(code))] : [];
}

function remarks(gaps: readonly GapRun[], notes: readonly string[]): string[] {
  return [...notes.map((note) => `> Note: ${literal(note)}`), ...gaps.map(gapLine)];
}

const page = (blocks: string[]): string => escapeCiCommands(`${blocks.join("\n\n")}\n`);

export function logMarkdown({ entries, incidents = [], gaps, unreadable, notes }: Log): string {
  const blocks = entries.flatMap((entry) => entryBlocks(entry, `## ${code(entry.dataset)}, `));
  return page([
    "# Schema history",
    ...opening(unreadable),
    ...remarks(gapRuns(gaps, "newest first"), notes),
    ...incidents.flatMap((incident) => incidentBlocks(incident, `## Incident in ${code(incident.dataset)}, `)),
    ...(blocks.length > 0 || unreadable ? blocks : [NO_ENTRIES]),
  ]);
}

function columnHistory({ states }: ColumnHistory, entries: readonly Entry[]): string {
  const texts = states.map(
    (state) =>
      state &&
      `${code(state.name)} ${[state.type, state.nullable && "nullable", state.optional && "optional", ...(state.formats ?? []).map(code)].filter(Boolean).join(", ")}`,
  );
  const changed = [...texts.entries()].filter(([at, text]) => text !== (texts[at - 1] ?? null));
  return changed.map(([at, text]) => `${authorDay(entries[at]!)}: ${text ?? "removed"}`).join(" → ");
}

function datasetBlocks(dataset: DatasetAudit): string[] {
  const { name, description, deleted, entries, incidents = [], gaps } = dataset;
  const section = (title: string, blocks: string[]): string[] => (blocks.length > 0 ? [`### ${title}`, ...blocks] : []);
  const columns = dataset.columns.map((column) => [code(column.name), columnHistory(column, entries)]);
  const issues = dataset.issues.map((issue) => [code(issue.column ?? ""), code(issue.code), literal(issue.message)]);
  const overrides = dataset.overrides.map((each) => [
    code(each.column),
    code(shown(each.set)),
    literal(each.reason ?? ""),
  ]);
  const changes = entries.toReversed().flatMap((entry) => entryBlocks(entry, "#### "));
  return [
    `## ${code(name)}${deleted ? " (deleted)" : ""}`,
    ...(description ? [`Description: ${literal(description)}`] : []),
    ...remarks(gapRuns(gaps, "oldest first"), []),
    ...section(
      "Incidents",
      incidents.toReversed().flatMap((incident) => incidentBlocks(incident, "#### ")),
    ),
    ...section("Columns", table(["Column", "Life"], columns)),
    ...section("Open issues", table(["Column", "Issue", "Message"], issues)),
    ...section("Overrides", table(["Column", "Declares", "Reason"], overrides)),
    ...section("Changes", changes),
  ];
}

export function auditMarkdown({ source, head, unreadable, notes, datasets }: Audit): string {
  const overview = datasets.map(({ name, owner, path, entries, incidents, issues }) => [
    code(name),
    literal(owner ?? ""),
    code(path),
    ...[entries, entries.filter(({ unaccepted }) => unaccepted), issues, ...(incidents ? [incidents] : [])].map(
      ({ length }) => String(length),
    ),
  ]);
  return page([
    "# Schema audit",
    ...opening(unreadable),
    `${source === "data" ? "Rebuilt from the data, with today's config" : "From the committed contracts"}${head ? `, up to ${byline(head)}` : ""}`,
    ...remarks([], notes),
    ...table(
      [
        "Dataset",
        "Owner",
        "Path",
        "Commits",
        "With an unaccepted break",
        "Open issues",
        ...(source === "data" ? ["Incidents"] : []),
      ],
      overview,
    ),
    ...datasets.flatMap(datasetBlocks),
  ]);
}
