import { quoted } from "../findings/words.js";
import { formatOf, formatsOf, suits, valueReader } from "../values/format.js";
import { LATE_HOURS } from "../values/named-formats.js";
import { isNumeric, isTemporal, PLAIN, widest, type ColumnType } from "../values/types.js";
import type { ColumnDeclaration, Scalar } from "./declarations.js";

export interface DeclarationProblem {
  field: keyof ColumnDeclaration;
  message: string;
}

/** The value of a bound or an enum member, which the config gives in the plain format. A time may have late hours. */
export function plainValue(type: ColumnType, given: Scalar): string | undefined {
  return valueReader(type, type === "time" ? [...formatsOf(type), LATE_HOURS] : formatsOf(type))(String(given));
}

/** Like `plainValue`, but a bound may fall between two values of the type. */
export function boundValue(type: ColumnType, bound: Scalar): string | undefined {
  if (!isNumeric(type) && !isTemporal(type)) return undefined;
  return plainValue(isNumeric(type) ? "number" : type === "date" ? "datetime" : type, bound);
}

/** The widest type that a column can have under a declaration, or undefined when the declaration allows any. */
export function impliedType(set: ColumnDeclaration): ColumnType | undefined {
  if (set.type) return set.type;
  const kinds = (set.formats ?? []).flatMap((pattern) => formatOf(pattern)?.kind ?? []);
  if (kinds.length > 0) return (kinds as ColumnType[]).reduce(widest);
  const bound = set.minimum ?? set.maximum;
  if (bound === undefined) return undefined;
  return (["number", "datetime", "time"] as const).find((type) => plainValue(type, bound) !== undefined);
}

function formatMessages(set: ColumnDeclaration, type: ColumnType | undefined): string[] {
  if (!set.formats) return [];
  const unknown = set.formats.filter((pattern) => pattern !== PLAIN && !formatOf(pattern));
  if (unknown.length > 0) {
    const examples = `"plain", "dd/MM/yyyy HH:mm", "#,##0.#" or "Y|N"`;
    const expected = `expected one like ${examples} (letter case matters)`;
    return unknown.map((pattern) => `${quoted(pattern)} is not a format; ${expected}`);
  }
  if (type === "string") return [set.type ? "a string has no formats" : "these formats are of unrelated types"];
  return set.formats
    .filter((pattern) => type && pattern !== PLAIN && !suits(formatOf(pattern)!, type))
    .map((pattern) => `${quoted(pattern)} is a ${formatOf(pattern)!.kind} format, and the type is ${type}`);
}

/** What is wrong with the declared `formats`. `type` is the type that `set` implies. */
export function formatProblems(set: ColumnDeclaration, type: ColumnType | undefined): DeclarationProblem[] {
  return formatMessages(set, type).map((message) => ({ field: "formats", message }));
}
