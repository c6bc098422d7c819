import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** Turns backslashes into `/`, except those that seem to escape a character of a glob. */
function withLikelySeparators(path: string): string {
  // No name on Windows has `*` or `?`, so those are taken as escaped only in a path that also has a `/`.
  return path.replace(path.includes("/") ? /\\(?![()[\]{}!+@|*?])/g : /\\(?![()[\]{}!+@|])/g, "/");
}

/**
 * What a path or a glob may mean, in the order to try. A backslash can be part of a name, escape a character of a glob,
 * or separate folders as on Windows. The list is the same on every system.
 */
export function readingsOf(path: string): string[] {
  const readings = new Set([path, withLikelySeparators(path), path.replaceAll("\\", "/")]);
  // An escape at the start must not become the root of the file system, which a glob would then search.
  return [...readings].filter((reading) => reading[0] === path[0]);
}

/** The first reading of a path that exists, or else the likeliest. */
export function chosenReading(root: string, path: string): string {
  if (!path.includes("\\")) return path;
  return readingsOf(path).find((each) => existsSync(resolve(root, each))) ?? withLikelySeparators(path);
}
