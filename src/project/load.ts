import { basename } from "node:path";
import { mistakesError } from "../config/mistakes.js";
import type { Project } from "../config/project.js";
import type { Declarations, Mistake } from "../contract/declarations.js";
import { labelOf } from "../contract/document.js";
import { noSuchColumn } from "../contract/infer/overrides.js";
import { parentsOf } from "../dataset/dataset.js";
import { datasetInputs } from "../dataset/files.js";
import type { DatasetRun } from "../dataset/steps.js";
import { UsageError } from "../findings/errors.js";
import { nearest } from "../findings/nearest.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import { listed, quoted } from "../findings/words.js";
import { DISK, treeOf } from "../input/file-tree.js";
import { syntaxMistakes } from "../rules/declared.js";
import type { Wording } from "../rules/structure.js";
import { contractFile, missingContract, storedContract, type Stored } from "./store.js";

export interface LoadOptions {
  /** Read no data. */
  contractsOnly?: boolean;
  maxExamples?: number;
  /** Ignore the contracts on disk: wholly, or for the columns named. */
  reset?: boolean | readonly string[];
  /** Narrow the terms that are wider than the data needs: all, or those of the columns named. */
  tighten?: boolean | readonly string[];
}

/** A dataset of the project, with its contract's file. */
export interface ProjectRun extends DatasetRun {
  stored: Stored | undefined;
}

export function selectDatasets(project: Project, names: readonly string[] = []): Declarations[] {
  const known = project.datasets.map(({ name }) => name);
  for (const name of names.filter((each) => !known.includes(each))) {
    const near = nearest(name, known);
    const hint =
      near === undefined ? `It has ${listed(known.map(quoted), 12) || "none"}.` : `Did you mean ${quoted(near)}?`;
    throw new UsageError(`${basename(project.configPath)} has no dataset ${quoted(name)}.`, hint);
  }
  return project.datasets.filter(({ name }) => names.length === 0 || names.includes(name));
}

export function wordingOf(project: Project, dataset: string, maxExamples: number = DEFAULT_EXAMPLES): Wording {
  // At least one, since choosing between formats (dd/MM or MM/dd) needs the first cell of each cell class.
  return { examples: Math.max(1, maxExamples), place: `${dataset} in ${basename(project.configPath)}` };
}

async function loadDataset(project: Project, declarations: Declarations, options: LoadOptions): Promise<ProjectRun> {
  const { name } = declarations;
  const stored = storedContract(project, name);
  const run: ProjectRun = {
    ...wordingOf(project, name, options.maxExamples),
    declarations,
    stored,
    previous: options.reset === true ? undefined : stored?.contract,
    reset: typeof options.reset === "object" ? options.reset : undefined,
    inputs: [],
    findings: [],
    mistakes: await syntaxMistakes(declarations),
  };
  if (stored?.problem && options.reset !== true) return { ...run, findings: [findingOf(stored.problem, name)] };
  if (options.contractsOnly)
    return stored ? run : { ...run, findings: [missingContract(name, contractFile(project, name))] };
  const tree = treeOf(project);
  const remedy = tree === DISK ? "fetch the data" : "stage the data with `git add`";
  const hint = `Correct the path of ${run.place}, which is relative to that file, or ${remedy}.`;
  const { inputs, missing } = await datasetInputs(project.root, declarations, hint, tree);
  return missing.length > 0 ? { ...run, findings: missing.map((error) => findingOf(error, name)) } : { ...run, inputs };
}

/**
 * Loads the contracts and finds the files of `selected`, and of the datasets that they refer to, which are read only
 * for their keys. The dataset named by `except` is left out.
 */
export async function loadDatasets(
  project: Project,
  selected: readonly Declarations[],
  options: LoadOptions & { except?: string },
): Promise<ProjectRun[]> {
  const names = [...selected.map(({ name }) => name), ...parentsOf(selected)];
  const keys = [...project.datasets, ...selected].flatMap(({ foreignKeys = [] }) => foreignKeys);
  const references = keys.map((key) => key.references);
  const runs: ProjectRun[] = [];
  for (const declarations of project.datasets.filter(({ name }) => names.includes(name) && name !== options.except)) {
    const referenced = references.filter(({ dataset }) => dataset === declarations.name).map(({ columns }) => columns);
    const run = await loadDataset(project, declarations, options);
    const parentOnly = !selected.includes(declarations);
    runs.push({ ...run, referenced, parentOnly, tighten: parentOnly ? undefined : options.tighten });
  }
  return runs;
}

function referenceMistakes({ name, foreignKeys = [] }: Declarations, runs: readonly DatasetRun[]): Mistake[] {
  return foreignKeys.flatMap(({ references }, at) => {
    const parent = runs.find(({ declarations }) => declarations.name === references.dataset);
    const names = parent?.draft?.contract.columns.map(labelOf);
    const path = ["datasets", name, "foreignKeys", at, "references", "columns"];
    return references.columns.flatMap((column) =>
      !names || names.includes(column) ? [] : [{ path, message: noSuchColumn(column, names, "name") }],
    );
  });
}

/** Throws one error for all the declarations that the drafts have shown to be wrong. */
export function refuseMistakes(project: Project, runs: readonly DatasetRun[], selected: readonly Declarations[]): void {
  const all = [
    ...runs.flatMap(({ declarations, mistakes = [] }) =>
      mistakes.map(({ path, message }) => ({ path: ["datasets", declarations.name, ...path], message })),
    ),
    ...selected.flatMap((declarations) => referenceMistakes(declarations, runs)),
  ];
  if (all.length > 0) throw mistakesError(basename(project.configPath), all);
}
