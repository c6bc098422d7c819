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
  /** Makes the replay a trial of suggestions. By dataset and column, the values to look for in each version. */
  watched?: ReadonlyMap<string, Replayed["watched"]>;
  progress?: Progress;
  /** With `latest`: counts versions, where `progress` counts bytes. */
  versionProgress?: Progress;
}

interface ReplayedHistory extends History {
  /** The datasets that have more versions than `latest`. */
  cut: string[];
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

/** The indexes of the commits that have a group's `latest` versions. */
function versionsOf(walk: Walk, group: readonly Replayed[], commits: readonly Commit[], latest = Infinity): number[] {
  const replays = group.map((dataset) => new DatasetReplay(walk, dataset, undefined));
  return commits.flatMap((commit, at) => (replays.some((replay) => replay.take(commit)) ? at : [])).slice(-latest);
}

async function replayGroup(
  walk: Walk,
  group: readonly Replayed[],
  commits: readonly Commit[],
  { latest, progress, versionProgress }: ReplayOptions,
): Promise<Timeline[]> {
  const replays = new Map(group.map((each) => [each.declarations.name, new DatasetReplay(walk, each, progress)]));
  const parentKeys: ParentKeys = ({ references }) => replays.get(references.dataset)?.valuesOf(references.columns);
  const start = latest === undefined ? 0 : (versionsOf(walk, group, commits, latest)[0] ?? 0);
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
      if (touched.size > 0) versionProgress?.advance(1);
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
  options.versionProgress?.expect(versionsOf(walk, group, commits, options.latest).length);
  for (const [at, { incidents, rowCounts, tried }] of (await replayGroup(walk, renamed, commits, options)).entries())
    Object.assign(timelines[at]!, { incidents, rowCounts, tried });
  return timelines;
}

/** Replays some datasets under the declarations given, which need not be those of the config. */
export async function replayData(
  walk: Walk,
  datasets: readonly Declarations[],
  options: ReplayOptions,
): Promise<ReplayedHistory> {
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
    const watched = options.watched?.get(declarations.name);
    return { declarations: byHeader(declarations, contract), contract, referenced, incidents, watched };
  });

  const paths = all.flatMap(({ declarations }) => declarations.path);
  const places = placesInRepository(project, repository, placesOf(project.root, paths));
  const accepted = datasets.some(({ guards }) => guards) ? past.routesTo(posix.join(past.schemaDir, "accepted")) : [];
  const commits =
    places.length > 0 ? await firstParentLog(repository, head, [...places, ...accepted].map(exactly)) : [];
  const timelines: Timeline[] = [];
  const groups = connectedGroups(all);
  const cut: string[] = [];
  for (const group of options.latest === undefined ? [] : groups) {
    const versions = versionsOf(walk, group, commits).length;
    options.versionProgress?.expect(Math.min(versions, options.latest!));
    if (versions > options.latest!) cut.push(...group.map(({ declarations }) => declarations.name));
  }
  for (const group of groups) timelines.push(...(await replayThroughRenames(walk, group, commits, options)));
  const history = {
    timelines: timelines.filter(({ name }) => names.includes(name)),
    order: new Map(commits.map(({ commit }, at) => [commit, at])),
    cut: names.filter((name) => cut.includes(name)),
  };
  await markAcceptedTrips(walk, commits, history);
  return history;
}

export function dataHistory(walk: Walk, options: ReplayOptions): Promise<History> {
  return replayData(walk, selectDatasets(walk.project, walk.dataset === undefined ? [] : [walk.dataset]), options);
}
