import type { Project } from "../config/project.js";
import { labelOf } from "../contract/document.js";
import { columnTerms, same } from "../contract/text.js";
import { UsageError } from "../findings/errors.js";
import { shellWord } from "../findings/words.js";
import type { ColumnType } from "../values/types.js";
import { gapsOf } from "./log.js";
import { readHistory, type HistoryOptions } from "./read.js";
import type { CommitInfo, Gap } from "./types.js";

/** A column, with the commit that last changed its terms. */
interface BlamedColumn extends CommitInfo {
  name: string;
  type: ColumnType;
  /** The commit that introduced it, under whatever name. */
  introduced: string;
  introduced_author: string;
  introduced_date: string;
}

export interface Blame {
  dataset: string;
  columns: BlamedColumn[];
  gaps: Gap[];
  notes: string[];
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
  const columns = last.contract.columns.map((column): BlamedColumn => {
    const id = last.columnIds[column.index]!;
    const { commit, author, date } = introduced.get(id)!;
    const origin = { introduced: commit, introduced_author: author, introduced_date: date };
    return { name: labelOf(column), type: column.type, ...changed.get(id)!, ...origin };
  });
  return { dataset: timeline.name, columns, gaps: gapsOf(timeline), notes: [...notes, ...hints] };
}
