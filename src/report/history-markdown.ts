import { shown } from "../changes/change.js";
import type { Audit, ColumnLife, CommitInfo, DatasetAudit, Entry, Gap, Log } from "../history/types.js";
import { dayOf, reasonsOf, short, standing } from "./history.js";
import { code, literal, withNames } from "../findings/markdown-escape.js";
import { inert } from "./escape.js";

function table(heading: string[], rows: string[][]): string[] {
  return rows.length === 0
    ? []
    : [[heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")];
}

function byline(commit: CommitInfo): string {
  return `${dayOf(commit)} ${code(short(commit.commit))} ${literal(commit.author)}: ${literal(commit.subject)}`;
}

function entryBlocks(entry: Entry, lead: string): string[] {
  const rows = entry.changes.map((change) => {
    const words = standing(change, entry);
    return [
      withNames(change.message, change.column),
      words.endsWith("not accepted") ? `**${words}**` : words,
      reasonsOf(change).map(literal).join("; "),
    ];
  });
  const merged = (entry.merged ?? []).map((commit) => `- Merges ${byline(commit)}`);
  return [
    `${lead}${byline(entry)}`,
    ...(merged.length > 0 ? [merged.join("\n")] : []),
    ...table(["Change", "Impact", "Why"], rows),
  ];
}

function remarks(gaps: readonly Gap[], notes: readonly string[]): string[] {
  return [
    ...notes.map((note) => `> Note: ${literal(note)}`),
    ...gaps.map((gap) => `> Gap in ${code(gap.dataset)} at ${byline(gap)}. ${literal(gap.reason)}`),
  ];
}

const page = (blocks: string[]): string => inert(`${blocks.join("\n\n")}\n`);

export function logMarkdown({ entries, gaps, notes }: Log): string {
  const blocks = entries.flatMap((entry) => entryBlocks(entry, `## ${code(entry.dataset)}, `));
  return page([
    "# Schema history",
    ...remarks(gaps, notes),
    ...(blocks.length > 0 ? blocks : ["No commit changed a contract in that way."]),
  ]);
}

function lifeOf({ states }: ColumnLife, entries: readonly Entry[]): string {
  const texts = states.map(
    (state) =>
      state &&
      `${code(state.name)} ${[state.type, state.nullable && "nullable", state.optional && "optional", ...(state.formats ?? []).map(code)].filter(Boolean).join(", ")}`,
  );
  return texts
    .flatMap((text, at) => (text === (texts[at - 1] ?? null) ? [] : [`${dayOf(entries[at]!)}: ${text ?? "removed"}`]))
    .join(" → ");
}

function datasetBlocks({
  name,
  description,
  deleted,
  entries,
  gaps,
  columns,
  issues,
  overrides,
}: DatasetAudit): string[] {
  const section = (title: string, blocks: string[]): string[] => (blocks.length > 0 ? [`### ${title}`, ...blocks] : []);
  return [
    `## ${code(name)}${deleted ? " (deleted)" : ""}`,
    ...(description ? [`Description: ${literal(description)}`] : []),
    ...remarks(gaps, []),
    ...section(
      "Columns",
      table(
        ["Column", "Life"],
        columns.map((column) => [code(column.name), lifeOf(column, entries)]),
      ),
    ),
    ...section(
      "Open issues",
      table(
        ["Column", "Issue", "Message"],
        issues.map((issue) => [code(issue.column ?? ""), code(issue.code), literal(issue.message)]),
      ),
    ),
    ...section(
      "Overrides",
      table(
        ["Column", "Declares", "Reason"],
        overrides.map(({ column, set, reason }) => [code(column), code(shown(set)), literal(reason ?? "")]),
      ),
    ),
    ...section(
      "Changes",
      entries.toReversed().flatMap((entry) => entryBlocks(entry, "#### ")),
    ),
  ];
}

export function auditMarkdown({ source, head, notes, datasets }: Audit): string {
  const overview = datasets.map(({ name, owner, path, entries, issues }) => [
    code(name),
    literal(owner ?? ""),
    code(path),
    ...[entries, entries.filter(({ unaccepted }) => unaccepted), issues].map(({ length }) => String(length)),
  ]);
  return page([
    "# Schema audit",
    `${source === "data" ? "Rebuilt from the data, with today's config" : "From the committed contracts"}${head ? `, up to ${byline(head)}` : ""}`,
    ...remarks([], notes),
    ...table(["Dataset", "Owner", "Path", "Commits", "With an unaccepted break", "Open issues"], overview),
    ...datasets.flatMap(datasetBlocks),
  ]);
}
