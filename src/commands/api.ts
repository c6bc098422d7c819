import { loadConfig } from "../config/load.js";
import { publicFinding, type Report } from "../findings/finding.js";
import { checkProject, type CheckSettings } from "./check.js";
import { generateProject, type GenerateReport, type GenerateSettings } from "./generate.js";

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
