// Tries suggestions on the data's versions in Git.
import { applySuggestions, overrideOf, type Suggestion } from "../../commands/suggest/suggestion.js";
import type { Project } from "../../config/project.js";
import type { Declarations, Scalar } from "../../contract/declarations.js";
import { labelOf, layoutOf, type Contract } from "../../contract/document.js";
import { targetOf } from "../../contract/infer/overrides.js";
import type { Progress } from "../../dataset/files.js";
import { UsageError } from "../../findings/errors.js";
import { listed } from "../../findings/words.js";
import { Repository } from "../../git/repository.js";
import { foldersToRoot } from "../../git/root.js";
import { hintFor } from "../../git/unreadable.js";
import { Past } from "../../project/at-commit.js";
import { storedContract } from "../../project/store.js";
import { replayData } from "../from-data.js";
import { Timeline, type History } from "../timeline.js";
import { trackRecordOf, type Firing } from "./firings.js";
import { historyClauses, isNoisy } from "./judgement.js";

export interface TriedSuggestion extends Suggestion {
  /** `fired` has the commits that it would have failed, newest first. */
  history: { versions: number; fired: string[] };
  /** What it would have found, newest first, if it fired rarely. */
  caught: Firing[];
}

export interface Trial {
  suggestions: TriedSuggestion[];
  notes: string[];
}

interface TrialOptions {
  /** How many versions to replay, the latest. */
  latest: number;
  /** Counts versions. */
  progress?: Progress;
}

/** The name that findings give to a suggestion's column. */
function labelIn(contract: Contract | undefined, dataset: Declarations, suggestion: Suggestion): string | undefined {
  const { column } = suggestion;
  if (column === undefined) return undefined;
  const headers = contract && (layoutOf(contract).header ?? contract.columns.map(() => null));
  const recorded = headers && contract.columns[targetOf(overrideOf(suggestion), headers)];
  const named = dataset.overrides?.find((each) => each.column === column && each.set.name !== undefined);
  return named?.set.name ?? (recorded ? labelOf(recorded) : column);
}

async function replay(
  project: Project,
  suggestions: readonly Suggestion[],
  labels: ReadonlyMap<Suggestion, string | undefined>,
  { latest, progress }: TrialOptions,
): Promise<History & { notes: string[] }> {
  const untried = (why: string): History & { notes: string[] } => ({
    timelines: [],
    order: new Map(),
    notes: [`Nothing was tried on history: ${why}`],
  });
  if (!foldersToRoot(project.root)) return untried("this is not a Git repository.");
  const repository = await Repository.open(project.root, "that").catch((error: unknown) => {
    if (error instanceof UsageError) return error;
    throw error;
  });
  if (repository instanceof UsageError) return untried(repository.message);
  const head = await repository.find("HEAD");
  if (!head) return untried("the repository has no commit yet.");

  const proposed = { ...project, datasets: project.datasets.map((each) => applySuggestions(each, suggestions)) };
  const watched = new Map(suggestions.map(({ dataset }) => [dataset, new Map<string, string[]>()]));
  for (const each of suggestions.filter(({ option }) => option === "enum"))
    watched.get(each.dataset)!.set(labels.get(each)!, (each.value as Scalar[]).map(String));
  const past = new Past(project, repository);
  try {
    const walk = { project: proposed, repository, past, objects: past.objects, head };
    const datasets = proposed.datasets.filter(({ name }) => watched.has(name));
    const history = await replayData(walk, datasets, { incidents: true, latest, watched, versionProgress: progress });
    const remedies = history.timelines.flatMap(({ gaps }) => gaps.flatMap(({ remedy }) => remedy ?? []));
    const { cut } = history;
    const notes = [
      cut.length > 0 && `Only the latest versions of ${listed(cut)} were tried. \`--versions all\` tries every one.`,
      (await repository.isShallow()) && "This is a shallow clone. Run `git fetch --unshallow` to try older versions.",
      remedies.length > 0 && `Some versions cannot be read in this clone. ${hintFor(remedies)}`,
    ];
    return { ...history, notes: notes.filter((note) => note !== false) };
  } finally {
    past.close();
  }
}

/** Replays all the suggestions at once, and says of each where it would have fired. One that fires often is not sure. */
export async function trySuggestions(
  project: Project,
  suggestions: readonly Suggestion[],
  options: TrialOptions,
): Promise<Trial> {
  if (suggestions.length === 0) return { suggestions: [], notes: [] };
  const labels = new Map<Suggestion, string | undefined>();
  for (const dataset of project.datasets) {
    const own = suggestions.filter((each) => each.dataset === dataset.name && each.column !== undefined);
    const contract = own.length > 0 ? storedContract(project, dataset.name)?.contract : undefined;
    for (const each of own) labels.set(each, labelIn(contract, dataset, each));
  }
  const { timelines, order, notes } = await replay(project, suggestions, labels, options);

  const tried = suggestions.map((suggestion): TriedSuggestion => {
    const timeline = timelines.find(({ name }) => name === suggestion.dataset) ?? new Timeline(suggestion.dataset);
    const record = trackRecordOf(timeline, suggestion, labels.get(suggestion));
    const fired = new Set([...record.firings.map(({ at }) => at.commit), ...record.arrivals]);
    return {
      ...suggestion,
      sure: suggestion.sure && !isNoisy(record),
      why: [suggestion.why.replace(/\.$/, ""), ...historyClauses(record)].join("; "),
      history: { versions: record.versions, fired: [...fired].sort((a, b) => order.get(b)! - order.get(a)!) },
      caught: isNoisy(record) ? [] : record.firings.toReversed(),
    };
  });
  return { suggestions: tried, notes };
}
