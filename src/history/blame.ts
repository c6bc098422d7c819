import type { Project } from "../config/project.js";
import { labelOf } from "../contract/document.js";
import { columnTerms, same } from "../contract/text.js";
import { UsageError } from "../findings/errors.js";
import { shellWord } from "../findings/words.js";
import { pairChecks } from "../rules/checks/compare.js";
import type { ColumnType } from "../values/types.js";
import { gapsOf } from "./log.js";
import { readHistory, type HistoryOptions } from "./read.js";
import type { Version } from "./timeline.js";
import type { CommitInfo, Gap } from "./types.js";

/** The commit that last changed something, and the one that introduced it, under whatever name. */
export interface Blamed extends CommitInfo {
  introduced: string;
  introduced_author: string;
  introduced_date: string;
}

export interface Blame {
  dataset: string;
  columns: (Blamed & { name: string; type: ColumnType })[];
  /** Absent when the contract has no checks. `check` is a name, or else the text. */
  checks?: (Blamed & { check: string })[];
  gaps: Gap[];
  notes: string[];
}

function blamed(changed: CommitInfo, { commit, author, date }: CommitInfo): Blamed {
  return { ...changed, introduced: commit, introduced_author: author, introduced_date: date };
}

function blameChecks(versions: readonly Version[]): Blame["checks"] {
  let known: { changed: CommitInfo; introduced: CommitInfo }[] = [];
  for (const [step, { at, contract, columnIds }] of versions.entries()) {
    const last = versions[step - 1];
    const renamed = (name: string): string => {
      const id = last!.columnIds[last!.contract!.columns.findIndex((column) => labelOf(column) === name)];
      const column = contract!.columns[columnIds.indexOf(id!)];
      return column ? labelOf(column) : name;
    };
    const checks = contract?.checks ?? [];
    const pairs = checks.length > 0 ? pairChecks(last?.contract?.checks ?? [], checks, renamed) : [];
    known = checks.map((_, index) => {
      const pair = pairs.find(({ after }) => after === index);
      if (!pair) return { changed: at, introduced: at };
      return pair.edits.length > 0 ? { ...known[pair.before]!, changed: at } : known[pair.before]!;
    });
  }
  return versions.at(-1)!.contract!.checks?.map(({ name, assert }, index) => {
    return { check: name ?? assert, ...blamed(known[index]!.changed, known[index]!.introduced) };
  });
}

export async function blameOf(project: Project, options: HistoryOptions & { dataset: string }): Promise<Blame> {
  const { timelines, notes, hints } = await readHistory(project, options);
  const timeline = timelines.at(-1);
  const last = timeline?.versions.at(-1);
  if (!timeline || !last?.contract) {
    const why = last ? `was deleted in ${last.at.commit.slice(0, 7)}` : "has no committed contract";
    const hint = last ? `See \`flat log ${shellWord(options.dataset)}\`.` : "Commit its contract, or add --from-data.";
    throw new UsageError(`${options.dataset} ${why}.`, hint);
  }
  const [introduced, changed] = [new Map<number, CommitInfo>(), new Map<number, CommitInfo>()];
  for (const [step, { at, contract, columnIds, changes }] of timeline.versions.entries()) {
    const before = timeline.versions[step - 1];
    const old = new Map(before?.columnIds.map((id, index) => [id, before.contract!.columns[index]!]));
    const moved = new Set(changes.filter(({ code }) => code === "column_moved").map(({ column }) => column));
    for (const [index, id] of columnIds.entries()) {
      const [was, column] = [old.get(id), contract!.columns[index]!];
      if (!was) introduced.set(id, at);
      if (!was || moved.has(labelOf(column)) || !same(columnTerms(was), columnTerms(column))) changed.set(id, at);
    }
  }
  const columns = last.contract.columns.map((column) => {
    const id = last.columnIds[column.index]!;
    return { name: labelOf(column), type: column.type, ...blamed(changed.get(id)!, introduced.get(id)!) };
  });
  return {
    dataset: timeline.name,
    columns,
    checks: blameChecks(timeline.versions),
    gaps: gapsOf(timeline),
    notes: [...notes, ...hints],
  };
}
