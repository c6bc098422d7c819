import { realpathSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { findConfig } from "../config/find.js";
import { projectOf } from "../config/load.js";
import type { Project } from "../config/project.js";
import { UsageError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import { shellWord } from "../findings/words.js";
import { Repository } from "../git/repository.js";
import { StagedTree } from "../git/staged-tree.js";
import { DISK, type FileTree } from "../input/file-tree.js";

/** A project as Git's index has it. */
export interface StagedProject extends Project {
  tree: StagedTree;
  /** Whether the repository has no commit yet, and so no base to gate against. */
  isFirstCommit: boolean;
}

const IMPORT = /\b(?:from|import|require)\s*\(?\s*["'`](\.\.?(?:\/[^"'`\n]*)?)["'`]/g;
const CSVW_LINK = /"(?:tableSchema|dialect)"\s*:\s*"([^"]+)"/g;
const ENDINGS = [".ts", ".mts", ".cts", ".tsx", ".js", ".mjs", ".cjs", ".json"];

/** The files that a module's relative imports, or the links of CSVW metadata, may mean. */
function filesNamedIn(path: string, text: string): string[] {
  const targets = [...text.matchAll(IMPORT), ...text.matchAll(CSVW_LINK)].map(([, to]) => resolve(dirname(path), to!));
  return targets.flatMap((target) => {
    const stems = [target.replace(/\.[cm]?js$/, ""), resolve(target, "index")];
    return [target, ...stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending))];
  });
}

/** Node and the CSVW loader read the rest of a config from disk. That is right only if the same text is staged. */
function refuseUnstaged(tree: FileTree, cwd: string, paths: readonly string[]): void {
  const pending = new Set(paths);
  for (const path of pending) {
    if (/[\\/]node_modules[\\/]/.test(path)) continue;
    const [staged, working] = [tree, DISK].map((each) => quietly(() => each.readText(path).replaceAll("\r\n", "\n")));
    if (staged !== working) {
      const file = relative(cwd, path);
      const hint = `Stage it with \`git add ${shellWord(file)}\`, or stash the changes.`;
      throw new UsageError(`The config uses ${file}, which has changes that are not staged.`, hint);
    }
    if (staged !== undefined) for (const named of filesNamedIn(path, staged)) pending.add(named);
  }
}

async function loadStaged(tree: FileTree, cwd: string, path: string): Promise<Project> {
  if (!tree.exists(path)) {
    const file = relative(cwd, path);
    throw new UsageError(`The config ${file} is not in Git's index.`, `Stage it with \`git add ${shellWord(file)}\`.`);
  }
  const text = tree.readText(path).replace(/^\uFEFF/, "");
  if (/\.m?[jt]s$/.test(path)) refuseUnstaged(tree, cwd, filesNamedIn(path, text));
  const project = await projectOf({ path, text }, cwd);
  const metadata = project.datasets.flatMap(({ csvw }) => (csvw ? resolve(project.root, csvw) : []));
  refuseUnstaged(tree, cwd, metadata);
  return project;
}

/** Finds the config on disk, and loads its staged text. The project's files can be read until `use` returns. */
export async function withStagedProject<T>(
  options: { cwd?: string; config?: string },
  use: (project: StagedProject) => Promise<T>,
): Promise<T> {
  const cwd = resolve(options.cwd ?? ".");
  const { path } = await findConfig(cwd, options.config);
  const repository = await Repository.open(dirname(path), "--staged");
  const isFirstCommit = (await repository.run("rev-list", "--max-count=1", "--all")) === "";
  const tree = new StagedTree(realpathSync(repository.root));
  try {
    return await use({ ...(await loadStaged(tree, cwd, path)), tree, isFirstCommit });
  } finally {
    tree.close();
  }
}
