// Decides which datasets the guards must read. Most runs end here, having found that nothing changed.
import type { Project } from "../config/project.js";
import { asList } from "../contract/document.js";
import { isGlob } from "../dataset/files.js";
import { UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { Objects, type Entry } from "../git/objects.js";
import { Repository } from "../git/repository.js";
import { unchangedBlobs } from "../git/unchanged.js";
import { realFile } from "../input/zip/names.js";
import { uncheckedFinding, type Against, type Guarded, type GuardOptions, type Suspect } from "./guarded.js";
import type { ProjectRun } from "./load.js";
import { inProject, inRepository, placesInRepository } from "./places.js";

async function noCommit(repository: Repository, runs: readonly ProjectRun[], against: Against): Promise<Finding[]> {
  if (against.kind === "head") return uncheckedFinding(runs, "the repository has no commit yet");
  if (/^0+$/.test(against.commit)) return uncheckedFinding(runs, "this push created the branch");
  const hint = `Fetch it (in GitHub Actions, or check out with fetch-depth: 0): ${await repository.fetchCommand(against.commit)}`;
  const reason = `this clone lacks ${against.commit.slice(0, 7)}, the commit before the push`;
  return uncheckedFinding(runs, reason, { level: "warning", hint });
}

/** The datasets whose files are not plainly the same as at the commit. It reads no file. */
async function findSuspects(
  project: Project,
  repository: Repository,
  runs: readonly ProjectRun[],
  commit: string,
): Promise<Suspect[]> {
  const pathsOf = (run: ProjectRun): string[] => asList(run.declarations.path);
  const patterns = runs.flatMap(pathsOf).some(isGlob) ? await import("../dataset/file-patterns.js") : undefined;
  const folders = patterns?.placesOf(project.root, runs.flatMap(pathsOf)) ?? [];
  const literals = patterns ? [] : runs.flatMap(({ inputs }) => inputs.map(({ name }) => realFile(name)));
  const places = placesInRepository(project, repository, [...folders, ...literals]);
  const [entries = new Map<string, Entry>(), inIndex] = await Promise.all([
    new Objects(repository.root).entries(commit, places),
    unchangedBlobs(repository.root, places),
  ]);
  const earlier = [...entries.keys()].map((path) => inProject(repository, path));
  return runs.flatMap((run): Suspect[] => {
    const blobs = new Map<string, string>();
    const same = new Set<string>();
    let differs = false;
    for (const { name, blob: staged } of run.inputs) {
      const path = inRepository(project, repository, realFile(name));
      const blob = "tree" in project ? staged : inIndex.get(path);
      if (blob !== undefined) blobs.set(name, blob);
      if (blob !== undefined && blob === entries.get(path)?.id) same.add(path);
      else differs = true;
    }
    const hasLost =
      pathsOf(run).some(isGlob) && earlier.filter(patterns!.fileTest(project.root, pathsOf(run))).length > same.size;
    return differs || hasLost ? [{ run, blobs }] : [];
  });
}

/** Holds each dataset that has guards, and could be read, against its earlier version. */
export async function runGuards(
  project: Project,
  runs: readonly ProjectRun[],
  against: Against,
  options: GuardOptions,
): Promise<Guarded> {
  const repository = await Repository.open(project.root, "Holding data against its earlier version").catch((error) => {
    if (error instanceof UsageError) return error;
    throw error;
  });
  if (repository instanceof UsageError) {
    const rest = { detail: repository.message, hint: repository.hint };
    return { tripped: [], unchecked: uncheckedFinding(runs, "the data is not in Git", rest) };
  }
  const suspects = await findSuspects(project, repository, runs, against.commit);
  if (suspects.length === 0) return { tripped: [], unchecked: [] };
  const commit = await repository.find(against.commit);
  if (commit === undefined) return { tripped: [], unchecked: await noCommit(repository, runs, against) };
  return (await import("./guard-changes.js")).guardChanges(
    project,
    repository,
    suspects,
    { ...against, commit },
    options,
  );
}
