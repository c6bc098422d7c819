import { parentsOf } from "../dataset.js";
import { sizeOf } from "../files.js";
import type { DatasetRun } from "../steps.js";

/** Below 1 MiB, reading is faster than the cache. */
export const LEAST_BYTES: number = 1 << 20;

/**
 * Decides what the cache is used for in a run, and gives those datasets their `cache`. This comes before any
 * reading, since a parent must be read for its keys whenever a child's references have to be checked.
 */
export async function openCaches(root: string, runs: readonly DatasetRun[]): Promise<void> {
  const byName = new Map(runs.map((run) => [run.declarations.name, run]));
  // A family is a dataset with foreign keys, and then the datasets that it refers to.
  const families = runs
    .filter(({ declarations, parentOnly }) => !parentOnly && declarations.foreignKeys?.length)
    .map((child) => [child, ...parentsOf([child.declarations]).map((name) => byName.get(name)!)]);
  // A small dataset is cached too when its family is large, or the large ones would have to be read again.
  const groups = [...runs.map((run) => [run]), ...families];
  const large = groups.filter((group) => sizeOf(group.flatMap(({ inputs }) => inputs)) >= LEAST_BYTES);
  const cached = [...new Set(large.flat())].filter(({ inputs }) => inputs.length > 0);
  if (cached.length === 0) return;
  const caches = await (await import("./dataset.js")).cachesFor(root, cached);
  for (const [at, cache] of caches.entries()) cached[at]!.cache = cache;
  for (const family of families) {
    const [own, ...parents] = family.map(({ cache }) => cache);
    if (parents.every((parent) => parent !== undefined)) own?.setParents(parents);
    if (!own?.references) for (const { cache } of family) if (cache) cache.violations = undefined;
  }
}
