import { quoted } from "../findings/words.js";
import { compareValues, formatOf, formatsOf, suits, valueReader } from "../values/format.js";
import { isNumeric, isTemporal, PLAIN, widest, type ColumnType } from "../values/types.js";
import type { ColumnDeclaration, Scalar } from "./declarations.js";

export interface SettingProblem {
  field: keyof ColumnDeclaration;
  message: string;
}

/** The value of a bound or an enum member, which the config gives in the plain spelling. */
export function plainValue(type: ColumnType, given: Scalar): string | undefined {
  return valueReader(type, formatsOf(type))(String(given));
}

/** Like `plainValue`, but a bound may fall between two values of the type. */
export function boundValue(type: ColumnType, bound: Scalar): string | undefined {
  if (!isNumeric(type) && !isTemporal(type)) return undefined;
  return plainValue(isNumeric(type) ? "number" : type === "date" ? "datetime" : type, bound);
}

/** The widest type that a column can have under these settings, when they do not leave it free. */
export function impliedType(set: ColumnDeclaration): ColumnType | undefined {
  if (set.type) return set.type;
  const kinds = (set.formats ?? []).flatMap((pattern) => formatOf(pattern)?.kind ?? []);
  if (kinds.length > 0) return (kinds as ColumnType[]).reduce(widest);
  const bound = set.minimum ?? set.maximum;
  if (bound === undefined) return undefined;
  return (["number", "datetime", "time"] as const).find((type) => plainValue(type, bound) !== undefined);
}

/** Compiles a `pattern` to a test of the whole value that runs in linear time. */
export async function compilePattern(pattern: string): Promise<(text: string) => boolean> {
  const { RE2JS } = await import("re2js");
  const compiled = RE2JS.compile(pattern);
  return (text) => compiled.testExact(text);
}

function formatProblems(set: ColumnDeclaration, type: ColumnType | undefined): string[] {
  if (!set.formats) return [];
  const unknown = set.formats.filter((pattern) => pattern !== PLAIN && !formatOf(pattern));
  if (unknown.length > 0) {
    const examples = `"plain", "dd/MM/yyyy HH:mm", "#,##0.#" or "Y|N"`;
    return unknown.map(
      (pattern) => `${quoted(pattern)} is not a format; expected one like ${examples} (letter case matters)`,
    );
  }
  if (type === "string") return [set.type ? "a string has no formats" : "these formats are of unrelated types"];
  return set.formats
    .filter((pattern) => type && pattern !== PLAIN && !suits(formatOf(pattern)!, type))
    .map((pattern) => `${quoted(pattern)} is a ${formatOf(pattern)!.kind} format, and the type is ${type}`);
}

function rangeProblems(set: ColumnDeclaration, type: ColumnType | undefined): SettingProblem[] {
  const problems: SettingProblem[] = [];
  for (const field of ["minimum", "maximum"] as const) {
    const bound = set[field];
    if (bound === undefined) continue;
    if (type === "string" || type === "boolean") {
      problems.push({ field, message: `cannot apply to a ${type}; it needs a number, a date or a time` });
    } else if (type === undefined || boundValue(type, bound) === undefined) {
      const expected =
        type === undefined
          ? "a number, or an ISO 8601 date or time"
          : isNumeric(type)
            ? "a number"
            : `an ISO 8601 ${type}`;
      problems.push({ field, message: `expected ${expected}, got ${JSON.stringify(bound)}` });
    } else if (
      typeof bound === "number" &&
      Number.isInteger(bound) &&
      !Number.isSafeInteger(bound) &&
      type === "integer"
    ) {
      problems.push({ field, message: "is past 2^53, where a JavaScript number loses digits; write it as a string" });
    }
  }
  if (problems.length > 0 || !type || set.minimum === undefined || set.maximum === undefined) return problems;
  return compareValues(type, boundValue(type, set.minimum)!, boundValue(type, set.maximum)!) > 0
    ? [{ field: "minimum", message: `${set.minimum} is above the maximum, ${set.maximum}` }]
    : [];
}

/** What is wrong with a `set`, its pattern aside: compiling that loads a library. */
export function plainProblems(set: ColumnDeclaration): SettingProblem[] {
  const type = impliedType(set);
  const problems: SettingProblem[] = formatProblems(set, type).map((message) => ({ field: "formats", message }));
  problems.push(...rangeProblems(set, type));
  if (set.length && (set.length.min ?? 0) > (set.length.max ?? Infinity)) {
    problems.push({ field: "length", message: `min ${set.length.min} is above max ${set.length.max}` });
  }
  for (const field of ["length", "pattern"] as const) {
    if (set[field] === undefined || !set.type || set.type === "string") continue;
    problems.push({
      field,
      message: `cannot apply to the type ${set.type}; declare type: "string" to constrain the text`,
    });
  }
  for (const member of set.enum ?? []) {
    if (!set.type || plainValue(set.type, member) !== undefined) continue;
    problems.push({
      field: "enum",
      message: `${JSON.stringify(member)} is not of the type ${set.type}, in its plain spelling`,
    });
  }
  return problems;
}

/** What is wrong with a `set`, whatever the data. */
export async function settingsProblems(set: ColumnDeclaration): Promise<SettingProblem[]> {
  const problems = plainProblems(set);
  if (set.pattern !== undefined) {
    await compilePattern(set.pattern).catch((error: unknown) => {
      const reason = error instanceof Error ? error.message : String(error);
      const message = `${reason}. Patterns use RE2 syntax, which runs in linear time and so does not support lookahead, lookbehind or backreferences`;
      problems.push({ field: "pattern", message });
    });
  }
  return problems;
}
