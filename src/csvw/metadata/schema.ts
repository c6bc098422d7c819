/* Schemas: their columns, and the keys that refer to columns by name. */
import type { CsvwColumn, Inherited } from "../model.js";
import { INHERITED } from "./inherited.js";
import { arrayOf, describe, didYouMean, FLAG, invalid, isFilled, isText, link } from "./kinds.js";
import { naturalLanguage, objectOf, required, type Described, type Kinds } from "./kinds.js";
import { shown, type JsonObject, type Place } from "./place.js";

type ColumnProperties = Inherited & Pick<CsvwColumn, "name" | "titles" | "virtual" | "suppressOutput">;
export type Column = Described<ColumnProperties> & { place: Place };

export interface ColumnReference {
  names: string[];
  place: Place;
}

export interface Reference {
  resource?: string;
  schemaReference?: string;
  columnReference: ColumnReference;
}

export interface ForeignKey {
  columnReference: ColumnReference;
  reference: Reference & { place: Place };
}

export interface SchemaProperties extends Inherited {
  columns: Column[];
  primaryKey: ColumnReference;
  rowTitles: ColumnReference;
  foreignKeys: ForeignKey[];
}

export type Schema = Described<SchemaProperties>;

/** A variable of RFC 6570 that does not start with the reserved `_`. */
const NAME = /^(?![_.])(?!.*\.(?:\.|$))(?!.*%(?![\da-f]{2}))[\w.%]+$/i;
const A_NAME = "a name of ASCII letters, digits and _ that does not start with _; other text belongs in titles";
const SOME_NAMES = "the name of a column, or an array of names";

/** The name of a column that has none of its own. `number` counts from 1. */
export function defaultName(title: string | undefined, number: number): string {
  if (!title) return `_col.${number}`;
  return title.replace(/^_|[^\w.]+/g, (text) => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&"));
}

export function nameOf({ name, titles = [], place }: Column, index: number): string {
  const titleIn = (tag: string): string | undefined =>
    titles.find(({ language }) => language.toLowerCase() === tag.toLowerCase())?.value;
  const any = place.scope.lenient ? titles[0]?.value : undefined;
  return name ?? defaultName(titleIn(place.scope.language ?? "und") ?? titleIn("und") ?? any, index + 1);
}

const COLUMN: Kinds<ColumnProperties> = {
  ...INHERITED,
  name: (value, place) =>
    isFilled(value) && (place.scope.lenient || NAME.test(value)) ? value : invalid(value, place, A_NAME),
  titles: naturalLanguage,
  virtual: FLAG,
  suppressOutput: FLAG,
};

function columnReference(value: unknown, place: Place): ColumnReference | undefined {
  const names: unknown[] = [value].flat();
  return names.length > 0 && names.every(isText) ? { names, place } : invalid(value, place, SOME_NAMES);
}

/** The first name that no column has, as a problem and its fix. */
export function unknownColumn({ names, place }: ColumnReference, columns: Column[] = []): [string, string] | undefined {
  const known = columns.flatMap((column, at) => (place.scope.lenient ? nameOf(column, at) : (column.name ?? [])));
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return undefined;
  const hint = didYouMean(unknown, known, 'Give the column that "name": a title does not count.');
  return [`refers to ${shown(unknown)}, which is the name of no column`, hint];
}

/** Unlike other descriptions, those of a foreign key may have nothing but their own properties. */
async function describeClosed<T>(kinds: Kinds<T>, object: JsonObject, place: Place): Promise<Partial<T>> {
  const allowed = Object.keys(kinds);
  // A document that is read by URL has been given an @id.
  const other = Object.keys(object).find((key) => !allowed.includes(key) && (key !== "@id" || place.path !== ""));
  if (other !== undefined) place.at(other).fail("is not allowed", `Keep only ${allowed.join(", ")}.`);
  return describe("ForeignKey", kinds, object, place);
}

const REFERENCE: Kinds<Reference> = { resource: link, schemaReference: link, columnReference };
const FOREIGN_KEY: Kinds<ForeignKey> = { columnReference, reference: objectOf(readReference) };

async function readReference(object: JsonObject, place: Place): Promise<ForeignKey["reference"]> {
  const found = await describeClosed(REFERENCE, object, place);
  if ((found.resource === undefined) === (found.schemaReference === undefined)) {
    place.fail("does not name one table", "Give either resource or schemaReference.");
  }
  return { ...found, place, columnReference: required(found.columnReference, place.at("columnReference"), SOME_NAMES) };
}

async function readForeignKey(object: JsonObject, place: Place): Promise<ForeignKey> {
  const found = await describeClosed(FOREIGN_KEY, object, place);
  const own = required(found.columnReference, place.at("columnReference"), SOME_NAMES);
  const reference = required(found.reference, place.at("reference"), "the table and the columns that it refers to");
  if (own.names.length !== reference.columnReference.names.length) {
    place.fail(
      "has a different number of columns on each side",
      "Name as many in one columnReference as in the other.",
    );
  }
  return { columnReference: own, reference };
}

export const SCHEMA: Kinds<SchemaProperties> = {
  ...INHERITED,
  columns: arrayOf(async (object, place) => ({ ...(await describe("Column", COLUMN, object, place)), place })),
  primaryKey: columnReference,
  rowTitles: columnReference,
  foreignKeys: arrayOf(readForeignKey),
};

/** Applies the rules that span a schema's properties. */
export function checkSchema(schema: Schema): Schema {
  const { columns = [], foreignKeys = [] } = schema;
  const names = new Set<string | undefined>();
  for (const [at, { name, virtual, place }] of columns.entries()) {
    if (name !== undefined && names.has(name)) {
      place.at("name").fail(`is ${shown(name)}, as is that of an earlier column`, "Give each column its own name.");
    }
    if (!virtual && columns[at - 1]?.virtual) place.fail("follows a virtual column", "Put virtual columns last.");
    names.add(name);
  }
  for (const { columnReference: own } of foreignKeys) {
    const unknown = unknownColumn(own, columns);
    if (unknown) own.place.fail(...unknown);
  }
  const awaitsHeader = columns.length === 0 || columns.some(({ name, titles }) => !name && !titles?.length);
  const usable = (reference?: ColumnReference): ColumnReference | undefined => {
    // The header may yet supply the names that a lenient schema lacks.
    if (!reference || (reference.place.scope.lenient && awaitsHeader)) return reference;
    const unknown = unknownColumn(reference, columns);
    return unknown ? reference.place.warn(`${unknown[0]}, so it is ignored`, unknown[1]) : reference;
  };
  return { ...schema, primaryKey: usable(schema.primaryKey), rowTitles: usable(schema.rowTitles) };
}

export async function readSchema(object: JsonObject, place: Place): Promise<Schema> {
  return checkSchema(await describe("Schema", SCHEMA, object, place));
}
