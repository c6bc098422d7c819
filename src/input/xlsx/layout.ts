// Where in a sheet the table lies. Its titles and its header are found by the code that finds them in delimited text.
import { textOf, type TypedCell } from "../../values/cell.js";
import { chooseHeader, knownHeaderAt } from "../csv/sniff/header.js";
import { commonest } from "../csv/sniff/measures.js";
import type { SampleRecord } from "../csv/sniff/sample.js";
import { chooseSkipRows } from "../csv/sniff/sniff.js";
import { chooseStart } from "../csv/sniff/table-start.js";
import type { ReadOptions, Recorded } from "../format.js";
import { only, type SheetRecord } from "./records.js";

const LONGEST_CELL_JUDGED = 4096;
const LONGEST_TITLE_JUDGED = 200;

/** The columns of a table. `first` counts from 0, which is column A. */
export interface Span {
  first: number;
  width: number;
}

export interface Layout extends Span {
  /** The row of the header, or else the first row of data. */
  line: number;
  skipRows: number;
  hasHeader: boolean;
  headerUncertain: boolean;
}

function isBlank({ text }: TypedCell): boolean {
  return text.trim() === "";
}

/** One cell for each column of the table. Values on either side of it follow them, and so make the row too long. */
export function cellsIn({ cells, columns }: SheetRecord, { first, width }: Span): (TypedCell | null)[] {
  if (cells.length === width && columns[0] === first && columns[width - 1] === first + width - 1) return cells;
  const row = new Array<TypedCell | null>(width).fill(null);
  for (const [at, cell] of cells.entries()) {
    const place = columns[at]! - first;
    if (place >= 0 && place < width) row[place] = cell;
    else if (!isBlank(cell)) row.push(cell);
  }
  return row;
}

/** Cells as detection takes them: on one line, and as if quoted, so that their commas are no delimiters. */
export function sampleOf(cells: string[], line: number): SampleRecord {
  const raw = cells
    .filter(Boolean)
    .map((text) => text.slice(0, LONGEST_TITLE_JUDGED))
    .join("\t");
  return { cells, quoted: [0], line, raw: raw.replace(/[\r\n]/g, " ") };
}

/** What is judged of a record. A note beside a row of data does not make it a total, but a label in the margin may. */
export function judgedTexts(record: SheetRecord, span: Span): string[] {
  const texts = cellsIn(record, span).map((cell) => textOf(cell).slice(0, LONGEST_CELL_JUDGED));
  return texts[0] === "" ? texts : texts.slice(0, span.width);
}

export function sampleRecord(record: SheetRecord, span: Span): SampleRecord {
  return sampleOf(judgedTexts(record, span), record.line);
}

/** The records without the columns that are empty in all of them, such as margins. */
function packed(records: SheetRecord[]): SampleRecord[] {
  const used = [...new Set(records.flatMap(({ columns }) => columns))].sort((a, b) => a - b);
  const places = new Map(used.map((column, at) => [column, at]));
  const span = { first: 0, width: used.length };
  return records.map((record) =>
    sampleRecord({ ...record, columns: record.columns.map((column) => places.get(column)!) }, span),
  );
}

/**
 * The columns that the first record spans, and beyond them those that most rows fill, and the adjoining ones that some
 * row continues into. A note in the margin adds no column.
 */
function filledSpan([top, ...rows]: SheetRecord[]): Span {
  let [first, last] = [top!.columns[0]!, top!.columns.at(-1)!];
  const fills = new Map<number, number>();
  for (const { columns } of rows.filter((row) => row.cells.length > 1))
    for (const column of columns) fills.set(column, (fills.get(column) ?? 0) + 1);
  for (const [column, count] of fills)
    if (count * 2 >= rows.length) [first, last] = [Math.min(first, column), Math.max(last, column)];
  while (fills.has(first - 1)) first--;
  while (fills.has(last + 1)) last++;
  return { first, width: last - first + 1 };
}

/** A column at the edge that has no name stays a column when it is empty, if the contract has it. */
function withRecordedEdges(
  span: Span,
  top: SheetRecord,
  leftmost: number,
  { headers = [], width = 0 }: Recorded,
): Span {
  if (headers.length === 0) {
    if (span.width >= width) return span;
    return { first: span.first + span.width - leftmost <= width ? leftmost : span.first, width };
  }
  const [before, after] = [headers, headers.toReversed()].map((texts) => Math.max(0, texts.findIndex(Boolean)));
  const first = Math.max(leftmost, Math.min(span.first, top.columns[0]! - before!));
  const end = Math.max(span.first + span.width, top.columns.at(-1)! + 1 + after!);
  return { first, width: end - first };
}

/** The index of the record where the table starts. `records` are the `packed` form of `filled`. */
function startOf(filled: SheetRecord[], records: SampleRecord[], recorded: Recorded): number {
  if (filled.some(({ cells }) => cells.length > 1)) return chooseStart(records, true, recorded);
  // Above a table of one column, what stands in another column is a title.
  const column = commonest(filled.map(({ columns }) => columns[0]!));
  const first = knownHeaderAt(records, recorded) < 0 ? filled.findIndex(({ columns }) => columns[0] === column) : 0;
  return first + chooseStart(packed(filled.slice(first)), false, recorded);
}

/** `sample` is the top of a sheet, or all of it if `whole`, without what the options skip. Undefined if it is blank. */
export function findLayout(
  sample: SheetRecord[],
  whole: boolean,
  options: ReadOptions,
  recorded: Recorded,
): Layout | undefined {
  const { skipColumns = 0, skipRowsAfterHeader = 0, skipFooterRows = 0 } = options;
  let filled = sample.flatMap((record) => only(record, (cell) => !isBlank(cell)) ?? []);
  if (filled.length === 0) return undefined;
  if (whole && skipFooterRows > 0) filled = filled.slice(0, Math.max(1, filled.length - skipFooterRows));

  const records = packed(filled);
  const findsTitles = options.skipRows === undefined && options.mode !== "strict";
  const start = findsTitles ? startOf(filled, records, recorded) : 0;
  const [top, table] = [filled[start]!, filled.slice(start)];
  const span = withRecordedEdges(filledSpan(table), top, skipColumns, recorded);

  const judged = table.map((record) => sampleRecord(record, span));
  judged.splice(options.hasHeader === false ? 0 : 1, skipRowsAfterHeader);
  const declared = options.hasHeader ?? (skipRowsAfterHeader > 0 ? true : undefined);
  const { hasHeader, uncertain } =
    declared === undefined ? chooseHeader(judged, recorded) : { hasHeader: declared, uncertain: false };
  const skipRows = options.skipRows ?? chooseSkipRows(records, start, top.line - 1, recorded);
  return { ...span, line: top.line, skipRows, hasHeader, headerUncertain: uncertain };
}
