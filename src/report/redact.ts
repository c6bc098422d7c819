import { withoutCells, type Report } from "../findings/finding.js";
import type { RowExamples, ShownRow } from "../findings/row-changes.js";

function redactedRows({ key, added, removed, changed }: RowExamples): RowExamples {
  const names = (cells: readonly { column: string }[]): { column: string }[] => cells.map(({ column }) => ({ column }));
  const whole = (row: ShownRow): ShownRow => ({ ...row, cells: names(row.cells) });
  return {
    key,
    added: added.map(whole),
    removed: removed.map(whole),
    changed: changed.map((row) => ({ ...row, key: names(row.key), cells: names(row.cells) })),
  };
}

/** The report without any cell's value. */
export function redacted(report: Report): Report {
  const datasets = report.datasets.map((each) =>
    each.row_examples ? { ...each, row_examples: redactedRows(each.row_examples) } : each,
  );
  return { ...report, findings: report.findings.map(withoutCells), datasets };
}
