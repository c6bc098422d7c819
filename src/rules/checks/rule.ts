// `checks`: rules across the columns of a row, and over a whole dataset. docs/checks.md describes their language.
import * as z from "zod";
import type { Check, ColumnList, Mistake } from "../../contract/declarations.js";
import type { Column } from "../../contract/document.js";
import { omitUndefined } from "../../findings/finding.js";
import { quoted } from "../../findings/words.js";
import { patternProblem } from "../columns/pattern.js";
import type { DatasetRule, RowCheck } from "../rule.js";
import { toleranceTerms } from "../tolerance.js";
import { compareChecks } from "./compare.js";
import { withCaret } from "./language/caret.js";
import { parseCheck } from "./language/parse.js";
import { columnsOf, isRowCheck, patternsOf, type CheckMistake } from "./language/tree.js";
import { typeCheck } from "./language/type-check.js";
import { toleranceOptions } from "../tolerance-options.js";

const checkShape = {
  /** What reports call the check. Default: its text. */
  name: z.string().min(1).optional(),
  /** A condition in a subset of SQL, such as `"shipped_on >= placed_on"` or `"count(*) > 0"`. Only false fails. */
  assert: z.string().min(1),
  ...toleranceOptions,
  /** Why the check, its level or its tolerance is there. It is copied into the contract. */
  reason: z.string().optional(),
};
export const checkSchema: z.ZodObject<typeof checkShape, z.core.$strict> = z.strictObject(checkShape);

const options = {
  /** Conditions that every row, or the dataset as a whole, must meet. */
  checks: z.array(checkSchema).optional(),
};

function located({ assert }: Check, at: number, mistakes: readonly CheckMistake[]): Mistake[] {
  return mistakes.map((mistake) => ({ path: ["checks", at, "assert"], message: withCaret(assert, mistake) }));
}

/** What is wrong with the checks, whatever the columns. */
function formMistakes(checks: readonly Check[]): Mistake[] {
  return checks.flatMap((check, at) => {
    const { tree, mistakes } = parseCheck(check.assert);
    const found = located(check, at, mistakes);
    if (check.name !== undefined && checks.findIndex(({ name }) => name === check.name) < at)
      found.push({ path: ["checks", at, "name"], message: `an earlier check has the name ${quoted(check.name)}` });
    if (tree && mistakes.length === 0 && !isRowCheck(tree) && toleranceTerms(check).tolerate !== undefined) {
      const message = 'a check on the whole dataset has no rows to tolerate. Loosen it, or give it level: "warning"';
      found.push({ path: ["checks", at, "tolerate"], message });
    }
    return found;
  });
}

async function patternMistakes(check: Check, at: number): Promise<Mistake[]> {
  const { tree } = parseCheck(check.assert);
  const mistakes: CheckMistake[] = [];
  for (const { value, start, end } of tree ? patternsOf(tree) : []) {
    const message = await patternProblem(value);
    if (message !== undefined) mistakes.push({ start, end, message });
  }
  return located(check, at, mistakes);
}

function typeMistakes(checks: readonly Check[], columns: readonly Column[]): Mistake[] {
  return checks.flatMap((check, at) => {
    const { tree } = parseCheck(check.assert);
    return tree ? located(check, at, typeCheck(tree, check.assert, columns).mistakes) : [];
  });
}

export const checksRule: DatasetRule<typeof options> = {
  place: "dataset",
  options,
  fields: options,
  declare: ({ checks }) => ({
    checks: checks?.length ? checks.map((check) => omitUndefined({ ...check, ...toleranceTerms(check) })) : undefined,
  }),
  declaredColumns: ({ checks = [] }) =>
    checks.map(({ assert }, at): ColumnList => {
      const { tree } = parseCheck(assert);
      return { path: ["checks", at], names: tree ? columnsOf(tree) : [], ofCheck: true };
    }),
  syntaxMistakes: async ({ checks = [] }) => [
    ...formMistakes(checks),
    ...(await Promise.all(checks.map(patternMistakes))).flat(),
  ],
  typeMistakes: ({ checks = [] }, columns) => typeMistakes(checks, columns),
  storedColumns: () => [],
  storedMistakes: ({ checks = [], columns }) => [...formMistakes(checks), ...typeMistakes(checks, columns)],
  checks: async (context): Promise<RowCheck[]> =>
    context.contract.checks ? (await import("./run.js")).startChecks(context) : [],
  compare: ({ checks: from = [] }, { checks: to = [] }, renamed) =>
    compareChecks(from, to, (name) => renamed([name])[0]!),
};
