import { loadConfig } from "../config/load.js";
import type { Contract } from "../contract/document.js";
import { publicFinding, type Report } from "../findings/finding.js";
import type { ReadOptions } from "../input/format.js";
import { inputRows } from "../input/formats.js";
import { fileInput } from "../input/input.js";
import { checkProject, type CheckSettings } from "./check.js";
import { generateProject, type GenerateReport, type GenerateSettings } from "./generate.js";
import { validateAgainst } from "./validate.js";
import { textOf } from "../values/cell.js";

export interface ProjectOptions {
  /** Where the search for the config starts. Default: the current folder. */
  cwd?: string;
  /** The config file, when it is not to be searched for. */
  config?: string;
}

export type CheckOptions = ProjectOptions &
  CheckSettings & {
    /** Check what is in Git's index, and not the work tree. */
    staged?: boolean;
  };
export type GenerateOptions = ProjectOptions & GenerateSettings;

export interface ValidateOptions {
  path: string;
  contract: Contract;
  /** How many locations a finding lists. Default: 5. */
  maxExamples?: number;
}

export interface IterRowsOptions extends ReadOptions {
  path: string;
}

function publicReport<Kind extends Report>(report: Kind): Kind {
  return { ...report, findings: report.findings.map(publicFinding) };
}

/** Reports drift and violations, and writes no tracked file. Rejects when it cannot run, as on a bad config. */
export async function check(options: CheckOptions = {}): Promise<Report> {
  if (!options.staged) return publicReport(await checkProject(await loadConfig(options), options));
  const { withStagedProject } = await import("../project/staged.js");
  return publicReport(await withStagedProject(options, (project) => checkProject(project, options)));
}

/** Brings the contracts up to date with the data and the config, and reports what changed. */
export async function generate(options: GenerateOptions = {}): Promise<GenerateReport> {
  return publicReport(await generateProject(await loadConfig(options), options));
}

/** Checks a file against a contract exactly as it is written. */
export async function validateFile({ path, contract, maxExamples }: ValidateOptions): Promise<Report> {
  return publicReport(await validateAgainst(contract, { cwd: ".", paths: [path], maxExamples }));
}

/** The data rows of a file, without its header. Reading options that are absent are detected. */
export async function* iterRows({ path, ...options }: IterRowsOptions): AsyncGenerator<string[], void, undefined> {
  for await (const batch of inputRows(fileInput(path), { options }))
    for (const row of batch) yield row.cells.map(textOf);
}
