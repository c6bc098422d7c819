import type { FileError } from "../../findings/errors.js";
import { omitUndefined, publicFinding, withoutCells, type Finding } from "../../findings/finding.js";
import { findingOf } from "../../findings/tally.js";
import type { Commit } from "../../git/log.js";
import { Unreadable } from "../../git/unreadable.js";
import { withoutEchoes } from "../../rules/guards/echoes.js";
import { infoOf, type PastIncident, type Timeline } from "../timeline.js";
import type { FileReader } from "./files.js";
import { columnsOf, problemsSince, subjectsOf, type Snapshot } from "./problems.js";
import { filesNotIn, Repairs } from "./repairs.js";

/** Hints are about today's files, and cell values have no place in a history that may be shared. */
export function bare(finding: Finding): Finding {
  return publicFinding(withoutCells(omitUndefined({ ...finding, hint: undefined })));
}

/** Takes a dataset's versions in order, and adds the incidents among them to its timeline. */
export class IncidentFinder {
  /** The last version that could be read. */
  last: Snapshot | undefined;
  /** The files that could not be read at the last commit. */
  private failing = new Set<string>();
  private readonly repairs = new Repairs();

  constructor(
    private readonly timeline: Timeline,
    private readonly reader: FileReader,
    /** Whether to keep the trips that another finding explains. Each suggestion of a trial may be declared alone. */
    private readonly keepsEchoes: boolean,
  ) {}

  /** A file that stops being a table is an incident. One that this clone lacks is not. */
  unreadable(commit: Commit, errors: readonly FileError[]): void {
    const bad = errors.filter((error) => !(error instanceof Unreadable));
    const fresh = bad.filter(({ file }) => !this.failing.has(file));
    if (bad.length > 0) this.failing = new Set(bad.map(({ file }) => file));
    if (!this.last) return;
    const findings = fresh.map((error) => ({ finding: findingOf(error, this.timeline.name), columns: [] }));
    this.record(commit, null, findings);
  }

  async readable(commit: Commit, version: Snapshot, rows: number): Promise<void> {
    const before = this.last;
    this.last = version;
    this.failing.clear();
    const problems = await problemsSince(before, version);
    const trips = problems.tripped.map(({ finding }) => finding);
    // Data that is often edited would trip appendOnly at every commit, and make each an incident to look after.
    const edits = this.keepsEchoes ? trips.filter(({ guard }) => guard === "appendOnly") : [];
    // A violation that is no worse than before is not reported, so it silences nothing.
    const shown = this.keepsEchoes ? trips : withoutEchoes(problems.tripped, problems.violations);
    let findings = [...problems.violations, ...shown.filter((trip) => !edits.includes(trip))];
    if (before && findings.length > 0) findings = await this.repairs.withoutRepairs(findings, before, version);
    if (before && findings.length > 0) this.repairs.noteIncident(before, version, subjectsOf(problems));
    else if (before) for (const file of filesNotIn(before, version)) this.reader.forget(file);
    findings.push(...edits);
    const placed = findings.map((finding) => {
      const trip = problems.tripped.find((each) => each.finding === finding);
      return { finding, columns: trip?.columns ?? columnsOf(finding, version.contract) };
    });
    // A commit that changes only another dataset is no version of this one.
    if (findings.length > 0 || version.files !== before?.files) this.record(commit, rows, placed);
  }

  private record(commit: Commit, rows: number | null, findings: PastIncident["findings"]): void {
    const { incidents, rowCounts } = this.timeline;
    rowCounts.push({ commit: commit.commit, committed: commit.committed, rows });
    if (findings.length > 0)
      incidents.push({
        at: infoOf(commit),
        findings: findings.map((each) => ({ ...each, finding: bare(each.finding) })),
      });
  }
}
