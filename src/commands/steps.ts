import type { Project } from "../config/project.js";
import { gather, type GatherOptions } from "../project/load.js";
import { planDataset, planOrphan, type DatasetPlan, type PlanOptions } from "../project/plan.js";
import { orphanedContracts } from "../project/store.js";

/** The one planner behind `generate`, `check` and `diff`. */
export async function planProject(project: Project, options: GatherOptions & PlanOptions): Promise<DatasetPlan[]> {
  const { selected, unreadParents } = await gather(project, options);
  const orphans = options.datasets?.length
    ? []
    : orphanedContracts(project).filter(({ contract }) => options.inShard?.(contract!.dataset) ?? true);
  const isLeftover = (dataset: string): boolean => project.datasets.some(({ name }) => name === dataset);
  const plans = [
    ...[...selected, ...unreadParents].map((gathered) => planDataset(project, gathered, options)),
    ...orphans.map((stored) => planOrphan(stored, isLeftover(stored.contract!.dataset))),
  ];
  if (project.datasets.some(({ exports }) => exports))
    await (await import("../project/exports.js")).planExports(project, plans);
  return plans;
}
