// Checks as quality rules of ODCS. A query is in its server's dialect, and local files have none, so it is DuckDB's.
import type { Contract } from "../../../contract/document.js";
import { isRowCheck } from "../../../rules/checks/language/tree.js";
import type { TypedCheck } from "../../../rules/checks/typed.js";
import { fieldName, kindOf } from "../columns.js";
import { textWithCalls } from "../sql/literals.js";
import { columnNames, identifier } from "../sql/names.js";
import type { Lose } from "../target.js";
import { odcsThreshold } from "../thresholds.js";
import { ENGINE_RULES, type Dialect } from "./dialect.js";
import { columnLabelled, exportChecks } from "./exported.js";
import { lose } from "./term.js";
import { conditionSql, type StoredColumn, type Table } from "./translate.js";

/** A reader replaces `{object}` and the like anywhere in a query, so a text never has the brace before a word. */
function text(value: string): string {
  return value
    .split(/(?<=\{)(?=[a-z])/i)
    .map((part) => textWithCalls(part, "chr"))
    .join(" || ");
}

const DIALECT: Dialect = {
  ...ENGINE_RULES.duckdb,
  text,
  matches: (operand, pattern) => `regexp_full_match(${operand}, ${text(pattern)})`,
};

function tableOf(contract: Contract): Table {
  const physical = contract.columns.map((column) => column.header || fieldName(column));
  const usable = columnNames(physical, { caseless: true });
  return {
    dialect: DIALECT,
    column(label): StoredColumn {
      const column = columnLabelled(contract, label);
      const at = contract.columns.indexOf(column);
      if (usable[at] !== physical[at] || /\{[a-z]/i.test(usable[at]!)) lose(`a query cannot name ${label}`);
      return { name: identifier(usable[at]!), kind: kindOf(contract, column), zoned: true };
    },
    isQuery: true,
  };
}

/** It gives the count or the share of the rows that fail, or 1 when the whole table does. */
function queryOf({ check, tree }: TypedCheck, table: Table): string {
  const fails = `NOT (${conditionSql(tree, table)})`;
  // GROUP BY () gives one row, even when the condition has no aggregate.
  if (!isRowCheck(tree)) return `SELECT CASE WHEN ${fails} THEN 1 ELSE 0 END FROM {object} GROUP BY ()`;
  return typeof check.tolerate === "string"
    ? `SELECT 100 * count(CASE WHEN ${fails} THEN 1 END) / greatest(count(*), 1) FROM {object}`
    : `SELECT count(*) FROM {object} WHERE ${fails}`;
}

/** A check that has no query is still there to read, as a rule of the type `text`. */
export function qualityRules(contract: Contract, report: Lose): object[] {
  const table = tableOf(contract);
  const queries = exportChecks(contract, report, (check) => queryOf(check, table));
  return (contract.checks ?? []).map((check, at) => ({
    type: queries[at] ? "sql" : "text",
    name: check.name,
    description: [check.assert, check.reason ?? []].flat().join("\n"),
    ...(queries[at] && { query: queries[at], ...odcsThreshold(check) }),
  }));
}
