// What the table of rules says about a stored contract.
import type { ZodType } from "zod";
import type { Mistake } from "../contract/declarations.js";
import { labelOf, type Contract } from "../contract/document.js";
import { parseWithSchema } from "../contract/parse.js";
import { contractSchemaWith } from "../contract/schema.js";
import { COLUMN_RULES, DATASET_RULES, fieldsAt } from "./table.js";

function ruleProblems(contract: Contract): Mistake[] {
  const labels = new Set(contract.columns.map(labelOf));
  return [
    ...contract.columns.flatMap((column, at) =>
      COLUMN_RULES.flatMap((rule) => rule.storedProblems?.(column) ?? []).map(({ field, message }) => ({
        path: ["columns", at, field],
        message,
      })),
    ),
    ...DATASET_RULES.flatMap((rule) =>
      rule
        .storedColumns(contract)
        .filter((name) => !labels.has(name))
        .map((name) => ({ path: Object.keys(rule.fields), message: `no column is named ${JSON.stringify(name)}` })),
    ),
  ];
}

export const contractSchema: ZodType<Contract> = contractSchemaWith(
  fieldsAt("column"),
  fieldsAt("dataset"),
  ruleProblems,
);

/** Reads the YAML or JSON text of a contract. Throws an error that names the line when it is not one. */
export function parseContract(text: string, file: string = "the contract"): Contract {
  return parseWithSchema(contractSchema, text, file);
}
