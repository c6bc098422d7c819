/* The tests and columns of a dbt table, whether it is a source or a seed. */
import { Document } from "yaml";
import type { Tolerance } from "../../../contract/declarations.js";
import { labelOf, uniqueKeysOf, type Column, type Contract } from "../../../contract/document.js";
import { toleranceOf } from "../../../contract/tolerances.js";
import { listed } from "../../../findings/words.js";
import { isNumeric } from "../../../values/types.js";
import { expressionTests } from "../checks/dbt-tests.js";
import { lose as loseCheck } from "../checks/term.js";
import { escapeJinja, jinjaString } from "../jinja.js";
import { MARKER, type ExportContext, type Lose } from "../target.js";
import { columnsNamed, declared, isNotNullInTable, isUnique, memberValues } from "../columns.js";
import { dbtConfig } from "../thresholds.js";
import { unlessEmpty } from "../../imported.js";

type Test = string | Record<string, { arguments?: Record<string, unknown>; config?: object }>;

/** How dbt holds the data of a contract. */
export interface DbtTable {
  /** The Jinja call that gives the table. */
  relation(contract: Contract): string;
  columnName(column: Column): string;
  /** Whether a column of another type is held as its text, so that its values cannot be compared. */
  isRaw(contract: Contract, column: Column): boolean;
  /** The null tokens that the table holds as text. */
  keptNulls(contract: Contract, column: Column): readonly string[];
}

/** dbt puts quotes around a name, and escapes none inside it. */
function sqlName(column: Column, table: DbtTable): string {
  return table.columnName(column).replaceAll('"', '""');
}

function testOf(name: string, tolerance: Tolerance | undefined, lose: Lose, given?: Record<string, unknown>): Test {
  const config = dbtConfig(name, tolerance, lose);
  return config || given ? { [name]: { arguments: given, config } } : name;
}

/** Makes a test pass over the cells that are null tokens. */
function exceptNulls(test: Test, name: string, tokens: readonly string[]): Test {
  if (tokens.length === 0) return test;
  const [kind, body] = typeof test === "string" ? [test, {}] : Object.entries(test)[0]!;
  const where = escapeJinja(
    `"${name}" not in (${tokens.map((token) => `'${token.replaceAll("'", "''")}'`).join(", ")})`,
  );
  return { [kind]: { ...body, config: { ...body.config, where } } };
}

function acceptedValues(column: Column, tolerance: Tolerance | undefined, lose: Lose): Test[] {
  const values = memberValues(column);
  if (values.length === 0) {
    if (column.enum) lose("an enum with no member of the column's type");
    return [];
  }
  if (values.some((value) => value.includes("\\")))
    lose("a backslash in an enum, on a warehouse that reads it as an escape");
  const bare = isNumeric(column.type) || column.type === "boolean";
  const sqlValue = (value: string): string =>
    column.type === "boolean" ? String(value === "1") : escapeJinja(value.replaceAll("'", "''"));
  return [testOf("accepted_values", tolerance, lose, { values: values.map(sqlValue), ...(bare && { quote: false }) })];
}

function relationships(contract: Contract, column: Column, table: DbtTable, context: ExportContext): Test[] {
  const label = labelOf(column);
  return (contract.foreign_keys ?? []).flatMap(({ columns, references, ...tolerance }): Test[] => {
    if (columns.length > 1 || columns[0] !== label) return [];
    const parent = context.parent(references.dataset);
    const [target] = parent ? columnsNamed(parent, references.columns) : [];
    if (!parent || !target) {
      context.lose(`the foreign key to ${references.dataset}, which has no contract with that column`, label);
      return [];
    }
    if (table.isRaw(contract, column) || table.isRaw(parent, target)) {
      context.lose(`the foreign key to ${references.dataset}, since one of its ends is loaded as text`, label);
      return [];
    }
    const to = table.relation(parent);
    const field = `{{ adapter.quote(${jinjaString(sqlName(target, table))}) }}`;
    return [testOf("relationships", tolerance, (message) => context.lose(message, label), { to, field })];
  });
}

function columnOf(
  contract: Contract,
  column: Column,
  table: DbtTable,
  context: ExportContext,
): Record<string, unknown> {
  const label = labelOf(column);
  const lose: Lose = (message) => context.lose(message, label);
  const [name, isRaw] = [sqlName(column, table), table.isRaw(contract, column)];
  if (isRaw && column.enum) lose("the enum, since the column is loaded as text");
  const valueTests = [
    ...(isRaw ? [] : acceptedValues(column, toleranceOf(contract, column, "enum"), lose)),
    ...relationships(contract, column, table, context),
  ];
  const lost = declared(column, "length", "minimum", "maximum", "pattern");
  if (lost.length > 0) lose(`${listed(lost)}, for which dbt has no built-in test`);
  const tests: Test[] = [
    ...(isNotNullInTable(contract, column, lose)
      ? [testOf("not_null", toleranceOf(contract, column, "nullable"), lose)]
      : []),
    ...[
      ...(isUnique(contract, column) ? [testOf("unique", toleranceOf(contract, column, "unique"), lose)] : []),
      ...valueTests,
    ].map((test) => exceptNulls(test, name, table.keptNulls(contract, column))),
  ];
  return {
    name: escapeJinja(name),
    quote: true,
    description: column.description && escapeJinja(column.description),
    data_tests: unlessEmpty(tests),
  };
}

/** The `data_tests` and `columns` of a table. */
export function testsAndColumns(contract: Contract, table: DbtTable, context: ExportContext): object {
  for (const key of uniqueKeysOf(contract).filter(({ length }) => length > 1)) {
    context.lose("a unique key of several columns", key.join(", "));
  }
  for (const { columns, references } of contract.foreign_keys ?? []) {
    if (columns.length > 1)
      context.lose(`a foreign key of several columns, to ${references.dataset}`, columns.join(", "));
  }
  const checkedName = (column: Column): string =>
    table.isRaw(contract, column) || table.keptNulls(contract, column).length > 0
      ? loseCheck(`${labelOf(column)} is loaded as it is written`)
      : table.columnName(column);
  return {
    data_tests: unlessEmpty(expressionTests(contract, table.relation(contract), context.lose, checkedName)),
    columns: contract.columns.map((column) => columnOf(contract, column, table, context)),
  };
}

export function dbtYaml(resources: object): string {
  // dbt reads YAML 1.1, where a bare `no`, `=` or `1:30` is not a string.
  const options = { lineWidth: 0, defaultStringType: "QUOTE_DOUBLE", defaultKeyType: "PLAIN" } as const;
  return `# ${MARKER}\n${new Document({ version: 2, ...resources }).toString(options)}`;
}
