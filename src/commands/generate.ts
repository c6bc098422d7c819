import type { Project } from "../config/project.js";
import { labelOf, layoutOf } from "../contract/document.js";
import { noSuchColumn } from "../contract/infer/overrides.js";
import type { Progress } from "../dataset/files.js";
import { UsageError } from "../findings/errors.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { applyPlans, writesOf } from "../project/apply.js";
import type { Against, Guarded } from "../project/guarded.js";
import type { DatasetPlan } from "../project/plan.js";
import { driftOf, explainRenames } from "./renames.js";
import type { RunSettings } from "./settings.js";
import { runSteps } from "./steps.js";

export interface GenerateSettings extends RunSettings {
  /** Default: all, and then orphaned contracts are deleted too. */
  datasets?: readonly string[];
  /** Rewrite all evidence, even where no term changed. */
  refresh?: boolean;
  /** Ignore the contracts on disk, so that the result depends on the data and the config alone. */
  reset?: boolean;
  /** Narrow every term that a `could_tighten` note names, and keep the other terms and their evidence. */
  tighten?: boolean;
  /** With `reset` or `tighten`: only these columns. */
  columns?: readonly string[];
  /** Say what would be written, and write nothing. */
  dryRun?: boolean;
}

export interface GenerateReport extends Report {
  /** Relative to the config file. */
  written: string[];
  deleted: string[];
}

function refuseUnknownColumns(columns: readonly string[], plans: readonly DatasetPlan[]): void {
  const contracts = plans.flatMap(({ draft }) => draft?.contract ?? []);
  const names = contracts.flatMap((each) => [...each.columns.map(labelOf), ...(layoutOf(each).header ?? [])]);
  const unknown = columns.find((column) => !names.includes(column));
  if (unknown !== undefined && contracts.length > 0)
    throw new UsageError(`--column: ${noSuchColumn(unknown, [...new Set(names)], "name")}`);
}

/** What `generate` would write, and its report. */
export async function planGeneration(
  project: Project,
  settings: GenerateSettings,
  progress?: Progress,
  guardAgainst: Against[] = [],
): Promise<{ plans: DatasetPlan[]; report: GenerateReport; guarded: Guarded[] }> {
  const { columns = [] } = settings;
  if (columns.length > 0 && !settings.reset && !settings.tighten) {
    const hint = "Run `flat generate DATASET --tighten --column COLUMN`, or the same with --reset.";
    throw new UsageError("--column goes with --reset or --tighten.", hint);
  }
  const [reset, tighten] = [settings.reset, settings.tighten].map((isOn) =>
    isOn && columns.length > 0 ? columns : isOn,
  );
  const { plans, guarded } = await runSteps(project, {
    ...settings,
    reset,
    tighten,
    progress,
    guardAgainst: () => guardAgainst,
  });
  refuseUnknownColumns(columns, plans);
  await explainRenames(project, driftOf(plans), { before: ["HEAD"], cache: settings.cache, progress });
  const findings = plans.flatMap(({ changes, problems, notes, write, withheld }) => [
    ...changes.map((change): Finding => ({ ...change, level: "info" })),
    ...(withheld ? [withheld] : []),
    ...problems,
    ...(write ? notes.filter(({ code }) => code !== "could_tighten") : []),
  ]);
  const summaries = plans.map(({ summary }) => summary);
  const report = {
    ...reportOf(findings, summaries, settings),
    written: plans.flatMap(writesOf).map(({ file }) => file),
    deleted: plans.flatMap(({ remove }) => remove ?? []),
  };
  return { plans, report, guarded };
}

export async function generateProject(
  project: Project,
  settings: GenerateSettings,
  progress?: Progress,
): Promise<GenerateReport> {
  const { plans, report } = await planGeneration(project, settings, progress);
  if (!settings.dryRun) await applyPlans(project, plans);
  return report;
}
