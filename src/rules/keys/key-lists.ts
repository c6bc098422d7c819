import * as z from "zod";
import type { Tolerance } from "../../contract/declarations.js";
import { same } from "../../contract/text.js";
import { compareText } from "../../findings/words.js";
import type { RuleDifference } from "../rule.js";
import { describeToleranceChange, toleranceDirection } from "../tolerance.js";

/** The columns of a key, in a config. */
export const columnList: z.ZodArray<z.ZodString> = z
  .array(z.string().min(1))
  .min(1)
  .refine((names): boolean => new Set(names).size === names.length, "each column once");

/** The columns of a key, in a contract. */
export const storedColumnList: z.ZodArray<z.ZodString> = z.array(z.string()).min(1);

/** Sorted and each once, so that reordering a list in the config changes no contract. */
export function sortedKeys<Key>(keys: readonly Key[] | undefined): Key[] | undefined {
  const byText = new Map(keys?.map((key) => [JSON.stringify(key), key]));
  return byText.size > 0 ? [...byText].sort(([a], [b]) => compareText(a, b)).map(([, key]) => key) : undefined;
}

interface KeyKind<Key> {
  term: string;
  /** An old key, with the names that its columns have now. */
  renamed(key: Key): Key;
  /** A form of the key that does not depend on the order of its columns. */
  unordered(key: Key): string[];
  tolerance?(key: Key): Tolerance;
  describe(key: Key): string;
}

/** The keys that were removed, reordered, added or given another tolerance. A key whose columns were renamed is the same key. */
export function compareKeyLists<Key>(was: Key[] = [], now: Key[] = [], kind: KeyKind<Key>): RuleDifference[] {
  const { term, renamed, unordered, tolerance = (): Tolerance => ({}), describe } = kind;
  const about = { code: "key_changed", term } as const;
  const differences: RuleDifference[] = [];
  const added = now.filter((key) => !was.some((old) => same(renamed(old), key)));
  for (const from of was.filter((old) => !now.some((key) => same(renamed(old), key)))) {
    const at = added.findIndex((key) => same(unordered(renamed(from)), unordered(key)));
    const [to] = at < 0 ? [] : added.splice(at, 1);
    const edits = to ? describeToleranceChange(tolerance(from), tolerance(to)) : [];
    if (to && edits.length > 0) {
      const direction = toleranceDirection(tolerance(from), tolerance(to));
      const message = `${describe(to)}: ${edits.join(", ")}`;
      differences.push({ code: "check_changed", term, direction, from, to, message });
      continue;
    }
    const message = `${describe(from)} ${to ? "lists its columns in another order" : "removed"}`;
    differences.push({ ...about, direction: to ? "harmless" : "wider", from, to, message });
  }
  for (const to of added)
    differences.push({ ...about, direction: "narrower", from: null, to, message: `${describe(to)} added` });
  return differences;
}
