// Finds the files that no dataset has. It runs on every check, so a project with none pays only for listing folders.
import { posix, resolve } from "node:path";
import type { Project } from "../../config/project.js";
import { isGlob, pathFrom } from "../../dataset/files.js";
import { quietly } from "../../findings/file-errors.js";
import { compareText } from "../../findings/words.js";
import { isNeverData } from "../../input/file-names.js";
import { DISK, treeOf, type FileTree } from "../../input/file-tree.js";
import { candidateOf, hasDataExtension, type Candidate } from "./tables.js";

export type Covering = Pick<Project, "root" | "cover">;

/** Keeps the command line of Git short. */
const MOST_FOLDERS_NAMED = 50;
const CONFIG_FILE = /^flat\.config\.(m?[jt]s|json|ya?ml)$/;

/** The files in a folder, down to `depth` levels. It does not enter another project or another repository. */
function filesIn(tree: FileTree, root: string, folder: string, depth: number, isStart: boolean = true): string[] {
  const entries = quietly(() => tree.list(resolve(root, folder))) ?? [];
  if (!isStart && entries.some(({ name }) => name === ".git" || CONFIG_FILE.test(name))) return [];
  return entries.flatMap((entry): string[] => {
    const path = folder === "." ? entry.name : `${folder}/${entry.name}`;
    if (!entry.isDirectory()) return [path];
    return depth > 1 && !isNeverData(path) ? filesIn(tree, root, path, depth - 1, false) : [];
  });
}

/** An entry of `cover` as a glob from the root. A folder stands for everything in it. */
function globOf(tree: FileTree, root: string, entry: string): string {
  const path = posix.normalize(entry).replace(/\/$/, "");
  const isFolder = !isGlob(path) && quietly(() => tree.stat(resolve(root, path)).isDirectory());
  return isFolder ? posix.join(path.replace(/[\\()!+@|]/g, "\\$&"), "**") : path;
}

/** The files that a glob could match, going by its leading folders and its depth. */
function filesNear(tree: FileTree, root: string, glob: string): string[] {
  const names = glob.split("/");
  const dynamic = names.findIndex((name) => isGlob(name.replace(/\\./g, "")));
  const fixed = names.slice(0, dynamic < 0 ? -1 : dynamic);
  const folder = fixed.join("/").replace(/\\(.)/g, "$1") || ".";
  return filesIn(tree, root, folder, glob.includes("**") ? Infinity : names.length - fixed.length);
}

/** The entries of `cover`, split by whether they start with `!`. */
function globsOf(tree: FileTree, root: string, cover: readonly string[]): { wanted: string[]; excluded: string[] } {
  const globs = (entries: string[]): string[] => entries.map((entry) => globOf(tree, root, entry));
  return {
    wanted: globs(cover.filter((entry) => !entry.startsWith("!"))),
    excluded: globs(cover.flatMap((entry) => (entry.startsWith("!") ? entry.slice(1) : []))),
  };
}

/** Tells whether `cover` takes in a file. */
export async function coverTest(project: Covering): Promise<(file: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  const { wanted, excluded } = globsOf(treeOf(project), project.root, project.cover ?? []);
  return picomatch(wanted, { ignore: excluded, dot: true });
}

/** Tells whether an entry of `cover` that starts with `!` matches a name. */
export function exclusionTest(project: Covering): Promise<(name: string) => boolean> {
  return coverTest({
    ...project,
    cover: project.cover?.flatMap((entry) => (entry.startsWith("!") ? entry.slice(1) : [])),
  });
}

/** Leaves out what lies in files that Git ignores. */
export async function withoutIgnored<Item extends { file: string }>(project: Covering, items: Item[]): Promise<Item[]> {
  if (items.length === 0 || treeOf(project) !== DISK) return items;
  const tops = [...new Set(items.map(({ file }) => file.split("/")[0]!))];
  const { unignored } = await import("./unignored.js");
  const listed = new Set(
    await unignored(project.root, tops.length > MOST_FOLDERS_NAMED || tops.includes("..") ? [] : tops),
  );
  return items.filter(({ file }) => listed.has(file));
}

async function inCover(project: Covering, isLoose: (file: string) => boolean): Promise<Candidate[]> {
  const tree = treeOf(project);
  const found = new Map<string, Candidate>();
  for (const glob of globsOf(tree, project.root, project.cover!).wanted) {
    // `logs/*.log` says that its files are tables. `data/**` does not.
    const extension = hasDataExtension(glob) ? undefined : /\.\w+$/.exec(glob)?.[0];
    for (const file of filesNear(tree, project.root, glob).filter(isLoose)) {
      if (hasDataExtension(file)) found.set(file, candidateOf(file));
      else if (extension && file.endsWith(extension)) found.set(file, { file, vouched: true });
    }
  }
  if (found.size === 0) return [];
  const isCovered = await coverTest(project);
  return [...found.values()].filter(({ file }) => isCovered(file));
}

function besideDatasets(
  project: Covering,
  taken: ReadonlySet<string>,
  isLoose: (file: string) => boolean,
): Candidate[] {
  const folders = [...new Set([...taken].map(posix.dirname))].filter((folder) => !/^(\.\.|\/|\w:)/.test(folder));
  const files = folders.flatMap((folder) => filesIn(treeOf(project), project.root, folder, 1));
  return files.filter((file) => isLoose(file) && hasDataExtension(file)).map(candidateOf);
}

/**
 * The files that may be tables, and are not among `taken`: those under `cover` or, without it, in the folders of
 * `taken`. Files that Git ignores are left out, and so are other names for a file that is taken.
 */
export async function strayFiles(project: Covering, taken: ReadonlySet<string>): Promise<Candidate[]> {
  const [{ root }, tree] = [project, treeOf(project)];
  const isLoose = (file: string): boolean => !taken.has(file) && !isNeverData(file);
  const found = project.cover ? await inCover(project, isLoose) : besideDatasets(project, taken, isLoose);
  const strays = await withoutIgnored(project, found);
  if (strays.length === 0) return [];
  const realPath = (file: string): string | undefined =>
    quietly(() => pathFrom(root, tree.realPath(resolve(root, file))));
  const isFile = (file: string): boolean => quietly(() => tree.stat(resolve(root, file)).isFile()) === true;
  // A dataset may name its files through a link to their folder.
  const folders = new Map([...new Set([...taken].map(posix.dirname))].map((folder) => [folder, realPath(folder)]));
  const real = new Set(
    [...taken].map((file) => posix.join(folders.get(posix.dirname(file)) ?? "", posix.basename(file))),
  );
  return strays
    .filter(({ file }) => isFile(file) && !real.has(realPath(file) ?? file))
    .sort((a, b) => compareText(a.file, b.file));
}
