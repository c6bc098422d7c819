import { Document } from "yaml";
import type { Tolerance } from "../../contract/declarations.js";
import { labelOf, uniqueKeysOf, type Column, type Contract } from "../../contract/document.js";
import { toleranceOf } from "../../contract/tolerances.js";
import { listed } from "../../findings/words.js";
import { isNumeric } from "../../values/types.js";
import { expressionTests } from "./checks/dbt-tests.js";
import { escapeJinja, jinjaString } from "./jinja.js";
import { MARKER, type ExportContext, type Exporter, type Lose } from "./target.js";
import { columnsNamed, declared, fieldName, isNotNullInTable, isUnique, memberValues } from "./columns.js";
import { dbtConfig } from "./thresholds.js";
import { unlessEmpty } from "../imported.js";

type Test = string | Record<string, { arguments?: Record<string, unknown>; config?: object }>;

/** Every dataset is a table of this one source, so that exports can refer to each other. */
const SOURCE = "flat";

/** dbt puts quotes around a name, and escapes none inside it. */
function sqlName(column: Column): string {
  return fieldName(column).replaceAll('"', '""');
}

function testOf(name: string, tolerance: Tolerance | undefined, lose: Lose, given?: Record<string, unknown>): Test {
  const config = dbtConfig(name, tolerance, lose);
  return config || given ? { [name]: { arguments: given, config } } : name;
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

function relationships(contract: Contract, label: string, context: ExportContext): Test[] {
  return (contract.foreign_keys ?? []).flatMap(({ columns, references, ...tolerance }): Test[] => {
    if (columns.length > 1 || columns[0] !== label) return [];
    const parent = context.parent(references.dataset);
    const [target] = parent ? columnsNamed(parent, references.columns) : [];
    if (!target) {
      context.lose(`the foreign key to ${references.dataset}, which has no contract with that column`, label);
      return [];
    }
    const to = `source('${SOURCE}', ${jinjaString(references.dataset)})`;
    const field = `{{ adapter.quote(${jinjaString(sqlName(target))}) }}`;
    return [testOf("relationships", tolerance, (message) => context.lose(message, label), { to, field })];
  });
}

function columnOf(contract: Contract, column: Column, context: ExportContext): Record<string, unknown> {
  const label = labelOf(column);
  const lose: Lose = (message) => context.lose(message, label);
  const valueTests = [
    ...acceptedValues(column, toleranceOf(contract, column, "enum"), lose),
    ...relationships(contract, label, context),
  ];
  const lost = declared(column, "length", "minimum", "maximum", "pattern");
  if (lost.length > 0) lose(`${listed(lost)}, for which dbt has no built-in test`);
  const tests: Test[] = [
    ...(isNotNullInTable(contract, column, lose)
      ? [testOf("not_null", toleranceOf(contract, column, "nullable"), lose)]
      : []),
    ...(isUnique(contract, column) ? [testOf("unique", toleranceOf(contract, column, "unique"), lose)] : []),
    ...valueTests,
  ];
  return {
    name: escapeJinja(sqlName(column)),
    quote: true,
    description: column.description && escapeJinja(column.description),
    data_tests: unlessEmpty(tests),
  };
}

export const toDbt: Exporter = (contract, context) => {
  context.lose("types and their spellings, which are the loader's to check");
  for (const key of uniqueKeysOf(contract).filter(({ length }) => length > 1)) {
    context.lose("a unique key of several columns", key.join(", "));
  }
  for (const { columns, references } of contract.foreign_keys ?? []) {
    if (columns.length > 1)
      context.lose(`a foreign key of several columns, to ${references.dataset}`, columns.join(", "));
  }
  const table = {
    name: escapeJinja(contract.dataset),
    description: contract.description && escapeJinja(contract.description),
    quoting: { identifier: true },
    config: contract.owner && { meta: { owner: escapeJinja(contract.owner) } },
    data_tests: unlessEmpty(
      expressionTests(contract, `source('${SOURCE}', ${jinjaString(contract.dataset)})`, context.lose),
    ),
    columns: contract.columns.map((column) => columnOf(contract, column, context)),
  };
  const source = { name: SOURCE, schema: "{{ var('flat_schema', target.schema) }}", tables: [table] };
  // dbt reads YAML 1.1, where a bare `no`, `=` or `1:30` is not a string.
  const options = { lineWidth: 0, defaultStringType: "QUOTE_DOUBLE", defaultKeyType: "PLAIN" } as const;
  return `# ${MARKER}\n${new Document({ version: 2, sources: [source] }).toString(options)}`;
};
