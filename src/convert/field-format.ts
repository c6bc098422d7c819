/* Converts between a contract's `formats` and the format properties of a Table Schema field. */
import { omitUndefined } from "../findings/finding.js";
import { formatsOf, isPortable } from "../values/format.js";
import { isNonFinite } from "../values/named-formats.js";
import { numberPattern, PLAIN_NUMBER } from "../values/number.js";
import { isNumeric, PLAIN, type ColumnType } from "../values/types.js";
import { separatorsOf } from "./csvw-format.js";
import type { Lose } from "./imported.js";
import { fromStrptime, toStrptime } from "./strptime.js";

export interface FormatProperties {
  format?: string;
  trueValues?: string[];
  falseValues?: string[];
  decimalChar?: string;
  groupChar?: string;
  bareNumber?: boolean;
}

export const TRUE_VALUES: string[] = ["true", "True", "TRUE", "1"];
export const FALSE_VALUES: string[] = ["false", "False", "FALSE", "0"];

/** Undefined when no field of the type accepts all of the formats. */
export function formatPropertiesOf(type: ColumnType, patterns?: readonly string[]): FormatProperties | undefined {
  // Every Table Schema number may be NaN or infinite.
  const formats = formatsOf(type, patterns).filter((format) => !isNonFinite(format));
  if (type === "string") return {};
  if (!formats.every(isPortable)) return undefined;
  if (type === "boolean") {
    const side = (at: number): string[] => [...new Set(formats.flatMap(({ id }) => id.split("|")[at] ?? []))];
    return { trueValues: side(0), falseValues: side(1) };
  }
  if (isNumeric(type)) {
    const separators = separatorsOf(formats);
    if (!separators) return undefined;
    return omitUndefined({
      decimalChar: separators.decimalChar === "," && type === "number" ? "," : undefined,
      groupChar: separators.groupChar,
      bareNumber: formats.some(({ style }) => style!.prefix || style!.suffix) ? false : undefined,
    });
  }
  if (formats.every(({ plain }) => plain)) return {};
  const [format, another] = new Set(formats.map(({ id }) => toStrptime(id)));
  return { format: another === undefined ? format : "any" };
}

/** The formats that a field's properties allow. Undefined leaves them to be inferred. */
export function fieldFormats(type: ColumnType, properties: FormatProperties, lose: Lose): string[] | undefined {
  const { format = "default", groupChar, decimalChar = groupChar === "." ? "," : "." } = properties;
  if (type === "string") return undefined;
  if (type === "boolean") {
    if (!properties.trueValues && !properties.falseValues) return undefined;
    const { trueValues: yes = TRUE_VALUES, falseValues: no = FALSE_VALUES } = properties;
    const pairs = (yes.length > no.length ? yes : no).map((_, at) => `${yes[at] ?? yes[0]}|${no[at] ?? no[0]}`);
    return pairs.map((pair) => (pair === "true|false" ? PLAIN : pair));
  }
  if (isNumeric(type)) {
    if (!groupChar && decimalChar === ".") return [PLAIN];
    if (decimalChar !== "." && decimalChar !== ",") return [`0${decimalChar}#`];
    return [numberPattern({ ...PLAIN_NUMBER, group: groupChar || null, decimal: decimalChar }, type === "integer")];
  }
  if (format === "default" || format === "any") return format === "any" ? undefined : [PLAIN];
  const pattern = fromStrptime(format.replace(/^fmt:/, ""));
  if (pattern === undefined || !format.includes("%")) return void lose(`the format ${format} is left to be inferred`);
  return [pattern === "yyyy-MM-dd" && type === "date" ? PLAIN : pattern];
}
