import * as z from "zod";
import { columnList, compareKeyLists, sortedKeys, storedColumnList } from "./keys/key-lists.js";
import type { DatasetRule } from "./rule.js";

const options = {
  /** Further lists of columns whose values never repeat together. A key with a null in it is exempt. */
  uniqueKeys: z.array(columnList).optional(),
};

export const uniqueKeysRule: DatasetRule<typeof options> = {
  place: "dataset",
  options,
  fields: { unique_keys: z.array(storedColumnList).optional() },
  declare: ({ uniqueKeys }) => ({ unique_keys: sortedKeys(uniqueKeys) }),
  declaredColumns: ({ uniqueKeys = [] }) => uniqueKeys.map((names, at) => ({ path: ["uniqueKeys", at], names })),
  storedColumns: ({ unique_keys = [] }) => unique_keys.flat(),
  checks: ({ contract, uniqueCheck }) => (contract.unique_keys ?? []).map((columns) => uniqueCheck(columns)),
  compare: (from, to, renamed) =>
    compareKeyLists(from.unique_keys, to.unique_keys, {
      term: "unique_key",
      renamed,
      unordered: (key) => key.toSorted(),
      describe: (key) => `Unique key (${key.join(", ")})`,
    }),
};
