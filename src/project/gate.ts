import { applyAcceptances } from "../changes/acceptance.js";
import { diffVersions } from "../changes/diff.js";
import { followRenames, pairContracts, type Named } from "../changes/pairing.js";
import type { Project } from "../config/project.js";
import type { Draft } from "../contract/infer/draft.js";
import { UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { acceptCommand, shellWord } from "../findings/words.js";
import { Repository } from "../git/repository.js";
import { Tree } from "../git/tree.js";
import { Unreadable } from "../git/unreadable.js";
import { newAcceptances } from "./accepted.js";
import { Past, type PastContract } from "./at-commit.js";
import { wordingOf } from "./load.js";
import { explainedChanges } from "./plan.js";
import { storedContract, type Stored } from "./store.js";
import { doubtsAboutAdded, stopIfUnseen, unseenError } from "./unseen.js";

const AT_BASE = "At the merge base";

/** The merge base of a ref and `HEAD`. */
interface Baseline {
  repository: Repository;
  ref: string;
  commit: string;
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
  if (commit) return { repository, ref, commit };
  const noBase = `${shellWord(ref)} and HEAD have no commit in common.`;
  if (!(await repository.isShallow()))
    throw new UsageError(noBase, "Name the branch that this one will be merged into.");
  throw new UsageError(
    `This shallow clone lacks the merge base of ${shellWord(ref)} and HEAD.`,
    `Fetch it (in GitHub Actions, or check out with fetch-depth: 0): ${await repository.fetchCommand(ref)}`,
  );
}

interface CurrentContract {
  name: string;
  stored: Stored | undefined;
  /** Set when the data was read and needs no change to `stored`. Then each change can point to its cause. */
  draft?: Draft;
}

type Current = CurrentContract & Named & { file?: string };

/** Every dataset of `given` and of the config, since a renamed one must be paired even if another shard has it. */
function allCurrent(project: Project, given: readonly CurrentContract[]): Current[] {
  // A name comes twice when a dataset also has an orphaned contract. The first one counts.
  const all = new Map(given.toReversed().map((each) => [each.name, each]));
  for (const { name } of project.datasets)
    if (!all.has(name)) all.set(name, { name, stored: storedContract(project, name) });
  return [...all.values()].map((each) => ({ ...each, contract: each.stored?.contract, file: each.stored?.file }));
}

/** What the merge base held. It stops the command if that cannot be seen for a dataset that `covers` allows. */
async function readBase(
  past: Past,
  commit: string,
  current: readonly Current[],
  covers: (dataset: string) => boolean,
): Promise<{ before: PastContract[] } & Awaited<ReturnType<typeof newAcceptances>>> {
  const tree = await Tree.at(past.objects, commit);
  const before = await past.contractsAt(tree, { successors: current });
  const unseen = before.flatMap(({ name, problem }) => (problem instanceof Unreadable && covers(name) ? problem : []));
  unseen.push(...(await doubtsAboutAdded(past, tree, before, current)));
  if (unseen.length > 0) throw unseenError(AT_BASE, unseen);
  return { before, ...(await newAcceptances(past, tree, before)) };
}

/**
 * How the contracts on disk differ from those at the merge base. `contracts` has those that this run has loaded;
 * `covers` says which datasets it reports on.
 */
export async function changesSince(
  project: Project,
  { repository, ref, commit }: Baseline,
  contracts: readonly CurrentContract[],
  { covers = (): boolean => true, maxExamples }: { covers?: (dataset: string) => boolean; maxExamples?: number } = {},
): Promise<Finding[]> {
  const current = allCurrent(project, contracts);
  const past = new Past(
    project,
    repository,
    current.flatMap(({ stored }) => (stored?.contract ? [stored] : [])),
  );
  const { before, acceptances, problems } = await readBase(past, commit, current, covers)
    .catch(stopIfUnseen(AT_BASE))
    .finally(() => past.close());
  const pairs = pairContracts(before, current);
  const successors = new Map([...pairs].map(([now, old]) => [old, now]));

  const compare = (old: PastContract | undefined, now: Current | undefined): Finding[] => {
    const { name } = (now ?? old)!;
    const contract = now?.contract;
    // A missing or damaged contract fails the check by itself.
    if (!covers(name) || (now && !contract)) return [];
    if (old?.problem) {
      const message = `${AT_BASE}, ${old.problem.message} Changes since then cannot be checked`;
      return [{ ...findingOf(old.problem, name), level: "warning", message, hint: "Review this contract by hand." }];
    }
    const earlier = old && followRenames(old.contract!, pairs);
    if (earlier === contract) return [];
    const findings =
      earlier && now?.draft
        ? explainedChanges(earlier, contract!, now.draft, wordingOf(project, name, maxExamples)).changes
        : diffVersions(earlier, contract);
    return applyAcceptances(
      findings.filter(({ code }) => !code.startsWith("issue_")),
      acceptances,
      earlier,
      contract,
    );
  };
  const changes = [
    ...before.flatMap((old) => compare(old, successors.get(old))),
    ...current.flatMap((now) => (pairs.has(now) ? [] : compare(undefined, now))),
  ].map((finding): Finding => {
    if (finding.id === undefined) return finding;
    const hint =
      finding.level === "info" ? undefined : `Run \`${acceptCommand([finding.id], ref)}\` if it is intended.`;
    return { ...finding, base: ref, hint };
  });
  return [...changes, ...(covers("") ? problems : [])];
}
