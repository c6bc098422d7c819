// The schemas of limits and tolerances, and their mistakes. They stand apart so that `infer` need not load zod.
import * as z from "zod";
import type { ColumnTolerance, Mistake, Override } from "../contract/declarations.js";
import type { Column } from "../contract/document.js";
import { CONSTRAINTS, constraintsOf, isStrict } from "../contract/tolerances.js";
import type { Share } from "./limit.js";

const SHARE = /^(100|\d{1,2}(\.\d{1,6})?)%$/;

export const shareSchema = z.string().regex(SHARE, 'a share from "0%" to "100%"') as unknown as z.ZodType<Share>;
export const countSchema: z.ZodInt = z.int().min(0);

export const toleranceOptions = {
  /** What a failure counts as. A warning fails the check only under `--fail-on warning`. Default: `"error"`. */
  level: z.enum(["error", "warning"]).optional(),
  /** How many rows may fail: a count, or a share of the rows such as `"0.5%"`. Default: none. */
  tolerate: z.union([countSchema, shareSchema], 'a count of rows, or a share such as "0.5%"').optional(),
};

export const storedTolerances: z.ZodType<ColumnTolerance[]> = z
  .array(z.strictObject({ covers: z.array(z.enum(CONSTRAINTS)).min(1), ...toleranceOptions }))
  .min(1);

/** What is wrong with an override's `level` and `tolerate`. The paths are below the override. */
export function toleranceMistakes(override: Override): Mistake[] {
  // `schemaFromProfile` takes overrides that no config has checked.
  const malformed = (["level", "tolerate"] as const).filter(
    (name) => !toleranceOptions[name].safeParse(override[name]).success,
  );
  const expected = { level: '"error" or "warning"', tolerate: 'a count of rows, or a share such as "0.5%"' };
  if (malformed.length > 0) return malformed.map((name) => ({ path: [name], message: `expected ${expected[name]}` }));
  if (isStrict(override) || constraintsOf(override.set).length > 0) return [];
  const message =
    "this override sets nothing that it covers: length, minimum, maximum, pattern, enum, unique or nullable: false. A value of the wrong type is always an error";
  return [{ path: [override.tolerate === undefined ? "level" : "tolerate"], message }];
}

/** What makes a stored column's tolerances invalid. The paths are below the column. */
export function storedToleranceMistakes(column: Column): Mistake[] {
  const covered = column.tolerances?.flatMap(({ covers }) => covers) ?? [];
  return covered.flatMap((name, at) => {
    if (covered.indexOf(name) < at) return { path: ["tolerances"], message: `${name} is covered twice` };
    if (constraintsOf(column).includes(name)) return [];
    return { path: ["tolerances"], message: `the column has no constraint ${name}` };
  });
}
