/* What each export format does with each rule, and the losses of the rules that it leaves out. */
import { uniqueKeysOf, type Column, type Contract } from "../../contract/document.js";
import { checkTitle } from "../../rules/checks/typed.js";
import { RULES, type RuleName } from "../../rules/table.js";
import { isTemporal } from "../../values/types.js";
import type { ExportContext, ExportFormat } from "./target.js";
import { loseTerms } from "./typed-row.js";

/**
 * - `handled`: the exporter writes the rule, or reports itself what it loses of it.
 * - `lost`: the exporter has no code for the rule, and `reportLostRules` reports it.
 * - `lostIfTemporal`: lost on a column of dates or times, and handled on any other.
 */
type Support = "handled" | "lost" | "lostIfTemporal";

// prettier-ignore
/** A rule or a format that is missing here is a compile error. */
export const SUPPORT: Record<RuleName, Record<ExportFormat, Support>> = {
  length:      { "json-schema": "handled", csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "handled", odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  range:       { "json-schema": "handled", csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "handled", odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  pattern:     { "json-schema": "handled", csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "handled", odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  enum:        { "json-schema": "handled", csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lostIfTemporal", zod: "handled", odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  unique:      { "json-schema": "lost",    csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "lost",    odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  primaryKey:  { "json-schema": "lost",    csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "lost",    odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  uniqueKeys:  { "json-schema": "lost",    csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "lost",    odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  foreignKeys: { "json-schema": "lost",    csvw: "handled", "table-schema": "handled", postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "lost",    odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  checks:      { "json-schema": "lost",    csvw: "lost",    "table-schema": "lost",    postgres: "handled", duckdb: "handled", sqlite: "handled", typescript: "lost",           zod: "lost",    odcs: "handled", dbt: "handled", "dbt-seed": "handled", markdown: "handled" },
  guards:      { "json-schema": "lost",    csvw: "lost",    "table-schema": "lost",    postgres: "lost",    duckdb: "lost",    sqlite: "lost",    typescript: "lost",           zod: "lost",    odcs: "lost",    dbt: "lost",    "dbt-seed": "lost",    markdown: "handled" },
};

/** These have messages of their own. Any other rule is reported by the names of its fields. */
const OWN_MESSAGES: RuleName[] = ["unique", "primaryKey", "uniqueKeys", "foreignKeys", "checks"];

export function reportLostRules(contract: Contract, format: ExportFormat, context: ExportContext): void {
  const isLost = (name: RuleName, column?: Column): boolean =>
    SUPPORT[name][format] === "lostIfTemporal" ? !!column && isTemporal(column.type) : SUPPORT[name][format] === "lost";
  const lostFields = (column?: Column): string[] =>
    (Object.keys(RULES) as RuleName[])
      .filter((name) => !OWN_MESSAGES.includes(name) && RULES[name].place === (column ? "column" : "dataset"))
      .flatMap((name) => (isLost(name, column) ? Object.keys(RULES[name].fields) : []));

  for (const column of contract.columns) loseTerms(column, lostFields(column) as (keyof Column)[], context);
  for (const field of lostFields()) if (contract[field as keyof Contract] !== undefined) context.lose(field);

  const lostKeys = uniqueKeysOf({
    ...contract,
    columns: isLost("unique") ? contract.columns : [],
    primary_key: isLost("primaryKey") ? contract.primary_key : undefined,
    unique_keys: isLost("uniqueKeys") ? contract.unique_keys : undefined,
  });
  for (const key of lostKeys) context.lose(`that (${key.join(", ")}) is unique across rows`);
  for (const { columns, references } of isLost("foreignKeys") ? (contract.foreign_keys ?? []) : [])
    context.lose(`the foreign key (${columns.join(", ")}) to ${references.dataset}`);
  for (const check of isLost("checks") ? (contract.checks ?? []) : [])
    context.lose(`the check ${checkTitle(check)}: the format has no rules across columns or rows`);
}
