import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { pairContracts, type Named } from "../changes/pairing.js";
import { UsageError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import { shellWord } from "../findings/words.js";
import { exactly } from "../git/log.js";
import { runGit } from "../git/process.js";
import { isOutside, KEEP_INSIDE, type Tree } from "../git/tree.js";
import { hintFor, onlyUnreadable, Unreadable, type Remedy } from "../git/unreadable.js";
import { realPath } from "../git/work-tree.js";
import { treeOf } from "../input/file-tree.js";
import type { Past, PastContract } from "./at-commit.js";
import { inRepository } from "./places.js";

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

/** The nearest folder above a path that is the top of a work tree. */
function workTreeOf(root: string, path: string): string {
  const folder = posix.dirname(path);
  return folder === "." || existsSync(join(root, folder, ".git")) ? folder : workTreeOf(root, folder);
}

/** The contracts among `files`, which are on disk, that no commit can have. */
async function outOfGit({ project, repository, objects }: Past, files: readonly string[]): Promise<Unreadable[]> {
  const { root } = repository;
  const paths = files.map((file) => realPath(treeOf(project), root, inRepository(project, repository, file)));
  const unseen = (path: string, why: string, remedy: Remedy): Unreadable =>
    new Unreadable(files[paths.indexOf(path)]!, `cannot be seen, since ${why}`, remedy);
  const outside = paths.find(isOutside);
  if (outside) return [unseen(outside, "it is outside the repository", KEEP_INSIDE)];

  const problems: Unreadable[] = [];
  const tops = paths.map((path) => workTreeOf(root, path));
  for (const top of new Set(tops)) {
    const inside = paths.filter((_, at) => tops[at] === top);
    // Git lists the files of a submodule with those of its parent, and not those of any other clone.
    if (top !== "." && !(await objects.ask("ls-files", "--recurse-submodules", "--", exactly(top))))
      return [unseen(inside[0]!, `${top} is another repository and no submodule`, KEEP_INSIDE)];
    const input = inside.map((path) => `./${posix.relative(top, path)}\0`).join("");
    const { stdout } = await runGit(join(root, top), ["check-ignore", "-z", "--stdin"], input);
    const advice = "Take the contracts out of .gitignore, and commit them on the base branch first";
    const command = `git -C ${shellWord(join(root, top))} add --force --`;
    for (const name of stdout.split("\0").filter(Boolean))
      problems.push(unseen(posix.join(top, name), "Git ignores it", { advice, command, operands: [shellWord(name)] }));
  }
  return problems;
}

/** The closed submodules and the vanished links, where a commit that has the config but no contract may have kept them. */
async function hidingPlaces({ project, owners, root, repository }: Past, tree: Tree): Promise<Unreadable[]> {
  if (!(await owners.configIn(tree, root))) return [];
  const problems: Unreadable[] = [];
  for (const { path, kind } of tree.entries.values()) {
    const isVanishedLink = kind === "link" && !quietly(() => treeOf(project).lstat(join(repository.root, path)));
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
  return [...doubts, ...(await outOfGit(past, added))];
}
