// Under `expectColumns`, a draft has the columns that the overrides name. What the files have instead is a violation.
import { emptyTally } from "../../findings/tally.js";
import type { TableStats } from "../../stats/counts.js";
import { normalHeader } from "../../stats/headers.js";
import type { MergedColumn } from "../../stats/merge.js";
import type { Declarations } from "../declarations.js";
import { DeclarationError, targetOf } from "./overrides.js";

/** The headers that stay in a contract when no file has them. */
export function keptHeaders({ overrides = [], expectColumns }: Declarations): Set<string> {
  const kept = overrides.filter(({ set }) => set.optional || expectColumns);
  return new Set(kept.flatMap(({ column }) => (column === undefined ? [] : normalHeader(column))));
}

/** The data's columns, with those that are expected and missing, and without those that are not allowed. */
export function expectedColumns(
  found: MergedColumn[],
  declarations: Declarations,
  files: readonly TableStats[],
): MergedColumn[] {
  const { overrides = [], expectColumns } = declarations;
  if (!expectColumns) return found;
  if (overrides.length === 0)
    throw new DeclarationError([{ path: ["expectColumns"], message: "it needs an override for each column." }]);
  const headers = found.map(({ header }) => header);
  const hasHeader = headers[0] !== null;
  const absent = (header: string): MergedColumn => ({
    ...{ header: hasHeader ? header : null, presentIn: [], absentFrom: [...files], likelyDecimalMarks: [] },
    ...{ nulls: emptyTally(), missing: emptyTally(), classes: [], places: files.map(() => -1) },
  });

  const byHeader = new Map<string, MergedColumn>();
  for (const override of overrides) {
    const header = override.column === undefined || !hasHeader ? undefined : normalHeader(override.column);
    if (header !== undefined) byHeader.set(header, found[targetOf(override, headers)] ?? absent(header));
  }
  const named = new Set(byHeader.values());
  const byIndex = new Map<number, MergedColumn>();
  for (const { columnIndex: at, set } of overrides) {
    if (at === undefined || byIndex.has(at)) continue;
    // When a column is missing, the next one takes its place. That one has an override of its own.
    const hasMovedUp = set.name !== undefined && named.has(found[at]!);
    byIndex.set(at, found[at] && !hasMovedUp ? found[at] : absent(set.name ?? `#${at}`));
  }

  const allowed = expectColumns === "at least" ? found : found.filter((column) => named.has(column));
  const pinned = new Set(byIndex.values());
  const ordered = expectColumns === "in order" ? named : new Set([...allowed, ...named]);
  const rest = [...ordered].filter((column) => !pinned.has(column));
  const columns: MergedColumn[] = [];
  for (const [at, column] of [...byIndex].sort(([a], [b]) => a - b)) {
    columns.push(...rest.splice(0, at - columns.length));
    if (columns.length < at) {
      const message = `there is an override for column ${at}, and too few for the columns before it.`;
      throw new DeclarationError([{ path: ["expectColumns"], message }]);
    }
    columns.push(column);
  }
  return [...columns, ...rest];
}
