import { isUndecided, type Column, type Contract } from "../../../contract/document.js";
import { formatsOf, type Format } from "../../../values/format.js";
import { englishPattern, INTL } from "../../../values/intl-months.js";
import { INFINITY, LATE_HOURS, NOT_A_NUMBER, WHOLE_FLOAT } from "../../../values/named-formats.js";
import { isNegative } from "../../../values/number.js";
import { temporalPattern } from "../../../values/temporal.js";
import { isNumeric, isTemporal } from "../../../values/types.js";
import { ecmaPattern } from "../ecma-pattern.js";
import { hasOwnNulls, nullValues } from "../file-terms.js";
import { hasLateHours } from "../late-hours.js";
import type { ExportContext } from "../target.js";
import { typedBound, typedEnum } from "../typed-row.js";
import { allowsNull, fieldName, kindOf, TYPES } from "../columns.js";
import { literal, stringLiteral } from "../typescript.js";
import { formatTuple } from "./formats.js";
import type { Helper } from "./helpers.js";

/** The helpers and formats that the cell schemas use, collected while those are written. */
export interface Needs {
  helpers: Set<Helper>;
  /** Each format's constant is named `FORMAT_` and its index here. */
  formats: string[];
}

function refine(subject: string, test: string, message: string): string {
  return `.refine((${subject}) => ${test}, ${stringLiteral(message)})`;
}

/** Length and pattern are rules for the text, whatever its type. */
function textRules(column: Column, { lose }: ExportContext): string[] {
  const { min, max } = column.length ?? {};
  const rules: string[] = [];
  if (min) rules.push(refine("text", `Array.from(text).length >= ${min}`, `Expected at least ${min} characters`));
  if (max !== undefined)
    rules.push(refine("text", `Array.from(text).length <= ${max}`, `Expected at most ${max} characters`));
  if (column.pattern === undefined) return rules;
  const pattern = ecmaPattern(column.pattern);
  if (pattern) rules.push(`.regex(new RegExp(${stringLiteral(pattern.source)}, "${pattern.ignoreCase ? "i" : ""}u"))`);
  else lose("the pattern, which needs syntax of RE2 that JavaScript lacks", fieldName(column));
  return rules;
}

/** The code that reads a cell in each format that has a name. */
const NAMED_READS = new Map<Format, string>(
  (
    [
      [INFINITY, 'text.replace(/i.*/i, "Infinity")'],
      [NOT_A_NUMBER, '"NaN"'],
      [WHOLE_FLOAT, 'text.slice(0, text.indexOf("."))'],
      [LATE_HOURS, 'text.padEnd(8, ":00")'],
    ] as const
  ).map(([format, value]) => [format, `(${format.expression}.test(text) ? ${value} : undefined)`]),
);

function readCall(column: Column, format: Format, needs: Needs, { lose }: ExportContext): string {
  if (format.kind === "boolean") {
    needs.helpers.add("readBoolean");
    return `readBoolean(text, ${format.id.split("|").map(stringLiteral).join(", ")})`;
  }
  if (NAMED_READS.has(format)) return NAMED_READS.get(format)!;
  const tuple = formatTuple(format);
  if (!needs.formats.includes(tuple)) needs.formats.push(tuple);
  const name = `FORMAT_${needs.formats.indexOf(tuple)}`;
  needs.helpers.add(format.style ? "readNumber" : "readMoment");
  if (format.style) {
    const call = `readNumber(text, ${name}${column.type === "integer" ? ", true" : ""})`;
    return isNegative(format.style) ? `${call}?.replace(/^-?/, "-")` : call;
  }
  const letters = format.plain ? "yMd" : temporalPattern(englishPattern(format.id))!.letters;
  if (letters.includes("z")) needs.helpers.add("zoneNames");
  if (format.kind !== "time" && ![/[yu]/, /[MLN]/, /d/].every((part) => part.test(letters)))
    lose(`that ${format.id} is part of a date: the rest is taken from 2000-01-01`, fieldName(column));
  const intl = format.id.endsWith(INTL);
  if (intl) needs.helpers.add("inEnglish");
  return `readMoment(${intl ? "inEnglish(text)" : "text"}, ${name}, "${column.type}")`;
}

/** The steps that convert text to `type`, the column's TypeScript type. */
function conversion(column: Column, type: string, needs: Needs, context: ExportContext): string[] {
  if (column.type === "string") return [];
  if (isUndecided(column)) {
    const message = "that a file keeps to one of the rival formats: the first that fits is read, so declare formats";
    context.lose(message, fieldName(column));
  }
  const readCalls = formatsOf(column.type, column.formats).map((format) => readCall(column, format, needs, context));
  const formats = column.formats ? ` (${column.formats.join(" or ")})` : "";
  const expected = `Expected ${column.type === "integer" ? "an" : "a"} ${column.type}${formats}`;
  const steps = [`.transform((text) => ${readCalls.join(" ?? ")})`, `.pipe(z.string(${stringLiteral(expected)}))`];
  if (type === "boolean") return [...steps, `.transform((bit) => bit === "1")`];
  if (type === "bigint") return [...steps, ".transform((digits) => BigInt(digits))"];
  if (type === "string") return steps;
  const finite = column.formats?.includes(NOT_A_NUMBER.id) ? "Math.abs(value) !== Infinity" : "Number.isFinite(value)";
  const fits =
    column.type === "integer"
      ? refine("value", "Number.isSafeInteger(value)", "Too large to hold exactly")
      : refine("value", finite, "Too large to hold");
  // Adding zero turns -0 into 0.
  return [
    ...steps,
    ".transform((digits) => Number(digits) + 0)",
    ...(column.formats?.includes(INFINITY.id) ? [] : [fits]),
  ];
}

function valueRules(column: Column, type: string, needs: Needs, context: ExportContext): string[] {
  const zoned = column.type === "datetime" || column.type === "time";
  const inUtc = hasLateHours(column) ? '(value >= "24" ? value : instant(value))' : "instant(value)";
  const value = zoned ? inUtc : "value";
  const rules = (["minimum", "maximum"] as const).flatMap((term) => {
    const bound = typedBound(column, term);
    const [sign, words, side] = term === "minimum" ? [">=", "at least", "later"] : ["<=", "at most", "earlier"];
    if (bound === undefined) return [];
    const message = isNumeric(column.type) ? `Expected ${words} ${bound}` : `Expected ${bound} or ${side}`;
    return refine("value", `${value} ${sign} ${literal(bound, type)}`, message);
  });
  const members = typedEnum(column, context)?.map((member) => literal(member, type));
  if (members?.length === 0) return [".pipe(z.never())"];
  if (members && isTemporal(column.type))
    rules.push(refine("value", `[${members.join(", ")}].includes(${value})`, `Expected one of ${members.join(", ")}`));
  else if (members) rules.push(`.pipe(z.literal([${members.join(", ")}]))`);
  if (zoned && rules.length > 0) needs.helpers.add("instant");
  return rules;
}

/** The code of one column's schema. It follows the shared `cell` step, which finds the nulls. */
export function cellSchema(contract: Contract, column: Column, needs: Needs, context: ExportContext): string {
  const type = TYPES[kindOf(contract, column)].typescript;
  const steps = [
    '.string("Expected a value")',
    ...textRules(column, context),
    ...conversion(column, type, needs, context),
    ...valueRules(column, type, needs, context),
    ...(allowsNull(contract, column) ? [".nullable()"] : []),
  ];
  const cell = hasOwnNulls(contract, column)
    ? `cellWith([${nullValues(contract, column).map(stringLiteral).join(", ")}])`
    : "cell";
  const short = `${cell}.pipe(z${steps.join("")})`;
  return short.length < 80 ? short : `${cell}.pipe(\n  z\n${steps.map((step) => `    ${step}`).join("\n")},\n)`;
}
