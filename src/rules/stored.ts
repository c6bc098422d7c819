// Parses a stored contract, with the fields and checks that the rules add to it.
import type { ZodType } from "zod";
import type { Mistake } from "../contract/declarations.js";
import { labelOf, type Contract } from "../contract/document.js";
import { parseWithSchema } from "../contract/parse.js";
import { contractSchemaWith } from "../contract/schema.js";
import { COLUMN_RULES, DATASET_RULES, fieldsAt } from "./table.js";
import { storedToleranceMistakes, storedTolerances } from "./tolerance-options.js";

function ruleProblems(contract: Contract): Mistake[] {
  const labels = new Set(contract.columns.map(labelOf));
  const inColumns = contract.columns.flatMap((column, at) => {
    const problems = COLUMN_RULES.flatMap((rule) => rule.storedProblems?.(column) ?? []);
    const mistakes = problems.map(({ field, message }): Mistake => ({ path: [field], message }));
    mistakes.push(...storedToleranceMistakes(column));
    return mistakes.map(({ path, message }) => ({ path: ["columns", at, ...path], message }));
  });
  const inDataset = DATASET_RULES.flatMap((rule) => {
    const unknown = rule.storedColumns(contract).filter((name) => !labels.has(name));
    return unknown.map((name) => ({
      path: Object.keys(rule.fields),
      message: `no column is named ${JSON.stringify(name)}`,
    }));
  });
  return [...inColumns, ...inDataset, ...DATASET_RULES.flatMap((rule) => rule.storedMistakes?.(contract) ?? [])];
}

export const contractSchema: ZodType<Contract> = contractSchemaWith(
  { columnFields: fieldsAt("column"), datasetFields: fieldsAt("dataset"), tolerances: storedTolerances },
  ruleProblems,
);

/** Reads the YAML or JSON text of a contract. Throws an error that names the line when it is not one. */
export function parseContract(text: string, file: string = "the contract"): Contract {
  return parseWithSchema(contractSchema, text, file);
}
