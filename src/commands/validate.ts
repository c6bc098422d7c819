import { resolve } from "node:path";
import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { UsageError } from "../findings/errors.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import { quoted, shellWord } from "../findings/words.js";
import type { Limits } from "../dataset/source-check.js";
import { validateSources, type Validation } from "../dataset/validate.js";
import { selectDatasets, withDatasets, wordingOf } from "../project/load.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { Pool } from "../dataset/threads/pool.js";
import { parentsOf } from "../dataset/cache/open-caches.js";
import { refuseOverwrite, writeRejects } from "./rejects.js";
import { sizeOf, type Progress } from "../dataset/files.js";
import { contractFile, storedContract } from "../project/store.js";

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
  const pool = new Pool({ jobs: settings.jobs });
  let rejected: number | undefined;
  const { findings, rows } = await withRereadable(found, (inputs) => {
    progress?.expect(sizeOf(inputs));
    pool.expect(sizeOf(inputs));
    return validateSources({
      runner: pool,
      contract,
      inputs,
      examples: Math.max(1, maxExamples),
      place: context.place ?? `${contract.dataset} in the config`,
      limits,
      parents: context.parents,
      onBytes: progress?.advance,
      afterwards: async (surveys, parents, faults) => {
        if (settings.rejects === undefined) return;
        const search = {
          contract,
          inputs: faults.some(({ level }) => level === "error") ? inputs : [],
          surveys,
          parents,
          limits,
        };
        rejected = await writeRejects(settings.cwd, settings.rejects, search);
      },
    });
  }).finally(() => pool.close());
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
  return withDatasets(project, { ...settings, cache: false }, { wanted, children: [child] }, (read, parents) => {
    const findings = [...read.values()].flatMap((parent) => (parent.draft ? [] : parent.findings));
    const context = {
      file: stored.file,
      place: wordingOf(project, dataset).place,
      parents,
      findings,
      inputs: [project.configPath, resolve(project.root, stored.file)],
    };
    return validateAgainst(stored.contract!, { ...settings, maxRecordBytes, maxColumns }, context);
  });
}
