import * as z from "zod";
import { checksRule } from "./checks/rule.js";
import { enumRule } from "./columns/enum.js";
import { lengthRule } from "./columns/length.js";
import { patternRule } from "./columns/pattern.js";
import { rangeRule } from "./columns/range.js";
import { uniqueRule } from "./columns/unique.js";
import { foreignKeysRule } from "./foreign-keys.js";
import { appendOnlyGuard } from "./guards/append-only.js";
import { collapsedColumnGuard } from "./guards/collapsed-column.js";
import { duplicateRowsGuard } from "./guards/duplicate-rows.js";
import { nullRiseGuard } from "./guards/null-rise.js";
import { raggedRowsGuard } from "./guards/ragged-rows.js";
import { rewrittenColumnGuard } from "./guards/rewritten-column.js";
import { rowLossGuard } from "./guards/row-loss.js";
import { strayValuesGuard } from "./guards/stray-values.js";
import { guardsRule } from "./guards/terms.js";
import { primaryKeyRule } from "./primary-key.js";
import type { ColumnRule, DatasetRule } from "./rule.js";
import { uniqueKeysRule } from "./unique-keys.js";

/** The rules that hold data against its earlier version. One that can explain another's trip comes before it. */
export const GUARDS = {
  rowLoss: rowLossGuard,
  raggedRows: raggedRowsGuard,
  duplicateRows: duplicateRowsGuard,
  rewrittenColumn: rewrittenColumnGuard,
  nullRise: nullRiseGuard,
  strayValues: strayValuesGuard,
  collapsedColumn: collapsedColumnGuard,
  appendOnly: appendOnlyGuard,
};

type GuardOptions = AllOf<(typeof GUARDS)[keyof typeof GUARDS]["options"]>;
const guardShape: GuardOptions = Object.assign({}, ...Object.values(GUARDS).map(({ options }) => options));

/** Unlike the other rules, this one can go in `defaults`. */
export const guardsOption = {
  /** Holds changed data against its earlier version in Git. An object tunes or switches off the guards that it names. */
  guards: z.union([z.boolean(), z.strictObject(guardShape)], "true, false or an object").optional(),
};

/** Every rule that a config can declare. The config's schema, contracts, checks and changes are all built from it. */
export const RULES = {
  length: lengthRule,
  range: rangeRule,
  pattern: patternRule,
  enum: enumRule,
  unique: uniqueRule,
  primaryKey: primaryKeyRule,
  uniqueKeys: uniqueKeysRule,
  foreignKeys: foreignKeysRule,
  checks: checksRule,
  guards: guardsRule(GUARDS, guardsOption),
} satisfies Record<string, Rule>;

type Rule = ColumnRule | DatasetRule;
export type RuleName = keyof typeof RULES;

const ALL: Rule[] = Object.values(RULES);
export const COLUMN_RULES: ColumnRule[] = ALL.filter((rule) => rule.place === "column");
export const DATASET_RULES: DatasetRule[] = ALL.filter((rule) => rule.place === "dataset");

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export type OptionsAt<Place> = AllOf<Extract<(typeof RULES)[RuleName], { place: Place }>["options"]>;

/** The config options of all the rules of one place, as one zod shape. */
export function optionsAt<Place extends Rule["place"]>(place: Place): OptionsAt<Place> {
  return Object.assign({}, ...ALL.filter((rule) => rule.place === place).map((rule) => rule.options));
}

/** The contract fields of all the rules of one place, as one zod shape. */
export function fieldsAt(place: Rule["place"]): Rule["fields"] {
  return Object.assign({}, ...ALL.filter((rule) => rule.place === place).map((rule) => rule.fields));
}
