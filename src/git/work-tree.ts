import { readdirSync, realpathSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { quietly } from "../findings/file-errors.js";
import type { FileTree } from "../input/file-tree.js";
import { anywhere } from "./log.js";
import type { Objects } from "./objects.js";
import type { TreeEntry } from "./tree.js";

/** A path with its links followed. Both are from the top of the work tree. */
export function realPath(files: FileTree, root: string, path: string): string {
  const real = quietly(() => files.realPath(join(root, path)));
  return real === undefined ? path : relative(realpathSync(root), real).replaceAll(sep, "/") || ".";
}

/** The files that match the globs and exist, or that a sparse checkout leaves out. Ignored ones do not count. */
export async function currentFiles(
  objects: Objects,
  globs: readonly string[],
  exists: (path: string) => boolean,
): Promise<Set<string>> {
  const flags = ["-z", "-t", "--full-name", "--cached", "--others", "--exclude-standard"];
  const lines = (await objects.ask("ls-files", ...flags, "--", ...globs.map(anywhere))).split("\0").filter(Boolean);
  const kept = lines.filter((line) => line.startsWith("S") || exists(line.slice(2)));
  return new Set(kept.map((line) => line.slice(2)));
}

/** Whether an entry is absent from disk only because its submodule is not checked out. */
export function isInEmptySubmodule({ objects: { root, prefix } }: TreeEntry): boolean {
  return prefix !== "" && quietly(() => readdirSync(join(root, prefix)))?.length === 0;
}
