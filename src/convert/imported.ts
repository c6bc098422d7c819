import type { ColumnDeclaration, Declarations, Override } from "../contract/declarations.js";
import { omitUndefined } from "../findings/finding.js";
import { allDeclarationProblems } from "../rules/declared.js";

/** Something that another schema language says, and that did not carry over. */
export interface Loss {
  dataset: string;
  column?: string;
  message: string;
  /** Whether it is a rule, which then goes unenforced, rather than an annotation. */
  rule: boolean;
}

export interface Imported {
  datasets: Declarations[];
  losses: Loss[];
}

/** A table's name and files, as its schema gives them. Paths are absolute, or URLs. */
export interface NamedTable {
  name?: string;
  paths: string[];
}

/** Gives each table a dataset's name and a path for the config, and reports those that it had to guess. */
export type Placer = (tables: readonly NamedTable[], losses: Loss[]) => Pick<Declarations, "name" | "path">[];

/** Reports a loss in one dataset or column. */
export type Lose = (message: string, rule?: boolean) => void;

export function lossReporter(losses: Loss[], dataset: string, column?: string): Lose {
  return (message, rule = true) => void losses.push(omitUndefined({ dataset, column, message, rule }));
}

/** Drops each field that a config could not hold, and says why. */
export async function validDeclaration(given: ColumnDeclaration, lose: Lose): Promise<ColumnDeclaration> {
  const set = omitUndefined(given);
  for (const { field, message } of await allDeclarationProblems(set)) {
    lose(`${field} is left out: ${message}`);
    delete set[field];
  }
  return set;
}

/** Undefined for an empty list or object, so that it is left out of a document. */
export function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}

export function lengthOf(min: number | undefined, max: number | undefined): ColumnDeclaration["length"] {
  return unlessEmpty(omitUndefined({ min, max }));
}

/** The bound as a number if that is exact, or else as text. */
export function boundOf(text: string | number): string | number {
  return String(Number(text)) === String(text) && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER
    ? Number(text)
    : String(text);
}

/** A contract's bounds are inclusive. An exclusive one on an integer or a date equals the next value inward. */
export function inclusive(
  type: ColumnDeclaration["type"],
  bound: string | number,
  step: 1 | -1,
  lose: Lose,
): string | number {
  if (type === "integer" && /^-?\d+$/.test(String(bound))) return boundOf(String(BigInt(bound) + BigInt(step)));
  const day = type === "date" && /^\d{4}-\d\d-\d\d$/.test(String(bound)) ? Date.parse(String(bound)) : NaN;
  if (!Number.isNaN(day)) return new Date(day + step * 86_400_000).toISOString().slice(0, 10);
  lose(`the exclusive bound ${bound} became an inclusive one`);
  return boundOf(bound);
}

/** One null policy for a dataset whose columns may each have their own. */
export function nullOptions(
  lists: readonly (readonly string[])[],
  lose: Lose,
): Pick<Declarations, "nullEmpty" | "nullTokens"> {
  const all = new Set(lists.flat());
  if (lists.some((list) => new Set(list).size < all.size))
    lose("its columns have different null values; all of them now count in every column");
  return {
    nullEmpty: lists.length === 0 || all.has("") ? undefined : false,
    nullTokens: unlessEmpty([...all].filter((token) => token !== "")),
  };
}

/** An override that picks its column by header if that is known and unique, or else by index. */
export function overrideFor(
  headers: readonly (string | undefined)[],
  columnIndex: number,
  { name, ...set }: ColumnDeclaration,
): Override {
  const column = headers[columnIndex];
  const known = column?.trim() && headers.indexOf(column) === headers.lastIndexOf(column);
  // A blank or repeated header gets its name as it would with no config.
  const named = name?.trim() && name !== column ? { name, ...set } : set;
  return known ? { column, set: named } : { columnIndex, set: named };
}
