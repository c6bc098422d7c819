import type { Declarations } from "../../contract/declarations.js";
import { asList, type Contract } from "../../contract/document.js";
import { findInputs, type Progress } from "../../dataset/files.js";
import { Pool } from "../../dataset/threads/pool.js";
import { surePrimaryKey } from "./primary-key.js";
import { readingOptions } from "./reading-options.js";
import type { Suggestion } from "./suggestion.js";

export interface SuggestOptions {
  /** The names of the datasets to suggest for. Default: all. The others are read only if one of these may refer to them. */
  only?: readonly string[];
  /** Leaves out what is only offered, and the work of finding it. */
  sureOnly?: boolean;
  /** The stored contract of a dataset, if it has one. Suggestions must suit the types that it records. */
  contractOf?: (dataset: string) => Contract | undefined;
  jobs?: number;
  progress?: Progress;
}

/**
 * The declarations that today's data supports and the config lacks, in the order of `datasets`. They hold all together.
 * `datasets` are all those of the project at `root`, with `defaults` applied. It reads no history and writes nothing.
 */
export async function suggestDeclarations(
  root: string,
  datasets: readonly Declarations[],
  { only, jobs, progress }: SuggestOptions = {},
): Promise<Suggestion[]> {
  const suggestions: Suggestion[] = [];
  const pool = new Pool(jobs);
  try {
    for (const declared of datasets.filter(({ name }) => only?.includes(name) ?? true)) {
      const add = (option: string, value: Suggestion["value"], why: string): void => {
        if (!(option in declared)) suggestions.push({ dataset: declared.name, option, value, sure: true, why });
      };
      const { inputs } = await findInputs(root, asList(declared.path), "");
      if (inputs.length === 0) continue;
      const { options, draft } = await readingOptions(root, declared, inputs, { pool, progress });
      for (const [option, value] of Object.entries(options))
        add(option, value, "The files need it to be read as a table.");
      const key = draft && (await surePrimaryKey(draft, inputs, { ...declared, ...options }));
      if (key) add("primaryKey", key, "It is unique in every row.");
      add("guards", true, "Guards fail on lost rows, blanked columns and the like.");
    }
  } finally {
    pool.close();
  }
  return suggestions;
}
