import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Project } from "../config/project.js";
import { asList, type Contract } from "../contract/document.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { parentsOf } from "../dataset/dataset.js";
import { withMembers, type Progress } from "../dataset/files.js";
import type { Limits } from "../dataset/source-check.js";
import { checkRows, draft, parentKeysIn, scan } from "../dataset/steps.js";
import { Pool } from "../dataset/threads/pool.js";
import { validateInputs, type Validation } from "../dataset/validate.js";
import { UsageError } from "../findings/errors.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import { quoted, shellWord } from "../findings/words.js";
import { loadDatasets, refuseMistakes, selectDatasets, wordingOf } from "../project/load.js";
import { contractFile, storedContract } from "../project/store.js";
import type { RunSettings } from "./settings.js";

export interface ValidateSettings extends FileArguments, Limits, RunSettings {
  failOn?: "error" | "warning";
  /** Where to write the rows that fail, as JSON Lines. */
  rejects?: string;
  progress?: Progress;
}

interface Context extends Partial<Pick<Validation, "place" | "parents">> {
  /** The contract's file. */
  file?: string;
  findings?: Finding[];
  /** The config and the contract, which `rejects` must not overwrite. */
  inputs?: string[];
}

/** Throws if the output would overwrite a file that the command reads. */
function refuseOverwrite(cwd: string, output: string, inputs: readonly string[]): void {
  const identity = (path: string): string | undefined => {
    const stats = statSync(resolve(cwd, path), { throwIfNoEntry: false, bigint: true });
    return stats && `${stats.dev}:${stats.ino}`;
  };
  const target = identity(output);
  if (target && inputs.some((input) => identity(input) === target)) {
    throw new UsageError(`${output} is one of this command's inputs, and would be overwritten.`, "Name another file.");
  }
}

/** Checks files against a contract, with no need for a project. */
export async function validateAgainst(
  contract: Contract,
  settings: ValidateSettings,
  context: Context = {},
): Promise<Report> {
  const { cwd, maxExamples = DEFAULT_EXAMPLES, maxRecordBytes, maxColumns, progress } = settings;
  const { place = `${contract.dataset} in the config`, parents } = context;
  const { inputs: found, missing } = await inputsOfArguments(settings);
  const rejects = settings.rejects === undefined ? undefined : { cwd, file: settings.rejects };
  if (rejects)
    refuseOverwrite(cwd, rejects.file, [...found.flatMap(({ path }) => path ?? []), ...(context.inputs ?? [])]);
  const limits = { maxRecordBytes, maxColumns };
  const pool = new Pool(settings.jobs);
  const validation = { contract, limits, pool, progress, examples: Math.max(1, maxExamples), place, parents, rejects };
  const validated = withRereadable(found, async (files) => {
    const inputs = await withMembers(files, asList(contract.source.member ?? [])[0] ?? undefined);
    return validateInputs({ ...validation, inputs });
  });
  const { findings, rows, rejected } = await validated.finally(() => pool.close());
  const path = settings.paths.map((given) => (given === "-" ? "stdin" : given)).join(", ");
  const summary = { name: contract.dataset, path, contract: context.file, rejected, rows };
  const notFound = missing.map((error) => findingOf(error, contract.dataset));
  return reportOf([...notFound, ...findings, ...(context.findings ?? [])], [summary], settings);
}

/** Checks files against a dataset's contract, and their foreign keys against the project's own data. */
export async function validateDataset(project: Project, dataset: string, settings: ValidateSettings): Promise<Report> {
  const [declarations] = selectDatasets(project, [dataset]);
  const stored = storedContract(project, dataset);
  const hint = `Run \`flat generate ${shellWord(dataset)}\` first.`;
  if (!stored) throw new UsageError(`There is no contract at ${contractFile(project, dataset)}.`, hint);
  if (stored.problem) throw stored.problem;
  // The contract's foreign keys apply, even if the config declares others.
  const child = { ...declarations!, foreignKeys: stored.contract!.foreign_keys ?? [] };
  const removed = parentsOf([child]).find((parent) => !project.datasets.some(({ name }) => name === parent));
  if (removed !== undefined) {
    const message = `${stored.file} refers to the dataset ${quoted(removed)}, which the config no longer has.`;
    throw new UsageError(message, "Run `flat generate`.");
  }
  const { maxRecordBytes = declarations!.maxRecordBytes, maxColumns = declarations!.maxColumns } = settings;
  // The parents are read for their keys, which the cache does not hold.
  const parents = await loadDatasets(project, [child], { ...settings, except: dataset });
  const context = { pool: new Pool(settings.jobs), progress: settings.progress };
  try {
    for (const run of parents) {
      await scan(run, context);
      draft(run);
      await checkRows(run, context);
    }
    refuseMistakes(project, parents, [child]);
    const withLimits = { ...settings, maxRecordBytes, maxColumns };
    return await validateAgainst(stored.contract!, withLimits, {
      file: stored.file,
      place: wordingOf(project, dataset).place,
      parents: parentKeysIn(parents),
      findings: parents.flatMap((run) => (run.draft ? [] : run.findings)),
      inputs: [project.configPath, resolve(project.root, stored.file)],
    });
  } finally {
    context.pool.close();
    for (const { checker } of parents) checker?.close();
  }
}
