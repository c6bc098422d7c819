import { posix } from "node:path";
import type { Acceptance } from "../changes/acceptance.js";
import { diffVersions } from "../changes/diff.js";
import { followRenames, pairContracts } from "../changes/pairing.js";
import type { Project } from "../config/project.js";
import { anywhere, mergedCommits, type Commit } from "../git/log.js";
import type { Entry, Objects } from "../git/objects.js";
import type { Repository } from "../git/repository.js";
import { logThroughLinks } from "../git/routes.js";
import { Tree } from "../git/tree.js";
import { onlyUnreadable, Unreadable } from "../git/unreadable.js";
import { acceptanceAt, acceptancePaths, acceptedFolders, isAcceptanceFile } from "../project/accepted.js";
import type { Past, PastContract } from "../project/at-commit.js";
import { PROJECT_GLOBS } from "../project/owners.js";
import { datasetOfFile } from "../project/store.js";
import { markAccepted } from "./acceptances.js";
import { infoOf, Timeline, type History } from "./timeline.js";

/** What is needed to go through a project's commits. */
export interface Walk {
  project: Project;
  repository: Repository;
  past: Past;
  objects: Objects;
  head: string;
  /** Default: all. */
  dataset?: string;
}

const READ_AHEAD = 100;
const PATHSPECS = [...PROJECT_GLOBS, "**/accepted/*.yaml"].map(anywhere);
const CONFIG_FILE = /(^|\/)(flat\.config\.\w+|package\.json)$/;

const isContractFile = (path: string): boolean => datasetOfFile(path) !== undefined;

/** A dataset's name and its possible former names: those of contracts deleted in a commit that wrote its own. */
function possibleNames(commits: readonly Commit[], dataset: string): Set<string | undefined> {
  const names = new Set<string | undefined>([dataset]);
  for (const { files } of commits.toReversed()) {
    if (![...files].some(([path, blob]) => blob && names.has(datasetOfFile(path)))) continue;
    for (const [path, blob] of files) if (!blob && datasetOfFile(path)) names.add(datasetOfFile(path));
  }
  return names;
}

function apply(entries: Map<string, Entry>, { files }: Commit): void {
  for (const [path, entry] of files) {
    if (entry) entries.set(path, entry);
    else entries.delete(path);
  }
}

/** The folders from which contracts came to the project. Going backwards, each move is paired as the gate pairs it. */
async function formerDirsOf({ past, objects }: Walk, commits: readonly Commit[]): Promise<Set<string>> {
  const entries = new Map<string, Entry>();
  const moves: [before: Tree, after: Tree][] = [];
  for (const commit of commits) {
    const touched = [...commit.files].filter(([path]) => isContractFile(path));
    const left = touched.filter(([, entry]) => !entry).map(([path]) => posix.dirname(path));
    const isMove = touched.some(([path, entry]) => entry && left.some((folder) => folder !== posix.dirname(path)));
    const before = isMove && new Tree(objects, commit.parents[0]!, entries);
    apply(entries, commit);
    if (before) moves.push([before, new Tree(objects, commit.commit, entries)]);
  }
  const formerDirs = new Set<string>();
  for (const [before, after] of moves.reverse()) {
    try {
      const successors = await past.contractsAt(after, { formerDirs });
      for (const { path } of await past.contractsAt(before, { formerDirs, successors })) {
        const owner = await past.owners.ownerOf(before, path);
        if (owner !== undefined && owner !== past.root && (await past.owners.isProjectGone(before, owner)))
          formerDirs.add(posix.dirname(path));
      }
    } catch (error) {
      // The walk forwards marks the gap.
      onlyUnreadable(error);
    }
  }
  return formerDirs;
}

/** Adds a version to the timeline of each dataset whose contract differs between `was` and `now`. */
function addVersions(
  timelines: Map<string, Timeline>,
  commit: Commit,
  was: readonly PastContract[],
  now: readonly PastContract[],
): void {
  // The last version that could be read stands in for a damaged one.
  const known = was.map((each) => ({ ...each, contract: timelines.get(each.name)?.contract }));
  const pairs = pairContracts(known, now);
  for (const [stored, old] of pairs) {
    if (stored.name === old.name) continue;
    if (timelines.get(stored.name)?.versions.length) pairs.delete(stored);
    else {
      timelines.set(stored.name, timelines.get(old.name)!).delete(old.name);
      timelines.get(stored.name)!.names.push(stored.name);
    }
  }
  for (const stored of now) {
    const { name, contract, problem } = stored;
    const old = pairs.get(stored);
    if (old?.text === stored.text && !(problem instanceof Unreadable && problem !== old.problem)) continue;
    const timeline = timelines.get(name) ?? timelines.set(name, new Timeline(name)).get(name)!;
    if (problem) timeline.addGap(commit, problem);
    else {
      const changes = diffVersions(timeline.contract && followRenames(timeline.contract, pairs), contract);
      timeline.add(commit, contract, old ? [old.path, stored.path] : [stored.path], changes);
    }
  }
  const continued = new Set(pairs.values());
  for (const old of known)
    if (!continued.has(old) && old.contract) timelines.get(old.name)!.add(commit, undefined, [old.path]);
}

/** Marks a commit whose `schemaDir` cannot be seen as a gap of every dataset. */
function addGaps({ project }: Walk, timelines: Map<string, Timeline>, commit: Commit, problem: Unreadable): void {
  if (timelines.size === 0) for (const { name } of project.datasets) timelines.set(name, new Timeline(name));
  for (const timeline of timelines.values()) timeline.addGap(commit, problem);
}

async function addedAcceptances(tree: Tree, folders: ReadonlySet<string>, seen: Set<string>): Promise<Acceptance[]> {
  const added: Acceptance[] = [];
  for (const path of await acceptancePaths(tree, folders)) {
    const name = posix.basename(path, ".yaml");
    if (seen.has(name)) continue;
    const acceptance = await acceptanceAt(tree, path).catch((error: unknown) => void onlyUnreadable(error));
    if (acceptance && !seen.has(acceptance.name)) added.push(acceptance);
    seen.add(name).add(acceptance?.name ?? name);
  }
  return added;
}

/** The history of the committed contracts, along first parents. */
export async function contractHistory(walk: Walk): Promise<History> {
  const { repository, past, objects, head, dataset } = walk;
  const folders = new Set(acceptedFolders(past, []));
  const routes = [...folders].map((folder) => `${folder}/*`).concat(past.routesTo(past.schemaDir));
  const { commits, pathspecs } = await logThroughLinks(walk, PATHSPECS, routes, isContractFile);
  // Behind a link or in a submodule, a contract changes with no change to a file of its name.
  const isIndirect = (path: string): boolean =>
    !isContractFile(path) && !isAcceptanceFile(path) && !CONFIG_FILE.test(path);
  const hasIndirect = commits.some(({ files }) => [...files.keys()].some(isIndirect));
  const names = dataset === undefined || hasIndirect ? undefined : possibleNames(commits, dataset);
  const wanted = (name: string): boolean => names?.has(name) ?? true;
  const isWanted = (path: string): boolean => isContractFile(path) && wanted(datasetOfFile(path)!);
  const formerDirs = await formerDirsOf(walk, commits);
  const entries = new Map<string, Entry>();
  const timelines = new Map<string, Timeline>();
  const seen = new Set<string>();
  let contracts: PastContract[] = [];

  for (const [at, commit] of commits.entries()) {
    if (at % READ_AHEAD === 0) {
      const upcoming = commits.slice(at, at + READ_AHEAD).flatMap(({ files }) => [...files]);
      objects.blobs.readAhead(upcoming.flatMap(([path, entry]) => (entry && isWanted(path) ? [entry.id] : [])));
    }
    apply(entries, commit);
    const touched = [...commit.files.keys()];
    const hasContracts = touched.some((path) => isWanted(path) || isIndirect(path));
    if (!hasContracts && !touched.some(isAcceptanceFile)) continue;
    const tree = new Tree(objects, commit.commit, entries);
    if (hasContracts) {
      const found = await past.contractsAt(tree, { wanted, formerDirs }).catch(onlyUnreadable);
      if (found instanceof Unreadable) {
        addGaps(walk, timelines, commit, found);
        continue;
      }
      const now = found.filter((each) => found.find(({ name }) => name === each.name) === each);
      addVersions(timelines, commit, contracts, now);
      contracts = now;
      for (const { path } of now) folders.add(posix.join(posix.dirname(path), "accepted"));
    }
    const acceptances = await addedAcceptances(tree, folders, seen).catch(onlyUnreadable);
    if (Array.isArray(acceptances) && acceptances.length > 0)
      for (const timeline of timelines.values()) markAccepted(timeline, commit.commit, acceptances);
  }

  if (commits.some(({ parents }) => parents.length > 1)) {
    const merged = await mergedCommits(repository, head, pathspecs);
    for (const version of [...timelines.values()].flatMap(({ versions }) => versions)) {
      const inside = merged
        .get(version.at.commit)
        ?.filter(({ files }) => version.paths.some((path) => files.has(path)));
      if (inside?.length) version.merged = inside.map(infoOf);
    }
  }
  return { timelines: [...timelines.values()], order: new Map(commits.map(({ commit }, at) => [commit, at])) };
}
