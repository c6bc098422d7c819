import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { FileError, UsageError } from "../../findings/errors.js";
import type { Json } from "../../findings/finding.js";
import { isObject, type JsonObject } from "../metadata/place.js";
import type { TableColumn, TableOptions } from "./types.js";

/** A `Table`'s metadata, and what the constructor can read from it. It is checked on the first read. */
export interface TableSchema {
  document: JsonObject;
  url: string;
  /** Which of the document's tables the input is. */
  index: number;
  columns: TableColumn[];
  notes: Json[];
}

function descriptions(value: unknown): JsonObject[] {
  return Array.isArray(value) ? value.filter(isObject) : [];
}

/** A contract has `columns` too, and would pass for metadata that demands nothing. */
function notMetadata(file: string): UsageError {
  const message = `${file} is a contract, and a Table takes CSVW metadata. Read rows by a contract with readRows.`;
  return new UsageError(message, "Call readRows({ input, contract }).");
}

function readDocument(schema: unknown, path: string | undefined): JsonObject {
  const file = path ?? "The schema";
  const hint = "Give schema as an object, as JSON text, or as the path of a CSVW metadata file.";
  let [document, text] = [schema, ""];
  try {
    if (typeof schema === "string") {
      text = path === undefined ? schema : readFileSync(path, "utf8");
      document = JSON.parse(text.trimStart());
    }
  } catch (error) {
    if (/^schema_version:/m.test(text)) throw notMetadata(file);
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT")
      throw new FileError({ code: "file_missing", file, message: `${file} does not exist.`, hint });
    const problem = error instanceof SyntaxError ? "is not valid JSON" : "cannot be read";
    throw new FileError({ code: "csvw_metadata", file, message: `${file} ${problem}: ${message}`, hint });
  }
  if (isObject(document) && "schema_version" in document && !("@context" in document)) throw notMetadata(file);
  if (isObject(document)) return document;
  throw new FileError({ code: "csvw_metadata", file, message: `${file} is not a JSON object.`, hint });
}

function indexOf(tables: JsonObject[], base: string, input: unknown): number {
  if (tables.length <= 1) return 0;
  const wanted = typeof input === "string" ? pathToFileURL(input).href : "";
  const urls = tables.map(({ url }) => (URL.canParse(String(url), base) ? new URL(String(url), base).href : "?"));
  if (urls.includes(wanted)) return urls.indexOf(wanted);
  const namesakes = urls.filter((url) => basename(url) === basename(wanted));
  if (namesakes.length === 1) return urls.indexOf(namesakes[0]!);
  throw new UsageError(
    `The schema describes ${tables.length} tables, and the input is not the url of one of them.`,
    "Give input as the path of one of its tables, or give that table's description as the schema.",
  );
}

function textsOf(titles: unknown): string[] {
  return (isObject(titles) ? Object.values(titles) : [titles]).flat().filter((text) => typeof text === "string");
}

/** `levels` run from the column up to the group. */
function outline(levels: JsonObject[], at: number): TableColumn {
  const inherited = (property: string): unknown => levels.find((level) => property in level)?.[property];
  const { name, titles } = levels[0]!;
  const datatype = inherited("datatype");
  const base = isObject(datatype) ? datatype.base : datatype;
  return {
    name: typeof name === "string" ? name : (textsOf(titles)[0] ?? `_col.${at + 1}`),
    titles: textsOf(titles),
    datatype: typeof base === "string" ? base : "string",
    required: inherited("required") === true,
  };
}

export function tableSchema({ schema = {}, input }: Pick<TableOptions, "schema" | "input">): TableSchema {
  const path = typeof schema === "string" && !schema.trimStart().startsWith("{") ? schema : undefined;
  const document = readDocument(schema, path);
  const url = pathToFileURL(resolve(path ?? "schema")).href;
  const tables = descriptions(document.tables);
  const index = indexOf(tables, url, input);
  const owners = [...tables.slice(index, index + 1), document];
  const described = owners.map((owner) => owner.tableSchema).find((each) => each !== undefined) ?? document;
  const columns = isObject(described) ? descriptions(described.columns) : [];
  return {
    document,
    url,
    index,
    columns: columns
      .filter((column) => column.virtual !== true)
      .map((column, at) => outline([column, described as JsonObject, ...owners], at)),
    notes: owners.flatMap(({ notes }) => (notes ?? []) as Json[]),
  };
}
