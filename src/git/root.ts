import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** `folder` and those above it, up to the repository's root. Undefined outside a repository. It does not run Git. */
export function foldersToRoot(folder: string): string[] | undefined {
  if (existsSync(join(folder, ".git"))) return [folder];
  const above = dirname(folder) === folder ? undefined : foldersToRoot(dirname(folder));
  return above && [folder, ...above];
}
