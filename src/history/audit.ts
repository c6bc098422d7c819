import type { Project } from "../config/project.js";
import { asList, labelOf } from "../contract/document.js";
import { isRoutine } from "../contract/infer/infer.js";
import { omitUndefined } from "../findings/finding.js";
import { commitAt } from "../git/log.js";
import { concerns, entryOf, findingsOn, gapsOf, incidentsOf } from "./log.js";
import { readHistory, type HistoryOptions } from "./read.js";
import { infoOf, type Timeline } from "./timeline.js";
import type { Audit, ColumnHistory, ColumnState, DatasetAudit } from "./types.js";

function datasetAudit(timeline: Timeline, fromData: boolean): DatasetAudit {
  const steps = [...timeline.versions.entries()]
    .filter(([, { changes }]) => changes.length > 0)
    .map(([at, version]) => ({ at, version, entry: entryOf(timeline, version, version.changes, fromData) }));
  const ids = new Set(timeline.versions.toReversed().flatMap(({ columnIds }) => columnIds));
  const columns = [...ids].map((id): ColumnHistory => {
    const states = steps.map(({ version: { contract, columnIds } }): ColumnState | null => {
      const column = contract?.columns[columnIds.indexOf(id)];
      if (!column) return null;
      const { type, nullable, optional = false, formats } = column;
      return omitUndefined({ name: labelOf(column), type, nullable, optional, formats });
    });
    const own = new Set([id]);
    const changes = steps.map(({ at, entry }) =>
      entry.changes.flatMap((change, index) => (concerns(timeline, at, change, own) ? [index] : [])),
    );
    const findings = fromData ? findingsOn(timeline, own) : undefined;
    return omitUndefined({ name: states.findLast(Boolean)!.name, states, changes, findings });
  });
  const latest = timeline.versions.findLast(({ contract }) => contract)?.contract;
  const { issues = [], columns: today = [] } = timeline.contract ?? {};
  const overridden = today.filter(({ overrides }) => overrides);
  return omitUndefined({
    name: timeline.name,
    owner: latest?.owner,
    description: latest?.description,
    path: asList(latest?.source.path ?? []).join(", "),
    deleted: latest !== undefined && !timeline.contract,
    entries: steps.map(({ entry }) => entry),
    incidents: fromData ? incidentsOf(timeline) : undefined,
    row_counts: fromData ? timeline.rowCounts : undefined,
    gaps: gapsOf(timeline),
    columns,
    issues: issues
      .filter((issue) => !isRoutine(issue))
      .map(({ column_index: at, code, message }) =>
        omitUndefined({ column: today[at ?? -1] && labelOf(today[at!]!), code, message }),
      ),
    overrides: overridden.map((column) =>
      omitUndefined({ column: labelOf(column), set: column.overrides!, reason: column.reason }),
    ),
  });
}

export async function auditOf(project: Project, options: HistoryOptions): Promise<Audit> {
  const { timelines, repository, head, unreadable, notes } = await readHistory(project, {
    ...options,
    incidents: true,
  });
  return omitUndefined<Audit>({
    audit_version: 1,
    source: options.fromData ? "data" : "contracts",
    head: head === undefined ? undefined : infoOf(await commitAt(repository, head)),
    unreadable: unreadable.length > 0 ? unreadable : undefined,
    notes,
    datasets: timelines.map((timeline) => datasetAudit(timeline, options.fromData === true)),
  });
}
