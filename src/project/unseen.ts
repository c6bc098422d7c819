import { existsSync, lstatSync } from "node:fs";
import { join, posix } from "node:path";
import { pairContracts, type Named } from "../changes/pairing.js";
import { UsageError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import { shellWord } from "../findings/words.js";
import { isOutside, KEEP_INSIDE, type Tree } from "../git/tree.js";
import { hintFor, onlyUnreadable, Unreadable } from "../git/unreadable.js";
import { realPath } from "../git/work-tree.js";
import { inRepository, type Past, type PastContract } from "./at-commit.js";

/** The error that stops a command which cannot see what a commit held. `where` is such as "At the merge base". */
export function unseenError(where: string, problems: readonly Unreadable[]): UsageError {
  return new UsageError(`${where}, ${problems[0]!.message}`, hintFor(problems.map(({ remedy }) => remedy)));
}

/** For `catch`: turns an `Unreadable` into the error that stops the command. */
export function stopIfUnseen(where: string): (error: unknown) => never {
  return (error) => {
    throw unseenError(where, [onlyUnreadable(error)]);
  };
}

/** Why no commit can have a contract that is on disk, if there is a reason. */
async function outOfGit({ project, repository, objects }: Past, file: string): Promise<Unreadable | undefined> {
  const { root } = repository;
  const path = realPath(root, inRepository(project, repository, file));
  if (isOutside(path)) return new Unreadable(file, "cannot be seen, since it is outside the repository", KEEP_INSIDE);
  let top = posix.dirname(path);
  while (top !== "." && !existsSync(join(root, top, ".git"))) top = posix.dirname(top);
  if (top !== ".") {
    // Git lists the files of a submodule with those of its parent, and not those of any other clone.
    if (await objects.ask("ls-files", "--recurse-submodules", "--", `:(top,literal)${top}`)) return undefined;
    return new Unreadable(file, `cannot be seen, since ${top} is another repository and no submodule`, KEEP_INSIDE);
  }
  if (!(await objects.ask("check-ignore", "--", `./${path}`))) return undefined;
  const advice = "Take the contracts out of .gitignore, and commit them on the base branch first";
  const remedy = { advice, command: "git add --force --", operands: [shellWord(join(root, path))] };
  return new Unreadable(file, "cannot be seen, since Git ignores it", remedy);
}

/** The closed submodules and the vanished links, where a commit that has the config but no contract may have kept them. */
async function hidingPlaces({ owners, root, repository }: Past, tree: Tree): Promise<Unreadable[]> {
  if (!(await owners.configIn(tree, root))) return [];
  const problems: Unreadable[] = [];
  for (const { path, kind } of tree.entries.values()) {
    const isVanishedLink = kind === "link" && !quietly(() => lstatSync(join(repository.root, path)));
    if (kind === "submodule" || isVanishedLink)
      await tree.resolve(path).catch((error: unknown) => problems.push(onlyUnreadable(error)));
  }
  return problems;
}

/** The reasons to doubt that a dataset of `current` with no earlier version in `before` is new. */
export async function doubtsAboutAdded(
  past: Past,
  tree: Tree,
  before: readonly PastContract[],
  current: readonly (Named & { file?: string })[],
): Promise<Unreadable[]> {
  const pairs = pairContracts(before, current);
  const added = current.flatMap((each) => (pairs.has(each) ? [] : (each.file ?? [])));
  if (added.length === 0) return [];
  const doubts = before.length === 0 ? await hidingPlaces(past, tree) : [];
  // An unreadable contract under another name may be the earlier version.
  for (const { name, problem } of before)
    if (problem instanceof Unreadable && !current.some((each) => each.name === name)) doubts.push(problem);
  for (const file of added) doubts.push(...[await outOfGit(past, file)].filter((each) => each !== undefined));
  return doubts;
}
