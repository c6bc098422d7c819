import { fieldName } from "../columns.js";
import { escapeJinja, jinjaString } from "../jinja.js";
import type { Exporter } from "../target.js";
import { dbtYaml, testsAndColumns, type DbtTable } from "./tests.js";

/** Every dataset is a table of this one source, so that exports can refer to each other. */
const SOURCE = "flat";

/** Another tool has loaded the parsed values. */
const LOADED: DbtTable = {
  relation: ({ dataset }) => `source('${SOURCE}', ${jinjaString(dataset)})`,
  columnName: fieldName,
  isRaw: () => false,
  keptNulls: () => [],
};

export const toDbt: Exporter = (contract, context) => {
  context.lose("types, since dbt does not load a source. For a CSV file that dbt loads, dbt-seed declares them");
  const table = {
    name: escapeJinja(contract.dataset),
    description: contract.description && escapeJinja(contract.description),
    quoting: { identifier: true },
    config: contract.owner && { meta: { owner: escapeJinja(contract.owner) } },
    ...testsAndColumns(contract, LOADED, context),
  };
  return dbtYaml({ sources: [{ name: SOURCE, schema: "{{ var('flat_schema', target.schema) }}", tables: [table] }] });
};
