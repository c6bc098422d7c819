/* Chooses a dataset name and a data path for each imported table. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { foldName, nameProblem } from "../config/names.js";
import { lossReporter, type NamedTable, type Placer } from "../convert/imported.js";
import { isUrl } from "../csvw/urls.js";
import { datasetNames } from "./init/grouping/naming.js";
import { isGlob, pathFrom } from "../dataset/files.js";

const DATA_FILE = /\.(csv|tsv|tab|psv)(\.gz)?$/i;
const SCHEMA_WORDS = /(^|[-_.])((table|flat)[-_.]?)?(schema|metadata|csvw|resource|datapackage)$/i;

/** `orders.csv-metadata.json` and `orders.schema.yaml` → `orders`. */
function stemOf(file: string): string {
  return basename(file)
    .replace(/\.\w+$/, "")
    .replace(SCHEMA_WORDS, "")
    .replace(DATA_FILE, "");
}

function dataFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => DATA_FILE.test(name))
      .sort()
      .map((name) => join(folder, name));
  } catch {
    // These files are only guesses, so a missing or unreadable folder is no error.
    return [];
  }
}

/** A data file near the schema that is named like one of `stems`. A lone table also takes the only file beside it. */
function likelyFile(schema: string, stems: readonly string[], alone: boolean): string | undefined {
  const near = [".", "data", "..", "../data"].map((folder) => dataFilesIn(join(dirname(schema), folder)));
  const named = near.flat().find((file) => stems.includes(basename(file).replace(DATA_FILE, "")));
  return named ?? (alone && near[0]!.length === 1 ? near[0]![0] : undefined);
}

function namesOf(tables: readonly NamedTable[], firstPaths: readonly string[]): string[] {
  const given = tables.flatMap(({ name }) => (name !== undefined && !nameProblem(name) ? [name] : []));
  if (new Set(given.map(foldName)).size === tables.length) return given;
  return datasetNames(tables.map(({ name }, at) => (name ? `${name.replaceAll("/", "_")}.csv` : firstPaths[at]!)));
}

/** `schema` is the absolute path of the file that is being imported. */
export function placer(cwd: string, schema: string): Placer {
  return (tables, losses) => {
    const found = tables.map(({ name, paths }): { paths: string[]; note?: string } => {
      const remote = paths.find(isUrl);
      if (paths.length > 0 && remote === undefined) {
        const local = paths.map((path) => pathFrom(cwd, path));
        const missing = local.find((path, at) => !isGlob(path) && !existsSync(paths[at]!));
        return { paths: local, note: missing && `${missing} does not exist: put the data there, or correct the path` };
      }
      const stems = [remote && stemOf(posix.basename(remote.replace(/[?#].*/s, ""))), name, stemOf(schema)].flatMap(
        (stem) => stem || [],
      );
      const likely = likelyFile(schema, tables.length > 1 ? stems.slice(0, 1) : stems, tables.length === 1);
      const placeholder = `${datasetNames([`${stems[0] ?? "data"}.csv`])[0]}.csv`;
      const path = pathFrom(cwd, likely ?? join(dirname(schema), placeholder));
      const why = remote === undefined ? "the schema names no data file" : `${remote} is not fetched`;
      const advice = likely
        ? `${path} is a guess`
        : `${path} is a placeholder: put the data there, or correct the path`;
      return { paths: [path], note: `${why}, so ${advice}` };
    });
    const firstPaths = found.map(({ paths }) => paths[0]!);
    const names = namesOf(tables, firstPaths);
    return found.map(({ paths, note }, at) => {
      if (note) lossReporter(losses, names[at]!)(note, false);
      return { name: names[at]!, path: paths.length === 1 ? paths[0]! : paths };
    });
  };
}
