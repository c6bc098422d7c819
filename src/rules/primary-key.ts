import { labelOf } from "../contract/document.js";
import { same } from "../contract/text.js";
import { directionOf, listDirection } from "./direction.js";
import { columnList, storedColumnList } from "./keys/key-lists.js";
import type { DatasetRule, RuleDifference } from "./rule.js";

const options = {
  /** Columns that together identify a row: never null and never repeated. By their names in the contract. */
  primaryKey: columnList.optional(),
};

export const primaryKeyRule: DatasetRule<typeof options> = {
  place: "dataset",
  options,
  fields: { primary_key: storedColumnList.optional() },
  declare: ({ primaryKey }) => ({ primary_key: primaryKey }),
  declaredColumns: ({ primaryKey }) => (primaryKey ? [{ path: ["primaryKey"], names: primaryKey, notNull: true }] : []),
  storedColumns: ({ primary_key = [] }) => primary_key,
  checks: ({ contract, uniqueCheck }) => (contract.primary_key ? [uniqueCheck(contract.primary_key)] : []),

  columnProblem(column, { primaryKey }): string | undefined {
    const mayBeNull = primaryKey?.includes(labelOf(column)) && (column.nullable || column.optional);
    return mayBeNull ? "a column of the primary key can be neither nullable nor optional" : undefined;
  },

  compare({ primary_key: from }, { primary_key: to }, renamed): RuleDifference[] {
    if (same(from && renamed(from), to)) return [];
    // The more columns a key has, the more rows it lets in.
    const direction = from && to ? listDirection(renamed(from), to) : directionOf(!!from, !!to);
    const sides = [from, to].flatMap((key) => (key ? `(${key.join(", ")})` : []));
    const message = `Primary key ${sides.join(" → ")}${!from ? " added" : !to ? " removed" : ""}`;
    return [{ code: "key_changed", direction, term: "primary_key", from, to, message }];
  },
};
