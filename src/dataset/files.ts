import { isAbsolute, relative, resolve, sep } from "node:path";
import type { GlobOptions } from "tinyglobby";
import { readingsOf } from "../config/backslashes.js";
import type { Declarations } from "../contract/declarations.js";
import { asList } from "../contract/document.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import { compareText } from "../findings/words.js";
import { DISK, type FileTree } from "../input/file-tree.js";
import { inputsIn } from "../input/formats.js";
import type { Input } from "../input/input.js";
import { mayHaveMembers } from "../input/zip/names.js";

/** Receives the count of bytes to read, and the counts of bytes read. */
export interface Progress {
  expect(bytes: number): void;
  advance(bytes: number): void;
}

/** A relative path that is already as `pathFrom` gives it. Resolving each of thousands of them takes long. */
const PLAIN_PATH = /^\w[\w.=-]*(?:\/\w[\w.=-]*)*$/;

/** A path from `root`, with `/` on every system. */
export function pathFrom(root: string, path: string): string {
  return PLAIN_PATH.test(path) ? path : relative(root, resolve(root, path)).replaceAll(sep, "/");
}

export function isGlob(path: string): boolean {
  return /[*?[{]|[@+!]\(/.test(path);
}

/** The files that match a glob, and the dangling symbolic links that do. */
async function globFiles(tree: FileTree, root: string, pattern: string, ignore: readonly string[]): Promise<string[]> {
  const { globSync } = await import("tinyglobby");
  // tinyglobby drops a link that it cannot follow. With these fallbacks it lists the link as a file.
  const fs = {
    readdirSync: tree.list,
    realpathSync: (path: string) => quietly(() => tree.realPath(path)) ?? path,
    statSync: (path: string) => quietly(() => tree.stat(path)) ?? tree.lstat(path),
  } as unknown as GlobOptions["fs"];
  return globSync(pattern, {
    cwd: root,
    ignore: ["**/node_modules/**", ...ignore],
    expandDirectories: false,
    absolute: isAbsolute(pattern),
    fs,
  });
}

/** The first reading of a path or a glob that names a file. With none, the path as it is. */
async function matchingReading(tree: FileTree, root: string, path: string): Promise<string> {
  if (!path.includes("\\")) return path;
  for (const reading of readingsOf(path)) {
    if (tree.exists(resolve(root, reading))) return reading;
    if (isGlob(reading) && (await globFiles(tree, root, reading, [])).length > 0) return reading;
  }
  return path;
}

function danglingLink(file: string): FileError {
  const message = `${file} is a symbolic link to a file that does not exist.`;
  return new FileError({ code: "file_missing", file, message, hint: "Fetch the data, or correct or delete the link." });
}

/**
 * The files that paths and globs name, sorted and each once. An entry that names nothing is an error, whatever
 * the others find, and so is a dangling link. An entry that starts with `!` leaves files out.
 */
export async function findInputs(
  root: string,
  paths: readonly string[],
  hint: string,
  tree: FileTree = DISK,
): Promise<{ inputs: Input[]; missing: FileError[] }> {
  const exists = (path: string): boolean => tree.exists(resolve(root, path));
  const excluded = paths.filter((path) => path.startsWith("!") && !exists(path));
  const ignore = await Promise.all(excluded.map((path) => matchingReading(tree, root, path.slice(1))));
  const wanted = paths.filter((path) => !path.startsWith("!") || exists(path));
  const files = new Map<string, string>();
  const missing: FileError[] = [];
  for (const path of wanted.length > 0 ? wanted : paths) {
    const reading = await matchingReading(tree, root, path);
    let found = exists(reading) ? [reading] : [];
    if (found.length === 0 && wanted.length > 0 && isGlob(reading))
      found = await globFiles(tree, root, reading, ignore);
    if (found.length === 0) {
      const message = isGlob(path) ? `No file matches ${path}.` : `${path} does not exist.`;
      missing.push(new FileError({ code: "file_missing", file: path, message, hint }));
    }
    for (const file of found) {
      const inside = pathFrom(root, file);
      files.set(resolve(root, file), isAbsolute(file) && inside.startsWith("..") ? file : inside || ".");
    }
  }
  const inputs: Input[] = [];
  for (const [path, name] of [...files].sort(([, a], [, b]) => compareText(a, b))) {
    if (tree.exists(path)) inputs.push(tree.input(path, name));
    else missing.push(danglingLink(name));
  }
  return { inputs, missing };
}

/**
 * Puts the members of each zip archive in its place. An archive in which they cannot be found stays, so that reading it
 * gives the error.
 */
export async function withMembers(inputs: readonly Input[], member: string | undefined): Promise<Input[]> {
  const all: Input[][] = [];
  for (const input of inputs) {
    const members = mayHaveMembers(input.name, member) && (await inputsIn(input, member).catch(onlyFileError));
    all.push(Array.isArray(members) ? members : [input]);
  }
  return all.flat();
}

/** Like `findInputs`, for the files of a dataset, which may be members of archives. */
export async function datasetInputs(
  root: string,
  { path, member }: Pick<Declarations, "path" | "member">,
  hint: string,
  tree: FileTree = DISK,
): Promise<{ inputs: Input[]; missing: FileError[] }> {
  const { inputs, missing } = await findInputs(root, asList(path), hint, tree);
  return { inputs: await withMembers(inputs, member), missing };
}

export function sizeOf(inputs: readonly Input[]): number {
  return inputs.reduce((sum, { randomAccess, memberBytes }) => sum + (memberBytes ?? randomAccess?.size() ?? 0), 0);
}
