import { readFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { nearestConfig } from "../../config/find.js";
import { projectOf } from "../../config/load.js";
import type { Project } from "../../config/project.js";
import type { Progress } from "../../dataset/files.js";
import { UsageError } from "../../findings/errors.js";
import { PACKAGE_ROOT } from "../../findings/version.js";
import { quoted } from "../../findings/words.js";
import { writeAtomically } from "../../input/write.js";
import { applyPlans } from "../../project/apply.js";
import type { Guarded } from "../../project/guarded.js";
import type { DatasetPlan } from "../../project/plan.js";
import { removeAbandonedFiles } from "../../project/temporary.js";
import { planGeneration } from "../generate.js";
import {
  declarable,
  LAST_COMMIT,
  noDataError,
  withoutTrippedGuards,
  withReadableFiles,
  type Adoption,
} from "./adoption.js";
import { coverEntries } from "./cover.js";
import { newDatasets, type NewDataset } from "./datasets.js";
import { discover } from "./discover.js";
import { previewTables, type Preview, type Skipped } from "./preview.js";

const CONFIG_NAME = "flat.config.ts";
const TEMPLATE = new URL("templates/flat.config.ts.txt", PACKAGE_ROOT);
const WIDTH = 120;

interface InitOptions {
  cwd?: string;
  paths?: readonly string[];
  /** Declare nothing but the paths. */
  bare?: boolean;
  progress?: Progress;
}

/** A project as it would be written. */
interface Trial extends Adoption {
  text: string;
  project: Project;
  plans: DatasetPlan[];
  guarded: Guarded[];
}

function optionText(option: string, value: string | readonly string[], indent: string): string {
  const line = `${indent}${option}: ${typeof value === "string" ? quoted(value) : `[${value.map(quoted).join(", ")}]`},\n`;
  if (typeof value === "string" || line.length <= WIDTH) return line;
  return `${indent}${option}: [\n${value.map((each) => `${indent}  ${quoted(each)},\n`).join("")}${indent}],\n`;
}

const GUARDS_FOR_ALL = `  defaults: {
    guards: true, // changed data is held against its earlier version in Git: lost rows, blanked columns and the like
  },
`;

function topOptionsText(cover: readonly string[], guardsAll: boolean): string {
  const why = "  // A table here that is in no dataset fails the check. `flat add PATH` puts it under contract.\n";
  const whyNot = cover.some((entry) => entry.startsWith("!")) ? "  // The files after a `!` could not be read.\n" : "";
  return `  schemaStyle: "compact",
${cover.length > 0 ? why + whyNot + optionText("cover", cover, "  ") : ""}${guardsAll ? GUARDS_FOR_ALL : ""}`;
}

function configText(datasets: readonly NewDataset[], topOptions: string): string {
  const entries = datasets.map(({ name, path, part }) => {
    const options = Object.entries({ path, ...part }).map(([option, value]) => optionText(option, value, "      "));
    return `    ${/^[A-Za-z_]\w*$/.test(name) ? name : quoted(name)}: {\n${options.join("")}    },`;
  });
  // One pass, and a function, so that nothing in a path is read as a placeholder or a replacement pattern.
  return readFileSync(TEMPLATE, "utf8").replace(/\{\{(options|datasets)\}\}/g, (_, part) =>
    part === "options" ? topOptions : entries.join("\n"),
  );
}

async function protectedConfig(
  path: string,
  datasets: readonly NewDataset[],
  skipped: readonly Skipped[],
  unguarded: readonly string[],
  progress: Progress | undefined,
): Promise<Pick<Trial, "text" | "declared" | "cover" | "guardsAll">> {
  const [{ editedText }, { suggestDeclarations }, { editsFor }] = await Promise.all([
    import("../../config/edit/edit-config.js"),
    import("../suggest/suggester.js"),
    import("../suggest/edits.js"),
  ]);
  const root = dirname(path);
  const cover = await coverEntries(root, datasets, {
    all: datasets,
    unreadable: new Set(skipped.map(({ file }) => file)),
  });
  const guardsAll = unguarded.length === 0;
  const file = { path, text: configText(datasets, topOptionsText(cover, guardsAll)) };
  const suggestions = await suggestDeclarations(root, (await projectOf(file, root)).datasets, {
    sureOnly: true,
    progress,
  });
  const declared = declarable(suggestions, unguarded);
  const { text, manual } = await editedText(file, declared.flatMap(editsFor));
  if (manual) throw new Error(`The new config could not be written, because ${manual.why}.`);
  return { text, declared, cover, guardsAll };
}

async function tryOut(
  root: string,
  { tables, skipped: unreadable }: { tables: Preview[]; skipped: Skipped[] },
  unguarded: readonly string[],
  options: InitOptions,
): Promise<Trial> {
  const configPath = join(root, CONFIG_NAME);
  const { datasets, notes, skipped } = await newDatasets(root, tables, unreadable);
  const config = options.bare
    ? { text: configText(datasets, ""), declared: [], cover: [] }
    : await protectedConfig(configPath, datasets, skipped, unguarded, options.progress);
  const project = await projectOf({ path: configPath, text: config.text }, root);
  return {
    configPath,
    datasets,
    skipped,
    notes,
    project,
    ...config,
    ...(await planGeneration(project, {}, options.progress, [LAST_COMMIT])),
  };
}

/** The config above `root` that commands there have used so far. Throws if `root` has its own. */
async function outerConfig(root: string): Promise<string | undefined> {
  const existing = await nearestConfig(root);
  if (existing === undefined || dirname(existing) !== root) return existing;
  throw new UsageError(
    `${basename(existing)} already holds a config, and init never overwrites.`,
    "Run `flat add PATH` for more files, or `flat suggest` for more rules.",
  );
}

/**
 * Finds the data files, and writes the first contracts and `flat.config.ts` into `cwd`. Nothing is written until all
 * the data is read, and the config comes last, so a run that was interrupted can be run again.
 */
export async function initProject(options: InitOptions = {}): Promise<Adoption & { project: Project }> {
  const { cwd = ".", paths = [], bare = false } = options;
  const root = resolve(cwd);
  const outer = await outerConfig(root);
  const discovery = await discover(root, paths);
  const previews = await previewTables(root, discovery.found, bare);
  if (previews.tables.length === 0) throw noDataError(previews.skipped, "init", paths.length > 0);
  const { text, plans, ...adoption } = await withReadableFiles(previews, (tables, skipped) =>
    withoutTrippedGuards((unguarded) => tryOut(root, { tables, skipped }, unguarded, options)),
  );

  // Reading can take minutes, in which a config may have appeared.
  await outerConfig(root);
  await applyPlans(adoption.project, plans);
  writeAtomically(root, CONFIG_NAME, text);
  await removeAbandonedFiles([root]);

  const notes = [...discovery.notes, ...adoption.notes];
  if (outer !== undefined)
    notes.push(`Commands run in this folder now use the new config, not ${relative(root, outer)}.`);
  return { ...adoption, notes, report: { ...adoption.report, written: [CONFIG_NAME, ...adoption.report.written] } };
}
