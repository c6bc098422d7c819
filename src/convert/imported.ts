import type { Check, ColumnDeclaration, Declarations, Override } from "../contract/declarations.js";
import { boundValue } from "../contract/declared-values.js";
import { same } from "../contract/text.js";
import { omitUndefined } from "../findings/finding.js";
import { textLiteral } from "../rules/checks/language/print.js";
import { columnText } from "../rules/checks/language/tokens.js";
import { allDeclarationProblems } from "../rules/declared.js";
import { INFINITY, NOT_A_NUMBER } from "../values/named-formats.js";
import { isNumeric, type ColumnType } from "../values/types.js";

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
  /** How many of the schema's fields the datasets have. */
  fields: number;
}

/** The imported file, and how to reach those that it names. Paths are absolute. */
export interface Origin {
  path: string;
  shown(path: string): string;
  read(path: string): Promise<unknown>;
  /** The header of a dataset's first file, if that can be read. */
  header(dataset: Declarations): Promise<string[] | undefined>;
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

/** Where the import of one column puts what does not fit in its override. */
export interface ColumnImport {
  lose: Lose;
  /** Adds a check. `condition` is given the column's name as a check writes it. */
  demand(condition: (column: string) => string): void;
  /** Whether `flat export` wrote the schema. Its formats and patterns are then a contract's own. */
  isOwnExport: boolean;
}

export function columnImport(
  name: string | undefined,
  lose: Lose,
  checks: Check[],
  isOwnExport: boolean = false,
): ColumnImport {
  const demand: ColumnImport["demand"] = (condition) =>
    name?.trim()
      ? void checks.push({ assert: condition(columnText(name)) })
      : lose(`the rule ${condition("value")} is left out: a check needs a column with a name of its own`);
  return { lose, demand, isOwnExport };
}

export const NON_FINITE: string[] = [INFINITY.id, NOT_A_NUMBER.id];

/** Without a zone, and with one. The plain formats also take a date alone, and a time with no seconds. */
export const XML_SCHEMA_MOMENTS: Partial<Record<ColumnType, string[]>> = {
  datetime: ["yyyy-MM-dd'T'HH:mm:ss", "yyyy-MM-dd'T'HH:mm:ssXXX"],
  time: ["HH:mm:ss", "HH:mm:ssXXX"],
};

export const GROUPS_NOTE = "digits that are grouped must be in regular groups";
export const OWN_EXPORT_NOTE =
  "it was exported from a contract, so a column in the plain format has no declared formats, and generate can add others";

/** The reader skips a row of empty cells, which a source refuses once it requires a value. */
export function blankRowsNote(overrides: readonly Override[], lose: Lose): void {
  if (overrides.some(({ set }) => set.nullable === false))
    lose("a row whose cells are all empty is skipped, not refused");
}

/** Adds the pattern of a column's type. A column has one `pattern`, so a second becomes a check. */
export function withPatterns(
  set: ColumnDeclaration,
  pattern: string | undefined,
  { demand }: ColumnImport,
): ColumnDeclaration {
  if (pattern === undefined) return set;
  // With no declared type, the column may not be a string, which `matches` needs.
  if (set.pattern === undefined || set.type !== "string") return { pattern, ...set };
  demand((name) => `matches(${name}, ${textLiteral(pattern)})`);
  return set;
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

/** Like `inclusive`, with a check where no inclusive bound is the same. */
export function exclusiveBound(
  type: ColumnType,
  bound: string | number,
  step: 1 | -1,
  { demand }: ColumnImport,
): string | number {
  const value = boundValue(type, bound);
  return inclusive(type, bound, step, () => {
    // A bound that has no value is reported with the rest of the declaration.
    if (value === undefined) return;
    demand((name) => `${name} ${step === 1 ? ">" : "<"} ${isNumeric(type) ? value : textLiteral(value)}`);
  });
}

/** The null options of a dataset, from `usual`, and the `nullTokens` of each column whose list differs. */
export function separateNulls(
  usual: readonly string[],
  lists: readonly (readonly string[])[],
): { dataset: Pick<Declarations, "nullEmpty" | "nullTokens">; columns: (string[] | undefined)[] } {
  // A column cannot switch `nullEmpty` off, but it can list the empty cell.
  const isEmptyNull = (lists.length > 0 ? lists : [usual]).every((list) => list.includes(""));
  const tokensOf = (list: readonly string[]): string[] =>
    [...new Set(list)].filter((token) => token !== "" || !isEmptyNull);
  const shared = tokensOf(usual).filter((token) => token !== "");
  return {
    dataset: omitUndefined({ nullEmpty: isEmptyNull ? undefined : false, nullTokens: unlessEmpty(shared) }),
    columns: lists.map(tokensOf).map((tokens) => (same(tokens.toSorted(), shared.toSorted()) ? undefined : tokens)),
  };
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
