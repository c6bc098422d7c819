// The config's type is inferred from these shapes, and their doc comments are what an editor shows. Each shape is
// a constant of its own, since tsc drops from the published types the comments inside a call to z.strictObject.
// Rules that span several options are in meaning.ts.
import * as z from "zod";
import { EXPORT_FORMATS, type ExportFormat } from "../convert/export/target.js";
import { COLUMN_TYPES } from "../values/types.js";

type Strict<Shape extends z.ZodRawShape> = z.ZodObject<Shape, z.core.$strict>;

const text: z.ZodString = z.string().min(1);
const count: z.ZodInt = z.int().min(0);
const bound: z.ZodType<number | string> = z.union([z.number(), text], "a number, or a string such as a date");

const columnList: z.ZodArray<z.ZodString> = z
  .array(text)
  .min(1)
  .refine((names): boolean => new Set(names).size === names.length, "each column once");

const lengthShape = {
  /** The fewest code points allowed. */
  min: count.optional(),
  /** The most code points allowed. */
  max: count.optional(),
};
const lengthSchema: Strict<typeof lengthShape> = z.strictObject(lengthShape);

const setShape = {
  /** The column's name in the contract and in keys. Default: its header text. */
  name: text.optional(),
  /** The type that every value must have. Default: inferred. */
  type: z.enum(COLUMN_TYPES).optional(),
  /** Whether a cell may be null. Default: inferred. */
  nullable: z.boolean().optional(),
  /** The spellings allowed, such as `"dd/MM/yyyy"`, `"Y|N"`, `"#,##0.#"` or `"plain"`. Default: inferred. */
  formats: z.array(text).min(1).optional(),
  /** Whether a file may lack the column altogether. */
  optional: z.boolean().optional(),
  /** Limits on the length of a value, in code points. */
  length: lengthSchema.optional(),
  /** The least value allowed. Write dates, times and very large integers as strings, in the plain spelling. */
  minimum: bound.optional(),
  /** The greatest value allowed. Write dates, times and very large integers as strings, in the plain spelling. */
  maximum: bound.optional(),
  /** A regular expression in RE2 syntax that the whole value must match. */
  pattern: z.string().optional(),
  /** The only values allowed. */
  enum: z
    .array(z.union([z.string(), z.number(), z.boolean()], "a string, a number, true or false"))
    .min(1)
    .optional(),
  /** Whether no two rows may have the same value. Nulls are exempt. */
  unique: z.boolean().optional(),
  /** What the column means. It is copied into the contract. */
  description: z.string().optional(),
};
export const setSchema: Strict<typeof setShape> = z.strictObject(setShape);

const overrideShape = {
  /** The column's header text. Give this or `columnIndex`. */
  column: z.string().optional(),
  /** The column's position, from 0. Give this or `column`. */
  columnIndex: count.optional(),
  /** What is declared about the column. It wins over what is inferred. */
  set: setSchema,
  /** Why. It is copied into the contract. */
  reason: z.string().optional(),
};
export const overrideSchema: Strict<typeof overrideShape> = z.strictObject(overrideShape);

const referenceShape = {
  /** A dataset of this config, which may be this one. */
  dataset: text,
  /** Its columns, as many as in the key and in the same order. */
  columns: columnList,
};
export const referenceSchema: Strict<typeof referenceShape> = z.strictObject(referenceShape);

const foreignKeyShape = {
  /** Columns of this dataset, by their names in the contract. */
  columns: columnList,
  /** Where their values must occur. A key with a null in it is exempt. */
  references: referenceSchema,
};
export const foreignKeySchema: Strict<typeof foreignKeyShape> = z.strictObject(foreignKeyShape);

const defaultsShape = {
  /** What separates cells: one or more characters. `" "` means a run of spaces. Default: detected. */
  delimiter: z.string().optional(),
  /** The quote character, or `null` when quotes are ordinary text. Default: detected. */
  quote: z.string().nullable().optional(),
  /** What escapes a quote inside a quoted cell, or `null` when the quote is doubled. Default: detected. */
  escape: z.string().nullable().optional(),
  /** The text encoding, such as `"utf-8"` or `"windows-1252"`. Default: detected. */
  encoding: z.string().optional(),
  /** Whether to drop the spaces and tabs around each cell, before nulls are matched. Default: detected. */
  trim: z.boolean().optional(),
  /** Whether the first row names the columns. Default: detected. */
  hasHeader: z.boolean().optional(),
  /** How many lines to skip above the header. Default: detected. */
  skipRows: count.optional(),
  /** How many rows to skip below the header, such as a row of units. Default: 0. */
  skipRowsAfterHeader: count.optional(),
  /** How many rows to skip at the end, such as totals. Default: 0. */
  skipFooterRows: count.optional(),
  /** How many columns to skip on the left. Default: 0. */
  skipColumns: count.optional(),
  /** Lines that start with this are skipped. `null` means that no line is a comment. */
  commentPrefix: z.string().nullable().optional(),
  /** The largest record allowed, in bytes, so that an unclosed quote cannot fill memory. Default: 64 MiB. */
  maxRecordBytes: z.int().min(1).optional(),
  /** The most columns allowed. Default: 20,000. */
  maxColumns: z.int().min(1).optional(),
  /** `"relaxed"` (default) reads any dialect. `"strict"` asks for RFC 4180, UTF-8, commas and no ragged rows. */
  mode: z.enum(["relaxed", "strict"]).optional(),
  /** Whether an empty cell is null. Default: true. */
  nullEmpty: z.boolean().optional(),
  /** Other cells that mean null, such as `["N/A"]`. Matched exactly, letter case included. Default: none. */
  nullTokens: z.array(z.string()).optional(),
  /** What identifies a column: its `"name"` (default) or its `"position"` (always, when there is no header). */
  match: z.enum(["name", "position"]).optional(),
  /** Whom a change must not break under `flat check --base`. Default: `"readers"`. */
  protect: z.enum(["readers", "writers", "both", "none"]).optional(),
  /** What the dataset holds. It is copied into the contract. */
  description: z.string().optional(),
  /** Who answers for the dataset. It is copied into the contract. */
  owner: z.string().optional(),
  /** A CSVW metadata file to take the dialect, names, types, constraints and keys from. Options here win over it. */
  csvw: text.optional(),
  /** Declarations about single columns. */
  overrides: z.array(overrideSchema).optional(),
};
export const defaultsSchema: Strict<typeof defaultsShape> = z.strictObject(defaultsShape);

const exportsShape = Object.fromEntries(EXPORT_FORMATS.map((format) => [format, text.optional()])) as Record<
  ExportFormat,
  z.ZodOptional<z.ZodString>
>;
export const exportsSchema: Strict<typeof exportsShape> = z.strictObject(exportsShape);

const datasetShape = {
  /** A path, a glob or a list of them, relative to the config file. One contract covers every file. */
  path: z.union([text, z.array(text).min(1)], "a path, a glob or a list of them"),
  ...defaultsShape,
  /** Columns that together identify a row: never null and never repeated. By their names in the contract. */
  primaryKey: columnList.optional(),
  /** Further lists of columns whose values never repeat together. A key with a null in it is exempt. */
  uniqueKeys: z.array(columnList).optional(),
  /** Columns whose values must occur in a dataset of this config. */
  foreignKeys: z.array(foreignKeySchema).optional(),
  /** Files that `generate` writes from the contract and `check` keeps in step, such as `{ zod: "src/orders.ts" }`. */
  exports: exportsSchema.optional(),
};
export const datasetSchema: Strict<typeof datasetShape> = z.strictObject(datasetShape);

const configShape = {
  /** For editors: the JSON Schema of this file. */
  $schema: z.string().optional(),
  /** The folder of the contracts, relative to the config file. Default: `"schemas"`. */
  schemaDir: text.optional(),
  /** How contracts are written. Default: `"yaml"`. */
  schemaFormat: z.enum(["yaml", "json"]).optional(),
  /** Whether to keep cell values out of every report, as `--redact` does. Default: false. */
  redact: z.boolean().optional(),
  /** Options for every dataset. A dataset's own value replaces the one here; lists are not joined. */
  defaults: defaultsSchema.optional(),
  /** The datasets, by name. The contract of each is `<schemaDir>/<name>.schema.<schemaFormat>`. */
  datasets: z.record(z.string(), datasetSchema),
};
export const configSchema: Strict<typeof configShape> = z.strictObject(configShape);

export type ParsedConfig = z.output<typeof configSchema>;
