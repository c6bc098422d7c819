import { parseAcceptance } from "../../changes/acceptance.js";
import type { Commit } from "../../git/log.js";
import { textOf } from "../../git/tree.js";
import { onlyUnreadable } from "../../git/unreadable.js";
import { isAcceptanceFile } from "../../project/accepted.js";
import type { Walk } from "../from-contracts.js";
import type { History } from "../timeline.js";

/** Marks the trips that were accepted. An acceptance covers one: the last with its id up to the commit that adds it. */
export async function markAcceptedTrips(
  { objects }: Walk,
  commits: readonly Commit[],
  { timelines, order }: History,
): Promise<void> {
  const trips = timelines
    .flatMap(({ incidents }) => incidents)
    .flatMap(({ at, findings }) => findings.map(({ finding }) => ({ at: order.get(at.commit)!, finding })))
    .filter(({ finding }) => finding.guard !== undefined);
  if (trips.length === 0) return;
  const used = new Set<string>();
  for (const { commit, files } of commits) {
    for (const [path, entry] of files) {
      if (entry?.kind !== "file" || !isAcceptanceFile(path)) continue;
      const text = await textOf({ ...entry, path, objects, commit }, path).catch(onlyUnreadable);
      const acceptance = typeof text === "string" ? parseAcceptance(text) : undefined;
      if (!acceptance || used.has(acceptance.name)) continue;
      used.add(acceptance.name);
      for (const { id } of acceptance.changes) {
        const trip = trips.findLast(({ at, finding }) => finding.id === id && at <= order.get(commit)!);
        if (trip) Object.assign(trip.finding, { level: "info", accepted: { reason: acceptance.reason } });
      }
    }
  }
}
