// A version's contract may be missing or out of date, so its columns are taken from its files.
import type { Declarations } from "../../contract/declarations.js";
import { layoutOf, locate, type Column, type Contract } from "../../contract/document.js";
import { mismatchedClasses } from "../../contract/fit.js";
import { draftContract, type Draft } from "../../contract/infer/draft.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import type { RowVersion } from "./read.js";

export interface ScannedFile {
  input: Input;
  stats: FileStats;
}

/**
 * Describes some files of a dataset. `known` is the contract that they had, or else today's. It gives the key, and the
 * names and types of the columns that it still fits. `declarations` are those with which the files were scanned.
 */
export function describeVersion(scanned: readonly ScannedFile[], declarations: Declarations, known: Contract): RowVersion {
  const files = scanned.filter(({ stats }) => stats.width > 0);
  const primaryKey = known.primary_key ?? declarations.primaryKey;
  if (files.length === 0) return { contract: { ...known, primary_key: primaryKey }, files };
  const { contract, cells } = inferred(files, declarations);
  const places = locate(known, layoutOf(contract));
  const columns = contract.columns.map((found, index): Column => {
    const recorded = known.columns[places.indexOf(index)];
    if (!recorded) return found;
    const fits = found.type === "string" || mismatchedClasses(recorded, cells[index]!.classes).length === 0;
    return { ...(fits ? recorded : found), index, name: recorded.name, header: cells[index]!.header ?? undefined };
  });
  // The dataset's other files may have an optional column that these lack. Its cells are null here.
  for (const column of known.columns)
    if (column.optional && places[column.index]! < 0) columns.push({ ...column, index: columns.length });
  return { contract: { ...contract, columns, primary_key: primaryKey }, options: declarations, files };
}

/** The contract of some files by themselves. With nothing declared about columns, drafting cannot fail. */
export function inferred(files: readonly ScannedFile[], declarations: Declarations): Draft {
  const stats = files.map((file) => file.stats);
  const bare = { ...declarations, overrides: [] };
  return draftContract({ declarations: bare, files: stats, previous: undefined, examples: 1 }) as Draft;
}
