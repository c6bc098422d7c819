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
  columns: z.array(
    z.object({
      index: count,
      ...fields,
      overrides: z.looseObject(fields).nullish(),
      provenance: z.object({ rows_observed: count.nullish() }).nullish(),
    }),
  ),
});

function hasEvidence({ provenance }: z.output<typeof perlSchema>["columns"][number]): boolean {
  return provenance?.rows_observed !== 0;
}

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
    // With no rows behind them, a column's own terms are only the module's defaults.
    const inferred = hasEvidence(column) ? column : undefined;
    const {
      name = column.name,
      type: named = inferred?.type,
      nullable = inferred?.nullable,
      length = inferred?.length,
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
    if (Object.keys(set).length > 0)
      overrides.push(override.column === undefined ? { ...override, columnIndex: index } : override);
  }
  const nulls = [...(profile?.null_empty === false ? [] : [""]), ...(profile?.null_tokens ?? [])];
  const headed = headers.some((header) => header !== undefined);
  const lose = lossReporter(losses, dataset.name);
  if (!columns.every(hasEvidence))
    lose(
      `it was made from no rows, so only its overrides are imported${overrides.length > 0 ? "" : ", and it has none: every column is inferred"}`,
    );
  if (!headed) lose("it has no headers, so whether the file has one is detected");
  const declarations = omitUndefined({
    ...dataset,
    hasHeader: headed || undefined,
    ...nullOptions([nulls], lose),
    overrides,
  });
  return { datasets: [declarations], losses, fields: columns.length };
}
