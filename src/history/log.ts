import type { Project } from "../config/project.js";
import { labelOf } from "../contract/document.js";
import { noSuchColumn } from "../contract/infer/overrides.js";
import { UsageError } from "../findings/errors.js";
import { byImportance, omitUndefined } from "../findings/finding.js";
import { parseDateFlag } from "./dates.js";
import { readHistory, type HistoryOptions } from "./read.js";
import type { Timeline, Version } from "./timeline.js";
import type { CommitInfo, Entry, Gap, Log, PastChange } from "./types.js";

export interface LogOptions extends HistoryOptions {
  /** By any name or header that it has had. */
  column?: string;
  since?: string;
  until?: string;
  breaking?: boolean;
}

export function entryOf(timeline: Timeline, { at, merged }: Version, changes: PastChange[], fromData: boolean): Entry {
  const unaccepted = !fromData && changes.some(({ impact, accepted }) => impact === "breaking" && !accepted);
  return omitUndefined({ ...at, dataset: timeline.name, changes: changes.toSorted(byImportance), unaccepted, merged });
}

export function gapsOf({ name, gaps }: Timeline): Gap[] {
  return gaps.map(({ at, reason }) => ({ ...at, dataset: name, reason }));
}

/** Whether a change concerns one of the tracked columns. Adding or removing their dataset counts. */
export function concerns(timeline: Timeline, at: number, change: PastChange, ids: ReadonlySet<number>): boolean {
  if (change.column !== undefined) return ids.has(timeline.columnIdOf(at, change) ?? -1);
  const version = change.code === "dataset_added" ? at : change.code === "dataset_removed" ? at - 1 : -1;
  return timeline.versions[version]?.columnIds.some((id) => ids.has(id)) ?? false;
}

function idsOfColumnsNamed({ versions }: Timeline, name: string): Set<number> {
  return new Set(
    versions.flatMap(({ contract, columnIds }) =>
      columnIds.filter((_, at) => [labelOf(contract!.columns[at]!), contract!.columns[at]!.header].includes(name)),
    ),
  );
}

export async function logOf(project: Project, options: LogOptions): Promise<Log> {
  const { column, breaking, fromData = false } = options;
  const since = parseDateFlag("--since", options.since, "start") ?? -Infinity;
  const until = parseDateFlag("--until", options.until, "end") ?? Infinity;
  const { timelines, order, notes, hints } = await readHistory(project, options);
  const followed = timelines.map((timeline) =>
    column === undefined ? undefined : idsOfColumnsNamed(timeline, column),
  );
  if (column !== undefined && timelines.length > 0 && followed.every((ids) => ids!.size === 0)) {
    const names = timelines.flatMap(({ versions }) =>
      versions.flatMap(({ contract }) => contract?.columns.map(labelOf) ?? []),
    );
    throw new UsageError(`--column: ${noSuchColumn(column, [...new Set(names)], "name")}`);
  }
  const entries = timelines.flatMap((timeline, each) =>
    timeline.versions.flatMap((version, at) => {
      const ids = followed[each];
      const changes = version.changes.filter(
        (change) => (!breaking || change.impact === "breaking") && (!ids || concerns(timeline, at, change, ids)),
      );
      return changes.length > 0 ? [entryOf(timeline, version, changes, fromData)] : [];
    }),
  );
  const newestFirst = <T extends CommitInfo>(items: T[]): T[] =>
    items
      .filter(({ committed }) => Date.parse(committed) >= since && Date.parse(committed) <= until)
      .sort((a, b) => order.get(b.commit)! - order.get(a.commit)!);
  return { entries: newestFirst(entries), gaps: newestFirst(timelines.flatMap(gapsOf)), notes: [...notes, ...hints] };
}
