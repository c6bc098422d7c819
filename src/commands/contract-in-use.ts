// The contract that `validate` and `convert` hold files against: one in a file, or a dataset's.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Project } from "../config/project.js";
import type { Declarations } from "../contract/declarations.js";
import { asList, type Contract } from "../contract/document.js";
import type { FileArguments } from "../dataset/arguments.js";
import { parentsOf } from "../dataset/dataset.js";
import { findInputs, type Progress } from "../dataset/files.js";
import type { Limits } from "../dataset/source-check.js";
import { checkRows, draft, parentKeysIn, scan } from "../dataset/steps.js";
import { Pool } from "../dataset/threads/pool.js";
import { UsageError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import type { Finding } from "../findings/finding.js";
import { quoted, shellWord } from "../findings/words.js";
import type { Input } from "../input/input.js";
import { loadDatasets, refuseMistakes, selectDatasets, wordingOf } from "../project/load.js";
import { contractFile, readStored, storedContract } from "../project/store.js";
import type { ParentKeys } from "../rules/rule.js";
import type { RunSettings } from "./settings.js";

export interface ContractInUse {
  contract: Contract;
  /** The contract's file. */
  file?: string;
  /** Where its rules are declared, as a hint words it. */
  place?: string;
  /** Those of the flags, or else of the config. */
  limits?: Limits;
  parents?: ParentKeys;
  /** Why a dataset that it refers to could not be read. */
  findings?: Finding[];
  /** The config, the contract and the project's data, which `rejects` must not overwrite. */
  protectedFiles?: string[];
}

/** Throws if `rejects` would overwrite a file that the command reads. */
export function refuseOverwrite(
  { cwd, paths, rejects }: FileArguments & { rejects?: string },
  inputs: readonly Input[],
  { protectedFiles = [] }: Pick<ContractInUse, "protectedFiles">,
): void {
  const identity = (path: string): string | undefined => {
    const stats = quietly(() => statSync(resolve(cwd, path), { bigint: true }));
    return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  const target = rejects === undefined ? undefined : identity(rejects);
  // The shell may have opened a file as stdin.
  const redirected = paths.includes("-") ? ["/dev/stdin"] : [];
  const read = [...inputs.flatMap(({ path }) => path ?? []), ...redirected, ...protectedFiles];
  if (target && read.some((path) => identity(path) === target))
    throw new UsageError(`${rejects} is one of this command's inputs, and would be overwritten.`, "Name another file.");
}

/** The contract of `--schema`. */
export function contractInFile(command: string, file: string | undefined, cwd: string): ContractInUse {
  if (file === undefined) throw new UsageError(`${command} needs a contract.`, "Add --dataset NAME or --schema FILE.");
  const stored = readStored(cwd, file);
  const hint = "Give --schema a file from `flat generate` or `flat infer`.";
  if (!stored) throw new UsageError(`${file} does not exist.`, hint);
  if (stored.problem) throw stored.problem;
  return { contract: stored.contract!, file: stored.file, protectedFiles: [stored.file] };
}

async function filesOf({ root }: Project, datasets: readonly Declarations[]): Promise<string[]> {
  const found = await Promise.all(datasets.map(({ path }) => findInputs(root, asList(path), "")));
  return found.flatMap(({ inputs }) => inputs.flatMap(({ path }) => path ?? []));
}

/** Calls `use` with a dataset's contract, and the keys of the project's data that its foreign keys refer to. */
export async function withDatasetContract<Result>(
  project: Project,
  dataset: string,
  settings: RunSettings & Limits & { rejects?: string; progress?: Progress },
  use: (inUse: ContractInUse) => Promise<Result>,
): Promise<Result> {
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
    // The dataset's own files count too, since one of them may be what is piped in.
    const datasets = [child, ...parents.map((run) => run.declarations)];
    const data = settings.rejects === undefined ? [] : await filesOf(project, datasets);
    return await use({
      contract: stored.contract!,
      file: stored.file,
      place: wordingOf(project, dataset).place,
      limits: { maxRecordBytes, maxColumns },
      parents: parentKeysIn(parents),
      findings: parents.flatMap((run) => (run.draft ? [] : run.findings)),
      protectedFiles: [project.configPath, resolve(project.root, stored.file), ...data],
    });
  } finally {
    await context.pool.close();
    for (const { checker } of parents) checker?.close();
  }
}
