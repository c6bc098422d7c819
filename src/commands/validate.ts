import type { Project } from "../config/project.js";
import { asList, type Contract } from "../contract/document.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { withMembers, type Progress } from "../dataset/files.js";
import type { Limits } from "../dataset/source-check.js";
import { Pool } from "../dataset/threads/pool.js";
import { validateInputs } from "../dataset/validate.js";
import { reportOf, type Report } from "../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import { refuseOverwrite, withDatasetContract, type ContractInUse } from "./contract-in-use.js";
import type { RunSettings } from "./settings.js";

export interface ValidateSettings extends FileArguments, Limits, RunSettings {
  failOn?: "error" | "warning";
  /** Where to write the rows that fail, as JSON Lines. */
  rejects?: string;
  progress?: Progress;
}

/** Checks files against a contract, with no need for a project. */
export async function validateAgainst(
  contract: Contract,
  settings: ValidateSettings,
  context: Omit<ContractInUse, "contract"> = {},
): Promise<Report> {
  const { cwd, maxExamples = DEFAULT_EXAMPLES, maxRecordBytes, maxColumns, progress } = settings;
  const { place = `${contract.dataset} in the config`, parents } = context;
  const { inputs: found, missing } = await inputsOfArguments(settings);
  const rejects = settings.rejects === undefined ? undefined : { cwd, file: settings.rejects };
  refuseOverwrite(settings, found, context);
  const limits = { maxRecordBytes, maxColumns };
  const pool = new Pool(settings.jobs);
  const validation = { contract, limits, pool, progress, examples: Math.max(1, maxExamples), place, parents, rejects };
  const validated = withRereadable(found, async (files) => {
    const inputs = await withMembers(files, asList(contract.source.member ?? [])[0] ?? undefined);
    return validateInputs({ ...validation, inputs });
  });
  const { findings, rows, rejected } = await validated.finally(() => pool.close());
  const path = settings.given?.name ?? settings.paths.map((given) => (given === "-" ? "stdin" : given)).join(", ");
  const summary = { name: contract.dataset, path, contract: context.file, rejected, rows };
  const notFound = missing.map((error) => findingOf(error, contract.dataset));
  return reportOf([...notFound, ...findings, ...(context.findings ?? [])], [summary], settings);
}

/** Checks files against a dataset's contract, and their foreign keys against the project's own data. */
export function validateDataset(project: Project, dataset: string, settings: ValidateSettings): Promise<Report> {
  return withDatasetContract(project, dataset, settings, (inUse) =>
    validateAgainst(inUse.contract, { ...settings, ...inUse.limits }, inUse),
  );
}
