import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { namedWorkTree } from "./environment.js";

/**
 * `folder` and those above it, up to the repository's root. Undefined outside a repository. It runs Git only when
 * the environment names the repository.
 */
export function foldersToRoot(folder: string): string[] | undefined {
  if (existsSync(join(folder, ".git")) || folder === namedWorkTree()) return [folder];
  const above = dirname(folder) === folder ? undefined : foldersToRoot(dirname(folder));
  return above && [folder, ...above];
}
