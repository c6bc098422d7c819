import type { Project } from "../config/project.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { shellWord } from "../findings/words.js";
import type { DatasetPlan } from "../project/plan.js";
import { planProject } from "./steps.js";
import { shardTest } from "../project/shard.js";
import type { Progress } from "../dataset/files.js";
import { missingContract, orphanedContract } from "../project/store.js";

export interface CheckSettings {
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
  /** How many locations a finding lists. Default: 5. */
  maxExamples?: number;
  /** How many threads may read. Default: one a core, and at most four. */
  jobs?: number;
  /** Whether to use and fill the cache of unchanged files. Default: true. */
  cache?: boolean;
}

/** A plan, told as what is wrong until it is applied. */
function driftOf({
  summary: { name },
  stored,
  draft,
  write,
  remove,
  changes,
  problems,
  notes,
  exports = [],
}: DatasetPlan): Finding[] {
  if (write && !stored) return [missingContract(name, write.file), ...problems];
  if (remove && !draft) return [orphanedContract(name, remove)];
  const accept = `Run \`flat generate ${shellWord(name)}\` to accept it.`;
  return [
    ...changes.map((change): Finding => ({ ...change, level: "error", hint: change.hint ?? accept })),
    // An export that is behind a contract that is itself behind has the same cause.
    ...(changes.length > 0 ? [] : exports.map(({ stale }) => stale)),
    ...problems,
    ...notes,
  ];
}

export interface CheckHooks {
  progress?: Progress;
  /** Used when the clone lacks `base`. */
  otherBase?: string;
}

export async function checkProject(
  project: Project,
  settings: CheckSettings,
  { progress, otherBase }: CheckHooks = {},
): Promise<Report> {
  const { base, shard, datasets = [], contractsOnly, maxExamples } = settings;
  const inShard = shard === undefined ? undefined : shardTest(shard);
  const gate = base === undefined ? undefined : await import("../project/gate.js");
  // Before the data is read, so that a wrong ref fails at once.
  const baseline = await gate?.findBaseline(project, otherBase === undefined ? [base!] : [base!, otherBase]);
  let plans = await planProject(project, { ...settings, inShard, progress });
  if (contractsOnly)
    plans = plans.map((plan) => ({ ...plan, notes: [], summary: { ...plan.summary, rows: undefined } }));
  const findings = plans.flatMap(driftOf);
  const summaries = plans.map(({ summary }) => summary);
  if (!gate || !baseline) return reportOf(findings, summaries, settings);

  // An orphan comes after its dataset's own plan, which is the one that counts.
  const current = new Map(
    plans.toReversed().map((plan) => [plan.summary.name, contractsOnly ? { stored: plan.stored } : plan]),
  );
  const covers = (name: string): boolean =>
    (datasets.length === 0 || name === "" || datasets.includes(name)) && (inShard?.(name) ?? true);
  findings.push(...(await gate.changesSince(project, baseline, current, { covers, maxExamples })));
  return { ...reportOf(findings, summaries, settings), base: { ref: baseline.ref, commit: baseline.commit } };
}
