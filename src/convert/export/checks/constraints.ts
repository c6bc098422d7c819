// Checks as the CHECK constraints of a table.
import type { Column, Contract } from "../../../contract/document.js";
import { isStrict } from "../../../contract/tolerances.js";
import { isRowCheck } from "../../../rules/checks/language/tree.js";
import { columnNames, identifier, type NameRules } from "../sql/names.js";
import type { Lose } from "../target.js";
import { ENGINE_RULES, type Spelling } from "./dialect.js";
import { columnLabelled, exportChecks } from "./exported.js";
import { lose } from "./term.js";
import { conditionSql, type StoredColumn, type Table } from "./translate.js";

export function checkConstraints(
  contract: Contract,
  { id, names, text, matches }: Spelling & { id: keyof typeof ENGINE_RULES; names: NameRules },
  stored: (column: Column) => StoredColumn,
  report: Lose,
): string[] {
  const table: Table = {
    dialect: { ...ENGINE_RULES[id], text, matches },
    column: (label) => stored(columnLabelled(contract, label)),
    isQuery: false,
  };
  const named = (contract.checks ?? []).filter(({ name }) => name !== undefined);
  const constraintNames = columnNames(
    named.map(({ name }) => name!),
    { ...names, reservedColumn: undefined },
  );
  return exportChecks(contract, report, ({ check, tree }) => {
    if (!isRowCheck(tree)) lose("a constraint sees one row, not the whole table");
    if (!isStrict(check))
      lose(check.level === "warning" ? "a constraint cannot only warn" : "a constraint cannot tolerate a failing row");
    const name = constraintNames[named.indexOf(check)];
    return `${name === undefined ? "" : `CONSTRAINT ${identifier(name)} `}CHECK (${conditionSql(tree, table)})`;
  }).flatMap((clause) => clause ?? []);
}
