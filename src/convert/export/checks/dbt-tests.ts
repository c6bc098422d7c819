// Checks as `expression_is_true` tests of dbt_utils. Those fail a row on `not(expression)`, so only false fails.
import type { Column, Contract } from "../../../contract/document.js";
import { isRowCheck, nodesOf, type Operation, type TypedTree } from "../../../rules/checks/language/tree.js";
import { checkTitle } from "../../../rules/checks/typed.js";
import { kindOf } from "../columns.js";
import { escapeJinja, jinjaString } from "../jinja.js";
import { sqlText } from "../sql/literals.js";
import type { Lose } from "../target.js";
import { dbtConfig } from "../thresholds.js";
import { STANDARD, type Dialect } from "./dialect.js";
import { columnLabelled, exportChecks } from "./exported.js";
import { lose } from "./term.js";
import { conditionSql, type Table } from "./translate.js";

const DIALECT: Dialect = {
  ...STANDARD,
  text: (value) =>
    value.includes("\\")
      ? lose("some warehouses read a backslash in a text as an escape")
      : escapeJinja(sqlText(value)),
};
const ARITHMETIC: Operation[] = ["+", "-", "*", "/", "%", "round"];

function calculatesWithNumberColumn(tree: TypedTree): boolean {
  return nodesOf(tree).some(
    (node) =>
      node.kind === "call" &&
      ARITHMETIC.includes(node.operation) &&
      nodesOf(node).some(({ kind, type }) => kind === "column" && type === "number"),
  );
}

/** dbt's thresholds are counts. So with a share, a row also passes when few enough rows fail. */
function withinShare(sql: string, share: string, relation: string): string {
  const failing = `count(CASE WHEN NOT (${sql}) THEN 1 END)`;
  return `(${sql}) OR (SELECT ${failing} * 100 <= count(*) * ${share.slice(0, -1)} FROM {{ ${relation} }})`;
}

/** `relation` is the Jinja call that gives the dataset's table, and `nameOf` a column's name in it. */
export function expressionTests(
  contract: Contract,
  relation: string,
  report: Lose,
  nameOf: (column: Column) => string,
): object[] {
  const table: Table = {
    dialect: DIALECT,
    column(label) {
      const column = columnLabelled(contract, label);
      const name = `{{ adapter.quote(${jinjaString(nameOf(column).replaceAll('"', '""'))}) }}`;
      return { name, kind: kindOf(contract, column), zoned: false };
    },
    isQuery: true,
  };
  return exportChecks(contract, report, ({ check, tree }, at) => {
    if (!isRowCheck(tree)) lose("expression_is_true sees one row, not the whole table");
    const sql = conditionSql(tree, table);
    const share = typeof check.tolerate === "string" && check.tolerate;
    if (calculatesWithNumberColumn(tree))
      report(`the check ${checkTitle(check)}: its test is exact only if numbers are loaded as decimals, not doubles`);
    return {
      "dbt_utils.expression_is_true": {
        name: `${contract.dataset.replace(/\W/g, "_")}_check_${at + 1}`,
        description: escapeJinja([check.name ?? check.assert, check.reason ?? []].flat().join("\n")),
        arguments: {
          expression: share ? withinShare(sql, share, relation) : sql,
        },
        config: dbtConfig("expression_is_true", share ? { level: check.level } : check, report),
      },
    };
  }).flatMap((test) => test ?? []);
}
