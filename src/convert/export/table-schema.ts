import type { Scalar } from "../../contract/declarations.js";
import { hasHeader, labelOf, type Column, type Contract } from "../../contract/document.js";
import { same } from "../../contract/text.js";
import { omitUndefined } from "../../findings/finding.js";
import { listed } from "../../findings/words.js";
import { isNumeric, isTemporal } from "../../values/types.js";
import { INFINITY } from "../../values/named-formats.js";
import { fieldFormats, formatPropertiesOf, type FormatProperties } from "../field-format.js";
import { boundOf, unlessEmpty } from "../imported.js";
import { strftime } from "../strptime.js";
import {
  hasOwnNulls,
  mayBeEmpty,
  nullValues,
  oneDialect,
  plainMomentLoss,
  portablePattern,
  boundOfType,
} from "./file-terms.js";
import { MARKER, type ExportContext, type Lose } from "./target.js";
import { columnsNamed, declared, fieldName, kindOf, memberValues, TYPES } from "./columns.js";

const PROFILE = "https://datapackage.org/profiles/2.0/tableschema.json";
const FIELDS_MATCH = { "at least": "subset", exactly: "equal", "in order": undefined };

/** Validators compare the header with field names, so a field takes its header unless that is blank or taken. */
function nameOf({ columns }: Contract, column: Column): string {
  const { header } = column;
  const taken = columns.some((other) => other !== column && (other.name === header || other.header === header));
  return header?.trim() && !taken ? header : fieldName(column);
}

function namesOf(contract: Contract | undefined, key: readonly string[]): string[] {
  return key.map((label) => {
    const [column] = contract ? columnsNamed(contract, [label]) : [];
    return column ? nameOf(contract!, column) : label;
  });
}

/** Validators read a constraint's value like a cell, so text must be in the field's format. */
function inFieldFormat(
  { type }: Column,
  { format = "any", decimalChar = "." }: FormatProperties,
  value: Scalar,
): Scalar | undefined {
  if (typeof value !== "string") return value;
  if (isNumeric(type)) return value.replace(".", decimalChar);
  if (isTemporal(type) && format !== "any") return strftime(format, value);
  return type === "datetime" && !value.includes("T") ? `${value}T00:00:00` : value;
}

function membersOf(column: Column, properties: FormatProperties): Scalar[] | undefined {
  const { type } = column;
  const values = memberValues(column);
  if (type === "boolean") return unlessEmpty(values.map((value) => value === "1"));
  if (isNumeric(type) && values.every((value) => typeof boundOf(value) === "number"))
    return unlessEmpty(values.map(Number));
  const members = values.flatMap((value) => inFieldFormat(column, properties, value) ?? []);
  return members.length === values.length ? unlessEmpty(members) : undefined;
}

function valueRules(column: Column, properties: FormatProperties | undefined, lose: Lose): object {
  if (column.type === "string") {
    const { length } = column;
    return {
      minLength: length?.min,
      maxLength: length?.max,
      pattern: portablePattern(column, lose),
      enum: membersOf(column, {}),
    };
  }
  // A reader drops a percent sign without dividing, so its values are not the contract's.
  const comparable = properties && !/[%‰]/.test(isNumeric(column.type) ? String(column.formats) : "");
  const [minimum, maximum] = (["minimum", "maximum"] as const).map((side) => {
    const bound = boundOfType(column, side);
    return comparable && bound !== undefined ? inFieldFormat(column, properties, bound) : undefined;
  });
  const rules: Record<string, unknown> = {
    minimum,
    maximum,
    enum: comparable ? membersOf(column, properties) : undefined,
  };
  const lost = declared(column, "minimum", "maximum", "enum", "pattern", "length").filter(
    (rule) => rules[rule] === undefined,
  );
  if (lost.length > 0) lose(`its ${listed(lost)} cannot be given`);
  return rules;
}

function formatLoss(column: Column, properties: FormatProperties | undefined): string | undefined {
  const formats = listed(column.formats ?? []);
  if (!properties) return `it is a string, since no one format covers ${formats}`;
  if (properties.format === "any") return `any format is accepted, since no one covers ${formats}`;
  if (properties.bareNumber === false) return `any text around the number is ignored, not only that of ${formats}`;
  if (column.formats?.includes(INFINITY.id)) return "a validator may know infinity only as INF and -INF";
  if (properties.format === undefined) return plainMomentLoss(column);
  return /%S(?!.%f)/.test(properties.format) ? "a fraction of a second is refused" : undefined;
}

/** strptime has no directive for a number without its zero. Python's reads `%d` either way, and not every reader does. */
function paddingLoss({ formats = [] }: Column, { format = "any" }: FormatProperties = {}): string | undefined {
  const hasShortField = (pattern: string): boolean =>
    (pattern.replace(/'[^']*'/g, "").match(/([A-Za-z])\1*/g) ?? []).some((field) => /^[dMLHhms]$/.test(field));
  const unpadded = format === "any" ? [] : formats.filter(hasShortField);
  if (unpadded.length === 0) return undefined;
  return `${listed(unpadded)} is given as ${format}, under which the npm package tableschema refuses a number without its leading zero`;
}

function fieldOf(contract: Contract, column: Column, context: ExportContext): object {
  const lose: Lose = (message) => context.lose(message, labelOf(column));
  const { type, formats } = column;
  const name = nameOf(contract, column);
  const header = hasHeader(contract) ? (column.header ?? name) : name;
  const properties = formatPropertiesOf(type, formats);
  for (const loss of [formatLoss(column, properties), paddingLoss(column, properties)]) if (loss) lose(loss);
  if (header !== name) lose("its header is blank or repeated, and so differs from the field's name");
  if (column.optional) lose("every file must have the column");
  const required = !mayBeEmpty(contract, column) || undefined;
  const implied = properties && properties.bareNumber !== false && fieldFormats(type, properties, () => undefined);
  return {
    name,
    description: column.description,
    type: properties ? TYPES[kindOf(contract, column)].tableSchema : "string",
    ...properties,
    missingValues: hasOwnNulls(contract, column) ? nullValues(contract, column) : undefined,
    constraints: unlessEmpty(
      omitUndefined({ required, unique: column.unique, ...valueRules(column, properties, lose) }),
    ),
    // Validators ignore these. They let an import restore what the standard properties cannot express.
    "flat:name": name === fieldName(column) ? undefined : column.name,
    "flat:header": header === name ? undefined : header,
    "flat:formats": !properties || same(implied, formats) ? undefined : formats,
  };
}

/** The encoding and dialect, where not the defaults. The standard keeps them in a Data Resource, not a schema. */
function resourceTerms(contract: Contract, { lose }: ExportContext): object {
  const { encoding, delimiter, quote, escape, has_header, skip_rows, ...rest } = oneDialect(contract, lose);
  const rows = (first: number, count: number): number[] => Array.from({ length: count }, (_, at) => first + at);
  const skipped = [
    ...rows(1, skip_rows),
    ...rows(skip_rows + Number(has_header) + 1, rest.skip_rows_after_header ?? 0),
  ];
  if (quote === null) lose("quotes cannot be ordinary text");
  if (rest.skip_columns) lose("columns on the left are not skipped");
  if (rest.trim) lose("cells are trimmed only at their start");
  const dialect = omitUndefined({
    delimiter: delimiter === "," ? undefined : delimiter,
    quoteChar: quote === '"' ? undefined : (quote ?? undefined),
    ...(escape && escape !== quote && { doubleQuote: false, escapeChar: escape }),
    skipInitialSpace: rest.trim || undefined,
    header: has_header && undefined,
    headerRows: has_header && skip_rows > 0 ? [skip_rows + 1] : undefined,
    commentRows: unlessEmpty(skipped),
    commentChar: rest.comment_prefix ?? undefined,
  });
  const terms = omitUndefined({ encoding: encoding === "utf-8" ? undefined : encoding, dialect: unlessEmpty(dialect) });
  if (unlessEmpty(terms))
    lose(`a validator takes the ${listed(Object.keys(terms))} from the resource: copy what is here to it`);
  return terms;
}

export function toTableSchema(contract: Contract, context: ExportContext): string {
  const { dataset, primary_key, unique_keys = [], foreign_keys = [] } = contract;
  const uniqueKeys = new Map(unique_keys.map((key) => [JSON.stringify(key), namesOf(contract, key)]));
  const schema = {
    $schema: PROFILE,
    $comment: MARKER,
    name: dataset,
    description: contract.description,
    ...resourceTerms(contract, context),
    fields: contract.columns.map((column) => fieldOf(contract, column, context)),
    fieldsMatch: contract.expect_columns && FIELDS_MATCH[contract.expect_columns],
    missingValues: nullValues(contract),
    primaryKey: primary_key && namesOf(contract, primary_key),
    uniqueKeys: unlessEmpty([...uniqueKeys.values()]),
    foreignKeys: unlessEmpty(
      foreign_keys.map(({ columns, references }) => ({
        fields: namesOf(contract, columns),
        reference: {
          resource: references.dataset === dataset ? undefined : references.dataset,
          fields: namesOf(context.parent(references.dataset), references.columns),
        },
      })),
    ),
  };
  return `${JSON.stringify(schema, null, 2)}\n`;
}
