/* Imports Data Packages, Data Resources and Table Schemas. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Check, ColumnExpectation, Declarations, ForeignKey, Override } from "../contract/declarations.js";
import { isObject } from "../csvw/metadata/place.js";
import { isUrl } from "../csvw/urls.js";
import { omitUndefined } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import { canonicalEncoding } from "../input/csv/options.js";
import type { ReadOptions } from "../input/format.js";
import {
  dialectSchema,
  hasTranslations,
  parseDescriptor,
  resourceSchema,
  tableSchema,
  withoutBlanks,
} from "./descriptors.js";
import type { Field, Resource, TableDialect, TableSchema } from "./descriptors.js";
import { isExportComment } from "./export/target.js";
import { fieldDeclaration } from "./from-field.js";
import {
  blankRowsNote,
  columnImport,
  lossReporter,
  overrideFor,
  OWN_EXPORT_NOTE,
  separateNulls,
  unlessEmpty,
} from "./imported.js";
import type { Imported, Lose, Loss, Origin, Placer } from "./imported.js";

interface Table {
  resource: Resource;
  dataset: Pick<Declarations, "name" | "path">;
  schema: TableSchema | undefined;
  dialect: TableDialect;
}

const DELIMITED = /(^|\.)(csv|tsv|tab|psv)(\.gz)?$/i;
const OTHER_FORMATS = /(^|\.)(xls[xmb]?|ods|(geo|nd)?jsonl?|parquet|zip|sqlite|xml|html)$/i;

const TYPED_FORMATS = {
  json: /(^|\.)(jsonl?|ndjson)(\.gz|\.zst)?$/i,
  parquet: /(^|\.)parquet$/i,
  xlsx: /(^|\.)xls[xm]$/i,
};
/** The types of fields whose values may be objects, which are read as a column for each key. */
const NESTED_TYPES = ["object", "geojson", "any"];

/** The family of formats of a resource whose cells have types. */
function typedFormat({ format, path, url }: Resource): keyof typeof TYPED_FORMATS | undefined {
  const kind = format || (path?.[0] ?? url ?? "");
  return (["json", "parquet", "xlsx"] as const).find((name) => TYPED_FORMATS[name].test(kind));
}

function reasonToSkip(resource: Resource): string | undefined {
  const { data, path, url, format, mediatype, schema } = resource;
  if (data !== undefined && !path) return "its data is inline, and a dataset is a file";
  const typed = typedFormat(resource);
  // A document or a workbook may hold anything.
  if (typed) return schema || typed === "parquet" ? undefined : "it has no schema, so it may be no table";
  const kind = format || (path?.[0] ?? url ?? "");
  if (/^text\/(csv|tab-separated-values)/.test(mediatype ?? "")) return undefined;
  return DELIMITED.test(kind) || (schema && !OTHER_FORMATS.test(kind))
    ? undefined
    : "it is not delimited text, JSON, Parquet or an .xlsx workbook";
}

function readOptionsOf({ dialect, resource, schema }: Table, lose: Lose): ReadOptions {
  const [{ encoding }, typed] = [resource, typedFormat(resource)];
  if (typed === "parquet") return {};
  if (typed === "json") {
    const recordsAt = dialect.property && `/${dialect.property.replaceAll("~", "~0").replaceAll("/", "~1")}`;
    return { encoding: encoding && (canonicalEncoding(encoding) ?? encoding), recordsAt };
  }
  const { header, headerRows = [], commentRows = [], lineTerminator = "\n" } = dialect;
  const hasHeader = dialect.headerRows ? header !== false && headerRows.length > 0 : header;
  const skipped = new Set([...commentRows, ...headerRows.slice(1)]);
  const run = (first: number): number => {
    let count = 0;
    while (skipped.delete(first + count)) count++;
    return count;
  };
  const above = Math.max(run(1), (headerRows[0] ?? 1) - 1);
  const below = hasHeader === false ? 0 : run(above + 2);
  if ([...skipped].some((row) => row > above)) lose("commentRows among the data are not skipped");
  const layout = { hasHeader: hasHeader ?? true, skipRows: above, skipRowsAfterHeader: below || undefined };
  if (typed === "xlsx") {
    if ((dialect.sheetNumber ?? 1) > 1)
      lose(`sheet ${dialect.sheetNumber} cannot be chosen by number: set sheet to its name`);
    return { sheet: dialect.sheetName, ...layout };
  }
  if (!/^(\r\n?|\n)$/.test(lineTerminator)) lose("its lineTerminator is not used: lines end at CR, LF or CRLF");
  if (dialect.skipInitialSpace) lose("skipInitialSpace became trimming at both ends");
  if (dialect.delimiter === " ") lose("the delimiter is a run of spaces, not one");
  if (dialect.caseSensitiveHeader === false) lose("the letter case of a header counts");
  if (dialect.doubleQuote === false && dialect.escapeChar === undefined) lose("a doubled quote is still one quote");
  // One column gives no sign of its delimiter, so detection could split it at another.
  const delimiter = dialect.delimiter ?? (schema?.fields.length === 1 ? "," : undefined);
  const detected = Object.entries({ encoding, delimiter, quoteChar: dialect.quoteChar }).flatMap(([name, given]) =>
    given === undefined ? name : [],
  );
  if (detected.length > 0)
    lose(`it gives no ${listed(detected).replace(" and ", " or ")}, so flat detects what the file uses`);
  return {
    encoding: encoding && (canonicalEncoding(encoding) ?? encoding),
    delimiter,
    quote: dialect.quoteChar === "" ? null : dialect.quoteChar,
    escape: dialect.escapeChar || null,
    trim: dialect.skipInitialSpace ?? false,
    ...layout,
    commentPrefix: dialect.commentChar || null,
  };
}

/** A key with the contract's column names. Undefined if it names an unknown field, or one twice. */
function keyOf(schema: TableSchema | undefined, key: readonly string[]): string[] | undefined {
  const fields = key.flatMap((name) => schema?.fields.find((field) => field.name === name) ?? []);
  const valid = key.length > 0 && new Set(fields).size === key.length;
  return valid ? fields.map((field) => field["flat:name"] ?? field.name) : undefined;
}

function keysOf(table: Table, tables: readonly Table[], lose: Lose): Partial<Declarations> {
  const { primaryKey = [], uniqueKeys = [], foreignKeys = [] } = table.schema ?? {};
  const own = (key: string[]): string[][] => {
    const columns = keyOf(table.schema, key);
    if (!columns && key.length > 0) lose(`the key (${key.join(", ")}) is left out: it does not name distinct fields`);
    return columns ? [columns] : [];
  };
  const references = foreignKeys.flatMap(({ fields, reference }): ForeignKey[] => {
    const { resource = "", datapackage } = reference;
    const named = tables.find((each) => each.resource.name === resource);
    const parent = datapackage ? undefined : (named ?? (resource === "" || resource === "self" ? table : undefined));
    const [columns, theirs] = [keyOf(table.schema, fields), keyOf(parent?.schema, reference.fields)];
    if (parent && columns && columns.length === theirs?.length)
      return [{ columns, references: { dataset: parent.dataset.name, columns: theirs } }];
    const reason = parent ? "its two ends do not name as many known fields" : `${resource} is not a table of this file`;
    lose(`the foreign key (${fields.join(", ")}) is left out: ${reason}`);
    return [];
  });
  return { primaryKey: own(primaryKey)[0], uniqueKeys: uniqueKeys.flatMap(own), foreignKeys: references };
}

/** What each `fieldsMatch` demands of a file's columns. */
const MATCHES: ReadonlyMap<string, { expectColumns: ColumnExpectation; optional?: true }> = new Map([
  ["exact", { expectColumns: "in order" }],
  ["equal", { expectColumns: "exactly" }],
  ["subset", { expectColumns: "at least" }],
  ["superset", { expectColumns: "exactly", optional: true }],
  ["partial", { expectColumns: "at least", optional: true }],
]);

/** Notes on what a resource and its schema demand of the table as a whole. */
function reportTable({ resource, schema }: Table, lose: Lose): void {
  const [match = "exact"] = schema?.fieldsMatch ?? [];
  if (!MATCHES.has(match)) lose(`fieldsMatch: ${match} is not in the standard, and is read as exact`);
  if (match === "partial") lose("fieldsMatch: partial now also takes a file that has none of the fields");
  if (!schema?.fields.length) lose("it has no fields, so its columns are inferred");
  if (schema?.custom_checks !== undefined) lose("custom_checks are left out");
  if (isExportComment(schema?.$comment)) lose(OWN_EXPORT_NOTE);
  if (resource.bytes !== undefined || resource.hash !== undefined) lose("the file's bytes and hash go unchecked");
  if ((resource.path?.length ?? 0) > 1)
    lose("each part of its path is read as a file of its own, with the same dialect and header");
}

async function declarationsOf(table: Table, tables: readonly Table[], losses: Loss[]): Promise<Declarations> {
  const { dataset, resource, schema, dialect } = table;
  const { fields = [], missingValues = [""], primaryKey = [], fieldsMatch: [match = "exact"] = [] } = schema ?? {};
  const lose = lossReporter(losses, dataset.name);
  const { expectColumns, optional } = MATCHES.get(match) ?? MATCHES.get("exact")!;
  const readOptions = readOptionsOf(table, lose);
  reportTable(table, lose);
  // With several header rows, a field's name joins them all, and so matches no header cell.
  const headed = readOptions.hasHeader !== false && (dialect.headerRows?.length ?? 1) === 1;
  const headers = fields.map((field) => (headed ? (field["flat:header"] ?? field.name) : undefined));
  const withSequence = (list: string[]): string[] => [
    ...list,
    ...(dialect.nullSequence === undefined ? [] : [dialect.nullSequence]),
  ];
  const lists = fields.map((field) => withSequence(field.missingValues ?? missingValues));
  const typed = typedFormat(resource);
  const isKeyed = typed === "json" || typed === "parquet";
  // Where a format has a null of its own, empty text is null only as a token.
  const nulls = isKeyed
    ? { dataset: { nullTokens: unlessEmpty(missingValues) }, columns: fields.map((field) => field.missingValues) }
    : separateNulls(withSequence(missingValues), lists);
  const isNested = ({ type = "" }: Field): boolean => isKeyed && NESTED_TYPES.includes(type);
  const [overrides, checks]: [Override[], Check[]] = [[], []];
  for (const [at, field] of fields.entries()) {
    const loseOfField = lossReporter(losses, dataset.name, field.name);
    if (isNested(field)) {
      loseOfField("its columns are inferred, since each key of an object is a column");
      continue;
    }
    const isRepeat = fields.findIndex(({ name }) => name === field.name) < at;
    const name = isRepeat ? undefined : (field["flat:name"] ?? field.name);
    const set = await fieldDeclaration(
      field,
      columnImport(name, loseOfField, checks, isExportComment(schema!.$comment)),
    );
    const isKey = primaryKey.includes(field.name);
    const own = {
      name,
      nullable: set.nullable && !isKey,
      // A record may leave out a key that has no value.
      optional: isKey ? undefined : (optional ?? ((typed === "json" && set.nullable) || undefined)),
      nullTokens: nulls.columns[at],
    };
    const override = overrideFor(headers, at, omitUndefined({ ...set, ...own }));
    if (optional && isKey) loseOfField("every file must have it, since it is in the primary key");
    if (readOptions.hasHeader && override.column === undefined)
      loseOfField("it is found by its position, and its header goes unchecked");
    overrides.push(override);
  }
  if (!isKeyed) blankRowsNote(overrides, lose);
  const unordered = typed === "json" && expectColumns === "in order" ? "exactly" : expectColumns;
  return omitUndefined({
    ...dataset,
    description: resource.description ?? schema?.description,
    ...readOptions,
    ...nulls.dataset,
    expectColumns: fields.length === 0 ? undefined : fields.some(isNested) ? "at least" : unordered,
    ...keysOf(table, tables, lose),
    checks,
    overrides,
  });
}

/** The Frictionless tools write the options of a format under its name. */
function withFormatOptions(dialect: Record<string, unknown>): Record<string, unknown> {
  const { csv, json, excel } = dialect;
  const sheet = isObject(excel) ? excel.sheet : undefined;
  const ofSheet = sheet === undefined ? {} : { [typeof sheet === "number" ? "sheetNumber" : "sheetName"]: sheet };
  return { ...dialect, ...(isObject(csv) && csv), ...(isObject(json) && json), ...ofSheet };
}

/** A dataset for each resource that is a table. Nothing is fetched. */
export async function fromResources(given: readonly unknown[], origin: Origin, place: Placer): Promise<Imported> {
  const losses: Loss[] = [];
  const located = (path: string): string => (isUrl(path) ? path : resolve(dirname(origin.path), path));
  const whereIs = (at: number): string =>
    `${origin.shown(origin.path)}${given.length > 1 ? `, resource ${at + 1}` : ""}`;
  const kept = given.flatMap((each, at) => {
    const resource = parseDescriptor(resourceSchema, withoutBlanks(each, 1), whereIs(at));
    const reason = reasonToSkip(resource);
    if (reason) lossReporter(losses, resource.name ?? `resource ${at + 1}`)(`the resource is left out: ${reason}`);
    return reason ? [] : [{ resource, where: whereIs(at), isTranslated: hasTranslations(each) }];
  });
  const places = place(
    kept.map(({ resource: { name, url, path = url ? [url] : [] } }) => ({ name, paths: path.map(located) })),
    losses,
  );
  const tables: Table[] = [];
  for (const [at, { resource, where, isTranslated }] of kept.entries()) {
    const dataset = places[at]!;
    const lose = lossReporter(losses, dataset.name);
    const part = async (key: "schema" | "dialect"): Promise<[value: unknown, where: string]> => {
      const value = resource[key];
      if (typeof value !== "string") return [value, where];
      if (!isUrl(value)) return [await origin.read(located(value)), origin.shown(located(value))];
      lose(`its ${key} is left out: ${value} is not fetched. Download it, and give its path`);
      return [undefined, where];
    };
    const [schema, [dialect, dialectPlace]] = [await part("schema"), await part("dialect")];
    if (isTranslated || hasTranslations(schema[0]))
      lose("a title or a description in several languages is kept in one", false);
    const flat = isObject(dialect) ? withFormatOptions(dialect) : dialect;
    tables.push({
      resource,
      dataset,
      schema: schema[0] === undefined ? undefined : parseDescriptor(tableSchema, withoutBlanks(schema[0]), schema[1]),
      dialect: parseDescriptor(dialectSchema, withoutBlanks(flat ?? {}), dialectPlace),
    });
  }
  const datasets: Declarations[] = [];
  for (const table of tables) datasets.push(await declarationsOf(table, tables, losses));
  return { datasets, losses, fields: tables.flatMap(({ schema }) => schema?.fields ?? []).length };
}

/** A Table Schema by itself. It may list files under `resources`, which are examples of its data. */
export async function fromTableSchema(
  schema: Record<string, unknown>,
  origin: Origin,
  place: Placer,
): Promise<Imported> {
  const { name, encoding, dialect, resources } = schema;
  const examples = (Array.isArray(resources) ? resources : []).flatMap((each: unknown) =>
    isObject(each) && typeof each.path === "string" && DELIMITED.test(each.path) ? [each.path] : [],
  );
  // An example that is not on this disk says less than the files beside the schema do.
  const path = examples.find((each) => !isUrl(each) && existsSync(resolve(dirname(origin.path), each)));
  const resource = { name: typeof name === "string" ? name : undefined, path, encoding, dialect, schema };
  const imported = await fromResources([resource], origin, place);
  if (path !== undefined)
    lossReporter(imported.losses, imported.datasets[0]!.name)(
      `its path is the schema's example ${path}: point it at your data`,
      false,
    );
  return imported;
}
