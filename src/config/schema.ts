// The config's type is inferred from these schemas, and their doc comments are what an editor shows. Each zod shape is
// a constant of its own, since tsc drops from the published types the comments inside a call to z.strictObject.
// Each rule and each input format brings its own options. Checks that span several options are in meaning.ts.
import * as z from "zod";
import { COLUMN_EXPECTATIONS } from "../contract/declarations.js";
import { EXPORT_FORMATS, type ExportFormat } from "../convert/export/target.js";
import { readingOptions } from "../input/config.js";
import { guardsOption, optionsAt } from "../rules/table.js";
import { COLUMN_TYPES } from "../values/types.js";
import { toleranceOptions } from "../rules/tolerance-options.js";

type Strict<Shape extends z.ZodRawShape> = z.ZodObject<Shape, z.core.$strict>;

const text: z.ZodString = z.string().min(1);
const count: z.ZodInt = z.int().min(0);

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
  /** The cells that mean null in this column. It replaces the dataset's list, and may be empty. */
  nullTokens: z.array(z.string()).optional(),
  ...optionsAt("column"),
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
  ...toleranceOptions,
  /** Why. It is copied into the contract. */
  reason: z.string().optional(),
};
export const overrideSchema: Strict<typeof overrideShape> = z.strictObject(overrideShape);

const defaultsShape = {
  ...readingOptions,
  /** Whether an empty cell is null. Default: true. */
  nullEmpty: z.boolean().optional(),
  /** Other cells that mean null, such as `["N/A"]`. Matched exactly, letter case included. Default: none. */
  nullTokens: z.array(z.string()).optional(),
  /** What identifies a column: its `"name"` (default) or its `"position"` (always, when there is no header). */
  match: z.enum(["name", "position"]).optional(),
  /** Holds files to the columns that the overrides name: `"at least"` those, `"exactly"` those, or those `"in order"`. */
  expectColumns: z.enum(COLUMN_EXPECTATIONS).optional(),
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
  ...guardsOption,
};
export const defaultsSchema: Strict<typeof defaultsShape> = z.strictObject(defaultsShape);

const exportOptions = EXPORT_FORMATS.map((format) => [format, text.optional()]);
const exportsShape = Object.fromEntries(exportOptions) as Record<ExportFormat, z.ZodOptional<z.ZodString>>;
export const exportsSchema: Strict<typeof exportsShape> = z.strictObject(exportsShape);

const datasetShape = {
  /** A path, a glob or a list of them, relative to the config file. One contract covers every file. */
  path: z.union([text, z.array(text).min(1)], "a path, a glob or a list of them"),
  ...defaultsShape,
  ...optionsAt("dataset"),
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
  /** With `"compact"`, YAML contracts have each column's `provenance` on one line. Default: `"expanded"`. */
  schemaStyle: z.enum(["expanded", "compact"]).optional(),
  /** Globs or folders, with `!` to exclude. A table there that is in no dataset fails `check`, unless Git ignores it. */
  cover: z.array(text).optional(),
  /** Whether to keep cell values out of every report, as `--redact` does. Default: false. */
  redact: z.boolean().optional(),
  /** Options for every dataset. A dataset's own value replaces the one here; lists are not joined. */
  defaults: defaultsSchema.optional(),
  /** The datasets, by name. The contract of each is `<schemaDir>/<name>.schema.<schemaFormat>`. */
  datasets: z.record(z.string(), datasetSchema),
};
export const configSchema: Strict<typeof configShape> = z.strictObject(configShape);

export type ParsedConfig = z.output<typeof configSchema>;
