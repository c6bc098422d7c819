import { applyAcceptances, type Acceptance } from "../changes/acceptance.js";
import { same } from "../contract/text.js";
import type { Timeline } from "./timeline.js";
import type { PastChange } from "./types.js";

/**
 * Credits the acceptances that a commit adds: to its own changes, or else to the latest ones before it, since a
 * branch that is rebased or fast-forwarded may accept a change some commits after making it.
 */
export function creditAcceptances(timeline: Timeline, commit: string, acceptances: readonly Acceptance[]): void {
  const last = timeline.versions.at(-1);
  if (last?.at.commit === commit) last.changes = applyAcceptances(last.changes, acceptances);
  for (const { reason, changes } of acceptances) {
    for (const step of changes.filter(({ dataset }) => timeline.names.includes(dataset))) {
      const earlier = timeline.versions.flatMap((version) =>
        version.changes.filter(({ code, column }) => code === step.code && column === step.column),
      );
      const run: PastChange[] = [];
      for (const change of earlier.reverse()) {
        if (!same(change.to, run.length > 0 ? run.at(-1)!.from : step.to)) continue;
        if (change.accepted) break;
        run.push(change);
        if (!same(change.from, step.from)) continue;
        for (const each of run.filter(({ impact }) => impact !== "safe"))
          Object.assign(each, { level: "info", accepted: { reason } });
        break;
      }
    }
  }
}
