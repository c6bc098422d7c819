import { posix } from "node:path";
import { anywhere, firstParentLog, type Commit } from "./log.js";
import type { Objects } from "./objects.js";
import type { Repository } from "./repository.js";
import { isOutside, linkTarget } from "./tree.js";

/** Each round follows one more link in a row. */
const MAX_ROUNDS = 8;

/** Pathspecs for the entries on the way to a path, and none of their contents. A last name of `*` stays a wildcard. */
function entriesOnRoute(path: string): string[] {
  // A pathspec with an escape is a pattern, which does not match what is below a folder.
  const names = path.split("/").map((name) => (name === "*" ? name : name.replace(/^[^]|[*?[\\]/gu, "\\$&")));
  return names.map((_, at) => anywhere(names.slice(0, at + 1).join("/")));
}

/**
 * Like `firstParentLog`, with the submodules too, and whatever a `Tree` needs to resolve `paths` at each commit: the
 * links on the way, and their targets. `isWanted` says which links that match `pathspecs` are followed as well.
 */
export async function logThroughLinks(
  { repository, objects, head }: { repository: Repository; objects: Objects; head: string },
  pathspecs: readonly string[],
  paths: readonly string[],
  isWanted: (link: string) => boolean,
): Promise<{ commits: Commit[]; pathspecs: string[] }> {
  const routes = new Set(paths.filter((path) => !isOutside(path)));
  for (let round = 1; ; round++) {
    const known = [...routes];
    const all = [...new Set([...pathspecs, anywhere(".gitmodules"), ...known.flatMap(entriesOnRoute)])];
    const commits = await firstParentLog(repository, head, all);
    for (const [path, entry] of commits.flatMap(({ files }) => [...files])) {
      if (entry && path === ".gitmodules")
        for (const submodule of (await objects.submoduleNames(entry.id)).keys()) routes.add(submodule);
      if (entry?.kind !== "link") continue;
      const target = linkTarget(objects.root, path, (await objects.blobs.read(entry.id))?.toString() ?? "");
      const through = known.filter((route) => `${route}/`.startsWith(`${path}/`));
      if (isWanted(path) || known.includes(posix.join(posix.dirname(path), "*"))) through.push(path);
      for (const route of through.map((each) => posix.join(target, each.slice(path.length + 1))))
        if (!isOutside(route)) routes.add(route);
    }
    if (routes.size === known.length || round === MAX_ROUNDS) return { commits, pathspecs: all };
  }
}
