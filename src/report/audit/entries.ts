import { byImportance } from "../../findings/finding.js";
import { digits, listed, plural } from "../../findings/words.js";
import type { CommitInfo, DatasetAudit, Entry, PastChange } from "../../history/types.js";
import { authorDay, isUnaccepted, reasonOf, shortHash, type GapRun } from "../history.js";
import { isolated, markup, type Markup, type Part } from "./markup.js";
import { commitOf, commitDay, type Step } from "./steps.js";

/** In an entry with more changes than this, each group of `FOLD_FROM` or more similar ones is collapsed. */
const LONG_ENTRY = 8;
const FOLD_FROM = 4;

interface Item {
  change: PastChange;
  /** The filter ids of the columns that the change concerns. */
  columns: string[];
}

const badge = ({ impact }: PastChange): Markup => markup`<span class="badge ${impact}">${impact ?? "issue"}</span>`;
const hash = (commit: CommitInfo): Markup => markup`<code title="${commit.commit}">${shortHash(commit)}</code>`;

function reasons(entry: Entry, change: PastChange): Markup {
  return markup`${isUnaccepted(entry, change) && markup` <strong class="alarm">not accepted</strong>`}${
    change.accepted && markup`<span class="why"><b>Accepted:</b> ${isolated(change.accepted.reason)}</span>`
  }${change.reason !== undefined && markup`<span class="why"><b>Override:</b> ${isolated(change.reason)}</span>`}`;
}

function changeHtml(entry: Entry, { change, columns }: Item): Markup {
  const marks = [change.impact, isUnaccepted(entry, change) && "unaccepted"].filter(Boolean).join(" ");
  const detail = change.detail !== undefined && markup`<span class="detail">${change.detail}</span>`;
  return markup`<li class="change" data-impact="${marks}" data-columns="${columns.join(" ")}">${badge(change)}
    <div><bdi dir="ltr">${change.message}</bdi>${reasons(entry, change)}${detail}</div></li>\n`;
}

/** Changes fold together only when they share their impact and reasons, so that a fold hides neither. */
function folded(entry: Entry, items: readonly Item[]): Part {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const { code, impact, accepted, reason } = item.change;
    const key = JSON.stringify([code, impact, accepted, reason]);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()].map((group) => {
    const lines = group.map((item) => changeHtml(entry, item));
    if (group.length < FOLD_FROM) return lines;
    const { change } = group[0]!;
    const names = group.flatMap((item) => item.change.column ?? []);
    return markup`<li class="group"><details><summary>${badge(change)}
      <span><span class="more">${group.length} × ${change.code.replaceAll("_", " ")}</span>
      <bdi class="meta" dir="ltr">${listed(names)}</bdi>${reasons(entry, change)}</span></summary>
      <ul>${lines}</ul></details></li>`;
  });
}

function entryBody({ columns }: DatasetAudit, id: string, entry: Entry, at: number): Markup {
  const items = entry.changes.map((change): Item => ({ change, columns: [] }));
  for (const [index, column] of columns.entries())
    for (const change of column.changes[at] ?? []) items[change]?.columns.push(`${id}-c${index}`);
  items.sort(
    (a, b) =>
      Number(!a.change.impact) - Number(!b.change.impact) ||
      byImportance({ ...a.change, level: "info" }, { ...b.change, level: "info" }),
  );
  const merged = (entry.merged ?? []).map(
    (commit) =>
      markup`<li>Merges ${hash(commit)} ${isolated(commit.subject)} · ${isolated(commit.author)} · ${authorDay(commit)}</li>`,
  );
  return markup`${merged.length > 0 && markup`<ul class="merged">${merged}</ul>`}
    <ul class="changes">${items.length > LONG_ENTRY ? folded(entry, items) : items.map((item) => changeHtml(entry, item))}</ul>`;
}

export function commitHeading(commit: CommitInfo): Markup {
  const authored = authorDay(commit) !== commitDay(commit) && `, written ${authorDay(commit)}`;
  return markup`<h4>${isolated(commit.subject || "(no subject)")}</h4>
    <p class="meta"><time datetime="${commit.committed}" title="${commit.committed}">${commitDay(commit)}</time> · ${hash(commit)} · ${isolated(commit.author)}${authored}</p>`;
}

function gapBody(run: GapRun): Markup {
  const { last, count } = run;
  const versions =
    count === 1 ? "this version" : markup`${digits(count)} versions, up to ${hash(last)} on ${commitDay(last)},`;
  return markup`<p><strong>Gap: ${versions} could not be read.</strong> ${isolated(reasonOf(run))}</p>`;
}

function stepHtml(dataset: DatasetAudit, id: string, step: Step): Markup {
  const commit = commitOf(step);
  const body = step.gap ? gapBody(step.gap) : entryBody(dataset, id, step.entry, step.at);
  const lastDay = step.gap && markup` data-last="${commitDay(step.gap.last)}"`;
  const kind = step.gap ? " unread" : step.entry.unaccepted && " unaccepted";
  return markup`<li class="entry${kind}" id="${step.id}" data-day="${commitDay(commit)}"${lastDay} data-commit="${commit.commit}" tabindex="-1">
    ${commitHeading(commit)}
    ${body}</li>\n`;
}

/** A dataset's entries and gaps, newest first. */
export function entriesHtml(dataset: DatasetAudit, id: string, steps: readonly Step[]): Markup {
  if (steps.length === 0) return markup`<p class="meta">No commit has changed this dataset.</p>`;
  return markup`<h3>Changes <small>${plural(dataset.entries.length, "commit")} in all, newest first</small></h3>
    <ol class="entries">${steps.toReversed().map((step) => stepHtml(dataset, id, step))}</ol>`;
}
