import { readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { nearestConfig } from "../../config/find.js";
import { Pool } from "../../dataset/threads/pool.js";
import { UsageError, type SettlingOptions } from "../../findings/errors.js";
import { explainFileErrors } from "../../findings/file-errors.js";
import { PACKAGE_ROOT } from "../../findings/version.js";
import { compareText, listed, plural, quoted } from "../../findings/words.js";
import { fileInput } from "../../input/input.js";
import { surePrimaryKey } from "../suggest/primary-key.js";
import { discover } from "./discover.js";
import { type Group, groupTables } from "./group.js";
import { datasetNames } from "./naming.js";
import { previewTable, type Preview, type Skipped } from "./preview.js";
import { readingOptions } from "../suggest/reading-options.js";

const TEMPLATE = new URL("templates/flat.config.ts.txt", PACKAGE_ROOT);
const GUARDS = `  // Guards hold changed data against its earlier version in Git, and fail on lost rows, blanked columns and the like.
  defaults: { guards: true },
`;

interface ScaffoldOptions {
  cwd?: string;
  paths?: readonly string[];
  /** Declare nothing but the paths. */
  bare?: boolean;
}

interface ScaffoldedDataset {
  name: string;
  /** As the config has it. */
  path: string | string[];
  files: string[];
  /** How the files must be read. */
  options: SettlingOptions;
  primaryKey?: string[];
}

interface Scaffold {
  /** Absolute. Every other path is relative to its folder. */
  configPath: string;
  /** Sorted by name. */
  datasets: ScaffoldedDataset[];
  /** Each reason is a sentence that names its file. */
  skipped: Skipped[];
  notes: string[];
}

function entryText({ name, path, options, primaryKey }: ScaffoldedDataset): string {
  const key = /^[A-Za-z_]\w*$/.test(name) ? name : quoted(name);
  const items = [path].flat().map((file): string => `        ${quoted(file)},\n`);
  const value = typeof path === "string" ? quoted(path) : `[\n${items.join("")}      ]`;
  const lines = Object.entries(options).map(([option, setting]) => `      ${option}: ${JSON.stringify(setting)},\n`);
  if (primaryKey) lines.push(`      primaryKey: ${JSON.stringify(primaryKey)},\n`);
  return `    ${key}: {\n      path: ${value},\n${lines.join("")}    },`;
}

function writeConfig(configPath: string, datasets: ScaffoldedDataset[], bare: boolean): void {
  // A function, so that a `$` in a path is not read as a replacement pattern.
  const text = readFileSync(TEMPLATE, "utf8")
    .replace("{{defaults}}", bare ? "" : GUARDS)
    .replace("{{datasets}}", (): string => datasets.map(entryText).join("\n"));
  const hint = "Check that the folder is writable and has no such file.";
  explainFileErrors(`create ${configPath}`, hint, () => writeFileSync(configPath, text, { flag: "wx" }));
}

function groupNotes(name: string, { tables, path }: Group): string[] {
  const notes: string[] = [];
  const layouts = new Set(tables.map(({ columns }): string => JSON.stringify(columns)));
  if (layouts.size > 1) {
    const all = new Set(tables.flatMap(({ columns, hasHeader }): string[] => (hasHeader ? columns : [])));
    const sets = tables.map(({ columns }): Set<string> => new Set(columns));
    const partial = [...all].filter((column): boolean => sets.some((set): boolean => !set.has(column)));
    const detail = partial.length > 0 ? `not every file has ${listed(partial.map(quoted))}` : "in number or order";
    notes.push(
      `The columns of the ${plural(tables.length, "file")} of ${name} differ: ${detail}. ` +
        "One contract covers them all; if they are different tables, split the dataset in flat.config.ts.",
    );
  }
  if (Array.isArray(path)) {
    notes.push(`${name} lists its files one by one, since a glob would match other files too. Add new ones by hand.`);
  }
  return notes;
}

async function declareOptionsAndKeys(root: string, datasets: readonly ScaffoldedDataset[]): Promise<void> {
  const pool = new Pool(undefined);
  try {
    for (const dataset of datasets) {
      const { name, path, files } = dataset;
      const inputs = files.map((file) => fileInput(resolve(root, file), file));
      const { options, draft } = await readingOptions(root, { name, path }, inputs, { pool });
      dataset.options = options;
      dataset.primaryKey = draft && (await surePrimaryKey(draft, inputs, { name, path, ...options }));
    }
  } finally {
    pool.close();
  }
}

function optionNotes({ name, options }: ScaffoldedDataset): string[] {
  const lines = Object.entries(options).map(([option, value]) => `${option}: ${JSON.stringify(value)}`);
  return lines.length > 0 ? [`${name} is read with ${listed(lines, lines.length)}. Check that in flat.config.ts.`] : [];
}

function noDataError(skipped: Skipped[], named: boolean): UsageError {
  if (skipped.length > 0) {
    const reasons = skipped.map(({ reason }): string => `\n  ${reason}`).join("");
    return new UsageError(`No data file could be read:${reasons}`, "Repair a file, or name another: flat init PATH");
  }
  return new UsageError(
    `No data files found${named ? " there" : ""}: no .csv, .tsv, .tab or .psv file that .gitignore lets through.`,
    "Add one, or name the files, whatever their extension: flat init PATH",
  );
}

/** Finds the data files and writes `flat.config.ts` into `cwd`. It writes no contract and overwrites nothing. */
export async function scaffold(options: ScaffoldOptions = {}): Promise<Scaffold> {
  const { cwd = ".", paths = [], bare = false } = options;
  const root = resolve(cwd);
  const existing = await nearestConfig(root);
  if (existing !== undefined && dirname(existing) === root) {
    throw new UsageError(
      `${basename(existing)} already holds a config, and init never overwrites.`,
      "Add datasets to it by hand, then run `flat generate`.",
    );
  }

  const { candidates, notes } = await discover(root, paths);
  const tables: Preview[] = [];
  const skipped: Skipped[] = [];
  for (const candidate of candidates) {
    const result = await previewTable(root, candidate, bare);
    if (result && "reason" in result) skipped.push(result);
    else if (result) tables.push(result);
  }
  if (tables.length === 0) throw noDataError(skipped, paths.length > 0);

  const groups = await groupTables(root, tables, new Set(skipped.map(({ file }): string => file)));
  const names = datasetNames(groups.map(({ outline }): string => outline));
  const datasets = groups.map((group, index): ScaffoldedDataset => {
    const name = names[index]!;
    notes.push(...groupNotes(name, group));
    return { name, path: group.path, files: group.tables.map(({ file }): string => file), options: {} };
  });
  datasets.sort((a, b): number => compareText(a.name, b.name));
  if (!bare) await declareOptionsAndKeys(root, datasets);
  notes.push(...datasets.flatMap(optionNotes));
  if (existing !== undefined) {
    notes.push(`Commands run in this folder now use the new config, not ${relative(root, existing)}.`);
  }

  const configPath = join(root, "flat.config.ts");
  writeConfig(configPath, datasets, bare);
  return { configPath, datasets, skipped, notes };
}
