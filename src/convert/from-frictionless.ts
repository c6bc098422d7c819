/* Imports Data Packages, Data Resources and Table Schemas. */
import { dirname, resolve } from "node:path";
import type { Declarations, ForeignKey, Override } from "../contract/declarations.js";
import { isObject } from "../csvw/metadata/place.js";
import { isUrl } from "../csvw/urls.js";
import { omitUndefined } from "../findings/finding.js";
import { canonicalEncoding } from "../input/csv/options.js";
import type { ReadOptions } from "../input/format.js";
import { dialectSchema, parseDescriptor, resourceSchema, tableSchema } from "./descriptors.js";
import type { Resource, TableDialect, TableSchema } from "./descriptors.js";
import { fieldDeclaration } from "./from-field.js";
import { lossReporter, nullOptions, overrideFor } from "./imported.js";
import type { Imported, Lose, Loss, Placer } from "./imported.js";

/** The descriptor's own file, and how to reach those that it names. Paths are absolute. */
export interface Origin {
  path: string;
  shown(path: string): string;
  read(path: string): Promise<unknown>;
}

interface Table {
  resource: Resource;
  dataset: Pick<Declarations, "name" | "path">;
  schema: TableSchema | undefined;
  dialect: TableDialect;
}

const DELIMITED = /(^|\.)(csv|tsv|tab|psv)(\.gz)?$/i;
const OTHER_FORMATS = /(^|\.)(xls[xmb]?|ods|(geo|nd)?jsonl?|parquet|zip|sqlite|xml|html)$/i;

function reasonToSkip({ data, path, url, format, schema }: Resource): string | undefined {
  if (data !== undefined && !path) return "its data is inline, and a dataset is a file";
  const kind = format || (path?.[0] ?? url ?? "");
  return DELIMITED.test(kind) || (schema && !OTHER_FORMATS.test(kind)) ? undefined : "it is not delimited text";
}

function readOptionsOf({ dialect, resource: { encoding } }: Table, lose: Lose): ReadOptions {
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
  if (!/^(\r\n?|\n)$/.test(lineTerminator)) lose("its lineTerminator is not used: lines end at CR, LF or CRLF");
  if (dialect.skipInitialSpace) lose("skipInitialSpace became trimming at both ends");
  return {
    encoding: encoding && (canonicalEncoding(encoding) ?? encoding),
    delimiter: dialect.delimiter,
    quote: dialect.quoteChar,
    escape: dialect.escapeChar,
    trim: dialect.skipInitialSpace || undefined,
    hasHeader: hasHeader ?? true,
    skipRows: above,
    skipRowsAfterHeader: below || undefined,
    commentPrefix: dialect.commentChar,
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

async function declarationsOf(table: Table, tables: readonly Table[], losses: Loss[]): Promise<Declarations> {
  const { dataset, resource, schema, dialect } = table;
  const { fields = [], missingValues = [""], primaryKey = [], fieldsMatch: [match] = [] } = schema ?? {};
  const lose = lossReporter(losses, dataset.name);
  const readOptions = readOptionsOf(table, lose);
  // With several header rows, a field's name joins them all, and so matches no header cell.
  const headed = readOptions.hasHeader && (dialect.headerRows?.length ?? 1) === 1;
  const headers = fields.map((field) => (headed ? (field["flat:header"] ?? field.name) : undefined));
  const overrides: Override[] = [];
  for (const [at, field] of fields.entries()) {
    const set = await fieldDeclaration(field, lossReporter(losses, dataset.name, field.name));
    if (primaryKey.includes(field.name)) set.nullable = false;
    if (match === "superset" || match === "partial") set.optional = true;
    if (fields.findIndex(({ name }) => name === field.name) < at) delete set.name;
    overrides.push(overrideFor(headers, at, set));
  }
  const sequence = dialect.nullSequence === undefined ? [] : [dialect.nullSequence];
  const lists = fields.length > 0 ? fields.map((field) => field.missingValues ?? missingValues) : [missingValues];
  const nulls = lists.map((list) => [...list, ...sequence]);
  return omitUndefined({
    ...dataset,
    description: resource.description ?? schema?.description,
    ...readOptions,
    ...nullOptions(nulls, lose),
    ...keysOf(table, tables, lose),
    overrides,
  });
}

/** A dataset for each resource that is delimited text. Nothing is fetched. */
export async function fromResources(given: readonly unknown[], origin: Origin, place: Placer): Promise<Imported> {
  const losses: Loss[] = [];
  const located = (path: string): string => (isUrl(path) ? path : resolve(dirname(origin.path), path));
  const whereIs = (at: number): string =>
    `${origin.shown(origin.path)}${given.length > 1 ? `, resource ${at + 1}` : ""}`;
  const kept = given.flatMap((each, at) => {
    const resource = parseDescriptor(resourceSchema, each, whereIs(at));
    const reason = reasonToSkip(resource);
    if (reason) lossReporter(losses, resource.name ?? `resource ${at + 1}`)(`the resource is left out: ${reason}`);
    return reason ? [] : [{ resource, where: whereIs(at) }];
  });
  const places = place(
    kept.map(({ resource: { name, url, path = url ? [url] : [] } }) => ({ name, paths: path.map(located) })),
    losses,
  );
  const tables: Table[] = [];
  for (const [at, { resource, where }] of kept.entries()) {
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
    // The Frictionless tools write the options of CSV under `csv`.
    const flat = isObject(dialect) && isObject(dialect.csv) ? { ...dialect, ...dialect.csv } : dialect;
    tables.push({
      resource,
      dataset,
      schema: schema[0] === undefined ? undefined : parseDescriptor(tableSchema, ...schema),
      dialect: parseDescriptor(dialectSchema, flat ?? {}, dialectPlace),
    });
  }
  const datasets: Declarations[] = [];
  for (const table of tables) datasets.push(await declarationsOf(table, tables, losses));
  return { datasets, losses };
}
