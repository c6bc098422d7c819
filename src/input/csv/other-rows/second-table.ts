import { isValue, kindOf } from "../sniff/cell-kind.js";
import { filledWidth } from "../sniff/measures.js";
import { filledTexts, fits, likeness, type Body } from "./body.js";
import type { EdgeRow } from "./edges.js";
import { isMarker } from "./footer.js";
import { summaryLabel } from "./totals.js";

const MOST_TRIED = 50;
const ROWS_JUDGED = 10;
/** How many of a file's last rows `endsInAnotherTable` needs. */
export const LAST_ROWS_JUDGED: number = 3 * ROWS_JUDGED;

/** Whether the row at `at` names the columns of the rows below it. */
function startsTable(rows: EdgeRow[], at: number, apart: boolean, body: Body): boolean {
  const head = rows[at]!;
  const [names, width] = [filledTexts(head), filledWidth(head.cells)];
  if (names.length < Math.max(2, width - 1) || new Set(names).size < names.length) return false;
  if (!names.every((name) => name.length < 60 && kindOf(name) === "text") || isMarker(head)) return false;
  const next = rows.slice(at + 1, at + 1 + ROWS_JUDGED);
  const blank = next.findIndex((row) => row.apart);
  const below = next.slice(0, blank < 0 ? undefined : blank).filter((row) => !summaryLabel(row) && !isMarker(row));
  if (below.length === 0 || !below.every(({ cells }) => cells.length >= width && filledWidth(cells) <= width))
    return false;
  const columns = head.cells.slice(0, width).map((_, column) => below.map(({ cells }) => kindOf(cells[column]!)));
  const typed = columns.filter((kinds) => kinds.some(isValue) && !kinds.includes("text")).length;
  const { labels } = likeness(head, body);
  const sameShape = below.every((row) => fits(row, body));
  if (sameShape) return labels.length > (apart ? 0 : 2) && typed > 0;
  if (!apart) return typed > 0 && below.length > 1 && (labels.length > 1 || width !== body.width) && !fits(head, body);
  // A legend is a few pairs of a code and its meaning, or has a line for each fact about the table's columns.
  if (columns[0]!.every(isValue)) return true;
  const aboutColumns = names.slice(1).every((name, column) => body.header?.[column + 1]?.includes(name));
  if (aboutColumns && labels[0] === names[0] && below.length < ROWS_JUDGED / 2) return false;
  if (typed > 0) return below.length > 1 || width > 2;
  const allText = columns.every((kinds) => !kinds.some(isValue));
  return allText && !fits(head, body) && below.length > (width > 2 ? 1 : ROWS_JUDGED - 1);
}

/** The index of the row at which another table starts, its title included, or -1. */
export function secondTableAt(rows: EdgeRow[], body: Body): number {
  const column = body.kinds.findIndex((kind) => kind === "number" || kind === "moment");
  for (let [at, tried] = [1, 0]; at < rows.length - 1 && tried < MOST_TRIED; at++) {
    const row = rows[at]!;
    const above = rows[at - 1]!;
    const titled = above.apart && at > 1 && filledTexts(above).length === 1;
    const odd = row.cells.length !== above.cells.length || (column >= 0 && /^\s*\p{L}/u.test(row.cells[column] ?? ""));
    if (!row.apart && !titled && !odd) continue;
    if (/^\s*\d/.test(row.cells[Math.max(0, column)] ?? "")) continue;
    tried++;
    if (startsTable(rows, at, row.apart || titled, body)) return titled ? at - 1 : at;
  }
  return -1;
}

/** The header of a table among the titles. Labels with their values are none, and have text in the first column. */
export function tableAmongTitles(titles: EdgeRow[]): EdgeRow | undefined {
  return titles.find((head, at) => {
    const [names, below] = [filledTexts(head), titles.slice(at + 1, at + 3)];
    if (names.length < 2 || below.length < 2 || names.some((name) => kindOf(name) !== "text")) return false;
    if (below.some((row) => row.apart || filledWidth(row.cells) !== names.length)) return false;
    const isTyped = (column: number): boolean => below.every(({ cells }) => isValue(kindOf(cells[column]!)));
    return names.length === 2 ? isTyped(0) : names.some((_, column) => isTyped(column));
  });
}

/** Whether the last rows of a large file are regular, but laid out unlike its first rows. */
export function endsInAnotherTable(end: EdgeRow[], body: Body): boolean {
  const rows = end.slice(-LAST_ROWS_JUDGED, -ROWS_JUDGED);
  const isForeign = (row: EdgeRow): boolean => {
    const { values, labels, damaged } = likeness(row, body);
    const unlike = labels.length + damaged;
    return row.cells.length === body.width ? unlike > Math.max(1, values) : unlike > 0;
  };
  const width = rows[0]?.cells.length ?? 0;
  return width > 1 && rows.length >= ROWS_JUDGED && rows.every((row) => row.cells.length === width && isForeign(row));
}
