import type { ColumnDeclaration } from "../contract/declarations.js";
import { same } from "../contract/text.js";
import { INTEGERS } from "../csvw/datatypes/builtin.js";
import { ecmaScript } from "../csvw/datatypes/regexp.js";
import type { Annotated, CsvwColumn, Datatype } from "../csvw/model.js";
import type { Json } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import { compareDecimals } from "../values/decimal.js";
import { numberPattern, PLAIN_NUMBER } from "../values/number.js";
import { isNumeric, isTemporal, PLAIN, type ColumnType } from "../values/types.js";
import { csvwFormatOf, enumMembers } from "./csvw-format.js";
import { boundOf, inclusive, lengthOf, validDeclaration, type Lose } from "./imported.js";

const OTHERS: [ColumnType, RegExp][] = [
  ["number", /^(number|decimal|double|float)$/],
  ["datetime", /^(datetime|dateTime|dateTimeStamp)$/],
  ["date", /^date$/],
  ["time", /^time$/],
  ["boolean", /^boolean$/],
  ["string", /^(string|normalizedString|token|any|anyAtomicType)$/],
];

function firstText(value: Json | undefined): string | undefined {
  if (Array.isArray(value)) return firstText(value[0]);
  if (typeof value === "object") return firstText(value?.["@value"]);
  return typeof value === "string" ? value : undefined;
}

/** The text of a common property, such as `dc:description`. */
export function commonText({ common }: Annotated, name: string): string | undefined {
  return firstText(common.find(([key]) => key === name)?.[1]);
}

/** UAX #35 writes `,` and `.` whatever the separators are; a contract writes the literal ones. */
function numberFormat(format: NonNullable<Datatype["format"]>, whole: boolean, lose: Lose): string {
  const given = typeof format === "string" ? { pattern: format } : format;
  const { pattern, groupChar, decimalChar = groupChar === "." ? "," : "." } = given;
  const group = (pattern === undefined ? groupChar : pattern.includes(",") ? (groupChar ?? ",") : undefined) ?? null;
  const [prefix = "", suffix = ""] = [/^[%‰]/, /[%‰]$/].map((affix) => affix.exec(pattern ?? "")?.[0]);
  if (/00|\.0/.test(pattern ?? "")) lose(`the digit counts of the format ${pattern} are not enforced`);
  if (decimalChar !== "." && decimalChar !== ",") return `0${decimalChar}#`;
  if (group === null && decimalChar === "." && prefix + suffix === "") return PLAIN;
  return numberPattern(
    { ...PLAIN_NUMBER, group, decimal: decimalChar, lakh: /,[#0]{2},/.test(pattern ?? ""), prefix, suffix },
    whole,
  );
}

function formatsFor(type: ColumnType, { format }: Datatype, lose: Lose): string[] | undefined {
  if (type === "string") return undefined;
  if (format === undefined) return type === "boolean" ? [PLAIN, "1|0"] : [PLAIN];
  if (isNumeric(type)) return [numberFormat(format, type === "integer", lose)];
  const pattern = typeof format === "string" ? format : (format.pattern ?? PLAIN);
  return [pattern === "true|false" ? PLAIN : isTemporal(type) ? pattern.replace(/(?<!')T(?!')/, "'T'") : pattern];
}

/** The contract's formats, which an export saves in `dc:format`. They are ignored if the datatype was edited since. */
function savedFormats(type: ColumnType, { common, datatype }: CsvwColumn): string[] | undefined {
  const saved = [common.find(([key]) => key === "dc:format")?.[1] ?? []]
    .flat()
    .flatMap((each) => firstText(each) ?? []);
  const csvwFormat = saved.length > 0 && type !== "string" ? csvwFormatOf(type, saved) : undefined;
  return csvwFormat?.format !== undefined && same(csvwFormat.format, datatype.format) ? saved : undefined;
}

/** A contract's pattern matches the whole value. So does a CSVW expression, unless it has an anchor. */
export function textRule(format: string): Pick<ColumnDeclaration, "pattern" | "enum"> {
  const members = enumMembers(format);
  if (members) return { enum: members };
  const inner = /^\^\(\?:(.*)\)\$$/s.exec(format)?.[1];
  if (inner !== undefined && ecmaScript(inner)) return { pattern: inner };
  const syntax = format.replace(/\\[^]|\[(?:\\[^]|[^\\\]])*\]/g, "_");
  const whole = !/[$^]/.test(syntax) || /^\^.*\$$/s.test(syntax);
  return { pattern: whole ? format : `(?s:.*)(?:${format})(?s:.*)` };
}

/** How to hold the facets that a contract has in another form. */
interface Facets {
  exclusive(type: ColumnType, bound: string | number, step: 1 | -1): string | number;
  textRule: typeof textRule;
}

function range(
  type: ColumnType,
  datatype: Datatype,
  { exclusive }: Facets,
): Pick<ColumnDeclaration, "minimum" | "maximum"> {
  const [low, high] = INTEGERS.get(datatype.base) ?? [];
  const side = (end: "min" | "max", typeLimit: string | undefined): string | number | undefined => {
    const [step, excluded] = [end === "min" ? 1 : -1, datatype[`${end}Exclusive`]] as const;
    const bound = datatype[`${end}Inclusive`] ?? (excluded === undefined ? undefined : exclusive(type, excluded, step));
    if (typeLimit !== undefined && (bound === undefined || compareDecimals(typeLimit, String(bound)) * step > 0))
      return boundOf(typeLimit);
    return bound === undefined ? undefined : boundOf(bound);
  };
  return { minimum: side("min", low), maximum: side("max", high) };
}

/** Undefined for a datatype that a contract lacks. */
export function csvwType(base: string): ColumnType | undefined {
  return INTEGERS.has(base) ? "integer" : OTHERS.find(([, names]) => names.test(base))?.[0];
}

/** What a CSVW column declares, as far as a contract can express it. */
export function csvwDeclaration(
  column: CsvwColumn,
  lose: Lose,
  facets: Facets = { exclusive: (type, bound, step) => inclusive(type, bound, step, lose), textRule },
): Promise<ColumnDeclaration> {
  const { datatype, separator } = column;
  const { base, format, length, minLength = length, maxLength = length } = datatype;
  const set: ColumnDeclaration = {
    type: "string",
    nullable: !column.required || column.default !== "",
    description: commonText(column, "dc:description"),
  };
  const type = csvwType(base);
  if (separator !== null)
    lose(`a list separated by ${JSON.stringify(separator)} is held as one string, and its items go unchecked`);
  else if (!type) lose(`the datatype ${base} is held as a string, and its values go unchecked`);
  else {
    const formats = savedFormats(type, column) ?? formatsFor(type, datatype, lose);
    Object.assign(set, { type, formats, length: lengthOf(minLength, maxLength) }, range(type, datatype, facets));
    if (type === "string" && typeof format === "string") Object.assign(set, facets.textRule(format));
    if (base === "dateTimeStamp") lose("the time zone that dateTimeStamp requires is optional");
  }
  if (column.default !== "") lose("its default value is not filled in: an empty cell is null");
  const annotations = (["aboutUrl", "propertyUrl", "valueUrl"] as const).filter(
    (property) => column[property] !== undefined,
  );
  if (annotations.length > 0) lose(`${listed(annotations)} only shape conversions`, false);
  return validDeclaration(set, lose);
}
