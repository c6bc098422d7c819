/* The parts of Frictionless descriptors, of versions 1 and 2, that an import reads. Other properties are ignored. */
import * as z from "zod";
import { isObject } from "../csvw/metadata/place.js";
import { UsageError } from "../findings/errors.js";

const text = z.string().optional();
const flag = z.boolean().optional();
/** Text for people. It may be given by language, with the default under "". */
const prose = z
  .unknown()
  .transform((given): string | undefined => {
    const texts = isObject(given) ? [given[""], given.en, ...Object.values(given)] : [given];
    return texts.find((each) => typeof each === "string");
  })
  .optional();
const scalar = z.union([z.string(), z.number(), z.boolean()]);
const bound = z.union([z.string(), z.number()]).optional();
const count = z.int().min(0).optional();
const names = z.union([z.string().transform((name): string[] => [name]), z.array(z.string())]);
/** Each may be written with a label, as `{ value, label }`. */
const values = z
  .array(z.union([scalar, z.object({ value: scalar }).transform(({ value }): unknown => value)]).transform(String))
  .optional();

const fieldSchema = z.object({
  name: scalar.transform(String),
  title: prose,
  description: prose,
  type: text,
  format: text,
  trueValues: values,
  falseValues: values,
  decimalChar: text,
  groupChar: text,
  bareNumber: flag,
  missingValues: values,
  categories: values,
  delimiter: text,
  itemType: text,
  arrayItem: z.unknown().optional(),
  rdfType: z.unknown().optional(),
  constraints: z
    .looseObject({
      required: flag,
      unique: flag,
      minLength: count,
      maxLength: count,
      minimum: bound,
      maximum: bound,
      exclusiveMinimum: bound,
      exclusiveMaximum: bound,
      pattern: text,
      enum: z.array(z.unknown()).optional(),
    })
    .optional(),
  "flat:name": text,
  "flat:header": text,
  "flat:formats": z.array(z.string()).optional(),
});

const tableShape = {
  $comment: z.unknown().optional(),
  description: prose,
  custom_checks: z.unknown().optional(),
  fields: z.array(fieldSchema),
  fieldsMatch: names.optional(),
  missingValues: values,
  primaryKey: names.optional(),
  uniqueKeys: z.array(names).optional(),
  foreignKeys: z
    .array(z.object({ fields: names, reference: z.object({ resource: text, datapackage: text, fields: names }) }))
    .optional(),
};
export const tableSchema: z.ZodObject<typeof tableShape> = z.object(tableShape);

const dialectShape = {
  delimiter: text,
  lineTerminator: text,
  quoteChar: text,
  doubleQuote: flag,
  escapeChar: text,
  nullSequence: text,
  skipInitialSpace: flag,
  header: flag,
  headerRows: z.array(z.int().min(1)).optional(),
  commentRows: z.array(z.int().min(1)).optional(),
  commentChar: text,
  caseSensitiveHeader: flag,
  sheetName: text,
  sheetNumber: count,
  property: text,
};
export const dialectSchema: z.ZodObject<typeof dialectShape> = z.object(dialectShape);

const resourceShape = {
  name: text,
  description: prose,
  path: names.optional(),
  url: text,
  data: z.unknown().optional(),
  format: text,
  mediatype: text,
  bytes: z.unknown().optional(),
  hash: z.unknown().optional(),
  encoding: text,
  schema: z.unknown().optional(),
  dialect: z.unknown().optional(),
};
export const resourceSchema: z.ZodObject<typeof resourceShape> = z.object(resourceShape);

export type Field = z.output<typeof fieldSchema>;
export type TableSchema = z.output<typeof tableSchema>;
export type TableDialect = z.output<typeof dialectSchema>;
export type Resource = z.output<typeof resourceSchema>;

/** Publishers write `null`, or a format of `""`, for a property that they leave out. */
export function withoutBlanks(value: unknown, depth: number = 4): unknown {
  if (depth === 0 || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutBlanks(item, depth - 1));
  const given = Object.entries(value).filter(([key, item]) => item !== null && !(key === "format" && item === ""));
  return Object.fromEntries(given.map(([key, item]) => [key, withoutBlanks(item, depth - 1)]));
}

/** Whether a descriptor, or one of its fields, has a title or a description that is not one text. */
export function hasTranslations(descriptor: unknown): boolean {
  if (!isObject(descriptor)) return false;
  const { title, description, fields } = descriptor;
  return isObject(title) || isObject(description) || (Array.isArray(fields) && fields.some(hasTranslations));
}

/** Parses `value`, or throws a usage error that begins with `where`: the file, and the part of it. */
export function parseDescriptor<T>(schema: z.ZodType<T>, value: unknown, where: string): T {
  const { data, error } = schema.safeParse(value, { jitless: true });
  if (!error) return data;
  const { path, message } = error.issues[0]!;
  const place = [where, z.core.toDotPath(path)].filter(Boolean).join(": ");
  throw new UsageError(`${place}: ${message}`, "Correct that, then import the file again.");
}
