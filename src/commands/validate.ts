import { resolve } from "node:path";
import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { parentsOf } from "../dataset/dataset.js";
import type { Progress } from "../dataset/files.js";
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
import { refuseOverwrite, writeRejects } from "./rejects.js";

export interface ValidateSettings extends FileArguments, Limits {
  failOn?: "error" | "warning";
  maxExamples?: number;
  jobs?: number;
  /** Where to write the rows that fail, as JSON Lines. */
  rejects?: string;
  progress?: Progress;
}

type Context = Partial<Pick<Validation, "place" | "parents">> & {
  file?: string;
  findings?: Finding[];
  inputs?: string[];
};

/** Holds files against a contract that needs no project. */
export async function validateAgainst(
  contract: Contract,
  settings: ValidateSettings,
  context: Context = {},
): Promise<Report> {
  const { maxExamples = DEFAULT_EXAMPLES, maxRecordBytes, maxColumns, progress } = settings;
  const { inputs: found, missing } = await inputsOfArguments(settings);
  if (settings.rejects !== undefined)
    refuseOverwrite(settings.cwd, settings.rejects, [
      ...found.flatMap(({ path }) => path ?? []),
      ...(context.inputs ?? []),
    ]);
  const limits = { maxRecordBytes, maxColumns };
  const pool = new Pool(settings.jobs);
  let rejected: number | undefined;
  const { findings, rows } = await withRereadable(found, (inputs) =>
    validateInputs({
      ...{ contract, inputs, limits, pool, progress },
      examples: Math.max(1, maxExamples),
      place: context.place ?? `${contract.dataset} in the config`,
      parents: context.parents,
      afterwards: async (files, parents, violations) => {
        if (settings.rejects === undefined) return;
        const failing = violations.some(({ level }) => level === "error") ? inputs : [];
        rejected = await writeRejects(settings.cwd, settings.rejects, {
          contract,
          inputs: failing,
          files,
          parents,
          limits,
        });
      },
    }),
  ).finally(() => pool.close());
  const summary = {
    name: contract.dataset,
    path: settings.paths.map((path) => (path === "-" ? "stdin" : path)).join(", "),
    contract: context.file,
    rejected,
    rows,
  };
  return reportOf(
    [...missing.map((error) => findingOf(error, contract.dataset)), ...findings, ...(context.findings ?? [])],
    [summary],
    settings,
  );
}

/** Holds files against a dataset's contract, and their foreign keys against the project's own data. */
export async function validateDataset(project: Project, dataset: string, settings: ValidateSettings): Promise<Report> {
  const [declarations] = selectDatasets(project, [dataset]);
  const stored = storedContract(project, dataset);
  if (!stored) {
    throw new UsageError(
      `There is no contract at ${contractFile(project, dataset)}.`,
      `Run \`flat generate ${shellWord(dataset)}\` first.`,
    );
  }
  if (stored.problem) throw stored.problem;
  // The contract's keys are the ones in force, even where the config has moved on.
  const known = (name: string): boolean => project.datasets.some((each) => each.name === name);
  const child = { ...declarations!, foreignKeys: stored.contract!.foreign_keys ?? [] };
  const stray = parentsOf([child]).find((name) => !known(name));
  if (stray !== undefined) {
    throw new UsageError(
      `${stored.file} refers to the dataset ${quoted(stray)}, which the config no longer has.`,
      "Run `flat generate`.",
    );
  }
  const wanted = parentsOf([child]).filter((name) => name !== dataset);
  const { maxRecordBytes = declarations!.maxRecordBytes, maxColumns = declarations!.maxColumns } = settings;
  // The parents are read for their keys, which the cache does not hold.
  const parents = await loadDatasets(project, wanted, [child], settings);
  const context = { pool: new Pool(settings.jobs), progress: settings.progress };
  try {
    for (const run of parents) {
      await scan(run, context);
      draft(run);
      await checkRows(run, context);
    }
    refuseMistakes(project, parents, [child]);
    return await validateAgainst(
      stored.contract!,
      { ...settings, maxRecordBytes, maxColumns },
      {
        file: stored.file,
        place: wordingOf(project, dataset).place,
        parents: parentKeysIn(parents),
        findings: parents.flatMap((run) => (run.draft ? [] : run.findings)),
        inputs: [project.configPath, resolve(project.root, stored.file)],
      },
    );
  } finally {
    context.pool.close();
    for (const { checker } of parents) checker?.close();
  }
}
