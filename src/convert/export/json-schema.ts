import type { Column, Contract } from "../../contract/document.js";
import { formatsOf } from "../../values/format.js";
import { isNonFinite } from "../../values/named-formats.js";
import { isTemporal, type ColumnType } from "../../values/types.js";
import { valueKeywords } from "./ecma-pattern.js";
import { MARKER, type ExportContext } from "./target.js";
import { loseTerms, typedEnum } from "./typed-row.js";
import { allowsNull, fieldName, isFloatingPoint, kindOf, TYPES } from "./columns.js";

const DAY = "(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31";
const LEAP_YEAR = "\\d{2}(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00";
const DATE = `(?:\\d{4}-(?:${DAY})|(?:${LEAP_YEAR})-02-29)`;
const TIME = "(?:[01]\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:\\.\\d+)?)?(?:Z|[+-](?:0\\d|1[0-4])(?::?[0-5]\\d)?)?";

/** Not `format`: validators may ignore it or need a plug-in for it, and its times must have a zone. */
const ISO_PATTERNS: Partial<Record<ColumnType, string>> = {
  date: `^${DATE}$`,
  datetime: `^${DATE}(?:T${TIME})?$`,
  time: `^${TIME}$`,
};

function cellSchema(contract: Contract, column: Column, context: ExportContext): object {
  const kind = kindOf(contract, column);
  const type = TYPES[kind].jsonSchema;
  const nullable = allowsNull(contract, column);
  // An instant is written differently in each zone, so an enum cannot list it.
  const listable = column.type !== "datetime" && column.type !== "time";
  const members = listable ? typedEnum(column, context) : undefined;
  const allowed = members && nullable ? [...members, null] : members;
  if (isTemporal(column.type))
    loseTerms(column, ["length", "pattern", "minimum", "maximum", ...(listable ? [] : ["enum" as const])], context);
  if (kind === "long" || kind === "huge")
    context.lose("that its integers pass 2^53, where many JSON parsers round them", fieldName(column));
  if (isFloatingPoint(column) || formatsOf(column.type, column.formats).some(isNonFinite))
    context.lose("infinity and NaN, which JSON cannot hold", fieldName(column));
  return {
    description: column.description,
    type: nullable ? [type, "null"] : type,
    ...(isTemporal(column.type) ? { pattern: ISO_PATTERNS[column.type] } : valueKeywords(column, context)),
    ...(allowed?.length === 0 ? { not: {} } : { enum: allowed }),
  };
}

/** JSON.stringify refuses a bigint, so each is written as a string with a unique prefix, and then unquoted. */
function exactJson(document: object): string {
  const write = (mark: string): string =>
    JSON.stringify(document, (_, value: unknown) => (typeof value === "bigint" ? `${mark}${value}` : value), 2);
  const unmarked = write("");
  let mark = "bigint";
  while (unmarked.includes(mark)) mark += "_";
  return `${write(mark).replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1")}\n`;
}

/** Under `properties`, Ajv skips `__proto__`, and takes an absent `constructor` for the inherited one. */
function isInherited(column: Column): boolean {
  return column.name === "__proto__" || (!!column.optional && fieldName(column) in {});
}

export function toJsonSchema(contract: Contract, context: ExportContext): string {
  const { columns } = contract;
  const schemas = (some: Column[], key: (column: Column) => string): object =>
    Object.fromEntries(some.map((column) => [key(column), cellSchema(contract, column, context)]));
  const inherited = columns.filter(isInherited);
  return exactJson({
    $schema: "https://json-schema.org/draft/2020-12/schema",
    $comment: MARKER,
    title: contract.dataset,
    description: contract.description,
    type: "object",
    properties: schemas(
      columns.filter((column) => !isInherited(column)),
      fieldName,
    ),
    patternProperties: inherited.length > 0 ? schemas(inherited, (column) => `^${fieldName(column)}$`) : undefined,
    required: columns.filter((column) => !column.optional).map(fieldName),
    additionalProperties: false,
  });
}
