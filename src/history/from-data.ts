// History as it would be had `generate` and `check` run at every commit, with today's config.
import { posix } from "node:path";
import type { Declarations } from "../contract/declarations.js";
import { parentsOf } from "../dataset/dataset.js";
import { placesOf } from "../dataset/file-patterns.js";
import type { Progress } from "../dataset/files.js";
import { exactly, firstParentLog, type Commit } from "../git/log.js";
import { selectDatasets } from "../project/load.js";
import { placesInRepository } from "../project/places.js";
import { storedContract } from "../project/store.js";
import type { ParentKeys } from "../rules/rule.js";
import type { Walk } from "./from-contracts.js";
import { markAcceptedTrips } from "./replay/accepted-trips.js";
import { byHeader } from "./replay/applicable.js";
import { DatasetReplay, type Replayed } from "./replay/dataset.js";
import { throughRenames } from "./replay/former-names.js";
import type { History, Timeline } from "./timeline.js";

export interface ReplayOptions {
  /** Whether to check the rules and the guards too. */
  incidents?: boolean;
  /** Replays only this many versions, the latest. The guards then have nothing to hold the first one against. */
  latest?: number;
  progress?: Progress;
}

/** Datasets that foreign keys connect are replayed together. Others take turns, so that few keys are in memory. */
function connectedGroups(datasets: readonly Replayed[]): Replayed[][] {
  const refersTo = (a: Replayed, b: Replayed): boolean => parentsOf([a.declarations]).includes(b.declarations.name);
  let groups: Replayed[][] = [];
  for (const dataset of datasets) {
    const linked = groups.filter((group) => group.some((each) => refersTo(each, dataset) || refersTo(dataset, each)));
    groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), dataset]];
  }
  return groups;
}

/** The index of the commit that has the first of a group's `latest` versions. */
function startOf(walk: Walk, group: readonly Replayed[], commits: readonly Commit[], latest: number): number {
  const trials = group.map((dataset) => new DatasetReplay(walk, dataset, undefined));
  const versions = commits.flatMap((commit, at) => (trials.some((trial) => trial.take(commit)) ? at : []));
  return versions.at(-latest) ?? 0;
}

async function replayGroup(
  walk: Walk,
  group: readonly Replayed[],
  commits: readonly Commit[],
  { latest, progress }: ReplayOptions,
): Promise<Timeline[]> {
  const replays = new Map(group.map((each) => [each.declarations.name, new DatasetReplay(walk, each, progress)]));
  const parentKeys: ParentKeys = ({ references }) => replays.get(references.dataset)?.valuesOf(references.columns);
  const start = latest === undefined ? 0 : startOf(walk, group, commits, latest);
  const touched = new Set<DatasetReplay>();
  try {
    for (const [at, commit] of commits.entries()) {
      for (const replay of replays.values()) if (replay.take(commit)) touched.add(replay);
      if (at < start) continue;
      for (const replay of touched) await replay.read(commit);
      for (const { declarations } of group) {
        const replay = replays.get(declarations.name)!;
        const parents = parentsOf([declarations]).flatMap((name) => replays.get(name) ?? []);
        if ([replay, ...parents].some((each) => touched.has(each)))
          await replay.judge(commit, parents.some(({ isInGap }) => isInGap) ? undefined : parentKeys);
      }
      touched.clear();
    }
  } finally {
    for (const replay of replays.values()) replay.close();
  }
  return [...replays.values()].map(({ timeline }) => timeline);
}

/** Renames are known only after a replay. If a rule's column had one, a second replay finds the incidents. */
async function replayThroughRenames(
  walk: Walk,
  group: readonly Replayed[],
  commits: readonly Commit[],
  options: ReplayOptions,
): Promise<Timeline[]> {
  const timelines = await replayGroup(walk, group, commits, options);
  if (!options.incidents) return timelines;
  const renamed = group.map((dataset, at) => ({ ...dataset, changing: throughRenames(timelines[at]!, dataset) }));
  if (renamed.every(({ changing }) => !changing)) return timelines;
  for (const [at, { incidents, rowCounts }] of (await replayGroup(walk, renamed, commits, options)).entries())
    Object.assign(timelines[at]!, { incidents, rowCounts });
  return timelines;
}

/** Replays some datasets under the declarations given, which need not be those of the config. */
export async function replayData(
  walk: Walk,
  datasets: readonly Declarations[],
  options: ReplayOptions,
): Promise<History> {
  const { project, repository, head, past } = walk;
  const { incidents = false } = options;
  const names = datasets.map(({ name }) => name);
  const wanted = incidents ? parentsOf(datasets).filter((name) => !names.includes(name)) : [];
  // Of a dataset that is read only for its keys, nothing else is checked.
  const parents = project.datasets
    .filter(({ name }) => wanted.includes(name))
    .map((parent) => ({ ...parent, guards: undefined, foreignKeys: undefined }));
  const references = datasets.flatMap(({ foreignKeys = [] }) => foreignKeys.map((key) => key.references));
  const all = [...datasets, ...parents].map((declarations): Replayed => {
    const contract = storedContract(project, declarations.name)?.contract;
    const referenced = references.filter(({ dataset }) => dataset === declarations.name).map(({ columns }) => columns);
    return { declarations: byHeader(declarations, contract), contract, referenced, incidents };
  });

  const paths = all.flatMap(({ declarations }) => declarations.path);
  const places = placesInRepository(project, repository, placesOf(project.root, paths));
  const accepted = datasets.some(({ guards }) => guards) ? past.routesTo(posix.join(past.schemaDir, "accepted")) : [];
  const commits =
    places.length > 0 ? await firstParentLog(repository, head, [...places, ...accepted].map(exactly)) : [];
  const timelines: Timeline[] = [];
  for (const group of connectedGroups(all))
    timelines.push(...(await replayThroughRenames(walk, group, commits, options)));
  const history = {
    timelines: timelines.filter(({ name }) => names.includes(name)),
    order: new Map(commits.map(({ commit }, at) => [commit, at])),
  };
  await markAcceptedTrips(walk, commits, history);
  return history;
}

export function dataHistory(walk: Walk, options: ReplayOptions): Promise<History> {
  return replayData(walk, selectDatasets(walk.project, walk.dataset === undefined ? [] : [walk.dataset]), options);
}
