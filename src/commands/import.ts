/* Converts a file in another schema language to a config. */
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { meaningMistakes } from "../config/meaning.js";
import { isRecord, mistakesError } from "../config/mistakes.js";
import { parseJson, parseYaml } from "../config/parse.js";
import { structureMistakes } from "../config/structure.js";
import type { Declarations } from "../contract/declarations.js";
import { same } from "../contract/text.js";
import { fromCsvw } from "../convert/from-csvw.js";
import { fromResources } from "../convert/from-frictionless.js";
import { fromPerl } from "../convert/from-perl.js";
import { lossReporter, type Imported, type Loss } from "../convert/imported.js";
import { createLoader } from "../csvw/loader.js";
import { parseDocument } from "../csvw/metadata/document.js";
import { readMetadata } from "../csvw/metadata/read.js";
import type { CsvwGroup } from "../csvw/model.js";
import { FileError, UsageError } from "../findings/errors.js";
import { omitUndefined, type Finding } from "../findings/finding.js";
import { readOptionProblems } from "../input/csv/options.js";
import { PLAIN } from "../values/types.js";
import { placer } from "./import-places.js";
import { pathFrom } from "../dataset/files.js";

const MOST_BYTES = 16 * 1024 ** 2;
const SUPPORTED_HINT =
  "Give CSVW metadata, a Table Schema, a datapackage.json or a Flat::Schema file. For a data file, run `flat init`.";
/** The options of an ordinary CSV file. Detection finds them, so the config leaves them out. */
const USUAL: Record<string, unknown> = {
  encoding: "utf-8",
  delimiter: ",",
  quote: '"',
  escape: null,
  trim: false,
  skipRows: 0,
  commentPrefix: null,
};

async function readDescriptor(cwd: string, path: string): Promise<unknown> {
  const file = pathFrom(cwd, path);
  let text: string | undefined;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MOST_BYTES) text = new TextDecoder().decode(readFileSync(path));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const problem = code === "ENOENT" ? "does not exist" : `cannot be read (${code})`;
    throw new UsageError(`${file} ${problem}.`, "Check the path. Only local files are read.");
  }
  if (text === undefined) throw new UsageError(`${file} is not a file of at most 16 MiB.`, SUPPORTED_HINT);
  if (/\.ya?ml$/i.test(path)) return parseYaml(text, file);
  if (!/\.json(ld)?$/i.test(path) && !/^\s*\{/.test(text)) return parseYaml(text, file).catch(() => undefined);
  // `parseJson` reports the line of a syntax error, and `parseDocument` keeps every digit of a long bound.
  return parseJson(text, file) && parseDocument(text, file);
}

async function readCsvw(document: unknown, cwd: string, path: string, notes: string[]): Promise<CsvwGroup> {
  const tell = ({ level, message, hint }: Finding): void => {
    if (level === "error") throw new UsageError(message, hint);
    notes.push(message);
  };
  // `import` has no --allow-remote, so its refusal must not mention one.
  const loader = createLoader({ cwd, remoteRefusal: ["is not fetched", "Download it, and refer to the copy."] });
  const options = { url: pathToFileURL(path).href, loader, tell, lenient: true };
  return readMetadata(document, options).catch((error: unknown) => {
    throw error instanceof FileError ? new UsageError(error.message, error.hint) : error;
  });
}

async function convert(cwd: string, path: string, notes: string[]): Promise<Imported> {
  const file = pathFrom(cwd, path);
  const document = await readDescriptor(cwd, path);
  const place = placer(cwd, path);
  if (isRecord(document)) {
    const { generator, resources, fields, tables, tableSchema, "@context": context } = document;
    const origin = {
      path,
      shown: (other: string): string => pathFrom(cwd, other),
      read: (other: string): Promise<unknown> => readDescriptor(cwd, other),
    };
    if ((isRecord(generator) ? generator.name : generator) === "Flat::Schema") return fromPerl(document, file, place);
    if (Array.isArray(resources)) return fromResources(resources, origin, place);
    if (Array.isArray(fields)) {
      const { name, encoding, dialect } = document;
      return fromResources([{ name, encoding, dialect, schema: document }], origin, place);
    }
    if (/\/ns\/csvw/.test(JSON.stringify(context ?? "")) || Array.isArray(tables) || tableSchema !== undefined)
      return fromCsvw(await readCsvw(document, cwd, path, notes), place);
    if (document.path !== undefined && document.schema !== undefined) return fromResources([document], origin, place);
  }
  throw new UsageError(`${file} is not a schema that can be imported.`, SUPPORTED_HINT);
}

/** A dataset's entry in a config, without options that are usual, empty or invalid. */
function entryOf({ name, overrides = [], ...options }: Declarations, losses: Loss[]): object {
  for (const { option, message } of readOptionProblems(options)) {
    lossReporter(losses, name)(`${option} is left out: ${message}`);
    delete options[option];
  }
  const short = overrides.map(({ set, ...target }) => ({
    ...target,
    set: omitUndefined({ ...set, formats: same(set.formats, [PLAIN]) ? undefined : set.formats }),
  }));
  // One column gives no sign of its delimiter, so detection could split it at another.
  const usual = short.length === 1 ? { ...USUAL, delimiter: undefined } : USUAL;
  return Object.fromEntries(
    Object.entries({ ...options, overrides: short }).filter(
      ([option, value]) => value !== usual[option] && !(Array.isArray(value) && value.length === 0),
    ),
  );
}

/** A config for `cwd` that declares what `file` does, and a note for each thing that was left out. */
export async function importConfig(cwd: string, file: string): Promise<{ config: object; notes: string[] }> {
  const notes: string[] = [];
  const { datasets, losses } = await convert(cwd, resolve(cwd, file), notes);
  const config = { datasets: Object.fromEntries(datasets.map((dataset) => [dataset.name, entryOf(dataset, losses)])) };
  for (const { dataset, column, message } of losses)
    notes.push(`${dataset}${column === undefined ? "" : `.${column}`}: ${message}`);
  if (datasets.length === 0)
    throw new UsageError([`${file} describes no delimited file.`, ...notes].join("\n  "), SUPPORTED_HINT);
  const mistakes = [...structureMistakes(config), ...(await meaningMistakes(config))];
  if (mistakes.length > 0) throw mistakesError(`The config for ${file}`, mistakes);
  return { config, notes };
}
