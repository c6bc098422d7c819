import { UsageError } from "../../findings/errors.js";
import { omitUndefined } from "../../findings/finding.js";
import { nearest } from "../../findings/nearest.js";
import { listed, plural, quoted } from "../../findings/words.js";
import { indexOfHeader } from "../../stats/headers.js";
import type { ColumnDeclaration, Mistake, Override } from "../declarations.js";
import { same } from "../text.js";

/** All that the overrides say of one column. */
export interface ColumnOverrides {
  set: ColumnDeclaration;
  reason?: string;
}

/** Mistakes in the config that only the data can show. Their paths are below the dataset's entry. */
export class DeclarationError extends UsageError {
  constructor(readonly mistakes: Mistake[]) {
    super(mistakes.map(({ path, message }) => `${path.join(".")}: ${message}`).join("\n"));
  }
}

export function noSuchColumn(wanted: string, names: readonly (string | null)[], noun: string): string {
  const known = names.filter((name) => name !== null);
  const near = nearest(wanted, known);
  const advice =
    near === undefined ? `The ${noun}s are ${listed(known.map(quoted), 12)}.` : `Did you mean ${quoted(near)}?`;
  return `no column has the ${noun} ${quoted(wanted)}. ${known.length > 0 ? advice : "The data has no header: name its columns with overrides by columnIndex."}`;
}

/** The index of the column that an override names, or -1. */
export function targetOf({ column, columnIndex = -1 }: Override, headers: readonly (string | null)[]): number {
  if (column !== undefined) return indexOfHeader(headers, column);
  return columnIndex < headers.length ? columnIndex : -1;
}

/** Gives each column its overrides, and lists those that cannot be placed. */
export function placeOverrides(
  overrides: readonly Override[],
  headers: readonly (string | null)[],
): { declared: (ColumnOverrides | undefined)[]; mistakes: Mistake[] } {
  const declared: (ColumnOverrides | undefined)[] = [];
  const mistakes: Mistake[] = [];
  for (const [at, override] of overrides.entries()) {
    const path = ["overrides", at];
    const index = targetOf(override, headers);
    if (index < 0) {
      const { column, columnIndex } = override;
      const outOfRange = `there is no column ${columnIndex}: the data has ${plural(headers.length, "column")}, counted from 0.`;
      if (column === undefined) mistakes.push({ path: [...path, "columnIndex"], message: outOfRange });
      else mistakes.push({ path: [...path, "column"], message: noSuchColumn(column, headers, "header") });
      continue;
    }
    const earlier = declared[index];
    const set = omitUndefined(override.set);
    for (const field of Object.keys(set) as (keyof ColumnDeclaration)[]) {
      if (earlier?.set[field] === undefined || same(earlier.set[field], set[field])) continue;
      const message = "an earlier override gives the same column another value.";
      mistakes.push({ path: [...path, "set", field], message });
    }
    const reason = [earlier?.reason, override.reason].filter(Boolean).join("; ") || undefined;
    declared[index] = { set: { ...earlier?.set, ...set }, reason };
  }
  return { declared, mistakes };
}
