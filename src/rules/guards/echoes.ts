import type { Finding } from "../../findings/finding.js";
import { GUARDS } from "../table.js";
import type { Guard } from "./guard.js";
import type { Tripped } from "./judge.js";

/** Whether a change lets in short or long rows, which is how a dataset's first ragged rows are reported. */
function admitsRaggedRows({ code, to }: Finding): boolean {
  const terms = code === "dialect_changed" ? (to as Record<string, unknown>) : {};
  return terms.short_rows === true || terms.long_rows === true;
}

/**
 * Leaves out each trip whose cause an error already reports. Only an error can stand in for a trip, so that the check
 * still fails, and the trip shows once that error is settled.
 */
export function withoutEchoes(tripped: readonly Tripped[], others: readonly Finding[]): Finding[] {
  const errors = others.filter(({ level }) => level === "error");
  const kept: Tripped[] = [];
  for (const each of tripped) {
    const { reportedBy, followsFrom = [] }: Guard = GUARDS[each.finding.guard as keyof typeof GUARDS];
    const overlaps = (columns: readonly string[]): boolean =>
      columns.length === 0 || each.columns.length === 0 || columns.some((name) => each.columns.includes(name));
    const reports = (error: Finding): boolean =>
      error.dataset === each.finding.dataset &&
      reportedBy.includes(admitsRaggedRows(error) ? "ragged_row" : error.code) &&
      overlaps(error.column === undefined ? [] : [error.column]);
    const explains = ({ finding, columns, files }: Tripped): boolean =>
      finding.level === "error" &&
      finding.dataset === each.finding.dataset &&
      followsFrom.includes(finding.guard!) &&
      overlaps(columns) &&
      each.files.every((file) => files.includes(file));
    if (each.finding.level !== "error" || !(errors.some(reports) || kept.some(explains))) kept.push(each);
  }
  return kept.map(({ finding }) => finding);
}
