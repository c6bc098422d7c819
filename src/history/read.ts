import type { Project } from "../config/project.js";
import { UsageError } from "../findings/errors.js";
import { nearest } from "../findings/nearest.js";
import { compareText, listed, quoted } from "../findings/words.js";
import { Repository } from "../git/repository.js";
import { hintFor } from "../git/unreadable.js";
import { Past } from "../project/at-commit.js";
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
  /** The datasets of which no version could be read. One that no commit has is named only if there is no other. */
  unreadable: string[];
  notes: string[];
  /** How to fill the gaps. Apart from `notes`, since a command can have a path of this machine, and an audit must not. */
  hints: string[];
}

const SHALLOW_NOTE =
  "This is a shallow clone, so its history is cut: what the oldest commit shows as added may be older. Run `git fetch --unshallow` to get the rest.";

/** The timelines of a project's datasets, sorted by name. Past configs are never run. */
export async function readHistory(
  project: Project,
  { dataset, fromData, progress, incidents }: HistoryOptions & { incidents?: boolean },
): Promise<ProjectHistory> {
  const repository = await Repository.open(project.root, "History");
  const [head, shallow] = await Promise.all([repository.find("HEAD"), repository.isShallow()]);
  const past = new Past(project, repository);
  let history: History = { timelines: [], order: new Map() };
  try {
    const walk = head && { project, repository, past, objects: past.objects, head, dataset };
    if (walk)
      history = fromData
        ? await (await import("./from-data.js")).dataHistory(walk, { incidents, progress })
        : await contractHistory(walk);
  } finally {
    past.close();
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
  const remedies = timelines.flatMap(({ gaps }) => gaps.flatMap(({ remedy }) => remedy ?? []));
  const hints = remedies.length > 0 ? [`Some versions cannot be read in this clone. ${hintFor(remedies)}`] : [];
  if (absent.length > 0) {
    notes.push(
      fromData
        ? `No commit has the data of ${listed(absent)}.`
        : `No commit has a contract for ${listed(absent)}. --from-data rebuilds history from the data instead.`,
    );
  }
  const onlyGaps = timelines.flatMap(({ name, versions }) => (versions.length === 0 ? name : []));
  const unreadable = timelines.length === 0 ? absent : onlyGaps;
  return { ...history, timelines, repository, head, unreadable, notes, hints };
}
