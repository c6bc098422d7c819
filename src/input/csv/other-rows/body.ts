import type { Layout } from "../../../stats/headers.js";
import { isValue, kindOf, type Kind } from "../sniff/cell-kind.js";
import { commonest, filledWidth, share } from "../sniff/measures.js";
import type { EdgeRow } from "./edges.js";

export const ROWS_JUDGED: number = 30;
export const COLUMNS_JUDGED: number = 100;

/** What the rows of data look like. */
export interface Body {
  header: string[] | null;
  width: number;
  /** For each column, the kind of its values. Undefined for a column of text. */
  kinds: (Kind | undefined)[];
  /** For each column, whether the rows of data all fill it. */
  full: boolean[];
}

/** How a row compares with the body. */
export interface Likeness {
  /** How many cells are values of their column's kind. */
  values: number;
  /** The cells that are words where a value belongs. */
  labels: string[];
  /** How many other cells are unlike their column, such as `12x` or `<0.5`. */
  damaged: number;
  /** How many cells are empty or absent in a column that is otherwise full. */
  gaps: number;
}

export function filledTexts({ cells }: EdgeRow): string[] {
  return cells.map((cell) => cell.trim()).filter(Boolean);
}

/** The kind of a column's values, allowing for text above and below them. */
function columnKind(kinds: Kind[]): Kind | undefined {
  const filled = kinds.filter((kind) => kind !== "empty" && kind !== "missing");
  const usual = commonest(filled.filter(isValue));
  if (usual === undefined) return undefined;
  const middle = filled.slice(filled.indexOf(usual), filled.lastIndexOf(usual) + 1);
  return share(middle, (kind) => kind === usual) >= 0.9 && middle.length * 4 >= filled.length ? usual : undefined;
}

/** Judges the first rows, as far as a blank line: another table may lie below it. */
export function bodyOf(top: EdgeRow[], { header, width }: Layout): Body {
  const first = top.slice(0, ROWS_JUDGED);
  const columns = Array.from({ length: Math.min(width, COLUMNS_JUDGED) }, (_, at) => at);
  let grid = first.map(({ cells }) => columns.map((at) => kindOf(cells[at] ?? "")));
  const start = grid.findIndex((kinds) => kinds.some(isValue));
  const blank = first.findIndex((row, at) => row.apart && at > start + 1);
  if (blank > 0) grid = grid.slice(0, blank);
  const kinds = columns.map((at) => columnKind(grid.map((row) => row[at]!)));
  const typed = grid.filter((row) => row.some((kind, at) => kind === kinds[at]));
  // The first and the last may be totals.
  const data = typed.length > 0 ? typed : grid;
  const inner = data.length > 2 ? data.slice(1, -1) : data;
  return { header, width, kinds, full: columns.map((at) => inner.every((row) => row[at] !== "empty")) };
}

export function likeness({ cells }: EdgeRow, { kinds, full }: Body): Likeness {
  const found: Likeness = { values: 0, labels: [], damaged: 0, gaps: 0 };
  for (const [at, usual] of kinds.entries()) {
    const text = cells[at]?.trim() ?? "";
    if (text === "" && full[at]) found.gaps++;
    const kind = usual ? kindOf(text) : "empty";
    if (kind === "empty" || kind === "missing") continue;
    if (kind === usual) found.values++;
    else if (kind === "text" && !/^[<>=~≤≥($€£+-]*\s*\.?\d/.test(text)) found.labels.push(text);
    else found.damaged++;
  }
  return found;
}

/** Whether nothing sets a row apart from the data. */
export function fits(row: EdgeRow, body: Body): boolean {
  const { labels, damaged, gaps } = likeness(row, body);
  return row.cells.length >= body.width && filledWidth(row.cells) <= body.width && labels.length + damaged + gaps === 0;
}

/** Whether a row is data, though perhaps with a bad or missing value. */
export function resemblesData(row: EdgeRow, body: Body): boolean {
  const { values, labels } = likeness(row, body);
  return body.kinds.some(Boolean) ? values > labels.length : fits(row, body);
}

/** Whether a row starts as the data does and fills most of the table's width, whatever its other values are. */
export function hasShapeOfData(row: EdgeRow, body: Body): boolean {
  const { labels, gaps } = likeness(
    { ...row, cells: row.cells.slice(0, 1) },
    { ...body, kinds: body.kinds.slice(0, 1) },
  );
  const isFilled = filledTexts(row).length > Math.max(1, body.width / 2);
  return row.cells.length === body.width && isFilled && labels.length + gaps === 0;
}
