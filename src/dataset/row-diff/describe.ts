// An earlier version's contract may be missing or out of date, so its columns are taken from its files.
import type { Declarations } from "../../contract/declarations.js";
import { layoutOf, locate, type Column, type Contract } from "../../contract/document.js";
import { mismatchedClasses } from "../../contract/fit.js";
import { draftContract, type Draft } from "../../contract/infer/draft.js";
import { placeOverrides } from "../../contract/infer/overrides.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import type { RowVersion } from "./read.js";

export interface ScannedFile {
  input: Input;
  stats: FileStats;
}

interface Knowledge {
  /** Those with which the files were scanned. */
  declarations: Declarations;
  /** The contract that the files had. */
  own: Contract | undefined;
  /** Another version's contract, which stands in when they had none. */
  other: Contract | undefined;
}

/** Describes some files of a dataset. A contract gives the key, and the names and types of the columns that it fits. */
export function describeVersion(scanned: readonly ScannedFile[], { declarations, own, other }: Knowledge): RowVersion {
  const files = scanned.filter(({ stats }) => stats.width > 0);
  const known = own ?? other;
  const primaryKey = known?.primary_key ?? declarations.primaryKey;
  if (files.length === 0 && known) return { contract: { ...known, primary_key: primaryKey }, files };

  // With nothing declared about columns, drafting cannot fail.
  const basis = {
    declarations: { ...declarations, overrides: [], expectColumns: undefined },
    previous: undefined,
    examples: 1,
  };
  const { contract, cells } = draftContract({ ...basis, files: files.map(({ stats }) => stats) }) as Draft;
  const places = known ? locate(known, layoutOf(contract)) : [];
  const recordedAt = new Map(places.map((place, at) => [place, known!.columns[at]!]));
  const { declared } = placeOverrides(
    declarations.overrides ?? [],
    cells.map(({ header }) => header),
  );
  const columns = contract.columns.map((found, index): Column => {
    const [recorded, null_tokens] = [recordedAt.get(index), declared[index]?.set.nullTokens];
    if (!recorded) return { ...found, null_tokens };
    const fits = found.type === "string" || mismatchedClasses(recorded, cells[index]!.classes).length === 0;
    return {
      ...(fits ? recorded : found),
      index,
      name: recorded.name,
      header: cells[index]!.header ?? undefined,
      null_tokens,
    };
  });
  // The dataset's other files may have a column that these lack. Its cells are null here.
  for (const column of own?.columns ?? [])
    if (column.optional && !column.provisional && places[column.index]! < 0)
      columns.push({ ...column, index: columns.length });
  return { contract: { ...contract, columns, primary_key: primaryKey }, options: declarations, files };
}
