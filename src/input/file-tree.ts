import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { fileInput, type Input } from "./input.js";

export interface FileKind {
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

/**
 * Where a project's files are listed and opened: the disk, or Git's index. Paths are absolute. Each function throws
 * as its counterpart in `node:fs` does.
 */
export interface FileTree {
  exists: (path: string) => boolean;
  list: (folder: string) => (FileKind & { name: string })[];
  stat: (path: string) => FileKind;
  /** Does not follow a link at the end of the path. Undefined when nothing is there. */
  lstat: (path: string) => FileKind | undefined;
  realPath: (path: string) => string;
  readText: (path: string) => string;
  input: (path: string, name: string) => Input;
}

export const DISK: FileTree = {
  exists: existsSync,
  list: (folder) => readdirSync(folder, { withFileTypes: true }),
  stat: (path) => statSync(path),
  lstat: (path) => lstatSync(path, { throwIfNoEntry: false }),
  realPath: (path) => realpathSync(path),
  readText: (path) => readFileSync(path, "utf8"),
  input: fileInput,
};

/** The files of a project. Only `check --staged` gives one a `tree`. */
export function treeOf(project: { root: string; tree?: FileTree }): FileTree {
  return project.tree ?? DISK;
}
