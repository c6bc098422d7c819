import type { Contract } from "../contract/document.js";
import { same } from "../contract/text.js";

/** One version of a dataset. It has no `contract` when that is missing or damaged. */
export interface Named {
  name: string;
  contract?: Contract;
}

/** How strongly two contracts of different names look like one dataset. 0 means not at all. */
function likeness(before: Contract | undefined, after: Contract | undefined): number {
  if (!before || !after) return 0;
  const [was, now] = [before.columns.map(({ name }) => name), after.columns.map(({ name }) => name)];
  const kept = new Set(now);
  const shared = was.filter((name) => name !== null && kept.has(name)).length;
  const share = shared / Math.max(was.length, now.length, 1);
  if (same(before.source.path, after.source.path)) return 2 + share;
  if (shared > 0 && same(was, now)) return 2;
  // Similar columns are weak evidence. They count only if one was lost, so that a wrong pair hides no removal.
  const isSimilar = share > 0.5 || (share === 0.5 && shared === now.length);
  return isSimilar && shared < was.length ? share : 0;
}

export function shareColumn(before: Named, after: Named): boolean {
  const names = new Set(before.contract?.columns.map(({ name }) => name));
  return after.contract?.columns.some(({ name }) => name !== null && names.has(name)) ?? false;
}

/**
 * Finds the earlier version of each dataset of `after`: the one of the same name, or else the most alike of those whose
 * names are gone. Among equals, the first in `before` is taken.
 */
export function pairContracts<Before extends Named, After extends Named>(
  before: readonly Before[],
  after: readonly After[],
): Map<After, Before> {
  const byName = new Map(before.toReversed().map((each) => [each.name, each]));
  const pairs = new Map(after.flatMap((now) => (byName.has(now.name) ? [[now, byName.get(now.name)!] as const] : [])));
  const taken = new Set(pairs.values());
  const gone = before.filter((old) => !taken.has(old));
  const renames = after
    .filter((now) => !pairs.has(now))
    .flatMap((now) => gone.map((old) => ({ old, now, score: likeness(old.contract, now.contract) })));
  for (const { old, now, score } of renames.sort((a, b) => b.score - a.score)) {
    if (score === 0 || pairs.has(now) || taken.has(old)) continue;
    pairs.set(now, old);
    taken.add(old);
  }
  return pairs;
}

/** An earlier contract whose foreign keys use the later names of datasets, so that a rename changes no key. */
export function followRenames(contract: Contract, pairs: ReadonlyMap<Named, Named>): Contract {
  const foreignKeys = contract.foreign_keys?.map((key) => {
    const names = [...pairs].flatMap(([now, old]) => (old.name === key.references.dataset ? now.name : []));
    const isRenamed = names.length > 0 && !names.includes(key.references.dataset);
    return isRenamed ? { ...key, references: { ...key.references, dataset: names[0]! } } : key;
  });
  return same(foreignKeys, contract.foreign_keys) ? contract : { ...contract, foreign_keys: foreignKeys };
}
