import { posix } from "node:path";
import { parseAcceptance, type Acceptance } from "../changes/acceptance.js";
import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { same } from "../contract/text.js";
import type { BlobReader } from "../git/blobs.js";
import { anywhere, firstParentLog, mergedCommits, type Commit } from "../git/log.js";
import type { Repository } from "../git/repository.js";
import { contractLoader, contractsAt, inRepository } from "../project/at-commit.js";
import { isAcceptanceFile } from "../project/gate.js";
import { datasetOfFile, type Stored } from "../project/store.js";
import { markAccepted } from "./acceptances.js";
import { infoOf, Timeline, type History } from "./timeline.js";

/** What is needed to go through a project's commits. */
export interface Walk {
  project: Project;
  repository: Repository;
  blobs: BlobReader;
  head: string;
  /** Default: all. */
  dataset?: string;
}

const READ_AHEAD = 100;
const PATHSPECS = ["**/*.schema.yaml", "**/*.schema.json", "**/accepted/*.yaml", "**/flat.config.*"].map(anywhere);

/** A dataset's name and its possible former names: those of contracts deleted in a commit that wrote its own. */
function possibleNames(commits: readonly Commit[], dataset: string): Set<string | undefined> {
  const names = new Set<string | undefined>([dataset]);
  for (const { files } of commits.toReversed()) {
    if (![...files].some(([path, blob]) => blob && names.has(datasetOfFile(path)))) continue;
    for (const [path, blob] of files) if (!blob && datasetOfFile(path)) names.add(datasetOfFile(path));
  }
  return names;
}

function isRenamed(before: Contract | undefined, after: Contract | undefined): boolean {
  const names = (contract: Contract): unknown => contract.columns.map(({ name }) => name);
  return !!before && !!after && (same(before.source.path, after.source.path) || same(names(before), names(after)));
}

/** Adds a version to the timeline of each dataset whose contract differs between `was` and `now`. */
function addVersions(
  { project, repository }: Walk,
  timelines: Map<string, Timeline>,
  commit: Commit,
  was: Map<string, Stored>,
  now: Map<string, Stored>,
): void {
  const gone = [...was.keys()].filter((name) => !now.has(name));
  const pathsOf = (...sides: (Stored | undefined)[]): string[] =>
    sides.flatMap((stored) => (stored ? [inRepository(project, repository, stored.file)] : []));
  for (const [name, stored] of now) {
    let old = was.get(name);
    if (old?.text === stored.text) continue;
    const former = timelines.has(name)
      ? -1
      : gone.findIndex((each) => isRenamed(timelines.get(each)!.contract, stored.contract));
    if (former >= 0) {
      const [formerName] = gone.splice(former, 1) as [string];
      timelines.set(name, timelines.get(formerName)!).delete(formerName);
      timelines.get(name)!.names.push(name);
      old = was.get(formerName);
    }
    const timeline = timelines.get(name) ?? timelines.set(name, new Timeline(name)).get(name)!;
    if (stored.problem) timeline.gaps.push({ at: infoOf(commit), reason: stored.problem.message });
    else timeline.add(commit, stored.contract, pathsOf(old, stored));
  }
  for (const name of gone)
    if (timelines.get(name)!.contract) timelines.get(name)!.add(commit, undefined, pathsOf(was.get(name)));
}

async function addedAcceptances(
  { blobs }: Walk,
  commit: Commit,
  seen: Set<string>,
  isInProject: (path: string) => boolean,
): Promise<Acceptance[]> {
  const added: Acceptance[] = [];
  for (const [path, blob] of commit.files) {
    const name = posix.basename(path, ".yaml");
    if (!blob || !isAcceptanceFile(path) || !isInProject(path) || seen.has(name)) continue;
    const acceptance = parseAcceptance((await blobs.read(blob))?.toString() ?? "");
    if (acceptance && !seen.has(acceptance.name)) added.push(acceptance);
    seen.add(name);
  }
  return added;
}

/** The history of the committed contracts, along first parents. */
export async function contractHistory(walk: Walk): Promise<History> {
  const { project, repository, blobs, head, dataset } = walk;
  const commits = await firstParentLog(repository, head, PATHSPECS);
  const names = dataset === undefined ? undefined : possibleNames(commits, dataset);
  const wanted = (name: string): boolean => names?.has(name) ?? true;
  const load = contractLoader(blobs);
  const tree = new Map<string, string>();
  const timelines = new Map<string, Timeline>();
  const seen = new Set<string>();
  const schemaDirs = new Set<string>();
  let contracts = new Map<string, Stored>();
  const isWanted = (path: string): boolean => datasetOfFile(path) !== undefined && wanted(datasetOfFile(path)!);
  const isInProject = (acceptance: string): boolean => schemaDirs.has(posix.dirname(posix.dirname(acceptance)));

  for (const [at, commit] of commits.entries()) {
    if (at % READ_AHEAD === 0) {
      const upcoming = commits.slice(at, at + READ_AHEAD).flatMap(({ files }) => [...files]);
      blobs.readAhead(upcoming.flatMap(([path, blob]) => (blob && isWanted(path) ? [blob] : [])));
    }
    for (const [path, blob] of commit.files) {
      if (blob && !isAcceptanceFile(path)) tree.set(path, blob);
      else tree.delete(path);
    }
    if ([...commit.files.keys()].some(isWanted)) {
      const files = [...tree].map(([path, blob]) => ({ path, blob }));
      const now = await contractsAt(project, repository, files, load, wanted);
      addVersions(walk, timelines, commit, contracts, now);
      contracts = now;
      for (const { file } of now.values()) schemaDirs.add(posix.dirname(inRepository(project, repository, file)));
    }
    const acceptances = await addedAcceptances(walk, commit, seen, isInProject);
    if (acceptances.length > 0)
      for (const timeline of timelines.values()) markAccepted(timeline, commit.commit, acceptances);
  }

  if (commits.some(({ parents }) => parents.length > 1)) {
    const merged = await mergedCommits(repository, head, PATHSPECS);
    for (const version of [...timelines.values()].flatMap(({ versions }) => versions)) {
      const inside = merged
        .get(version.at.commit)
        ?.filter(({ files }) => version.paths.some((path) => files.has(path)));
      if (inside?.length) version.merged = inside.map(infoOf);
    }
  }
  return { timelines: [...timelines.values()], order: new Map(commits.map(({ commit }, at) => [commit, at])) };
}
