/* What the type and the format of a Table Schema field allow. */
import type { ColumnDeclaration } from "../contract/declarations.js";
import { same } from "../contract/text.js";
import { omitUndefined } from "../findings/finding.js";
import { formatOf } from "../values/format.js";
import { escapeRegExp } from "../values/number.js";
import { COLUMN_TYPES, isNumeric, PLAIN, type ColumnType } from "../values/types.js";
import type { Field } from "./descriptors.js";
import { FALSE_VALUES, fieldFormats, formatPropertiesOf, TRUE_VALUES } from "./field-format.js";
import { GROUPS_NOTE, NON_FINITE, XML_SCHEMA_MOMENTS, type ColumnImport, type Lose } from "./imported.js";
import { NUMBER_TEXT, patternFor, TABLE_SCHEMA_TEXTS } from "./text-patterns.js";

export type FieldType = Pick<ColumnDeclaration, "type" | "formats" | "pattern" | "minimum" | "maximum" | "enum">;

const DAY_TEXT = "\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])";
const TIME_TEXT = "([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d+)?(Z|[+-]\\d\\d:\\d\\d)?";
const ITEM_PATTERNS: ReadonlyMap<string, string> = new Map([
  ["integer", "[+-]?\\d+"],
  ["number", `${NUMBER_TEXT}|(?i:NaN|-?INF)`],
  ["boolean", [...TRUE_VALUES, ...FALSE_VALUES].join("|")],
  ["date", DAY_TEXT],
  ["time", TIME_TEXT],
  ["datetime", `${DAY_TEXT}T${TIME_TEXT}`],
]);

/** The contract's formats, which an export saves in `flat:formats`. They are ignored if the field was edited since. */
function savedFormats(type: ColumnType, field: Field): string[] | undefined {
  const { format, trueValues, falseValues, decimalChar, groupChar, bareNumber, "flat:formats": saved } = field;
  const properties = omitUndefined({ format, trueValues, falseValues, decimalChar, groupChar, bareNumber });
  return saved && same(formatPropertiesOf(type, saved), properties) ? saved : undefined;
}

function listPattern({ itemType = "string", delimiter = "," }: Field, lose: Lose): string | undefined {
  const item = ITEM_PATTERNS.get(itemType);
  const gap = itemType.startsWith("date") ? ", in which every month may have 31 days" : "";
  lose(`the list is held as one string${item || itemType === "string" ? gap : ", and its items go unchecked"}`);
  return item && `(${item})(${escapeRegExp(delimiter)}(${item}))*`;
}

function textType(field: Field, lose: Lose): FieldType {
  const { type = "string", format = "default" } = field;
  if (type === "any" || (type === "string" && format === "default")) return { type: "string" };
  if (type === "list") return { type: "string", pattern: listPattern(field, lose) };
  const kind = type === "string" ? format : type === "geopoint" && format !== "default" ? `${type} ${format}` : type;
  return { type: "string", pattern: patternFor(kind, TABLE_SCHEMA_TEXTS, lose) };
}

function booleanType({ trueValues = TRUE_VALUES, falseValues = FALSE_VALUES }: Field, lose: Lose): FieldType {
  const formats = fieldFormats("boolean", { trueValues, falseValues }, lose)!;
  const canPair = trueValues.length > 0 && falseValues.length > 0;
  if (canPair && formats.every((format) => format === PLAIN || formatOf(format))) return { type: "boolean", formats };
  lose("it is held as a string, since its trueValues and falseValues do not make pairs such as Y|N");
  return { type: "string", enum: [...trueValues, ...falseValues] };
}

function numberType(type: ColumnType, field: Field, lose: Lose): FieldType {
  if (field.bareNumber === false) {
    lose("bareNumber: false allows any text around a number, so the type is inferred, and only the digits are checked");
    lose("an inferred format takes only the text that the data has had, and reads 95% as 0.95, not 95");
    const marks = [field.groupChar, type === "number" && (field.decimalChar ?? ".")].filter(Boolean) as string[];
    const digits = `(${["\\d", ...marks.map(escapeRegExp)].join("|")})*`;
    return { pattern: `\\D*\\d${digits}${type === "number" ? "([eE][+-]?\\d+)?" : ""}\\D*` };
  }
  if (field.groupChar) lose(GROUPS_NOTE);
  return { type, formats: [...fieldFormats(type, field, lose)!, ...(type === "number" ? NON_FINITE : [])] };
}

function momentType(type: ColumnType, field: Field, lose: Lose): FieldType {
  const { format = "default" } = field;
  const formats = (format === "default" && XML_SCHEMA_MOMENTS[type]) || fieldFormats(type, field, lose);
  if (format === "any") lose("format: any leaves the formats to be inferred, among those that flat knows");
  if (formats && format === "default") lose("a month, a day or an hour may lack its leading zero");
  else if (formats)
    lose(`its format takes numbers with or without a leading zero, short or long names, and any fraction of a second`);
  if (format === "default" && type !== "date") lose("a zone may lack its colon, and 24:00:00 is refused");
  return { type, formats };
}

export function fieldType(field: Field, { lose, isOwnExport }: ColumnImport): FieldType {
  if (field.type === "year") {
    lose("a year is held as an integer from 1000 to 9999");
    return { type: "integer", formats: [PLAIN], minimum: 1000, maximum: 9999 };
  }
  const type = COLUMN_TYPES.find((each) => each === field.type);
  if (type === undefined || type === "string") return textType(field, lose);
  const saved = savedFormats(type, field);
  if (saved) return { type, formats: saved };
  if (isOwnExport && field.bareNumber !== false) {
    const formats = fieldFormats(type, field, lose);
    return { type, formats: same(formats, [PLAIN]) ? undefined : formats };
  }
  if (type === "boolean") return booleanType(field, lose);
  return isNumeric(type) ? numberType(type, field, lose) : momentType(type, field, lose);
}
