import type { Project } from "../config/project.js";
import { openCaches } from "../dataset/cache/open.js";
import type { Progress } from "../dataset/files.js";
import { checkReferences, checkRows, draft, draftWithoutData, scan } from "../dataset/steps.js";
import { Pool } from "../dataset/threads/pool.js";
import type { Finding, Report } from "../findings/finding.js";
import { uncoveredFindings } from "../project/coverage/uncovered.js";
import type { Against, Guarded } from "../project/guarded.js";
import { loadDatasets, refuseMistakes, selectDatasets, type LoadOptions } from "../project/load.js";
import { planDataset, planOrphan, type DatasetPlan, type PlanOptions } from "../project/plan.js";
import { shardTest } from "../project/shard.js";
import { orphanedContracts } from "../project/store.js";
import type { RunSettings } from "./settings.js";

interface StepOptions extends RunSettings, LoadOptions, PlanOptions {
  /** Default: all. */
  datasets?: readonly string[];
  shard?: string;
  /** The base to gate against: the first of these refs that the clone has. */
  bases?: readonly string[];
  /** The commits that the guards hold the data against, given the merge base if there is one. Default: none. */
  guardAgainst?: (base: Against | undefined) => Against[];
  /** Whether the guards also count the rows that changed. */
  countRows?: boolean;
  /** Whether to look for tables that are in no dataset. */
  coverage?: boolean;
  /** Leaves out steps 4 and 5, and the keys that they hold in memory. The plans then have no violations. */
  skipRules?: boolean;
  progress?: Progress;
}

interface Outcome {
  plans: DatasetPlan[];
  uncovered: Finding[];
  /** What the guards found, for each commit of `guardAgainst`. */
  guarded: Guarded[];
  /** With `bases`: the changes since the merge base. */
  sinceBase?: { base: Report["base"]; findings: Finding[] };
}

/** The steps behind `check`, `generate` and `diff`. They write no tracked file. */
export function runSteps(project: Project, options: StepOptions): Promise<Outcome> {
  const pool = new Pool(options.jobs);
  return takeSteps(project, options, pool).finally(() => pool.close());
}

async function takeSteps(project: Project, options: StepOptions, pool: Pool): Promise<Outcome> {
  const { datasets = [], shard, bases, contractsOnly, skipRules, progress } = options;
  const inShard = shard === undefined ? (): boolean => true : shardTest(shard);
  const isAsked = (name: string): boolean => datasets.length === 0 || datasets.includes(name);
  const gate = bases && (await import("../project/gate.js"));
  // Before the data is read, so that a wrong ref fails at once.
  const baseline = await gate?.findBaseline(project, bases!);

  // 1. Load the contracts of the selected datasets, and of those that they refer to.
  const selected = selectDatasets(project, datasets).filter(({ name }) => inShard(name));
  const runs = await loadDatasets(project, selected, options);
  if (options.cache !== false) await openCaches(project.root, runs);

  const context = { pool, progress };
  try {
    // Steps 2 to 4 take one dataset at a time, so that few keys are in memory at once.
    for (const run of runs) {
      if (contractsOnly) draftWithoutData(run);
      else {
        await scan(run, context, skipRules); // 2. Scan the files.
        draft(run); // 3. Draft the contract that they need.
        if (!skipRules) await checkRows(run, context); // 4. Check the rows against the draft.
      }
    }
    refuseMistakes(project, runs, selected);
    // 5. Check the references between datasets.
    if (!skipRules) checkReferences(runs);
  } finally {
    for (const { checker } of runs) checker?.close();
  }

  const withGuards = contractsOnly ? [] : runs.filter((run) => !run.parentOnly && run.draft?.contract.guards);
  // Only the guards still need the workers, whose memory would otherwise add to that of the later steps.
  if (withGuards.length === 0) await pool.close();

  // 6. Plan. A parent that cannot be read is reported here, unless it was asked for and so belongs to another shard.
  const unreadParents = runs.filter((run) => run.parentOnly && !run.draft && !isAsked(run.declarations.name));
  const reported = [...runs.filter((run) => !run.parentOnly), ...unreadParents];
  const plans = reported.map((run) => planDataset(project, run, options));
  const orphans = datasets.length > 0 ? [] : orphanedContracts(project);
  for (const orphan of orphans) if (inShard(orphan.contract!.dataset)) plans.push(planOrphan(project, orphan));
  if (project.datasets.some(({ exports }) => exports))
    await (await import("../project/exports.js")).planExports(project, plans, options.refresh === true);
  // Such files belong to no dataset, so one shard reports them all.
  const looksAround = options.coverage && !contractsOnly && datasets.length === 0 && inShard("");
  const uncovered = looksAround ? await uncoveredFindings(project, runs, options.maxExamples) : [];

  // 7. Guard: hold changed data against its earlier version.
  const guarded: Guarded[] = [];
  const base = baseline && { kind: "base" as const, commit: baseline.commit, ref: baseline.ref };
  for (const against of withGuards.length > 0 ? (options.guardAgainst?.(base) ?? []) : [])
    guarded.push(
      await (await import("../project/guards.js")).runGuards(project, withGuards, against, { ...options, pool }),
    );
  if (!gate || !baseline) return { plans, uncovered, guarded };

  // 8. Gate. The empty name stands for findings that belong to no dataset.
  const covers = (name: string): boolean => (name === "" || isAsked(name)) && inShard(name);
  const current = plans.map(({ summary: { name }, stored, draft, changes }) => {
    const draftMatches = !contractsOnly && changes.length === 0;
    return { name, stored, draft: draftMatches ? draft : undefined };
  });
  const findings = await gate.changesSince(project, baseline, current, { covers, maxExamples: options.maxExamples });
  return { plans, uncovered, guarded, sinceBase: { base: { ref: baseline.ref, commit: baseline.commit }, findings } };
}
