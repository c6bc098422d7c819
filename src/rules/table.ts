import { enumRule } from "./columns/enum.js";
import { foreignKeysRule } from "./foreign-keys.js";
import { lengthRule } from "./columns/length.js";
import { patternRule } from "./columns/pattern.js";
import { primaryKeyRule } from "./primary-key.js";
import { rangeRule } from "./columns/range.js";
import type { ColumnRule, DatasetRule } from "./rule.js";
import { uniqueKeysRule } from "./unique-keys.js";
import { uniqueRule } from "./columns/unique.js";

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
