import { compareText } from "../findings/words.js";
import { canonicalDecimal, compareDecimals } from "./decimal.js";
import { englishPattern, inEnglish, INTL } from "./intl-months.js";
import { canonicalMoment } from "./moment.js";
import { isNonFinite, NAMED_FORMATS } from "./named-formats.js";
import { isNegative, numberParser, numberPattern, numberStyle, PLAIN_NUMBER, type NumberStyle } from "./number.js";
import { ISO, temporalPattern, type TemporalPattern } from "./temporal.js";
import { isNumeric, PLAIN, type ColumnType, type Convention, type Format } from "./types.js";

export type { Convention, Format };

function numberFormat(id: string, style: NumberStyle, plain: boolean = false): Format {
  const parse = numberParser(style);
  return {
    id,
    kind: "number",
    plain,
    convention: style.decimal === "." ? "point" : "comma",
    style,
    typeOf: (text): ColumnType | undefined => {
      const parsed = parse(text);
      return parsed && (parsed.whole ? "integer" : "number");
    },
    value: (text): string | undefined => {
      const parsed = parse(text);
      return parsed && canonicalDecimal(parsed.plain);
    },
  };
}

function temporalFormat(id: string, pattern: Omit<TemporalPattern, "letters">, plain: boolean = false): Format {
  const { type, order, parse } = pattern;
  return {
    id,
    kind: type,
    plain,
    convention: order,
    moment: parse,
    typeOf: (text): ColumnType | undefined => parse(text) && type,
    value: (text): string | undefined => {
      const moment = parse(text);
      return moment && canonicalMoment(moment);
    },
  };
}

// True is 1 and false is 0, so that a boolean keeps its value in a column that widened to integer.
function booleanFormat(yes: string, no: string): Format {
  return {
    id: `${yes}|${no}`,
    kind: "boolean",
    plain: yes === "true" && no === "false",
    convention: undefined,
    typeOf: (text): ColumnType | undefined => (text === yes || text === no ? "boolean" : undefined),
    value: (text): string | undefined => (text === yes ? "1" : text === no ? "0" : undefined),
  };
}

const iso = (type: TemporalPattern["type"]): Format =>
  temporalFormat(`plain ${type}`, { type, order: undefined, parse: ISO[type] }, true);

export const PLAIN_FORMATS: Record<Format["kind"], Format> = {
  boolean: booleanFormat("true", "false"),
  number: numberFormat("plain number", PLAIN_NUMBER, true),
  date: iso("date"),
  datetime: iso("datetime"),
  time: iso("time"),
};

const compiled = new Map<string, Format | undefined>(
  [PLAIN_FORMATS.boolean, ...NAMED_FORMATS].map((format) => [format.id, format]),
);

function compile(pattern: string): Format | undefined {
  const [yes, no, ...rest] = pattern.split("|");
  if (no !== undefined) return yes && no && yes !== no && rest.length === 0 ? booleanFormat(yes, no) : undefined;
  const style = numberStyle(pattern);
  if (style) {
    const id = numberPattern(style);
    return id === pattern ? numberFormat(id, style) : formatOf(id);
  }
  const temporal = temporalPattern(englishPattern(pattern));
  if (!temporal || !pattern.endsWith(INTL)) return temporal && temporalFormat(pattern, temporal);
  return temporalFormat(pattern, { ...temporal, parse: (text) => temporal.parse(inEnglish(text)) });
}

/** The format that a pattern stands for, or undefined when the pattern is invalid. */
export function formatOf(pattern: string): Format | undefined {
  if (!compiled.has(pattern)) compiled.set(pattern, compile(pattern));
  return compiled.get(pattern);
}

export function formatById(id: string): Format {
  return Object.values(PLAIN_FORMATS).find((format) => format.id === id) ?? formatOf(id)!;
}

/** Whether a column of `type` can list the format. */
export function suits(format: Format, type: ColumnType): boolean {
  if (isNonFinite(format)) return type === "number";
  if (isNumeric(type)) return format.kind === "number" || format.kind === "boolean";
  return format.kind === type || (type === "datetime" && format.kind === "date");
}

/** Whether a contract of format 1 can hold the format. CSVW and Table Schema can describe no others. */
export function isPortable(format: Format): boolean {
  const { id, style } = format;
  if (style) return !style.padded && !isNegative(style);
  return format.kind === "boolean" || !(id.endsWith(INTL) || NAMED_FORMATS.some((named) => named === format));
}

/** The formats of a column, from its `type` and `formats` terms. */
export function formatsOf(type: ColumnType, patterns: readonly string[] = [PLAIN]): Format[] {
  if (type === "string") return [];
  const plain =
    type === "datetime"
      ? [PLAIN_FORMATS.datetime, PLAIN_FORMATS.date]
      : [PLAIN_FORMATS[type === "integer" ? "number" : type]];
  return [...new Set(patterns.flatMap((pattern) => (pattern === PLAIN ? plain : (formatOf(pattern) ?? []))))];
}

/** The `formats` term of a column: sorted, and absent when the plain format is the only one. */
export function formatsTerm(type: ColumnType, formats: readonly Format[]): string[] | undefined {
  const patterns = new Set<string>();
  for (const format of formats.filter((each) => suits(each, type))) {
    if (format.plain && (format.kind !== "boolean" || type === "boolean")) patterns.add(PLAIN);
    else patterns.add(format.style ? numberPattern(format.style, type === "integer") : format.id);
  }
  const others = [...patterns].filter((pattern) => pattern !== PLAIN).sort(compareText);
  return others.length === 0 ? undefined : patterns.has(PLAIN) ? [PLAIN, ...others] : others;
}

/** The conventions that the formats follow. More than one means that the column is ambiguous. */
export function conventionsOf(formats: readonly Format[]): Convention[] {
  return [...new Set(formats.flatMap((format) => format.convention ?? []))];
}

/** Reads cells of a column to their values. A cell that is not of the type, in one of the formats, has none. */
export function valueReader(type: ColumnType, formats: readonly Format[]): (text: string) => string | undefined {
  if (type === "string") return (text) => text;
  return (text) => {
    for (const format of formats) {
      if (type === "integer" && format.typeOf(text) === "number") continue;
      const value = format.value(text);
      if (value !== undefined) return value;
    }
    return undefined;
  };
}

/** Orders two values of a column of `type`. */
export function compareValues(type: ColumnType, a: string, b: string): number {
  return isNumeric(type) ? compareDecimals(a, b) : compareText(a, b);
}
