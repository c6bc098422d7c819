import { randomBytes } from "node:crypto";
import { acceptanceText } from "../changes/acceptance.js";
import type { Project } from "../config/project.js";
import { UsageError } from "../findings/errors.js";
import { reportOf, type Finding, type Report } from "../findings/finding.js";
import { listed, quoted } from "../findings/words.js";
import { acceptedFolder } from "../project/accepted.js";
import { writeAtomically } from "../input/write.js";
import { changesSince, findBaseline } from "../project/gate.js";
import type { Against } from "../project/guarded.js";
import { storedContract } from "../project/store.js";
import { withoutEchoes } from "../rules/guards/echoes.js";
import { findingsOf } from "./check.js";
import { runSteps } from "./steps.js";

interface AcceptOptions {
  /** Whole ids, or their first four characters or more. Empty means every unaccepted breaking or risky change, and every trip. */
  ids: readonly string[];
  reason: string;
  base?: string;
}

function selectChanges(changes: readonly Finding[], ids: readonly string[], ref: string): Finding[] {
  const open = changes.filter(({ level }) => level !== "info");
  if (ids.length === 0) return open;
  const chosen = ids.map((id) => {
    const matches = changes.filter((change) => id.length >= 4 && change.id!.startsWith(id));
    if (matches.length === 1) return matches[0]!;
    const hint =
      open.length > 0
        ? `The open ones are ${listed(open.map((change) => `${change.id} (${change.message})`))}.`
        : "If it is still drift, run `flat generate` first.";
    const problem = matches.length > 1 ? `Several changes since ${ref} have` : `No change since ${ref} has`;
    throw new UsageError(`${problem} the id ${quoted(id)}.`, hint);
  });
  return open.filter((change) => chosen.includes(change));
}

/** The trips that `check` reports with `--base`, and those that it reports without. */
async function findTrips(project: Project, mergeBase: Against): Promise<Finding[]> {
  const datasets = project.datasets.flatMap(({ name, guards }) => (guards ? name : []));
  if (datasets.length === 0) return [];
  const guardAgainst = (): Against[] => [mergeBase, { kind: "head", commit: "HEAD" }];
  const { plans, guarded } = await runSteps(project, { datasets, guardAgainst });
  // A trip that only follows from a breaking change or another trip would show once that is accepted, so it counts.
  const others = plans.flatMap(findingsOf);
  const trips = guarded.flatMap(({ tripped }) => tripped.flatMap((each) => withoutEchoes([each], others)));
  return trips.filter(({ id }, at) => trips.findIndex((trip) => trip.id === id) === at);
}

/** Writes one new file that records the changes and the reason. Its name is unique, so branches never conflict. */
export async function acceptChanges(
  project: Project,
  { ids, reason, base }: AcceptOptions,
): Promise<Report & { written: string[] }> {
  if (reason.trim() === "")
    throw new UsageError("The reason is empty.", "Say why the change is intended: it is reviewed with the change.");
  const baseline = await findBaseline(project, base === undefined ? [] : [base]).catch(async (error) => {
    // Uncommitted data is held against HEAD, which needs no default branch.
    if (base === undefined && project.datasets.some(({ guards }) => guards)) return findBaseline(project, ["HEAD"]);
    throw error;
  });
  const current = project.datasets.map(({ name }) => ({ name, stored: storedContract(project, name) }));
  for (const { stored } of current) if (stored?.problem) throw stored.problem;
  const changes = (await changesSince(project, baseline, current)).filter(({ id }) => id !== undefined);
  const isChange = (id: string): boolean => changes.some((change) => change.id === id);
  const trips =
    ids.length > 0 && ids.every(isChange) ? [] : await findTrips(project, { kind: "base", commit: baseline.commit });
  const chosen = selectChanges([...changes, ...trips], ids, baseline.ref);
  const written: string[] = [];
  if (chosen.length > 0) {
    const datasets = new Set(chosen.map(({ dataset }) => dataset!));
    const name = `${datasets.size === 1 ? [...datasets][0] : "several"}-${randomBytes(6).toString("hex")}`;
    written.push(`${acceptedFolder(project)}/${name}.yaml`);
    const contracts = current.flatMap(({ stored }) => stored?.contract ?? []);
    writeAtomically(project.root, written[0]!, acceptanceText(name, reason, chosen, contracts));
  }
  const accepted = { reason };
  const findings = chosen.map((change): Finding => ({ ...change, level: "info", hint: undefined, accepted }));
  return { ...reportOf(findings, []), base: { ref: baseline.ref, commit: baseline.commit }, written };
}
