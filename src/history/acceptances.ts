import { applyAcceptances, type Acceptance } from "../changes/acceptance.js";
import { same } from "../contract/text.js";
import type { Timeline } from "./timeline.js";
import type { PastChange } from "./types.js";

/**
 * Marks the changes that a commit's acceptances cover: its own, or else the latest chain of earlier changes from the
 * accepted `from` to the accepted `to`. A rebased or fast-forwarded branch may accept a change commits after making it.
 */
export function markAccepted(timeline: Timeline, commit: string, acceptances: readonly Acceptance[]): void {
  const last = timeline.versions.at(-1);
  if (last?.at.commit === commit)
    last.changes = applyAcceptances(last.changes, acceptances, timeline.versions.at(-2)?.contract, last.contract);
  for (const { reason, changes } of acceptances) {
    for (const acceptedChange of changes.filter(({ dataset }) => timeline.names.includes(dataset))) {
      const earlier = timeline.versions.flatMap((version) =>
        version.changes.filter(({ code, column }) => code === acceptedChange.code && column === acceptedChange.column),
      );
      const chain: PastChange[] = [];
      for (const change of earlier.reverse()) {
        if (!same(change.to, chain.length > 0 ? chain.at(-1)!.from : acceptedChange.to)) continue;
        if (change.accepted) break;
        chain.push(change);
        if (!same(change.from, acceptedChange.from)) continue;
        for (const each of chain.filter(({ impact }) => impact !== "safe"))
          Object.assign(each, { level: "info", accepted: { reason } });
        break;
      }
    }
  }
}
