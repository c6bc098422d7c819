import type { Datatype } from "../csvw/model.js";
import { readerOf } from "../csvw/datatypes/spaces.js";
import { omitUndefined } from "../findings/finding.js";
import { formatsOf, isPortable, type Format } from "../values/format.js";
import { escapeRegExp, numberPattern, SHIFTS, type NumberStyle } from "../values/number.js";
import { isNumeric, type ColumnType } from "../values/types.js";

/** The format of a CSVW datatype. With no `format`, values are written as in XML Schema. */
type CsvwFormat = Pick<Datatype, "format">;

/** The decimal and group characters that cover every format, if one pair does. */
export function separatorsOf(formats: readonly Format[]): { decimalChar: string; groupChar?: string } | undefined {
  const styles = formats.flatMap(({ style }): NumberStyle[] => (style && !style.trueMinus ? [style] : []));
  const decimals = new Set(styles.map(({ decimal }) => decimal));
  const [groupChar, another] = new Set(styles.flatMap(({ group }) => group ?? []));
  if (styles.length < formats.length || decimals.size !== 1 || another !== undefined) return undefined;
  return omitUndefined({ decimalChar: styles[0]!.decimal, groupChar });
}

/** A CSVW pattern also fixes the count of digits, so one is written only for a prefix or suffix that needs it. */
function csvwNumberFormat(formats: readonly Format[], whole: boolean): CsvwFormat | undefined {
  if (formats.every(({ plain, style }) => plain && style)) return {};
  const separators = separatorsOf(formats);
  if (!separators) return undefined;
  const bare = ({ style }: Format): boolean => !style!.prefix && (!style!.suffix || style!.suffix in SHIFTS);
  if (formats.every(bare)) return { format: separators };
  if (formats.length > 1) return undefined;
  const pattern = numberPattern(formats[0]!.style!, whole).replace(/0[.,]#/, `$&${"#".repeat(17)}`);
  return { format: { pattern, ...separators } };
}

/** Lets a date pattern accept any padding, fraction and zone form. Fields with no separator keep their two digits. */
function loosened(pattern: string): string {
  return pattern.replace(/'[^']*'|(?<![yuMdHhms])(?:MM|dd|HH|hh)(?![yuMdHhms])|s+(?:[.,]S+)?|[XxZ]+/g, (token) => {
    if (token.startsWith("'")) return token === "'T'" ? "T" : token;
    if (token.startsWith("s")) return `${token.replace(/[.,]S+/, "")}${token.includes(",") ? "," : "."}SSSSSSSSS`;
    return /^[XxZ]/.test(token) ? "X" : token[0]!;
  });
}

/** The one CSVW format that accepts all of a column's formats, if there is one. */
export function csvwFormatOf(type: ColumnType, patterns: readonly string[] | undefined): CsvwFormat | undefined {
  const formats = formatsOf(type, patterns);
  if (type === "string") return {};
  if (!formats.every(isPortable)) return undefined;
  if (type === "boolean") {
    const ids = formats.map(({ id }) => id).sort();
    return ids.length === 1 ? { format: ids[0] } : ids.join() === "1|0,true|false" ? {} : undefined;
  }
  if (!isNumeric(type) && formats.every(({ plain }) => plain)) return {};
  const [format, ...others] = new Set(formats.map(({ id }) => loosened(id)));
  const temporal = others.length === 0 ? { format } : undefined;
  const csvwFormat = isNumeric(type) ? csvwNumberFormat(formats, type === "integer") : temporal;
  const base = type === "datetime" ? "dateTime" : type;
  return csvwFormat?.format === undefined || readerOf({ base, ...csvwFormat }) ? csvwFormat : undefined;
}

/** CSVW has no enum, so a list of strings becomes a regular expression. */
export function enumExpression(members: readonly string[]): string {
  return `^(${members.map(escapeRegExp).join("|")})$`;
}

/** The strings of an expression that `enumExpression` could have written. */
export function enumMembers(expression: string): string[] | undefined {
  const members = [""];
  for (const [token] of expression.slice(2, -2).matchAll(/\\?[^]/g)) {
    if (token === "|") members.push("");
    else members[members.length - 1] += token.at(-1)!;
  }
  return enumExpression(members) === expression ? members : undefined;
}
