import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import type { Project } from "../../config/project.js";
import { findInputs, pathFrom } from "../../dataset/files.js";
import { quietly } from "../../findings/file-errors.js";
import { runGit } from "../../git/process.js";
import { contractFile } from "../../project/store.js";

/** What a checkout has to fetch besides the repository's own blobs. */
export interface CheckoutNeeds {
  lfs: boolean;
  /** 0 with no submodule, 1 with one, and more with a submodule inside a submodule. */
  submoduleDepth: number;
  lfsInSubmodule: boolean;
}

const SUBMODULE_MODE = "160000 ";

/** The absolute paths that `check` reads. A glob is listed beside its matches, since it may have none yet. */
export async function projectPaths(project: Project): Promise<string[]> {
  const paths = [project.configPath];
  for (const { name, path, csvw, exports = {} } of project.datasets) {
    const patterns = [path].flat();
    const { inputs } = await findInputs(project.root, patterns, "");
    const files = [
      patterns.filter((pattern): boolean => !pattern.startsWith("!")),
      inputs.map((input): string => input.name),
      contractFile(project, name),
      csvw ?? [],
      Object.values(exports),
    ];
    for (const file of files.flat()) paths.push(resolve(project.root, file));
  }
  return paths;
}

/** Follows symbolic links as far as the path exists. */
function realPath(path: string): string {
  const real = quietly((): string => realpathSync(path));
  return real ?? (dirname(path) === path ? path : join(realPath(dirname(path)), basename(path)));
}

/** The path from the repository's root, after symbolic links. Undefined when it lies outside. */
export function pathInRepository(repository: string, path: string): string | undefined {
  const inside = pathFrom(realPath(repository), realPath(path));
  return /^\.\.(\/|$)/.test(inside) || isAbsolute(inside) ? undefined : inside;
}

async function submodulesOf(repository: string): Promise<string[]> {
  const entries = (await runGit(repository, ["ls-files", "-z", "--stage"])).stdout.split("\0");
  return entries.flatMap((entry) => (entry.startsWith(SUBMODULE_MODE) ? entry.slice(entry.indexOf("\t") + 1) : []));
}

async function anyInLfs(repository: string, files: string[]): Promise<boolean> {
  const { stdout } = await runGit(repository, ["check-attr", "-z", "--stdin", "filter"], files.join("\0"));
  // Three fields for each file: its path, the attribute and the value.
  return stdout.split("\0").some((field, index): boolean => index % 3 === 2 && field === "lfs");
}

async function needsOf(repository: string, files: string[]): Promise<CheckoutNeeds> {
  const needs = { lfs: false, submoduleDepth: 0, lfsInSubmodule: false };
  let own = files;
  for (const submodule of await submodulesOf(repository)) {
    const prefix = `${submodule}/`;
    const inside = own.flatMap((file) => (file.startsWith(prefix) ? file.slice(prefix.length) : []));
    if (inside.length === 0) continue;
    own = own.filter((file): boolean => !file.startsWith(prefix));
    const folder = join(repository, submodule);
    // In a submodule that is not checked out, Git would answer for the repository around it.
    const inner = existsSync(join(folder, ".git")) ? await needsOf(folder, inside) : undefined;
    needs.submoduleDepth = Math.max(needs.submoduleDepth, 1 + (inner?.submoduleDepth ?? 0));
    needs.lfsInSubmodule ||= inner !== undefined && (inner.lfs || inner.lfsInSubmodule);
  }
  return { ...needs, lfs: await anyInLfs(repository, own) };
}

/** What a checkout of `repository` needs for these absolute paths, which need not exist. */
export function checkoutNeeds(repository: string, paths: string[]): Promise<CheckoutNeeds> {
  const files = paths.flatMap((path) => pathInRepository(repository, path) || []);
  return needsOf(repository, files);
}
