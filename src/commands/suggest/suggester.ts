// The one suggester. Each step builds on those before it: a null token makes a column typed, and it may then be a key.
import type { Declarations } from "../../contract/declarations.js";
import { asList, labelOf, type Column, type Contract } from "../../contract/document.js";
import { datasetInputs, type Progress } from "../../dataset/files.js";
import { Pool } from "../../dataset/threads/pool.js";
import type { Input } from "../../input/input.js";
import { offerKeys } from "./keys/offered-keys.js";
import { TableNames, type NamedTable } from "./keys/reference-names.js";
import { canRefer, offerReferences, suggestKeys, type Implied } from "./keys/references.js";
import { suggestReadingOptions } from "./reading-options.js";
import type { Suggestion } from "./suggestion.js";
import { Table, type Reader } from "./table.js";
import { suggestColumnTypes } from "./types/column-types.js";
import { offerTighterTerms } from "./types/tighter-terms.js";
import { offerValueRules } from "./value-rules.js";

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

async function readIfUnread(table: Table, read: Set<Table>): Promise<void> {
  if (!read.has(table) && table.inputs.length > 0) table.draft = await table.read();
  read.add(table);
}

/** The references that names imply, from `children` to any of `tables`. Each parent is then read. */
async function impliedReferences(
  children: readonly Table[],
  tables: readonly Table[],
  read: Set<Table>,
): Promise<Implied[]> {
  for (const table of tables.filter(({ previous }) => !previous)) await readIfUnread(table, read);
  const named = new Map<Table, NamedTable>();
  for (const table of tables) {
    const { name, path, member, sheet, primaryKey } = table.declarations;
    const columns = (table.draft?.contract ?? table.previous)?.columns ?? [];
    // A member or a sheet names its table, as a file in a folder does.
    const place = [asList(path)[0]!, member, sheet].filter(Boolean).join("/");
    named.set(table, { name, path: place, columns, primaryKey });
  }
  const [names, byName] = [new TableNames([...named.values()]), new Map(tables.map((table) => [table.name, table]))];
  const implied: Implied[] = [];
  for (const child of children) {
    const declared = new Set(child.declarations.foreignKeys?.flatMap(({ columns }) => columns));
    for (const column of child.contract.columns.filter((each) => canRefer(each) && !declared.has(labelOf(each)))) {
      const targets: Implied["targets"] = [];
      for (const { table, keys, agreement } of names.parentsOf(named.get(child)!, column)) {
        const parent = byName.get(table.name)!;
        await readIfUnread(parent, read);
        const today = (key: Column): Column[] =>
          parent.draft?.contract.columns.filter(({ name }) => name === key.name) ?? [];
        targets.push(...keys.flatMap(today).map((key) => ({ parent, key, agreement })));
      }
      if (targets.length > 0) implied.push({ child, column, targets });
    }
  }
  return implied;
}

async function suggestFor(
  chosen: readonly Table[],
  tables: readonly Table[],
  sureOnly: boolean,
): Promise<Suggestion[]> {
  for (const table of chosen) {
    await suggestReadingOptions(table);
    if (table.draft) await suggestColumnTypes(table, true);
  }
  const readable = chosen.filter(({ draft }) => draft);
  const read = new Set(chosen);
  const implied = await impliedReferences(readable, tables, read);
  await suggestKeys(readable, implied);
  const why = "Guards fail on lost rows, blanked columns and the like.";
  for (const table of chosen)
    if (table.declarations.guards === undefined) table.suggest({ option: "guards", value: true, sure: true, why });
  for (const table of sureOnly ? [] : readable) {
    await suggestColumnTypes(table, false);
    await offerTighterTerms(table);
    await offerKeys(table);
    await offerValueRules(table);
  }
  // A key that is only offered can be referred to as well, once it is declared.
  const keyed = readable.filter((table) =>
    table.suggestions.some(({ option, sure }) => option === "primaryKey" && !sure),
  );
  for (const table of keyed)
    if (table.suggestions.some(({ option }) => option === "name")) table.draft = (await table.read()) ?? table.draft;
  if (keyed.length > 0) await offerReferences(await impliedReferences(readable, tables, read), implied);
  return chosen.flatMap(({ suggestions }) => suggestions).filter(({ sure }) => sure || !sureOnly);
}

/**
 * The declarations that today's data supports and the config lacks, in the order of `datasets`. They hold all together,
 * and so do the sure ones alone. `datasets` are all those of the project at `root`, with `defaults` applied. It reads no
 * history and writes nothing.
 */
export async function suggestDeclarations(
  root: string,
  datasets: readonly Declarations[],
  { only, sureOnly = false, contractOf, jobs, progress }: SuggestOptions = {},
): Promise<Suggestion[]> {
  const pool = new Pool(jobs);
  const reader: Reader = { root, pool, progress };
  const references = datasets.flatMap(({ foreignKeys = [] }) => foreignKeys.map((key) => key.references));
  try {
    const tables: Table[] = [];
    for (const declarations of datasets) {
      const { inputs, missing } = await datasetInputs(root, declarations, "");
      const table = new Table(declarations, missing.length > 0 ? [] : inputs, contractOf?.(declarations.name), reader);
      table.referenced.push(...references.flatMap(({ dataset, columns }) => (dataset === table.name ? columns : [])));
      tables.push(table);
    }
    const chosen = tables.filter(({ name, inputs }) => inputs.length > 0 && (only?.includes(name) ?? true));
    return await suggestFor(chosen, tables, sureOnly);
  } finally {
    await pool.close();
  }
}

/** The suggestions for an input that belongs to no project. It must be one that can be read again. */
export function suggestForInput(declarations: Declarations, input: Input, progress?: Progress): Promise<Suggestion[]> {
  const tables = [new Table(declarations, [input], undefined, { progress })];
  return suggestFor(tables, tables, false);
}
