/* Reads the table groups and tables of a metadata document into the model. */
import { omitUndefined, type Json } from "../../findings/finding.js";
import type { CsvwColumn, CsvwDialect, CsvwForeignKey, CsvwGroup, CsvwTable, Inherited } from "../model.js";
import { resolveUrl, sameUrl } from "../urls.js";
import { commonValue } from "./common.js";
import { DEFAULT_DIALECT, NO_DIALECT, readDialect } from "./dialect.js";
import { applyContext, loadExisting, readDocument } from "./document.js";
import { inherit, INHERITED } from "./inherited.js";
import { array, arrayOf, describe, FLAG, isFilled, link, naturalLanguage, objectOf, oneOf, required } from "./kinds.js";
import type { Described, Kinds } from "./kinds.js";
import { shown, type JsonObject, type Place, type ReadOptions } from "./place.js";
import { checkSchema, nameOf, readSchema, SCHEMA, unknownColumn } from "./schema.js";
import type { ForeignKey, Schema, SchemaProperties } from "./schema.js";

/** What a group and a table can both have. */
interface Shared extends Inherited {
  dialect: Partial<CsvwDialect>;
  notes: Json[];
  tableDirection: string;
  tableSchema: Schema;
  transformations: unknown[];
}

type TableProperties = Shared & { url: string; suppressOutput: boolean };
type Table = Described<TableProperties> & { url: string };
type Group = Described<Shared> & { tables: Table[] };

const TRANSFORMATION: Kinds<JsonObject> = {
  url: link,
  scriptFormat: link,
  targetFormat: link,
  source: oneOf(["json", "rdf", null]),
  titles: naturalLanguage,
};

/** A transformation is checked, and never fetched or run. */
async function checkTransformation(object: JsonObject, place: Place): Promise<void> {
  const found = await describe("Template", TRANSFORMATION, object, place);
  for (const key of ["url", "scriptFormat", "targetFormat"]) required(found[key], place.at(key), "a URL");
}

const SHARED: Kinds<Shared> = {
  ...INHERITED,
  dialect: objectOf(readDialect),
  notes: (value, place) => array(value, place).map((note, at) => commonValue(note, place.at(at))),
  tableDirection: oneOf(["rtl", "ltr", "auto"]),
  tableSchema: objectOf(readSchema),
  transformations: arrayOf(checkTransformation),
};

const A_FILE = "the path or URL of the table's file";

const TABLE: Kinds<TableProperties> = {
  ...SHARED,
  // The vocabulary's fallback, the empty link, would make the metadata its own data.
  url: (value, place) =>
    (isFilled(value) && resolveUrl(value, place.scope.base)) || place.fail(`is ${shown(value)}`, `Give ${A_FILE}.`),
  suppressOutput: FLAG,
};

async function readTable(object: JsonObject, place: Place): Promise<Table> {
  const table = await describe("Table", TABLE, object, place);
  const { lenient, url } = place.scope;
  return { ...table, url: required(table.url ?? (lenient ? url : undefined), place.at("url"), A_FILE) };
}

async function readGroup(body: JsonObject, place: Place): Promise<Group> {
  if ("tables" in body || body["@type"] === "TableGroup") {
    const kinds: Kinds<Shared & { tables: Table[] }> = { ...SHARED, tables: arrayOf(readTable) };
    const { tables = [], ...group } = await describe("TableGroup", kinds, body, place);
    if (tables.length === 0) place.at("tables").fail("lists no table", "Give an array of tables, each with its url.");
    return { ...group, tables };
  }
  if (!place.scope.lenient || !("columns" in body)) return { common: [], tables: [await readTable(body, place)] };
  const type = body["@type"] === "Table" ? "Table" : "Schema";
  const bare = await describe<TableProperties & SchemaProperties>(type, { ...TABLE, ...SCHEMA }, body, place);
  return { common: [], tables: [{ url: place.scope.url, ...bare, tableSchema: checkSchema(bare) }] };
}

function resolveKey({ columnReference: own, reference }: ForeignKey, group: Group): CsvwForeignKey[] {
  const { resource, schemaReference, columnReference: referenced, place } = reference;
  const schemas = group.tables.map((table) => table.tableSchema ?? group.tableSchema);
  const wanted = resource ?? schemaReference!;
  const [table, second] = group.tables
    .map(({ url }, at) => (resource === undefined ? schemas[at]?.id : url))
    .flatMap((url, at) => (url !== undefined && sameUrl(url, wanted) ? [at] : []));
  const here = place.at(resource === undefined ? "schemaReference" : "resource");
  const subject = `is ${place.scope.loader.nameOf(wanted)}, the ${resource === undefined ? "schema @id" : "url"} of`;
  if (table === undefined) {
    const hint = "Describe both tables in the tables of one group.";
    if (!place.scope.lenient) here.fail(`${subject} no table in the group`, hint);
    return here.warn(`${subject} no table in the group, so the key is ignored`, hint) ?? [];
  }
  if (second !== undefined && resource === undefined) here.fail(`${subject} several tables`, "Name one, in resource.");
  const unknown = unknownColumn(referenced, schemas[table]?.columns);
  if (unknown) referenced.place.fail(...unknown);
  return [{ columns: own.names, table, referencedColumns: referenced.names }];
}

function tableOf(table: Table, group: Group): CsvwTable {
  const schema = table.tableSchema ?? group.tableSchema;
  const dialect = table.dialect ?? group.dialect;
  const inheritedBy = (column?: Partial<Inherited>): Inherited => {
    const all = inherit(group, table, schema, column);
    if (all.textDirection === "inherit") all.textDirection = table.tableDirection ?? group.tableDirection ?? "auto";
    return all;
  };
  const columns = (schema?.columns ?? []).map((column, at): CsvwColumn =>
    omitUndefined({
      ...inheritedBy(column),
      id: column.id,
      notes: [],
      common: column.common,
      name: nameOf(column, at),
      named: column.name !== undefined,
      titles: column.titles ?? [],
      virtual: column.virtual ?? false,
      suppressOutput: column.suppressOutput ?? false,
    }),
  );
  return omitUndefined({
    id: table.id,
    notes: table.notes ?? [],
    common: table.common,
    url: table.url,
    dialect: { ...DEFAULT_DIALECT, ...(dialect ?? NO_DIALECT) },
    declaredDialect: Object.keys(dialect ?? {}) as (keyof CsvwDialect)[],
    hasSchema: schema !== undefined,
    headerLanguage: table.lang ?? group.lang,
    columns,
    inherited: inheritedBy(),
    primaryKey: schema?.primaryKey?.names ?? [],
    rowTitles: schema?.rowTitles?.names ?? [],
    foreignKeys: (schema?.foreignKeys ?? []).flatMap((key) => resolveKey(key, group)),
    suppressOutput: table.suppressOutput ?? false,
  });
}

/** The group of a file that has no metadata but its own header. */
export function embeddedGroup(url: string): CsvwGroup {
  const table = tableOf({ url, common: [] }, { common: [], tables: [] });
  return { url: undefined, notes: [], common: [], tables: [table] };
}

/** Checks and normalises a parsed document. `url` is where it came from. */
export async function readMetadata(document: unknown, options: ReadOptions & { url: string }): Promise<CsvwGroup> {
  const { body, place } = applyContext(document, { ...options, linked: new Map() });
  const group = await readGroup(body, place);
  return {
    ...omitUndefined({ id: group.id }),
    url: options.url,
    notes: group.notes ?? [],
    common: group.common,
    tables: group.tables.map((table) => tableOf(table, group)),
  };
}

export async function loadMetadata(url: string, options: ReadOptions): Promise<CsvwGroup> {
  const resource = await loadExisting(options.loader, url);
  return readMetadata(await readDocument(resource), { ...options, url: resource.url });
}
