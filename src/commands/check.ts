import type { Project } from "../config/project.js";
import type { Progress } from "../dataset/files.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { generateHint } from "../findings/words.js";
import type { Against } from "../project/guarded.js";
import type { DatasetPlan } from "../project/plan.js";
import type { StagedProject } from "../project/staged.js";
import { missingContract, orphanedContract } from "../project/store.js";
import { withoutEchoes } from "../rules/guards/echoes.js";
import { changesSinceBase, driftOf, explainRenames } from "./renames.js";
import type { RunSettings } from "./settings.js";
import { runSteps } from "./steps.js";

export interface CheckSettings extends RunSettings {
  /** Default: all. */
  datasets?: readonly string[];
  /** A Git ref. Breaking changes to the contracts since its merge base with `HEAD` fail, unless accepted. */
  base?: string;
  /** Read no data: only hold the contracts against the config and `base`. */
  contractsOnly?: boolean;
  /** `"I/N"`: only the Ith of N stable shares of the datasets. */
  shard?: string;
  /** The lowest level that fails the check. Default: `error`. */
  failOn?: "error" | "warning";
}

/** Converts a plan to the findings of `check`. */
export function findingsOf(plan: DatasetPlan): Finding[] {
  const { stored, draft, write, remove, changes, problems, notes, exports = [] } = plan;
  const { name } = plan.summary;
  if (write && !stored) return [missingContract(name, write.file), ...problems];
  if (remove && !draft) return [orphanedContract(name, remove)];
  return [
    ...changes.map((change): Finding => ({ ...change, level: "error", hint: change.hint ?? generateHint(name) })),
    // When the contract has drifted, its exports are stale for the same reason.
    ...(changes.length > 0 ? [] : exports.map(({ stale }) => stale)),
    ...problems,
    ...notes,
  ];
}

interface CheckHooks {
  progress?: Progress;
  /** Used when the clone lacks `base`. */
  otherBase?: string;
  /** The commit that the branch was at before the push that is being checked. */
  beforePush?: string;
  /** Whether to count the added, removed and changed rows of each dataset that has guards. */
  countRows?: boolean;
}

export async function checkProject(
  project: Project | StagedProject,
  settings: CheckSettings,
  { progress, otherBase, beforePush, countRows }: CheckHooks = {},
): Promise<Report> {
  const { contractsOnly } = settings;
  const staged = "tree" in project ? project : undefined;
  const base = staged?.isFirstCommit ? undefined : settings.base;
  const bases = base === undefined ? undefined : otherBase === undefined ? [base] : [base, otherBase];
  const withoutBase: Against =
    beforePush === undefined ? { kind: "head", commit: "HEAD" } : { kind: "push", commit: beforePush, ref: beforePush };
  const guardAgainst = (mergeBase: Against = withoutBase): Against[] => [mergeBase];
  const { plans, uncovered, guarded, sinceBase } = await runSteps(project, {
    ...settings,
    bases,
    coverage: true,
    guardAgainst,
    countRows,
    progress,
  });
  if (!contractsOnly) {
    const [{ cache }, mergeBase] = [settings, sinceBase?.base?.commit];
    // Drift may have been committed, and then the earlier data is further back than HEAD.
    await explainRenames(project, driftOf(plans), {
      before: ["HEAD", mergeBase ?? withoutBase.commit],
      cache,
      progress,
    });
    if (mergeBase)
      await explainRenames(project, changesSinceBase(sinceBase!.findings, plans), {
        before: [mergeBase],
        cache,
        progress,
      });
  }
  staged?.tree.throwIfFailed();
  // With no data read, there is no count of rows, and nothing to note about them.
  const findings = plans.flatMap((plan) => findingsOf(contractsOnly ? { ...plan, notes: [] } : plan));
  const summaries = plans.map(({ summary }) =>
    contractsOnly
      ? { ...summary, rows: undefined }
      : { ...summary, row_changes: guarded[0]?.rowChanges?.get(summary.name) },
  );
  findings.push(...uncovered, ...(sinceBase?.findings ?? []));
  for (const { tripped, unchecked } of guarded) findings.push(...withoutEchoes(tripped, findings), ...unchecked);
  const report = reportOf(findings, summaries, settings);
  return sinceBase ? { ...report, base: sinceBase.base } : report;
}
