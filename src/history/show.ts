import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { UsageError } from "../findings/errors.js";
import { shellWord } from "../findings/words.js";
import { Repository } from "../git/repository.js";
import { Tree } from "../git/tree.js";
import { Unreadable } from "../git/unreadable.js";
import { Past } from "../project/at-commit.js";
import { selectDatasets } from "../project/load.js";
import { storedContract, type Stored } from "../project/store.js";
import { stopIfUnseen, unseenError } from "../project/unseen.js";
import { instantOf } from "./dates.js";
import { readHistory } from "./read.js";

async function storedAt(
  project: Project,
  repository: Repository,
  commit: string,
  names: readonly string[],
): Promise<Stored | undefined> {
  const where = `At ${commit.slice(0, 7)}`;
  const past = new Past(project, repository);
  const contracts = await Tree.at(past.objects, commit)
    .then((tree) => past.contractsAt(tree, { wanted: (name) => names.includes(name) }))
    .catch(stopIfUnseen(where))
    .finally(() => past.close());
  const stored = names.map((name) => contracts.find((each) => each.name === name)).findLast(Boolean);
  if (stored?.problem instanceof Unreadable) throw unseenError(where, [stored.problem]);
  return stored;
}

/** The commit that was the branch's tip at an instant. */
async function commitOn(repository: Repository, instant: number, at: string): Promise<string | undefined> {
  const before = `--min-age=${Math.max(0, Math.floor(instant / 1000))}`;
  const commit = (
    await repository.run("rev-list", "-1", "--first-parent", before, await repository.resolve("HEAD"), "--")
  ).trim();
  if (commit || !(await repository.isShallow())) return commit || undefined;
  throw new UsageError(
    `The history of this shallow clone is cut after ${at}.`,
    "Run `git fetch --unshallow` to get the rest.",
  );
}

/** A dataset's contract: on disk, at a ref, or as it was on a date. */
export async function contractAt(project: Project, dataset: string, at: string | undefined): Promise<Contract> {
  let stored: Stored | undefined;
  let when = "";
  if (at === undefined) stored = storedContract(project, selectDatasets(project, [dataset])[0]!.name);
  else {
    const repository = await Repository.open(project.root, "--at");
    const instant = instantOf(at, "end");
    const commit = instant === undefined ? await repository.resolve(at) : await commitOn(repository, instant, at);
    stored = commit ? await storedAt(project, repository, commit, [dataset]) : undefined;
    // It may have had another name then.
    const names = stored ? [] : ((await readHistory(project, { dataset })).timelines.at(-1)?.names ?? []);
    if (commit && names.length > 1) stored = await storedAt(project, repository, commit, names);
    when = commit ? ` at ${at} (${commit.slice(0, 7)})` : ` at ${at}`;
  }
  if (stored?.problem) throw stored.problem;
  if (stored) return stored.contract!;
  throw new UsageError(
    `${dataset} has no contract${when}.`,
    at === undefined ? "Run `flat generate`." : `\`flat log ${shellWord(dataset)}\` shows when it had one.`,
  );
}
