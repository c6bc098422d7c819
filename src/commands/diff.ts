import { statSync } from "node:fs";
import { resolve } from "node:path";
import { diffVersions } from "../changes/diff.js";
import { followRenames, pairContracts, type Named } from "../changes/pairing.js";
import type { Project } from "../config/project.js";
import { asList } from "../contract/document.js";
import type { Progress } from "../dataset/files.js";
import { UsageError } from "../findings/errors.js";
import { hasRowChanges, reportOf, type DatasetSummary, type Finding, type Report } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { compareText } from "../findings/words.js";
import { Repository } from "../git/repository.js";
import { Tree } from "../git/tree.js";
import { Unreadable } from "../git/unreadable.js";
import { Past } from "../project/at-commit.js";
import { wordingOf } from "../project/load.js";
import { explainedChanges, type DatasetPlan } from "../project/plan.js";
import { readStored, type Stored } from "../project/store.js";
import type { ChangedDataset } from "../project/successors.js";
import { doubtsAboutAdded, stopIfUnseen, unseenError } from "../project/unseen.js";
import type { DatasetPair } from "./diff-rows.js";
import { explainRenames } from "./renames.js";
import type { RunSettings } from "./settings.js";
import { runSteps } from "./steps.js";

interface DiffSettings extends RunSettings {
  cwd: string;
  /** A ref or a contract file. Default: `HEAD`. */
  from?: string;
  /** A ref or a contract file. Default: what `generate` would write. */
  to?: string;
  /** Whether any change of terms fails the run, or with `rows`, of rows. */
  exitCode?: boolean;
  /** Whether to compare the data too. */
  rows?: boolean;
  /** Called only when a side needs the config. */
  project: () => Promise<Project>;
  progress?: Progress;
}

export interface Diff {
  report: Report;
  /** The two texts of each contract that differs. */
  pairs: { from: Stored | undefined; to: Stored | undefined }[];
}

/** One version of the contracts. */
type Side = (Stored & Named & { plan?: DatasetPlan })[];

function fileSide(cwd: string, given: string | undefined): Stored | undefined {
  if (given === undefined) return undefined;
  const looksLikeFile = /\.(ya?ml|json)$/.test(given);
  if (!statSync(resolve(cwd, given), { throwIfNoEntry: false })?.isFile()) {
    if (looksLikeFile) throw new UsageError(`${given} does not exist.`, "Name a contract file or a Git ref.");
    return undefined;
  }
  const stored = readStored(cwd, given)!;
  // A file that happens to have a branch's name does not hide the branch.
  return stored.problem && !looksLikeFile && !given.includes(".") ? undefined : stored;
}

/** Finds a ref, and gives the function that reads it. That takes the later side, when this is the earlier one. */
async function refSide(project: Project, ref: string | undefined): Promise<(later?: Side) => Promise<Side>> {
  const repository = await Repository.open(project.root, `Comparing with ${ref ?? "HEAD"}`);
  if (project.datasets.some(({ name }) => name === ref) && !(await repository.find(ref!))) {
    throw new UsageError(
      `${ref} is a dataset, and diff takes refs or contract files.`,
      "Run `flat diff` alone to see every dataset's changes.",
    );
  }
  // Before the first commit, everything is new.
  const commit = ref === undefined ? await repository.find("HEAD") : await repository.resolve(ref);
  return async (later) => (commit ? commitSide(new Past(project, repository), commit, ref, later) : []);
}

async function commitSide(past: Past, commit: string, ref: string | undefined, later: Side | undefined): Promise<Side> {
  const where = `At ${ref ?? "HEAD"}`;
  try {
    const tree = await Tree.at(past.objects, commit);
    const side = await past.contractsAt(tree, { successors: later });
    const unseen = side.flatMap(({ problem }) => (problem instanceof Unreadable ? problem : []));
    const planned = later?.filter(({ plan }) => plan) ?? [];
    if (ref !== undefined) unseen.push(...(await doubtsAboutAdded(past, tree, side, planned)));
    if (unseen.length > 0) throw unseenError(where, unseen);
    return side;
  } catch (error) {
    return stopIfUnseen(where)(error);
  } finally {
    past.close();
  }
}

async function plannedSide(
  project: Project,
  datasets: string[],
  { maxExamples, progress, jobs, cache, rows }: DiffSettings,
): Promise<{ side: Side; problems: Finding[] }> {
  // A diff reports no violation, and comparing rows needs the memory that keys would take.
  const { plans } = await runSteps(project, { datasets, maxExamples, progress, jobs, cache, skipRules: rows });
  const side: Side = [];
  for (const plan of plans) {
    const file = plan.write ?? plan.stored;
    if (plan.contract && file)
      side.push({ name: plan.summary.name, file: file.file, text: file.text, contract: plan.contract, plan });
  }
  return { side, problems: plans.flatMap((plan) => (plan.draft ? [] : plan.problems)) };
}

/** Adds each dataset's row changes to its summary. The config's datasets count too where neither side has a contract. */
async function withRowChanges(
  project: Project,
  summaries: readonly DatasetSummary[],
  datasets: readonly DatasetPair[],
  settings: DiffSettings,
): Promise<{ summaries: DatasetSummary[]; problems: Finding[] }> {
  const listed = new Set(summaries.map(({ name }) => name));
  const others = settings.to === undefined ? [] : project.datasets.filter(({ name }) => !listed.has(name));
  const { diffDatasetRows } = await import("./diff-rows.js");
  const { diffs, problems } = await diffDatasetRows(project, [...datasets, ...others], settings);
  const all = [
    ...summaries,
    ...others.flatMap(({ name, path }) => (diffs.has(name) ? { name, path: asList(path).join(", ") } : [])),
  ];
  const withRows = all.map((summary) => {
    const diff = diffs.get(summary.name);
    return { ...summary, row_changes: diff?.changes, row_examples: diff?.examples };
  });
  return { summaries: withRows.sort((a, b) => compareText(a.name, b.name)), problems };
}

/** Compares two sides, each a commit, a contract file, or what `generate` would write. */
export async function diffSides(settings: DiffSettings): Promise<Diff> {
  const files = [fileSide(settings.cwd, settings.from), fileSide(settings.cwd, settings.to)] as const;
  for (const stored of files) if (stored?.problem) throw stored.problem;
  const file = (files[0] ?? files[1])?.file;
  if (settings.rows && file !== undefined)
    throw new UsageError(
      `${file} is a contract, which has no rows.`,
      "Give --rows Git refs, as in `flat diff --rows main`.",
    );
  const only = (files[1] ?? files[0])?.contract!.dataset;
  const single = (stored: Stored): Side => [{ ...stored, name: only! }];
  const project = files[0] && files[1] ? undefined : await settings.project();

  // Before the data is read, so that a wrong ref fails at once.
  const readFrom = files[0] ? undefined : await refSide(project!, settings.from);
  const planned = settings.to === undefined ? await plannedSide(project!, only ? [only] : [], settings) : undefined;
  const to = planned?.side ?? (files[1] ? single(files[1]) : await (await refSide(project!, settings.to))());
  const from = readFrom ? await readFrom(to) : single(files[0]!);

  const findings = [...(planned?.problems ?? [])];
  const unread = new Set(findings.map(({ dataset }) => dataset));
  const summaries: DatasetSummary[] = [];
  const pairs: Diff["pairs"] = [];
  const withData: DatasetPair[] = [];
  const changed: ChangedDataset[] = [];
  const earlier = pairContracts(from, to);
  const continued = new Set(earlier.values());
  const versions = [
    ...to.map((after) => ({ name: after.name, before: earlier.get(after), after })),
    ...from.filter((each) => !continued.has(each)).map((before) => ({ name: before.name, before, after: undefined })),
  ].filter(({ name }) => name === (only ?? name));
  for (const { name, before, after } of versions.sort((a, b) => compareText(a.name, b.name))) {
    const old = before?.contract && followRenames(before.contract, earlier);
    const shown = after ?? before;
    const path = asList(shown?.contract?.source.path ?? []).join(", ");
    summaries.push(after?.plan?.summary ?? { name, path, contract: shown?.file });
    if (unread.has(name) && !after) continue;
    // Where today's data could not be read, a finding already says why.
    if (!unread.has(name)) withData.push({ name, before: old, after: after?.contract, draft: after?.plan?.draft });
    if (before?.text !== after?.text) pairs.push({ from: before, to: after });
    const problem = before?.problem ?? after?.problem;
    const start = findings.length;
    if (problem) findings.push(findingOf(problem, name));
    else if (before && after?.plan?.draft) {
      const wording = wordingOf(project!, name, settings.maxExamples);
      const { changes, notes } = explainedChanges(old!, after.contract!, after.plan.draft, wording);
      findings.push(...changes, ...notes);
    } else findings.push(...diffVersions(old, after?.contract));
    if (old && after?.contract) changed.push({ changes: findings.slice(start), from: old, to: after.contract });
  }
  // A contract file has no data beside it.
  if (!files[0] && !files[1]) {
    const { from: before = "HEAD", to: after, cache, progress } = settings;
    await explainRenames(project!, changed, { before: [before], after, cache, progress });
  }
  const rows = settings.rows ? await withRowChanges(project!, summaries, withData, settings) : undefined;
  findings.push(...(rows?.problems ?? []));
  const ok =
    findings.every(({ id, level }) => (id === undefined ? level !== "error" : !settings.exitCode)) &&
    !(settings.exitCode && rows?.summaries.some(hasRowChanges));
  return { report: { ...reportOf(findings, rows?.summaries ?? summaries, settings), ok }, pairs };
}
