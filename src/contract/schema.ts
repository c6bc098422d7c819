import * as z from "zod";
import type { Code } from "../findings/codes.js";
import { formatOf, suits } from "../values/format.js";
import { COLUMN_TYPES, PLAIN } from "../values/types.js";
import { labelOf, type Contract } from "./document.js";
import { plainProblems } from "./declared-values.js";

const count: z.ZodNumber = z.number().int().min(0);
const names: z.ZodArray<z.ZodString> = z.array(z.string()).min(1);

function oneOrMore<T>(item: z.ZodType<T>): z.ZodType<T | T[]> {
  return z.union([item, z.array(item).min(1)]);
}

function documentSchema(): z.ZodType<Contract> {
  const bound = z.union([z.number(), z.string()]).optional();
  const settings = z.strictObject({
    name: z.string().optional(),
    type: z.enum(COLUMN_TYPES).optional(),
    nullable: z.boolean().optional(),
    formats: names.optional(),
    optional: z.boolean().optional(),
    length: z.strictObject({ min: count.optional(), max: count.optional() }).optional(),
    minimum: bound,
    maximum: bound,
    pattern: z.string().optional(),
    enum: z.array(z.union([z.string(), z.number(), z.boolean()])).optional(),
    unique: z.boolean().optional(),
    description: z.string().optional(),
  });
  const column = settings.extend({
    index: count,
    name: z.string().nullable(),
    header: z.string().optional(),
    type: z.enum(COLUMN_TYPES),
    provisional: z.boolean().optional(),
    nullable: z.boolean(),
    overrides: settings.optional(),
    reason: z.string().optional(),
    provenance: z.strictObject({
      basis: z.literal("profile"),
      rows_observed: count,
      null_count: count,
      null_rate: z.strictObject({ num: count, den: count }),
      missing_count: count.optional(),
      overrides: z.array(z.string()).optional(),
    }),
  });
  const mark = oneOrMore(z.string().min(1).nullable());
  return z.strictObject({
    schema_version: z.literal(1),
    generator: z.strictObject({ name: z.string(), version: z.string() }),
    dataset: z.string(),
    description: z.string().optional(),
    owner: z.string().optional(),
    mode: z.enum(["relaxed", "strict"]).optional(),
    match: z.enum(["name", "position"]).optional(),
    protect: z.enum(["readers", "writers", "both", "none"]).optional(),
    profile: z.strictObject({
      report_version: count,
      null_empty: z.boolean(),
      null_tokens: z.array(z.string()),
      rows_profiled: count,
      configured: z.array(z.string()).optional(),
    }),
    source: z.strictObject({
      path: oneOrMore(z.string()),
      encoding: oneOrMore(z.string()),
      delimiter: oneOrMore(z.string().min(1)),
      quote: mark,
      escape: mark.optional(),
      trim: oneOrMore(z.boolean()).optional(),
      has_header: oneOrMore(z.boolean()),
      skip_rows: oneOrMore(count),
      skip_rows_after_header: count.optional(),
      skip_footer_rows: count.optional(),
      skip_columns: count.optional(),
      comment_prefix: mark.optional(),
      irregular: z.array(z.enum(["short_rows", "long_rows", "repeated_header"])).optional(),
    }),
    columns: z.array(column),
    primary_key: names.optional(),
    unique_keys: z.array(names).optional(),
    foreign_keys: z
      .array(z.strictObject({ columns: names, references: z.strictObject({ dataset: z.string(), columns: names }) }))
      .optional(),
    issues: z.array(
      z.strictObject({
        level: z.enum(["info", "warning"]),
        // A later version may record issues that this one has no entry for, and evidence must not stop a check.
        code: z.string() as unknown as z.ZodType<Code>,
        message: z.string(),
        column_index: count.nullable(),
        details: z.record(z.string(), z.json()),
      }),
    ),
  });
}

function checkMeaning(contract: Contract, context: z.RefinementCtx): void {
  const refuse = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: "custom", path, message });
  const labels = new Set<string>();
  for (const [at, column] of contract.columns.entries()) {
    if (labels.has(labelOf(column))) refuse(["columns", at, "name"], "two columns have this name");
    labels.add(labelOf(column));
    const { type, formats = [], minimum, maximum } = column;
    const odd = formats.find((pattern) => pattern !== PLAIN && !(formatOf(pattern) && suits(formatOf(pattern)!, type)));
    if (odd !== undefined)
      refuse(["columns", at, "formats"], `${JSON.stringify(odd)} is not a format of the type ${type}`);
    for (const { field, message } of plainProblems({ type, minimum, maximum })) refuse(["columns", at, field], message);
  }
  const keys = {
    primary_key: contract.primary_key,
    unique_keys: contract.unique_keys?.flat(),
    foreign_keys: contract.foreign_keys?.flatMap((key) => key.columns),
  };
  for (const [term, members = []] of Object.entries(keys)) {
    for (const name of members) if (!labels.has(name)) refuse([term], `no column is named ${JSON.stringify(name)}`);
  }
}

export const contractSchema: z.ZodType<Contract> = documentSchema().superRefine(checkMeaning);
