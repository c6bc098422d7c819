import { mayHaveSuccessor } from "../changes/change.js";
import type { Project } from "../config/project.js";
import type { Finding } from "../findings/finding.js";
import type { DatasetPlan } from "../project/plan.js";
import type { ChangedDataset, Sides } from "../project/successors.js";

/** The drift of each plan, between the contract on disk and the draft. */
export function driftOf(plans: readonly DatasetPlan[]): ChangedDataset[] {
  return plans.flatMap(({ changes, stored, draft }) =>
    stored?.contract && draft ? { changes, from: stored.contract, to: draft.contract } : [],
  );
}

/** The gate's findings for each dataset that was read. They lead to its contract on disk. */
export function changesSinceBase(findings: readonly Finding[], plans: readonly DatasetPlan[]): ChangedDataset[] {
  return plans.flatMap(({ summary, stored, draft }) =>
    stored?.contract && draft
      ? { changes: findings.filter(({ dataset }) => dataset === summary.name), to: stored.contract }
      : [],
  );
}

/** Holds renames and removals against the values. With no such change, nothing is loaded or read. */
export async function explainRenames(
  project: Project,
  datasets: readonly ChangedDataset[],
  sides: Sides,
): Promise<void> {
  const wanted = datasets.filter(({ changes }) => mayHaveSuccessor(changes));
  if (wanted.length > 0) await (await import("../project/successors.js")).traceSuccessors(project, wanted, sides);
}
