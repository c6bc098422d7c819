import type { Project } from "../config/project.js";
import { UsageError } from "../findings/errors.js";
import { nearest } from "../findings/nearest.js";
import { compareText, listed, quoted } from "../findings/words.js";
import { BlobReader } from "../git/blobs.js";
import { Repository } from "../git/repository.js";
import type { Progress } from "../dataset/files.js";
import { contractHistory } from "./from-contracts.js";
import type { History } from "./timeline.js";

export interface HistoryOptions {
  /** Today's name or a former one. Default: all. */
  dataset?: string;
  fromData?: boolean;
  progress?: Progress;
}

interface ProjectHistory extends History {
  repository: Repository;
  /** Undefined before the first commit. */
  head: string | undefined;
  notes: string[];
}

const SHALLOW_NOTE =
  "This is a shallow clone, so its history is cut: what the oldest commit shows as added may be older. Run `git fetch --unshallow` to get the rest.";

/** The timelines of a project's datasets, sorted by name. Past configs are never run. */
export async function readHistory(
  project: Project,
  { dataset, fromData, progress }: HistoryOptions,
): Promise<ProjectHistory> {
  const repository = await Repository.open(project.root, "History");
  const [head, shallow] = await Promise.all([repository.find("HEAD"), repository.isShallow()]);
  const blobs = new BlobReader(repository.root);
  let history: History = { timelines: [], order: new Map() };
  try {
    const walk = head && { project, repository, blobs, head, dataset };
    if (walk)
      history = fromData
        ? await (await import("./from-data.js")).dataHistory(walk, progress)
        : await contractHistory(walk);
  } finally {
    blobs.close();
  }
  const nonEmpty = history.timelines.filter(({ versions, gaps }) => versions.length + gaps.length > 0);
  const named = nonEmpty.filter(({ name }) => name === (dataset ?? name));
  const timelines = named.length > 0 ? named : nonEmpty.filter(({ names }) => names.includes(dataset!));
  timelines.sort((a, b) => compareText(a.name, b.name));

  const configured = project.datasets.map(({ name }) => name);
  if (dataset !== undefined && timelines.length === 0 && !configured.includes(dataset)) {
    const near = nearest(dataset, configured);
    throw new UsageError(
      `Neither the config nor its history has a dataset ${quoted(dataset)}.`,
      near ? `Did you mean ${quoted(near)}?` : "`flat log` lists them all.",
    );
  }
  const absent = configured.filter(
    (name) => name === (dataset ?? name) && !timelines.some(({ names }) => names.includes(name)),
  );
  const notes = shallow ? [SHALLOW_NOTE] : [];
  if (absent.length > 0) {
    notes.push(
      fromData
        ? `No commit has the data of ${listed(absent)}.`
        : `No commit has a contract for ${listed(absent)}. --from-data rebuilds history from the data instead.`,
    );
  }
  return { ...history, timelines, repository, head, notes };
}
