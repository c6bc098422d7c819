import { UsageError } from "../../findings/errors.js";
import { omitUndefined } from "../../findings/finding.js";
import { nearest } from "../../findings/nearest.js";
import { listed, plural, quoted } from "../../findings/words.js";
import type { ColumnSummary } from "./summary.js";
import { normalHeader } from "../../stats/headers.js";
import type { ColumnDeclaration, Override } from "../declarations.js";
import type { Column, Issue } from "../document.js";
import { columnNotes, infer, warning, type Inferred, type Note } from "./infer.js";
import type { Named } from "./names.js";
import { same } from "../text.js";

/** All that the overrides say of one column. */
export interface Declared {
  set: ColumnDeclaration;
  reason?: string;
}

/** A mistake in the config that only the data can show. `path` is below the dataset's entry. */
export interface Mistake {
  path: (string | number)[];
  message: string;
}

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
  if (column !== undefined) return headers.indexOf(normalHeader(column));
  return columnIndex < headers.length ? columnIndex : -1;
}

/** Gives each column its overrides, and lists those that cannot be placed. */
export function placeOverrides(
  overrides: readonly Override[],
  headers: readonly (string | null)[],
): { declared: (Declared | undefined)[]; mistakes: Mistake[] } {
  const declared: (Declared | undefined)[] = [];
  const mistakes: Mistake[] = [];
  for (const [at, override] of overrides.entries()) {
    const path = ["overrides", at];
    const index = targetOf(override, headers);
    if (index < 0) {
      mistakes.push(
        override.column === undefined
          ? {
              path: [...path, "columnIndex"],
              message: `there is no column ${override.columnIndex}: the data has ${plural(headers.length, "column")}, counted from 0.`,
            }
          : { path: [...path, "column"], message: noSuchColumn(override.column, headers, "header") },
      );
      continue;
    }
    const earlier = declared[index];
    const set = omitUndefined(override.set);
    for (const field of Object.keys(set) as (keyof ColumnDeclaration)[]) {
      if (earlier?.set[field] === undefined || same(earlier.set[field], set[field])) continue;
      mistakes.push({
        path: [...path, "set", field],
        message: "an earlier override gives the same column another value.",
      });
    }
    const reason = [earlier?.reason, override.reason].filter(Boolean).join("; ") || undefined;
    declared[index] = { set: { ...earlier?.set, ...set }, reason };
  }
  return { declared, mistakes };
}

function overrideNotes(set: ColumnDeclaration, inferred: Inferred): Note[] {
  const fields = Object.keys(set).sort();
  if (fields.length === 0) return [];
  const notes: Note[] = [
    { level: "info", code: "override_applied", message: `The config sets ${listed(fields, 12)}.`, details: { fields } },
  ];
  for (const field of ["type", "nullable"] as const) {
    const [overridden_value, inferred_value] = [set[field], inferred[field]];
    if (overridden_value === undefined || overridden_value === inferred_value) continue;
    const message = `The config sets ${field} to ${overridden_value}, where the data alone gives ${inferred_value}.`;
    notes.push(warning("override_conflicts_with_profile", message, { field, overridden_value, inferred_value }));
  }
  return notes;
}

export interface ColumnParts {
  index: number;
  header: string | null;
  named: Named;
  summary: ColumnSummary;
  terms: Inferred;
  declared: Declared | undefined;
}

/** Lays the overrides over a column's inferred terms, and records where each came from. */
export function assembleColumn({ index, header, named, summary, terms, declared }: ColumnParts): {
  column: Column;
  issues: Issue[];
} {
  const set = declared?.set ?? {};
  const fields = Object.keys(set).sort();
  const name = set.name ?? named.name;
  const { rows_observed, null_count, missing_count } = summary;
  const column: Column = {
    index,
    ...terms,
    ...set,
    name,
    header: header !== null && header !== name ? header : undefined,
    optional: (set.optional ?? terms.optional) || undefined,
    unique: set.unique || undefined,
    overrides: fields.length > 0 ? set : undefined,
    reason: declared?.reason,
    provenance: {
      basis: "profile",
      rows_observed,
      null_count,
      null_rate: { num: null_count, den: rows_observed },
      missing_count,
      overrides: fields.length > 0 ? fields : undefined,
    },
  };
  const naming = named.note && set.name === undefined ? [named.note] : [];
  const notes = [...columnNotes(summary, column), ...naming, ...overrideNotes(set, infer(summary))];
  return { column, issues: notes.map((note) => ({ ...note, column_index: index })) };
}

export function repeatedNames(columns: readonly Column[]): Mistake[] {
  const seen = new Set<string | null>();
  return columns
    .filter(({ name }) => name !== null && (seen.has(name) || !seen.add(name)))
    .map(({ name }) => ({ path: ["overrides"], message: `two columns would be named ${quoted(name!)}.` }));
}
