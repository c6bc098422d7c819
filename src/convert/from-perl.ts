/* Imports the schemas that Perl's Flat::Schema writes. */
import * as z from "zod";
import type { Override } from "../contract/declarations.js";
import { omitUndefined } from "../findings/finding.js";
import { COLUMN_TYPES } from "../values/types.js";
import { parseDescriptor } from "./descriptors.js";
import { lengthOf, lossReporter, nullOptions, overrideFor, validDeclaration } from "./imported.js";
import type { Imported, Loss, Placer } from "./imported.js";

// Perl does not tell a number from its text, and writes either.
const digits = z.string().regex(/^\d{1,15}$/);
const count = z.union([z.int().min(0), digits.transform(Number)]);
const text = z.union([z.string(), z.number()]).transform(String);
const flag = z.literal([0, 1, "0", "1", "", true, false]).transform((value): boolean => Number(value) === 1);

const fields = {
  name: text.nullish(),
  type: z.string().nullish(),
  nullable: flag.nullish(),
  length: z.object({ min: count.nullish(), max: count.nullish() }).nullish(),
};

const perlSchema = z.object({
  schema_version: z.literal([1, "1"]),
  profile: z.object({ null_empty: flag.nullish(), null_tokens: z.array(text).nullish() }).nullish(),
  columns: z.array(z.object({ index: count, ...fields, overrides: z.looseObject(fields).nullish() })),
});

export async function fromPerl(document: unknown, file: string, place: Placer): Promise<Imported> {
  const { profile, columns: given } = parseDescriptor(perlSchema, document, file);
  const columns = given.toSorted((a, b) => a.index - b.index);
  const losses: Loss[] = [];
  const dataset = place([{ paths: [] }], losses)[0]!;
  // An override has replaced the header's text, so such a column is known only by its index.
  const headers = columns.map(({ name, overrides }) => (overrides?.name == null ? (name ?? undefined) : undefined));
  const overrides: Override[] = [];
  for (const [at, column] of columns.entries()) {
    const { index } = column;
    const {
      name = column.name,
      type: named = column.type,
      nullable = column.nullable,
      length = column.length,
      ...unknown
    } = column.overrides ?? {};
    const lose = lossReporter(losses, dataset.name, name ?? `#${index}`);
    const type = COLUMN_TYPES.find((each) => each === named);
    if (named != null && !type) lose(`the type ${named} is left to be inferred`);
    for (const field of Object.keys(unknown)) lose(`the override of ${field} is left out`);
    const limits = lengthOf(length?.min ?? undefined, length?.max ?? undefined);
    const set = await validDeclaration(
      { name: name ?? undefined, type, nullable: nullable ?? undefined, length: limits },
      lose,
    );
    const override = overrideFor(headers, at, set);
    overrides.push(override.column === undefined ? { ...override, columnIndex: index } : override);
  }
  const nulls = [...(profile?.null_empty === false ? [] : [""]), ...(profile?.null_tokens ?? [])];
  const headed = headers.some((header) => header !== undefined);
  const declarations = omitUndefined({
    ...dataset,
    hasHeader: headed || (columns.some(({ name }) => name == null) ? false : undefined),
    ...nullOptions([nulls], lossReporter(losses, dataset.name)),
    overrides,
  });
  return { datasets: [declarations], losses };
}
