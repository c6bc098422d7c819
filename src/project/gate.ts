import { readdirSync, readFileSync } from "node:fs";
import { posix, resolve } from "node:path";
import { applyAcceptances, parseAcceptance, type Acceptance } from "../changes/acceptance.js";
import { diffVersions } from "../changes/diff.js";
import type { Project } from "../config/project.js";
import { pathFrom } from "../dataset/files.js";
import { UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { acceptCommand, shellWord } from "../findings/words.js";
import { BlobReader } from "../git/blobs.js";
import { Repository, type TreeEntry } from "../git/repository.js";
import { contractLoader, contractsAt } from "./at-commit.js";
import { wordingOf } from "./load.js";
import { explainedChanges, type DatasetPlan } from "./plan.js";

/** The merge base of a ref and `HEAD`. */
export interface Baseline {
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
  throw new UsageError(
    "The default branch is not known: there is no origin/HEAD, main or master.",
    "Name it with --base REF.",
  );
}

/** `refs` are tried in turn; with none, the default branch is meant. */
export async function findBaseline(project: Project, refs: readonly string[]): Promise<Baseline> {
  const repository = await Repository.open(project.root, `Comparing with ${refs[0] ?? "the default branch"}`);
  let ref = refs[0] ?? (await defaultBranch(repository));
  for (const other of refs.slice(1)) if (!(await repository.find(ref)) && (await repository.find(other))) ref = other;
  const commit = (
    await repository.run("merge-base", await repository.resolve(ref), await repository.resolve("HEAD"))
  ).trim();
  if (commit) return { repository, ref, commit, files: await repository.files(commit) };
  if (!(await repository.isShallow()))
    throw new UsageError(
      `${shellWord(ref)} and HEAD have no commit in common.`,
      "Name the branch that this one will be merged into.",
    );
  throw new UsageError(
    `This shallow clone lacks the merge base of ${shellWord(ref)} and HEAD.`,
    `Fetch it (in GitHub Actions, or check out with fetch-depth: 0): ${await repository.fetchCommand(ref)}`,
  );
}

/** The acceptances on disk that the merge base lacks. An older one has been used, wherever its file has moved. */
function newAcceptances(project: Project, { files }: Baseline): { acceptances: Acceptance[]; problems: Finding[] } {
  const used = new Set(
    files.filter(({ path }) => isAcceptanceFile(path)).map(({ path }) => posix.basename(path, ".yaml")),
  );
  const folder = acceptedFolder(project);
  const result: ReturnType<typeof newAcceptances> = { acceptances: [], problems: [] };
  let names: string[] = [];
  try {
    names = readdirSync(resolve(project.root, folder), { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => name);
  } catch {
    return result;
  }
  for (const name of names
    .sort()
    .filter((each) => each.endsWith(".yaml") && !used.has(posix.basename(each, ".yaml")))) {
    const file = `${folder}/${name}`;
    const acceptance = parseAcceptance(readFileSync(resolve(project.root, file), "utf8"));
    if (acceptance && !used.has(acceptance.name)) result.acceptances.push(acceptance);
    if (acceptance) continue;
    const hint = "Delete it and run `flat accept` again, or upgrade if a newer version wrote it.";
    result.problems.push({
      code: "contract_invalid",
      level: "warning",
      message: `${file} is not an acceptance that can be read, so it excuses nothing`,
      hint,
      locations: [{ file }],
    });
  }
  return result;
}

/** A dataset's contract on disk and, when its data was read and fits it, the plan that can show the lines. */
export type Current = Pick<DatasetPlan, "stored"> & Partial<Pick<DatasetPlan, "draft" | "changes">>;

/**
 * How the contracts on disk differ from those at the merge base. `current` has every dataset that is still in
 * the config or on disk; `covers` says which datasets this run answers for.
 */
export async function changesSince(
  project: Project,
  baseline: Baseline,
  current: ReadonlyMap<string, Current>,
  { covers = (): boolean => true, maxExamples }: { covers?: (dataset: string) => boolean; maxExamples?: number } = {},
): Promise<Finding[]> {
  const { repository, ref, files } = baseline;
  const known = [...current.values()].flatMap(({ stored }) => (stored?.contract ? [stored] : []));
  const blobs = new BlobReader(repository.root);
  const before = await contractsAt(project, repository, files, contractLoader(blobs, known)).finally(() =>
    blobs.close(),
  );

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
    if (!old || !now?.draft || now.changes?.length) return diffVersions(old?.contract, contract);
    return explainedChanges(old.contract!, contract!, now.draft, wordingOf(project, name, maxExamples)).changes;
  });

  const { acceptances, problems } = newAcceptances(project, baseline);
  const changes = applyAcceptances(
    findings.filter(({ code }) => !code.startsWith("issue_")),
    acceptances,
  ).map((finding): Finding => {
    if (finding.id === undefined) return finding;
    const hint =
      finding.level === "info" ? undefined : `Run \`${acceptCommand([finding.id], ref)}\` if it is intended.`;
    return { ...finding, base: ref, hint };
  });
  return [...changes, ...(covers("") ? problems : [])];
}

/** The changes since the base in the datasets that a run planned for. Without data, no plan can show lines. */
export function gate(
  project: Project,
  baseline: Baseline,
  plans: readonly DatasetPlan[],
  options: Parameters<typeof changesSince>[3] & { contractsOnly?: boolean },
): Promise<Finding[]> {
  // An orphan comes after its dataset's own plan, which is the one that counts.
  const current = plans
    .toReversed()
    .map((plan) => [plan.summary.name, options.contractsOnly ? { stored: plan.stored } : plan] as const);
  return changesSince(project, baseline, new Map(current), options);
}
