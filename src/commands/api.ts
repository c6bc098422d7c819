import { loadConfig } from "../config/load.js";
import type { Contract } from "../contract/document.js";
import type { Report } from "../findings/finding.js";
import { checkProject, type CheckSettings } from "./check.js";
import { generateProject, type GenerateReport, type GenerateSettings } from "./generate.js";
import { validateAgainst } from "./validate.js";

export interface ProjectOptions {
  /** Where the search for the config starts. Default: the current folder. */
  cwd?: string;
  /** The config file, when it is not to be searched for. */
  config?: string;
}

export type CheckOptions = ProjectOptions & CheckSettings;
export type GenerateOptions = ProjectOptions & GenerateSettings;

export interface ValidateOptions {
  path: string;
  contract: Contract;
  /** How many locations a finding lists. Default: 5. */
  maxExamples?: number;
}

/** Reports drift and violations, and writes no tracked file. Rejects when it cannot run, as on a bad config. */
export async function check(options: CheckOptions = {}): Promise<Report> {
  return checkProject(await loadConfig(options), options);
}

/** Brings the contracts up to date with the data and the config, and reports what changed. */
export async function generate(options: GenerateOptions = {}): Promise<GenerateReport> {
  return generateProject(await loadConfig(options), options);
}

/** Holds a file against a contract as it stands. */
export function validateFile({ path, contract, maxExamples }: ValidateOptions): Promise<Report> {
  return validateAgainst(contract, { cwd: ".", paths: [path], maxExamples });
}
