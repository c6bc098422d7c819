import type { Project } from "../config/project.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { shellWord } from "../findings/words.js";
import type { DatasetPlan } from "./plan.js";
import { planProject } from "./planner.js";
import type { Progress } from "./sources.js";

export interface CheckSettings {
  /** Default: all. */
  datasets?: readonly string[];
  /** The lowest level that fails the check. Default: `error`. */
  failOn?: "error" | "warning";
  /** How many locations a finding lists. Default: 5. */
  maxExamples?: number;
}

export function missingContract(dataset: string, file: string): Finding {
  const hint = `Run \`flat generate ${shellWord(dataset)}\`, and commit ${file}.`;
  return {
    code: "contract_missing",
    level: "error",
    dataset,
    message: `There is no contract at ${file}`,
    hint,
    locations: [{ file }],
  };
}

export function orphanedContract(dataset: string, file: string): Finding {
  const hint = "Restore the dataset in the config, or run `flat generate` to delete the file.";
  return {
    code: "contract_orphaned",
    level: "error",
    dataset,
    message: `No dataset of the config uses ${file}`,
    hint,
    locations: [{ file }],
  };
}

/** A plan, told as what is wrong until it is applied. */
function driftOf({ summary: { name }, stored, draft, write, remove, changes, faults, notes }: DatasetPlan): Finding[] {
  if (write && !stored) return [missingContract(name, write.file), ...faults];
  if (remove && !draft) return [orphanedContract(name, remove)];
  const accept = `Run \`flat generate ${shellWord(name)}\` to accept it.`;
  return [
    ...changes.map((change): Finding => ({ ...change, level: "error", hint: change.hint ?? accept })),
    ...faults,
    ...notes,
  ];
}

export async function checkProject(project: Project, settings: CheckSettings, progress?: Progress): Promise<Report> {
  const plans = await planProject(project, { ...settings, progress });
  return reportOf(
    plans.flatMap(driftOf),
    plans.map(({ summary }) => summary),
    settings,
  );
}
