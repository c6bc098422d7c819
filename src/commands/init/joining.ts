// Which new files belong to a dataset that the config has.
import picomatch from "picomatch";
import type { Project } from "../../config/project.js";
import type { Declarations } from "../../contract/declarations.js";
import { asList } from "../../contract/document.js";
import { isGlob } from "../../dataset/files.js";
import { lookalike, type KnownDataset } from "../../project/coverage/lookalike.js";
import { unreadParts } from "../../project/coverage/parts.js";
import { coverTest } from "../../project/coverage/strays.js";
import type { Found } from "./discover.js";
import { groupTables } from "./grouping/group.js";
import { isNamedAsCopy, joinByHeader } from "./grouping/same-header.js";
import { splitIntoSeries } from "./grouping/series.js";
import { previewParts, previewTables, type Preview, type Skipped } from "./preview.js";

export interface Joining {
  name: string;
  files: string[];
  /** The entries that its `path` gains. */
  entries: string[];
}

/** Whether a dataset's `member` and `sheet` would find a table, if the dataset had its file. */
function findsPart({ member, sheet }: Declarations, { part }: Preview): boolean {
  const hasMember = member === part.member || (!!member && !!part.member && picomatch(member)(part.member));
  return hasMember && sheet === part.sheet;
}

function declarationsOf(project: Project, { name }: KnownDataset): Declarations {
  return project.datasets.find((each) => each.name === name)!;
}

/** The members and sheets that no dataset has, in those of `files` that the user named or that are under `cover`. */
export async function partsLeftOut(
  project: Project,
  known: readonly KnownDataset[],
  files: readonly Found[],
  bare: boolean,
): Promise<{ tables: Preview[]; skipped: Skipped[] }> {
  const isCovered = await coverTest(project);
  const holders = files.flatMap(({ file, named }) => (named || isCovered(file) ? file : []));
  const named = new Set(files.flatMap(({ file, named }) => (named ? file : [])));
  const parts = await unreadParts(project, known, holders);
  return previewParts(
    project.root,
    parts.map((each) => ({ ...each, named: named.has(each.file) })),
    bare,
  );
}

/** A dataset of many files takes any with its header. A dataset of one takes those that `init` would put with it. */
async function wouldTake(project: Project, dataset: KnownDataset, table: Preview): Promise<boolean> {
  const { files } = dataset;
  if (isNamedAsCopy(table.file) && !files.some(isNamedAsCopy)) return false;
  if (files.length > 1 || asList(declarationsOf(project, dataset).path).some(isGlob)) return true;
  const own = files.map((file) => ({ file, vouched: true }));
  const previews = await previewTables(project.root, own, false);
  const tables = previews.tables.filter((each) => findsPart(declarationsOf(project, dataset), each));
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
    const fitting = known.filter(
      (dataset) =>
        findsPart(declarationsOf(project, dataset), table) &&
        asList(dataset.contract?.source.format ?? "csv").includes(table.format ?? "csv"),
    );
    const like = lookalike(table.file, table.hasHeader ? table.columns : null, fitting);
    if (!like || !(await wouldTake(project, like, table))) rest.push(table);
    else if (!joining.get(like.name)?.push(table)) joining.set(like.name, [table]);
  }
  const joinings: Joining[] = [];
  for (const [name, own] of joining) {
    // An exception would also apply to the dataset's other globs.
    const entries = (await groupTables(project.root, own, new Set())).flatMap(({ path, tables: members }) =>
      typeof path === "string" ? path : members.map(({ file }) => file),
    );
    joinings.push({ name, files: [...new Set(own.map(({ file }) => file))], entries: [...new Set(entries)] });
  }
  return { joinings, rest };
}
