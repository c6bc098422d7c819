import picomatch from "picomatch";
import type { ForeignKey } from "../../contract/declarations.js";
import { asList, byPosition, hasHeader, labelOf, uniqueKeysOf } from "../../contract/document.js";
import type { Column, Contract } from "../../contract/document.js";
import { same } from "../../contract/text.js";
import { CONTEXT_URL } from "../../csvw/context.js";
import { momentParser } from "../../csvw/datatypes/moments.js";
import { defaultName } from "../../csvw/metadata/schema.js";
import { omitUndefined } from "../../findings/finding.js";
import { listed } from "../../findings/words.js";
import { formatsOf } from "../../values/format.js";
import { isTemporal } from "../../values/types.js";
import { csvwFormatOf, enumExpression } from "../csvw-format.js";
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
import { columnsNamed, declared, fieldName, kindOf, TYPES } from "./columns.js";
import { unlessEmpty } from "../imported.js";

const pathsOf = ({ source }: Contract): string[] => asList(source.path);
const isOneFile = (contract: Contract): boolean =>
  pathsOf(contract).length === 1 && !picomatch.scan(pathsOf(contract)[0]!).isGlob;
const nameOf = (column: Column): string => defaultName(fieldName(column), 0).replaceAll(".", "%2E");

function urlOf(contract: Contract, { pathTo }: ExportContext): string {
  const path = pathsOf(contract).find((each) => !each.startsWith("!")) ?? pathsOf(contract)[0]!;
  return pathTo(path).split("/").map(encodeURIComponent).join("/");
}

function textFacets(column: Column, lose: Lose): object {
  const members = column.enum?.map(String);
  if (members && column.pattern !== undefined) lose("the pattern is left out: the enum takes the one format");
  const pattern = members ? undefined : portablePattern(column, lose);
  const format = members ? enumExpression(members) : pattern === undefined ? undefined : `^(?:${pattern})$`;
  return { format, minLength: column.length?.min, maxLength: column.length?.max };
}

function rangeFacets(column: Column, base: string, lose: Lose): object {
  const [minimum, maximum] = (["minimum", "maximum"] as const).map((side) =>
    isTemporal(column.type) && momentParser(base)(String(column[side])) ? column[side] : boundOfType(column, side),
  );
  if ((column.type === "datetime" || column.type === "time") && (minimum ?? maximum) !== undefined)
    lose("a value within 14 hours of a bound is refused when only one of the two has a zone");
  return { minimum, maximum };
}

function datatypeOf(contract: Contract, column: Column, lose: Lose): string | object {
  const { type, formats } = column;
  const csvwFormat = csvwFormatOf(type, formats);
  const base = csvwFormat ? TYPES[kindOf(contract, column)].csvw : "string";
  const lost: string[] = type === "string" ? [] : declared(column, "enum", "pattern", "length");
  let facets: object = {};
  if (type === "string") facets = textFacets(column, lose);
  else if (csvwFormat) {
    facets = { ...csvwFormat, ...rangeFacets(column, base, lose) };
    const { format } = csvwFormat;
    const narrower = format === undefined && plainMomentLoss(column);
    if (narrower) lose(narrower);
    if (typeof format === "object" && format.pattern && format.groupChar) lose("thousands must be grouped");
    if (typeof format === "object" && !format.pattern && /[%‰]/.test(String(formats))) lose("the % sign is optional");
  } else {
    lose(`it is a string, since no one format covers ${listed(formats ?? [])}`);
    lost.push(...declared(column, "minimum", "maximum"));
    if (type === "boolean")
      facets = { format: enumExpression(formatsOf(type, formats).flatMap(({ id }) => id.split("|"))) };
  }
  if (lost.length > 0) lose(`its ${listed(lost)} cannot be given`);
  return Object.keys(omitUndefined(facets)).length > 0 ? { base, ...facets } : base;
}

function columnOf(contract: Contract, column: Column, context: ExportContext): object {
  const lose: Lose = (message) => context.lose(message, labelOf(column));
  const header = hasHeader(contract) ? (column.header ?? column.name) : null;
  const keys = [...uniqueKeysOf(contract), ...(contract.foreign_keys ?? []).map(({ columns }) => columns)];
  const format = csvwFormatOf(column.type, column.formats)?.format;
  if (column.optional) lose("every file must have the column");
  return {
    name: column.name !== null || keys.flat().includes(labelOf(column)) ? nameOf(column) : undefined,
    titles: header?.trim() ? header : undefined,
    "dc:description": column.description,
    // The CSVW format may be looser than the contract's, so the exact formats are saved here for an import.
    "dc:format": format === undefined || same([format], column.formats) ? undefined : column.formats,
    datatype: datatypeOf(contract, column, lose),
    null: hasOwnNulls(contract, column) ? nullValues(contract, column) : undefined,
    required: !mayBeEmpty(contract, column) || undefined,
  };
}

function dialectOf(contract: Contract, { lose }: ExportContext): object {
  const { encoding, delimiter, quote, escape, has_header, ...rest } = oneDialect(contract, lose);
  const escaped = Boolean(escape) && escape !== quote;
  if (escaped && escape !== "\\") lose("the escape is a backslash");
  if (rest.comment_prefix && has_header) lose("comments above the header need skipRows, or one is taken for it");
  return {
    encoding,
    delimiter,
    quoteChar: quote,
    doubleQuote: !escaped,
    headerRowCount: has_header ? 1 + (rest.skip_rows_after_header ?? 0) : 0,
    skipRows: rest.skip_rows || undefined,
    skipColumns: rest.skip_columns || undefined,
    commentPrefix: rest.comment_prefix ?? undefined,
    lineTerminators: ["\r\n", "\n", "\r"],
    // In a file of one column, a blank line is a null.
    skipBlankRows: contract.columns.length > 1,
    trim: rest.trim ?? false,
  };
}

function tableOf(contract: Contract, context: ExportContext, foreignKeys: object[] = []): object {
  const { primary_key: key, columns } = contract;
  for (const other of uniqueKeysOf(contract).slice(key ? 1 : 0))
    context.lose(`the unique key (${other.join(", ")}) is left out: there is only a primary key`);
  return {
    url: urlOf(contract, context),
    "dc:identifier": contract.dataset,
    "dc:description": contract.description,
    dialect: dialectOf(contract, context),
    null: nullValues(contract),
    tableSchema: {
      columns: columns.map((column) => columnOf(contract, column, context)),
      primaryKey: key && columnsNamed(contract, key).map(nameOf),
      foreignKeys: unlessEmpty(foreignKeys),
    },
  };
}

/** Why CSVW would refuse rows that the contract's key accepts. */
function keyProblem(contract: Contract, { columns, references }: ForeignKey, parent: Contract): string | undefined {
  const [own, theirs] = [columnsNamed(contract, columns), columnsNamed(parent, references.columns)];
  const typeOf = (column?: Column): string =>
    column && csvwFormatOf(column.type, column.formats) ? column.type : "string";
  if (!isOneFile(parent)) return `${parent.dataset} is not one file`;
  if (own.some(({ nullable }) => nullable)) return "it may be null, which CSVW takes for a broken reference";
  if (!uniqueKeysOf(parent).some((key) => key.every((label) => references.columns.includes(label))))
    return `CSVW needs what it refers to in ${parent.dataset} to be unique`;
  return own.some((column, at) => typeOf(column) !== typeOf(theirs[at])) ? "its two ends differ in type" : undefined;
}

/** One table, or a group that also has the tables which its foreign keys refer to. */
export function toCsvw(contract: Contract, context: ExportContext): string {
  if (!isOneFile(contract)) {
    const advice = "validate each with `flat csvw validate FILE --metadata METADATA`; keys hold within a file";
    context.lose(`a url names one file, not ${listed(pathsOf(contract))}: ${advice}`);
    if (!byPosition(contract)) context.lose("every file must have its columns in the same order");
  }
  const parents = new Map<string, Contract>();
  const foreignKeys = (contract.foreign_keys ?? []).flatMap((key): object[] => {
    const parent = context.parent(key.references.dataset);
    const problem = parent ? keyProblem(contract, key, parent) : `${key.references.dataset} has no contract`;
    if (problem || !parent) {
      context.lose(`the foreign key (${key.columns.join(", ")}) is left out: ${problem}`);
      return [];
    }
    if (parent.dataset !== contract.dataset) parents.set(parent.dataset, parent);
    const reference = {
      resource: urlOf(parent, context),
      columnReference: columnsNamed(parent, key.references.columns).map(nameOf),
    };
    return [{ columnReference: columnsNamed(contract, key.columns).map(nameOf), reference }];
  });
  const table = { "rdfs:comment": MARKER, ...tableOf(contract, context, foreignKeys) };
  const quiet = { ...context, lose: (): void => undefined };
  const others = [...parents.values()].map((parent) => ({ ...tableOf(parent, quiet), suppressOutput: true }));
  const body = others.length > 0 ? { tables: [table, ...others] } : table;
  return `${JSON.stringify({ "@context": CONTEXT_URL, ...body }, null, 2)}\n`;
}
