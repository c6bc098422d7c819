import { UsageError } from "../../findings/errors.js";
import { omitUndefined } from "../../findings/finding.js";
import { nearest } from "../../findings/nearest.js";
import { listed, plural, quoted } from "../../findings/words.js";
import { indexOfHeader } from "../../stats/headers.js";
import type { ColumnDeclaration, ColumnTolerance, Mistake, Override } from "../declarations.js";
import { same } from "../text.js";
import { CONSTRAINTS, constraintsOf, isStrict, toleranceTerms } from "../tolerances.js";

/** All that the overrides say of one column. */
export interface ColumnOverrides {
  set: ColumnDeclaration;
  tolerances?: ColumnTolerance[];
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

/** A column's tolerances with that of one more override, in an order that does not depend on the config's. */
function tolerancesWith(override: Override, earlier: ColumnOverrides | undefined): ColumnTolerance[] | undefined {
  const covers = constraintsOf(override.set).filter((name) => earlier?.set[name] === undefined);
  if (isStrict(override) || covers.length === 0) return earlier?.tolerances;
  const rank = (each: ColumnTolerance): number => CONSTRAINTS.indexOf(each.covers[0]!);
  return [...(earlier?.tolerances ?? []), { covers, ...toleranceTerms(override) }].sort((a, b) => rank(a) - rank(b));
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
    for (const name of constraintsOf(set).filter((each) => same(earlier?.set[each], set[each]))) {
      const given = earlier!.tolerances?.find(({ covers }) => covers.includes(name)) ?? {};
      if (same(toleranceTerms(given), toleranceTerms(override))) continue;
      const message = "an earlier override sets this for the same column, with another level or tolerate.";
      mistakes.push({ path: [...path, "set", name], message });
    }
    const reason = [earlier?.reason, override.reason].filter(Boolean).join("; ") || undefined;
    declared[index] = { set: { ...earlier?.set, ...set }, tolerances: tolerancesWith(override, earlier), reason };
  }
  return { declared, mistakes };
}
