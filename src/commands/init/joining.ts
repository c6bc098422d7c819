// Which new files belong to a dataset that the config has.
import type { Project } from "../../config/project.js";
import { asList } from "../../contract/document.js";
import { isGlob } from "../../dataset/files.js";
import { lookalike, type KnownDataset } from "../../project/coverage/lookalike.js";
import { groupTables } from "./grouping/group.js";
import { isNamedAsCopy, joinByHeader } from "./grouping/same-header.js";
import { splitIntoSeries } from "./grouping/series.js";
import { previewTables, type Preview } from "./preview.js";

export interface Joining {
  name: string;
  files: string[];
  /** The entries that its `path` gains. */
  entries: string[];
}

/** A dataset of many files takes any with its header. A dataset of one takes those that `init` would put with it. */
async function wouldTake(project: Project, { name, files }: KnownDataset, table: Preview): Promise<boolean> {
  if (isNamedAsCopy(table.file) && !files.some(isNamedAsCopy)) return false;
  if (files.length > 1 || asList(project.datasets.find((each) => each.name === name)!.path).some(isGlob)) return true;
  const { tables } = await previewTables(
    project.root,
    files.map((file) => ({ file, vouched: true })),
    false,
  );
  return tables.length === 1 && joinByHeader(splitIntoSeries([...tables, table])).length === 1;
}

/** Splits tables into those that join a dataset whose path missed them, and the rest. */
export async function joinDatasets(
  project: Project,
  known: readonly KnownDataset[],
  tables: readonly Preview[],
): Promise<{ joinings: Joining[]; rest: Preview[] }> {
  const [joining, rest] = [new Map<string, Preview[]>(), [] as Preview[]];
  for (const table of tables) {
    const like = lookalike(table.file, table.hasHeader ? table.columns : null, known);
    if (!like || !(await wouldTake(project, like, table))) rest.push(table);
    else if (!joining.get(like.name)?.push(table)) joining.set(like.name, [table]);
  }
  const joinings: Joining[] = [];
  for (const [name, own] of joining) {
    // An exception would also apply to the dataset's other globs.
    const entries = (await groupTables(project.root, own, new Set())).flatMap(({ path, tables: members }) =>
      typeof path === "string" ? path : members.map(({ file }) => file),
    );
    joinings.push({ name, files: own.map(({ file }) => file), entries });
  }
  return { joinings, rest };
}
