/*
 * Finds rows that are not data, from the first and last rows of a file. It only reports them: no row is left out
 * unless an option says so, since a bad row that arrives later can look just like a footer.
 */
import type { OtherRows, SkippableRows, TableHead } from "../../format.js";
import type { Dialect } from "../dialect.js";
import { bodyOf, fits, hasShapeOfData, resemblesData, type Body } from "./body.js";
import type { EdgeRow, Edges } from "./edges.js";
import { countFooterRows, isMarker } from "./footer.js";
import { countHeaderRows, namesColumnsBetter } from "./header-rows.js";
import { endsInAnotherTable, secondTableAt, tableAmongTitles } from "./second-table.js";
import { isTotal, summaryLabel } from "./totals.js";

/** `rows` are those that the option does not skip yet. */
function skippable(rows: EdgeRow[], skip: number): SkippableRows | undefined {
  return rows.length === 0 ? undefined : { from: rows[0]!.line, to: rows.at(-1)!.line, count: rows.length, skip };
}

function countTopRows({ top, end }: Edges, body: Body): number {
  const count = countHeaderRows(top, body);
  const row = top[count];
  if (!row || top.length - count < 3) return count;
  return count + Number(isTotal(row, top.slice(count), body, top === end));
}

function secondTableOf(top: EdgeRow[], end: EdgeRow[], body: Body): OtherRows["secondTable"] {
  for (const rows of new Set([top, end])) {
    const at = secondTableAt(rows, body);
    if (at < 0) continue;
    const { line } = rows[at]!;
    const inEnd = end.findIndex((row) => row.line === line);
    return { line, exact: true, rows: inEnd < 0 ? undefined : end.length - inEnd };
  }
  const last = top.at(-1);
  return last && top !== end && endsInAnotherTable(end, body) ? { line: last.line, exact: false } : undefined;
}

export function findOtherRows(edges: Edges, head: Omit<TableHead, "source">, dialect: Dialect): OtherRows {
  const { skipRowsAfterHeader, skipFooterRows } = dialect;
  const whole = edges.top === edges.end;
  const body = bodyOf(edges.top, head);
  const above = edges.top.slice(0, head.header ? countTopRows(edges, body) : 0);
  const top = edges.top.slice(above.length);
  const end = whole ? top : edges.end;
  const second = secondTableOf(top, end, body);
  const footerRows = second ? (second.rows ?? 0) : countFooterRows(end, whole ? undefined : top, body);
  const kept = Math.max(0, end.length - skipFooterRows);

  const isData = (row: EdgeRow): boolean =>
    resemblesData(row, body) && !summaryLabel(row) && (fits(row, body) || !isMarker(row));
  // In a table of text, a second header row looks like any row.
  const skippedAbove =
    head.header && body.kinds.some(Boolean) ? top.filter((row) => row.depth <= skipRowsAfterHeader) : [];
  const skippedBelow = end.slice(kept, end.length - footerRows);
  const isLastRow = (row: EdgeRow): boolean =>
    isData(row) || (hasShapeOfData(row, body) && !summaryLabel(row) && !isMarker(row));
  const unskipped = above.filter(({ depth }) => depth > skipRowsAfterHeader);
  const last = above.at(-1);
  const isHeader = last && skipRowsAfterHeader === 0 && !summaryLabel(last) && namesColumnsBetter(last, body);
  return {
    lowerHeader: isHeader ? skippable(above, last.line - 1) : undefined,
    belowHeader: isHeader ? undefined : skippable(unskipped, last?.depth ?? 0),
    footer: second ? undefined : skippable(end.slice(end.length - footerRows, kept), footerRows),
    secondTable: (second?.rows ?? Infinity) > skipFooterRows ? second : undefined,
    tableAbove: tableAmongTitles(edges.titles)?.line,
    skippedData: {
      skipRowsAfterHeader: skippedAbove.filter(isData).map(({ line }) => line),
      skipFooterRows: skippedBelow.filter(isLastRow).map(({ line }) => line),
    },
  };
}
