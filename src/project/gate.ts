import { posix, resolve } from "node:path";
import { applyAcceptances, parseAcceptance, type Acceptance } from "../changes/acceptance.js";
import { diffVersions } from "../changes/diff.js";
import type { Project } from "../config/project.js";
import type { Draft } from "../contract/infer/draft.js";
import { pathFrom } from "../dataset/files.js";
import { UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { acceptCommand, shellWord } from "../findings/words.js";
import { BlobReader } from "../git/blobs.js";
import { Repository, type TreeEntry } from "../git/repository.js";
import { treeOf } from "../input/file-tree.js";
import { contractLoader, contractsAt } from "./at-commit.js";
import { wordingOf } from "./load.js";
import { explainedChanges } from "./plan.js";
import { filesIn, type Stored } from "./store.js";

/** The merge base of a ref and `HEAD`. */
interface Baseline {
  repository: Repository;
  ref: string;
  commit: string;
  files: TreeEntry[];
}

export function acceptedFolder(project: Project): string {
  return pathFrom(project.root, `${project.schemaDir}/accepted`);
}

export function isAcceptanceFile(path: string): boolean {
  return /(^|\/)accepted\/[^/]+\.yaml$/.test(path);
}

async function defaultBranch(repository: Repository): Promise<string> {
  const remote = (await repository.run("symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD")).trim();
  for (const name of [remote, "main", "master"]) if (await repository.find(name)) return name;
  const message = "The default branch is not known: there is no origin/HEAD, main or master.";
  throw new UsageError(message, "Name it with --base REF.");
}

/** `refs` are tried in turn; with none, the default branch is meant. */
export async function findBaseline(project: Project, refs: readonly string[]): Promise<Baseline> {
  const repository = await Repository.open(project.root, `Comparing with ${refs[0] ?? "the default branch"}`);
  let ref = refs[0] ?? (await defaultBranch(repository));
  for (const other of refs.slice(1)) if (!(await repository.find(ref)) && (await repository.find(other))) ref = other;
  // In the middle of a merge, the files already have the changes of both parents.
  const merging = (await repository.run("rev-parse", "--quiet", "--verify", "MERGE_HEAD")).split("\n").filter(Boolean);
  const ends = [await repository.resolve(ref), await repository.resolve("HEAD"), ...merging];
  const commit = (await repository.run("merge-base", ...ends)).trim();
  if (commit) return { repository, ref, commit, files: await repository.files(commit) };
  const noBase = `${shellWord(ref)} and HEAD have no commit in common.`;
  if (!(await repository.isShallow()))
    throw new UsageError(noBase, "Name the branch that this one will be merged into.");
  throw new UsageError(
    `This shallow clone lacks the merge base of ${shellWord(ref)} and HEAD.`,
    `Fetch it (in GitHub Actions, or check out with fetch-depth: 0): ${await repository.fetchCommand(ref)}`,
  );
}

/** The acceptances on disk that the merge base lacks. One that it has is used up, even if its file has moved. */
function newAcceptances(project: Project, { files }: Baseline): { acceptances: Acceptance[]; problems: Finding[] } {
  const nameOf = (path: string): string => posix.basename(path, ".yaml");
  const used = new Set(files.filter(({ path }) => isAcceptanceFile(path)).map(({ path }) => nameOf(path)));
  const acceptances: Acceptance[] = [];
  const problems: Finding[] = [];
  const folder = acceptedFolder(project);
  for (const name of filesIn(resolve(project.root, folder), treeOf(project))) {
    if (!name.endsWith(".yaml") || used.has(nameOf(name))) continue;
    const file = `${folder}/${name}`;
    const acceptance = parseAcceptance(treeOf(project).readText(resolve(project.root, file)));
    if (!acceptance) {
      const message = `${file} is not an acceptance that can be read, so it excuses nothing`;
      const hint = "Delete it and run `flat accept` again, or upgrade if a newer version wrote it.";
      problems.push({ code: "contract_invalid", level: "warning", message, hint, locations: [{ file }] });
    } else if (!used.has(acceptance.name)) acceptances.push(acceptance);
  }
  return { acceptances, problems };
}

interface CurrentContract {
  name: string;
  stored: Stored | undefined;
  /** Set when the data was read and needs no change to `stored`. Then each change can point to its cause. */
  draft?: Draft;
}

/**
 * How the contracts on disk differ from those at the merge base. `contracts` has every dataset that is still in
 * the config or on disk; `covers` says which datasets this run reports on.
 */
export async function changesSince(
  project: Project,
  baseline: Baseline,
  contracts: readonly CurrentContract[],
  { covers = (): boolean => true, maxExamples }: { covers?: (dataset: string) => boolean; maxExamples?: number } = {},
): Promise<Finding[]> {
  const { repository, ref, files } = baseline;
  // A name comes twice when a dataset also has an orphaned contract. The first one counts.
  const current = new Map(contracts.toReversed().map((each) => [each.name, each]));
  const known = [...current.values()].flatMap(({ stored }) => (stored?.contract ? [stored] : []));
  const blobs = new BlobReader(repository.root);
  const load = contractLoader(blobs, known);
  const before = await contractsAt(project, repository, files, load).finally(() => blobs.close());

  const findings = [...new Set([...before.keys(), ...current.keys()])].filter(covers).flatMap((name): Finding[] => {
    const [old, now] = [before.get(name), current.get(name)];
    const contract = now?.stored?.contract;
    // A missing or damaged contract fails the check by itself.
    if ((now && !contract) || old?.contract === contract) return [];
    if (old?.problem?.code === "file_missing")
      throw new UsageError(`At the merge base, ${old.problem.message}`, old.problem.hint);
    if (old?.problem) {
      const message = `At the merge base, ${old.problem.message} Changes since then cannot be checked`;
      return [{ ...findingOf(old.problem, name), level: "warning", message, hint: "Review this contract by hand." }];
    }
    if (!old || !now?.draft) return diffVersions(old?.contract, contract);
    return explainedChanges(old.contract!, contract!, now.draft, wordingOf(project, name, maxExamples)).changes;
  });

  const { acceptances, problems } = newAcceptances(project, baseline);
  const withoutIssues = findings.filter(({ code }) => !code.startsWith("issue_"));
  const changes = applyAcceptances(withoutIssues, acceptances).map((finding): Finding => {
    if (finding.id === undefined) return finding;
    const hint =
      finding.level === "info" ? undefined : `Run \`${acceptCommand([finding.id], ref)}\` if it is intended.`;
    return { ...finding, base: ref, hint };
  });
  return [...changes, ...(covers("") ? problems : [])];
}
