import * as z from "zod";
import type { Code } from "../findings/codes.js";
import { formatOf, suits } from "../values/format.js";
import { COLUMN_TYPES, PLAIN } from "../values/types.js";
import { COLUMN_EXPECTATIONS, type ColumnTolerance, type Mistake } from "./declarations.js";
import { labelOf, type Contract } from "./document.js";
import { INPUT_FORMAT_NAMES } from "../input/options.js";

const count = z.number().int().min(0);
const names = z.array(z.string()).min(1);

function oneOrMore<T>(item: z.ZodType<T>): z.ZodType<T | T[]> {
  return z.union([item, z.array(item).min(1)]);
}

/** What the rules add to a contract. */
interface RuleFields {
  /** To a column, and to its `overrides`. */
  columnFields: z.ZodRawShape;
  datasetFields: z.ZodRawShape;
  tolerances: z.ZodType<ColumnTolerance[]>;
}

function documentSchema({ columnFields, datasetFields, tolerances }: RuleFields): z.ZodType<Contract> {
  const declaration = z.strictObject({
    name: z.string().optional(),
    type: z.enum(COLUMN_TYPES).optional(),
    nullable: z.boolean().optional(),
    formats: names.optional(),
    optional: z.boolean().optional(),
    ...columnFields,
    description: z.string().optional(),
  });
  const column = declaration.extend({
    index: count,
    name: z.string().nullable(),
    header: z.string().optional(),
    type: z.enum(COLUMN_TYPES),
    native: z.string().optional(),
    provisional: z.boolean().optional(),
    nullable: z.boolean(),
    null_tokens: z.array(z.string()).optional(),
    tolerances: tolerances.optional(),
    overrides: declaration.extend({ nullTokens: z.array(z.string()).optional() }).optional(),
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
    schema_version: z.literal([1, 2]),
    generator: z.strictObject({ name: z.string(), version: z.string() }),
    dataset: z.string(),
    description: z.string().optional(),
    owner: z.string().optional(),
    mode: z.enum(["relaxed", "strict"]).optional(),
    match: z.enum(["name", "position"]).optional(),
    expect_columns: z.enum(COLUMN_EXPECTATIONS).optional(),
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
      format: oneOrMore(z.enum(INPUT_FORMAT_NAMES)).optional(),
      member: z.string().optional(),
      sheet: z.string().optional(),
      records_at: oneOrMore(z.string().nullable()).optional(),
      encoding: oneOrMore(z.string()),
      invalid_bytes: z.literal("replace").optional(),
      delimiter: oneOrMore(z.string().min(1)),
      quote: mark,
      escape: mark.optional(),
      trim: oneOrMore(z.boolean()).optional(),
      has_header: oneOrMore(z.boolean()),
      row_names: oneOrMore(z.boolean()).optional(),
      skip_rows: oneOrMore(count),
      skip_rows_after_header: count.optional(),
      skip_footer_rows: count.optional(),
      skip_columns: count.optional(),
      comment_prefix: mark.optional(),
      irregular: z.array(z.enum(["short_rows", "long_rows", "repeated_header"])).optional(),
    }),
    columns: z.array(column),
    ...datasetFields,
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

function columnProblems({ columns }: Contract): Mistake[] {
  const problems: Mistake[] = [];
  const labels = new Set<string>();
  for (const [at, column] of columns.entries()) {
    if (labels.has(labelOf(column)))
      problems.push({ path: ["columns", at, "name"], message: "two columns have this name" });
    labels.add(labelOf(column));
    const { type, formats = [] } = column;
    const unsuited = formats.find(
      (pattern) => pattern !== PLAIN && !(formatOf(pattern) && suits(formatOf(pattern)!, type)),
    );
    if (unsuited === undefined) continue;
    const message = `${JSON.stringify(unsuited)} is not a format of the type ${type}`;
    problems.push({ path: ["columns", at, "formats"], message });
  }
  return problems;
}

/** The schema of a stored contract, given what the table of rules adds to it. */
export function contractSchemaWith(
  fields: RuleFields,
  ruleProblems: (contract: Contract) => Mistake[],
): z.ZodType<Contract> {
  return documentSchema(fields).superRefine((contract, context) => {
    for (const problem of [...columnProblems(contract), ...ruleProblems(contract)])
      context.addIssue({ code: "custom", ...problem });
  });
}
