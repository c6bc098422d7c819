import { basename, dirname, extname, relative, resolve } from "node:path";
import type { Declarations } from "../contract/declarations.js";
import { UsageError } from "../findings/errors.js";
import { omitUndefined } from "../findings/finding.js";
import { compareText } from "../findings/words.js";
import { canonicalEncoding } from "../input/csv/options.js";
import { chosenReading } from "./backslashes.js";
import { CONFIG_EXTENSIONS, type ConfigFile, findConfig, PACKAGE_NAME } from "./find.js";
import { isRecord, mistakesError } from "./mistakes.js";
import { parseJson, parseYaml } from "./parse.js";
import type { Project } from "./project.js";
import { runConfig } from "./run.js";
import type { ParsedConfig } from "./schema.js";

/** Parses or runs a config, and checks nothing in it. */
export async function readConfig(file: ConfigFile, cwd: string): Promise<unknown> {
  const shownPath = relative(cwd, file.path);
  const extension = extname(file.path);
  const hint = `Name a file that ends in ${CONFIG_EXTENSIONS.join(", ")}.`;
  if (!CONFIG_EXTENSIONS.includes(extension)) throw new UsageError(`${shownPath} is not a config file.`, hint);
  if (file.text.trim() === "") {
    throw new UsageError(`${shownPath} is empty.`, "Delete it and run `flat init`, or list the datasets in it.");
  }
  if (extension === ".yaml" || extension === ".yml") return parseYaml(file.text, shownPath);
  if (extension !== ".json") return runConfig(file, cwd);
  const json = parseJson(file.text, shownPath);
  if (basename(file.path) !== "package.json") return json;
  if (isRecord(json) && PACKAGE_NAME in json) return json[PACKAGE_NAME];
  throw new UsageError(`${shownPath} has no "${PACKAGE_NAME}" key.`, "Add one, or run `flat init` to write a config.");
}

export async function checkConfig(config: unknown, shownPath: string): Promise<ParsedConfig> {
  // Imported here because they load zod, which would slow the commands that need no config.
  const [{ structureMistakes }, { meaningMistakes }] = await Promise.all([
    import("./structure.js"),
    import("./meaning.js"),
  ]);
  const mistakes = [...structureMistakes(config), ...(await meaningMistakes(config))];
  if (mistakes.length > 0) throw mistakesError(shownPath, mistakes);
  // A copy in which an option set to `undefined` is absent, and so does not replace a default.
  return JSON.parse(JSON.stringify(config)) as ParsedConfig;
}

async function declarationsOf(root: string, { defaults = {}, datasets }: ParsedConfig): Promise<Declarations[]> {
  const { csvw, overrides, ...others } = defaults;
  // A dataset's own options win over its CSVW metadata, which wins over the defaults. Two defaults apply first:
  // `csvw`, which names the metadata, and `overrides`, which are merged with it.
  let own = Object.entries(datasets).map(([name, dataset]): Declarations => ({
    name,
    ...structuredClone(omitUndefined({ csvw, overrides })),
    ...dataset,
  }));
  if (own.some((dataset) => dataset.csvw !== undefined)) own = await (await import("./csvw.js")).withCsvw(root, own);
  return own
    .map((dataset): Declarations => {
      const merged = { ...structuredClone(others), ...dataset };
      const exports = Object.entries(merged.exports ?? {}).map(
        ([format, path]) => [format, chosenReading(root, path)] as const,
      );
      if (merged.exports) merged.exports = Object.fromEntries(exports);
      return merged.encoding === undefined ? merged : { ...merged, encoding: canonicalEncoding(merged.encoding) };
    })
    .sort((a, b): number => compareText(a.name, b.name));
}

/** Parses or runs a config, and checks it. Errors name files relative to `cwd`. */
export async function projectOf(file: ConfigFile, cwd: string): Promise<Project> {
  const config = await checkConfig(await readConfig(file, cwd), relative(cwd, file.path));
  return {
    configPath: file.path,
    root: dirname(file.path),
    schemaDir: chosenReading(dirname(file.path), config.schemaDir ?? "schemas"),
    schemaFormat: config.schemaFormat ?? "yaml",
    schemaStyle: config.schemaStyle ?? "expanded",
    cover: config.cover,
    redact: config.redact ?? false,
    datasets: await declarationsOf(dirname(file.path), config),
  };
}

/** What more datasets would declare if they were added to a config, given its `defaults`. */
export async function declarationsFor(file: ConfigFile, datasets: ParsedConfig["datasets"]): Promise<Declarations[]> {
  const root = dirname(file.path);
  const { defaults } = await checkConfig(await readConfig(file, root), basename(file.path));
  return declarationsOf(root, { defaults, datasets });
}

/**
 * Finds, loads and checks the config: the file named by `config`, or else the nearest one from `cwd` up to the
 * repository's root. The file is read afresh on each call. Throws a `UsageError` that lists every mistake.
 */
export async function loadConfig(options: { cwd?: string; config?: string } = {}): Promise<Project> {
  const cwd = resolve(options.cwd ?? ".");
  return projectOf(await findConfig(cwd, options.config), cwd);
}
