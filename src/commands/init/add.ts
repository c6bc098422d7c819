import { basename, posix, resolve } from "node:path";
import { editConfig, editedText, manualEditText } from "../../config/edit/edit-config.js";
import type { ConfigEdit } from "../../config/edit/edit.js";
import { findConfig } from "../../config/find.js";
import { declarationsFor, projectOf } from "../../config/load.js";
import type { Project } from "../../config/project.js";
import { pathFrom, type Progress } from "../../dataset/files.js";
import { UsageError } from "../../findings/errors.js";
import { reportOf } from "../../findings/finding.js";
import { listed, plural } from "../../findings/words.js";
import { applyPlans } from "../../project/apply.js";
import type { KnownDataset } from "../../project/coverage/lookalike.js";
import { exclusionTest } from "../../project/coverage/strays.js";
import { knownDatasets } from "../../project/coverage/uncovered.js";
import type { Guarded } from "../../project/guarded.js";
import type { DatasetPlan } from "../../project/plan.js";
import { storedContract } from "../../project/store.js";
import { planGeneration } from "../generate.js";
import { editsFor } from "../suggest/edits.js";
import { suggestDeclarations } from "../suggest/suggester.js";
import type { Suggestion } from "../suggest/suggestion.js";
import {
  coverEdits,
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
import { joinDatasets, partsLeftOut } from "./joining.js";
import { previewTables, type Preview, type Skipped } from "./preview.js";

interface AddOptions {
  /** The folder that `paths` start from. */
  cwd: string;
  paths: readonly string[];
  /** Declare nothing but the paths. */
  bare?: boolean;
  progress?: Progress;
}

/** The project as it would be after `edits`. */
interface Trial extends Adoption {
  edits: ConfigEdit[];
  project: Project;
  plans: DatasetPlan[];
  guarded: Guarded[];
}

function manualEditError({ configPath }: Project, manual: Parameters<typeof manualEditText>[1]): UsageError {
  return new UsageError(manualEditText(basename(configPath), manual).trimEnd(), "Then run `flat generate`.");
}

async function sureSuggestions(
  project: Project,
  added: readonly NewDataset[],
  progress?: Progress,
): Promise<Suggestion[]> {
  const { root, configPath } = project;
  const paths = Object.fromEntries(added.map(({ name, path, part }) => [name, { path, ...part }]));
  const fresh = await declarationsFor(await findConfig(root, configPath), paths);
  return suggestDeclarations(root, [...project.datasets, ...fresh], {
    only: added.map(({ name }) => name),
    sureOnly: true,
    contractOf: (name) => storedContract(project, name)?.contract,
    progress,
  });
}

async function tryOut(
  before: Project,
  known: readonly KnownDataset[],
  { tables, skipped: unreadable }: { tables: Preview[]; skipped: Skipped[] },
  unguarded: readonly string[],
  { bare, progress }: AddOptions,
): Promise<Trial> {
  const { root, configPath } = before;
  const { joinings, rest } = await joinDatasets(before, known, tables);
  const {
    datasets: added,
    notes,
    skipped,
  } = await newDatasets(
    root,
    rest,
    unreadable,
    known.map(({ name }) => name),
  );
  const grown = joinings.map(({ name, files, entries }) => ({
    name,
    files,
    path: entries,
    part: known.find((each) => each.name === name)!.part,
    folder: posix.dirname(files[0]!),
  }));
  const datasets = [...grown, ...added];
  const request = {
    all: [...known, ...datasets],
    unreadable: new Set(skipped.map(({ file }) => file)),
    existing: before.cover,
  };
  const cover = bare || !before.cover?.length ? [] : await coverEntries(root, datasets, request);
  const declared =
    bare || added.length === 0 ? [] : declarable(await sureSuggestions(before, added, progress), unguarded);
  const edits: ConfigEdit[] = [
    ...joinings.flatMap(({ name, entries }) =>
      entries.map((value): ConfigEdit => ({ kind: "append", at: { dataset: name }, option: "path", value })),
    ),
    ...added.map(({ name, path, part }): ConfigEdit => ({ kind: "dataset", name, value: { path, ...part } })),
    ...declared.flatMap(editsFor),
    ...coverEdits(cover),
  ];
  const { text, manual } = await editedText(await findConfig(root, configPath), edits);
  if (manual) throw manualEditError(before, manual);
  const project = await projectOf({ path: configPath, text }, root);
  const generation = await planGeneration(project, { datasets: datasets.map(({ name }) => name) }, progress, [
    LAST_COMMIT,
  ]);
  for (const { name, files } of joinings)
    notes.push(
      `${listed(files, 2)} ${files.length === 1 ? "has" : "have"} the header of ${name}, and joined that dataset.`,
    );
  return { configPath, datasets, declared, cover, skipped, notes, edits, project, ...generation };
}

/** With nothing to add, it still writes the contracts that an interrupted run left unwritten. */
async function finishAdding(project: Project, owners: readonly KnownDataset[], progress?: Progress): Promise<Adoption> {
  const unwritten = owners.filter(({ name }) => !storedContract(project, name)).map(({ name }) => name);
  const nothing = { report: { ...reportOf([], []), written: [], deleted: [] }, plans: [] };
  const { report, plans } =
    unwritten.length > 0 ? await planGeneration(project, { datasets: unwritten }, progress) : nothing;
  await applyPlans(project, plans);
  return { configPath: project.configPath, datasets: [], declared: [], cover: [], skipped: [], notes: [], report };
}

/** Does `init`'s work for more files. It edits the config, and writes the contracts of the datasets that it touches. */
export async function addFiles(project: Project, options: AddOptions): Promise<Adoption> {
  const { root, configPath } = project;
  const paths = options.paths.map((path) => pathFrom(root, resolve(options.cwd, path)) || ".");
  const [discovery, known] = [await discover(root, paths), await knownDatasets(project)];
  const owners = new Map(known.flatMap((dataset) => dataset.files.map((file) => [file, dataset] as const)));
  const owned = discovery.found.filter(({ file }) => owners.has(file));
  const ownersMet = [...new Set(owned.map(({ file }) => owners.get(file)!))];
  const subject = owned.length === 1 ? `${owned[0]!.file} is` : `${plural(owned.length, "file")} are`;
  const notes = owned.length > 0 ? [`${subject} already in ${listed(ownersMet.map(({ name }) => name))}.`] : [];

  // Naming a folder does not take back what `cover` excludes.
  const isExcluded = await exclusionTest(project);
  const loose = discovery.found.filter(({ file }) => !owners.has(file));
  const wanted = loose.filter(({ file, named }) => named || !isExcluded(file));
  const previews = await previewTables(root, wanted.length + owned.length > 0 ? wanted : loose, options.bare ?? false);
  const inside = await partsLeftOut(project, known, owned, options.bare ?? false);
  previews.tables.push(...inside.tables);
  previews.skipped.push(...inside.skipped);
  if (previews.tables.length === 0) {
    if (owned.length === 0 || previews.skipped.length > 0) throw noDataError(previews.skipped, "add", true);
    return { ...(await finishAdding(project, ownersMet, options.progress)), notes };
  }
  const trial = await withReadableFiles(previews, (tables, skipped) =>
    withoutTrippedGuards((unguarded) => tryOut(project, known, { tables, skipped }, unguarded, options)),
  );
  const { manual } = await editConfig(configPath, trial.edits, options.cwd);
  if (manual) throw manualEditError(project, manual);
  await applyPlans(trial.project, trial.plans);
  const report = { ...trial.report, written: [basename(configPath), ...trial.report.written] };
  return { ...trial, report, notes: [...discovery.notes, ...notes, ...trial.notes] };
}
