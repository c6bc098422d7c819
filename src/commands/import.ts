/* Converts a file in another schema language to a config. */
import { readFileSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { meaningMistakes } from "../config/meaning.js";
import { isRecord, mistakesError } from "../config/mistakes.js";
import { parseJson, parseYaml } from "../config/parse.js";
import { structureMistakes } from "../config/structure.js";
import type { Declarations } from "../contract/declarations.js";
import { fromCsvw } from "../convert/csvw-import.js";
import { fromSeeds } from "../convert/dbt/from-seeds.js";
import { PROJECT_FILE } from "../convert/dbt/seed-files.js";
import { fromResources, fromTableSchema } from "../convert/from-frictionless.js";
import { fromPerl } from "../convert/from-perl.js";
import { lossReporter, type Imported, type Loss, type Origin } from "../convert/imported.js";
import { createLoader } from "../csvw/loader.js";
import { parseDocument } from "../csvw/metadata/document.js";
import { readMetadata } from "../csvw/metadata/read.js";
import type { CsvwGroup } from "../csvw/model.js";
import { FileError, UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { readOptionProblems } from "../input/csv/options.js";
import { headerOf, refuseSwappedNames } from "./import-headers.js";
import { placer } from "./import-places.js";
import { pathFrom } from "../dataset/files.js";

const MOST_BYTES = 16 * 1024 ** 2;
const SUPPORTED_HINT =
  "Give CSVW metadata, a Table Schema, a datapackage.json, the YAML of dbt seeds or a Flat::Schema file. For a data file, run `flat init`.";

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
    const { generator, resources, fields, seeds, tables, tableSchema, "@context": context } = document;
    const origin: Origin = {
      path,
      shown: (other: string): string => pathFrom(cwd, other),
      read: (other: string): Promise<unknown> => readDescriptor(cwd, other),
      header: (dataset) => headerOf(cwd, dataset),
    };
    if ((isRecord(generator) ? generator.name : generator) === "Flat::Schema") return fromPerl(document, file, place);
    // A Table Schema may list example files as its `resources`.
    if (Array.isArray(fields)) return fromTableSchema(document, origin, place);
    if (Array.isArray(resources)) return fromResources(resources, origin, place);
    if (basename(path) === PROJECT_FILE) return fromSeeds(undefined, origin, place);
    if (Array.isArray(seeds)) return fromSeeds(document, origin, place);
    if (/\/ns\/csvw/.test(JSON.stringify(context ?? "")) || Array.isArray(tables) || tableSchema !== undefined) {
      const imported = await fromCsvw(await readCsvw(document, cwd, path, notes), place);
      for (const dataset of imported.datasets) await refuseSwappedNames(cwd, dataset, file);
      return imported;
    }
    if (document.schema !== undefined) return fromResources([document], origin, place);
  }
  throw new UsageError(`${file} is not a schema that can be imported.`, SUPPORTED_HINT);
}

/** A dataset's entry in a config, without options that are empty or invalid. */
function entryOf({ name, ...options }: Declarations, losses: Loss[]): object {
  for (const { option, message } of readOptionProblems(options)) {
    lossReporter(losses, name)(`${option} is left out: ${message}`);
    delete options[option];
  }
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => !(Array.isArray(value) && value.length === 0)),
  );
}

/** One line for each message, with the datasets and columns that it is about. */
function notesOn(losses: readonly Loss[]): string[] {
  const places = new Map<string, Set<string>>();
  for (const { dataset, column, message } of losses)
    places.set(
      message,
      (places.get(message) ?? new Set<string>()).add(column === undefined ? dataset : `${dataset}.${column}`),
    );
  return [...places].map(([message, where]) => `${[...where].join(", ")}: ${message}`);
}

/** A config for `cwd` that declares what `file` does, and a note for each thing that was left out. */
export async function importConfig(cwd: string, file: string): Promise<{ config: object; notes: string[] }> {
  const notes: string[] = [];
  const { datasets, losses, fields } = await convert(cwd, resolve(cwd, file), notes);
  const config = { datasets: Object.fromEntries(datasets.map((dataset) => [dataset.name, entryOf(dataset, losses)])) };
  notes.push(...notesOn(losses));
  if (datasets.length === 0)
    throw new UsageError([`${file} describes no delimited file.`, ...notes].join("\n  "), SUPPORTED_HINT);
  if (fields === 0) {
    const problem = `${file} gives no field to import, so its config would pass any data.`;
    throw new UsageError(
      [problem, ...notes].join("\n  "),
      "Import the file that has the fields. To infer them from the data, run `flat init`.",
    );
  }
  const mistakes = [...structureMistakes(config), ...(await meaningMistakes(config))];
  if (mistakes.length > 0) throw mistakesError(`The config for ${file}`, mistakes);
  return { config, notes };
}
