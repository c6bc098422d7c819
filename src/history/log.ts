import type { Project } from "../config/project.js";
import { labelOf } from "../contract/document.js";
import { noSuchColumn } from "../contract/infer/overrides.js";
import { UsageError } from "../findings/errors.js";
import { byImportance, omitUndefined } from "../findings/finding.js";
import { parseDateFlag } from "./dates.js";
import { readHistory, type HistoryOptions } from "./read.js";
import type { Timeline, Version } from "./timeline.js";
import type { CommitInfo, Entry, Gap, Incident, Log, PastChange } from "./types.js";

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
  return gaps.map(({ at, reason, continues }) => omitUndefined({ ...at, dataset: name, reason, continues }));
}

/** For each incident, the indexes of its findings on some columns, under any of their names. */
export function findingsOn({ incidents, versions }: Timeline, ids: ReadonlySet<number>): number[][] {
  const names = new Set(
    versions.flatMap(({ contract, columnIds }) =>
      columnIds.flatMap((id, at) => (ids.has(id) ? labelOf(contract!.columns[at]!) : [])),
    ),
  );
  return incidents.map(({ findings }) =>
    findings.flatMap(({ columns }, at) => (columns.some((column) => names.has(column)) ? at : [])),
  );
}

/** With `ids`, only the findings on those columns. */
export function incidentsOf(timeline: Timeline, ids?: ReadonlySet<number>): Incident[] {
  const wanted = ids && findingsOn(timeline, ids);
  return timeline.incidents.flatMap(({ at, findings }, each) => {
    const kept = findings.flatMap(({ finding }, nth) => (!wanted || wanted[each]!.includes(nth) ? finding : []));
    return kept.length > 0 ? { ...at, dataset: timeline.name, findings: kept } : [];
  });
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
  // An incident is no change of terms, so it is never a breaking one.
  const history = await readHistory(project, { ...options, incidents: !breaking });
  const { timelines, order, unreadable, notes, hints } = history;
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
  const incidents = timelines.flatMap((timeline, each) => incidentsOf(timeline, followed[each]));
  return omitUndefined({
    entries: newestFirst(entries),
    incidents: fromData ? newestFirst(incidents) : undefined,
    gaps: newestFirst(timelines.flatMap(gapsOf)),
    unreadable: unreadable.length > 0 ? unreadable : undefined,
    notes: [...notes, ...hints],
  });
}
