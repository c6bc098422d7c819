import * as z from "zod";
import { omitUndefined } from "../findings/finding.js";
import { columnList, compareKeyLists, sortedKeys, storedColumnList } from "./keys/key-lists.js";
import { ReferenceCheck, targetLabel } from "./keys/references.js";
import type { DatasetRule } from "./rule.js";
import { toleranceTerms } from "./tolerance.js";
import { toleranceOptions } from "./tolerance-options.js";

const referenceShape = {
  /** A dataset of this config, which may be this one. */
  dataset: z.string().min(1),
  /** Its columns, as many as in the key and in the same order. */
  columns: columnList,
};
export const referenceSchema: z.ZodObject<typeof referenceShape, z.core.$strict> = z.strictObject(referenceShape);

const foreignKeyShape = {
  /** Columns of this dataset, by their names in the contract. */
  columns: columnList,
  /** Where their values must occur. A key with a null in it is exempt. */
  references: referenceSchema,
  ...toleranceOptions,
};
export const foreignKeySchema: z.ZodObject<typeof foreignKeyShape, z.core.$strict> = z.strictObject(foreignKeyShape);

const options = {
  /** Columns whose values must occur in a dataset of this config. */
  foreignKeys: z.array(foreignKeySchema).optional(),
};

const storedKey = z.strictObject({
  columns: storedColumnList,
  references: z.strictObject({ dataset: z.string(), columns: storedColumnList }),
  ...toleranceOptions,
});

export const foreignKeysRule: DatasetRule<typeof options> = {
  place: "dataset",
  options,
  fields: { foreign_keys: z.array(storedKey).optional() },
  declare: ({ foreignKeys }) => ({
    foreign_keys: sortedKeys(foreignKeys?.map((key) => omitUndefined({ ...key, ...toleranceTerms(key) }))),
  }),
  declaredColumns: ({ foreignKeys = [] }) =>
    foreignKeys.map(({ columns }, at) => ({ path: ["foreignKeys", at, "columns"], names: columns })),
  storedColumns: ({ foreign_keys = [] }) => foreign_keys.flatMap(({ columns }) => columns),
  checks: (context) => (context.contract.foreign_keys ?? []).map((key) => new ReferenceCheck(key, context)),
  compare: (from, to, renamed) =>
    compareKeyLists(from.foreign_keys, to.foreign_keys, {
      term: "foreign_key",
      renamed: ({ columns, references, ...tolerance }) => ({
        ...tolerance,
        columns: renamed(columns),
        references:
          references.dataset === from.dataset ? { ...references, columns: renamed(references.columns) } : references,
      }),
      unordered: ({ columns, references }) =>
        columns.map((name, at) => JSON.stringify([name, references.dataset, references.columns[at]])).sort(),
      tolerance: (key) => toleranceTerms(key),
      describe: (key) => `Foreign key (${key.columns.join(", ")}) to ${targetLabel(key)}`,
    }),
};
