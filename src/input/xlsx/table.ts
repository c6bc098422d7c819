// The records of a sheet → the head and the rows of its table.
import type { FileError } from "../../findings/errors.js";
import { digits, plural, quoted } from "../../findings/words.js";
import { textOf, type RawCell, type TypedCell } from "../../values/cell.js";
import type { Dialect } from "../csv/dialect.js";
import { spelledAsRecorded, headerText } from "../csv/header-text.js";
import { DEFAULT_MAX_COLUMNS, DEFAULT_MAX_RECORD_BYTES } from "../csv/options.js";
import { edgesIn } from "../csv/other-rows/edges.js";
import { findOtherRows } from "../csv/other-rows/find.js";
import { RowBuilder } from "../csv/row-builder.js";
import { RECORDS_READ, SAMPLE_BYTES } from "../csv/sniff/sample.js";
import type { FileStats, ReadOptions, ReadRequest, Row, TableHead, TextRow, Unread } from "../format.js";
import { malformed } from "../malformed.js";
import { sourceFor } from "../typed-table.js";
import { pastLimit } from "./errors.js";
import { cellsIn, findLayout, judgedTexts, sampleOf, sampleRecord, type Layout } from "./layout.js";
import { EMPTY_CELLS_PER_VALUE, FREE_EMPTY_CELLS } from "./limits.js";
import { only, sheetRecords, type SheetRecord } from "./records.js";
import { Uncalculated } from "./uncalculated.js";
import { sheetsHint, type Sheet, type Workbook } from "./workbook.js";

/** How much of the end of a sheet is judged for a footer: this many records, unless their `weightOf` is too great. */
const [END_RECORDS, END_WEIGHT] = [200, 256 * 1024];
const LEAST_RECORDS_JUDGED = 12;
/** Past this size, fewer records are kept than that. */
const MOST_SIZE_KEPT = 4 * 1024 * 1024;
const CELLS_PER_BATCH = 2048;
/** Records reach the row builder without their skipped columns and comments. */
const NO_SYNTAX = {
  delimiter: "\t",
  quote: null,
  escape: null,
  trim: false,
  rowNames: false,
  skipColumns: 0,
  commentPrefix: null,
};

/** It and `TypedRecord` are classes for the reason that `SheetRecord` is. */
class SheetRow implements Row {
  constructor(
    readonly cells: RawCell[],
    readonly line: number,
  ) {}
}

/** The row builder judges a record by its text, and gives back the same object. */
class TypedRecord implements TextRow {
  cells: string[];

  constructor(
    readonly typed: RawCell[],
    readonly line: number,
  ) {
    this.cells = typed.map(textOf);
  }
}

/** The size of a record with its empty cells. */
function weightOf({ size, columns }: SheetRecord): number {
  return size + columns.at(-1)!;
}

/** A record without what the options leave out, or undefined when nothing is left. */
function keptPart(
  record: SheetRecord,
  { skipRows = 0, skipColumns = 0, trim, commentPrefix }: ReadOptions,
): SheetRecord | undefined {
  if (record.line <= skipRows || (commentPrefix && record.cells[0]!.text.startsWith(commentPrefix))) return undefined;
  if (!trim && record.columns[0]! >= skipColumns) return record;
  const cells = trim ? record.cells.map(({ type, text }): TypedCell => ({ type, text: text.trim() })) : record.cells;
  return only({ ...record, cells }, ({ text }, column) => column >= skipColumns && text !== "");
}

async function* keptRecords(
  workbook: Workbook,
  sheet: Sheet,
  options: ReadOptions,
  uncalculated: Uncalculated,
): AsyncGenerator<SheetRecord[]> {
  const { maxRecordBytes = DEFAULT_MAX_RECORD_BYTES } = options;
  for await (const batch of sheetRecords(workbook, sheet, maxRecordBytes, uncalculated))
    yield batch.map((record) => keptPart(record, options)).filter((record) => record !== undefined);
}

interface SheetTop {
  sample: SheetRecord[];
  /** The records that were read with the sample. Undefined if the sheet has no more. */
  unsampled?: SheetRecord[];
}

async function takeSample(batches: AsyncIterator<SheetRecord[]>): Promise<SheetTop> {
  const sample: SheetRecord[] = [];
  let [size, width] = [0, 0];
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    for (const [at, record] of next.value.entries()) {
      [size, width] = [size + record.size, Math.max(width, record.columns.at(-1)! + 1)];
      const isFull = sample.length >= RECORDS_READ || size + width * sample.length > SAMPLE_BYTES;
      const hasEnough = sample.length >= LEAST_RECORDS_JUDGED || (sample.length > 0 && size > MOST_SIZE_KEPT);
      if (isFull && hasEnough) return { sample, unsampled: next.value.slice(at) };
      // A copy, since cells that live this long would make V8 put every later one in the old heap.
      sample.push(record.size > SAMPLE_BYTES ? record : (JSON.parse(JSON.stringify(record)) as SheetRecord));
    }
  }
  return { sample };
}

export class SheetTable {
  readonly head: TableHead;
  private readonly builder: RowBuilder;
  private readonly dialect: Dialect;
  /** The last records. Older ones are dropped a half at a time. */
  private end: SheetRecord[] = [];
  private endWeight = 0;
  /** The lines and texts of the sample once its rows are read, as JSON. The heap grows to several times what is kept. */
  private sampled = "[]";
  private nextLine: number;
  /** The lines of the first and the last row so far. */
  private firstRow = Infinity;
  private lastRow = 0;
  private readonly skipColumns: number;
  private emptyCellsLeft = FREE_EMPTY_CELLS;

  constructor(
    private readonly file: string,
    sheet: string,
    private readonly layout: Layout,
    private readonly top: SheetTop,
    private readonly batches: AsyncGenerator<SheetRecord[]>,
    private readonly uncalculated: Uncalculated,
    { options, recorded }: ReadRequest,
  ) {
    const { first, width, line, skipRows, hasHeader, headerUncertain } = layout;
    const { skipRowsAfterHeader = 0, skipFooterRows = 0 } = options;
    this.dialect = { ...NO_SYNTAX, hasHeader, skipRows, skipRowsAfterHeader, skipFooterRows };
    this.builder = RowBuilder.forCells(file, this.dialect);
    this.nextLine = line;
    this.skipColumns = options.skipColumns ?? 0;
    const firstRecord = top.sample.find((record) => record.line === line)!;
    const names = cellsIn(firstRecord, layout).map((cell) => headerText(textOf(cell)));
    this.head = {
      header: hasHeader ? spelledAsRecorded(names, recorded?.headers) : null,
      width,
      line,
      sheet: { name: sheet, firstColumn: first },
      source: {
        ...sourceFor("xlsx", options),
        has_header: hasHeader,
        skip_rows: skipRows,
        header_uncertain: headerUncertain,
      },
    };
  }

  /** The rows in order, in batches. Call it once. */
  async *rows(): AsyncGenerator<Row[]> {
    const { top, layout } = this;
    yield* this.rowsOf(top.sample.filter(({ line }) => line >= layout.line));
    this.sampled = JSON.stringify(top.sample.splice(0).map((record) => [record.line, judgedTexts(record, layout)]));
    yield* this.rowsOf(top.unsampled ?? []);
    for await (const batch of this.batches) yield* this.rowsOf(batch);
  }

  get repeatedHeaders(): FileStats["repeatedHeaders"] {
    return this.builder.repeatedHeaders;
  }

  /** Call it once every row is read. */
  otherRows(): FileStats["otherRows"] {
    const { head, dialect, layout, top } = this;
    const records = (JSON.parse(this.sampled) as [number, string[]][]).map(([line, cells]) => sampleOf(cells, line));
    const end = this.end.map((record) => sampleRecord(record, layout));
    const edges = edgesIn({ ...head, dialect }, { records, whole: !top.unsampled }, end);
    return findOtherRows(edges, head, dialect);
  }

  /** Call it once every row is read. Formulas in the titles, and in what the options skip, do not count. */
  unread(examples: number): Unread {
    const { skipRowsAfterHeader, skipFooterRows } = this.dialect;
    const firstRow = skipRowsAfterHeader > 0 ? this.firstRow : this.layout.line;
    const lastRow = skipFooterRows > 0 ? this.lastRow : Infinity;
    return { formulas: this.uncalculated.tally({ firstRow, lastRow, firstColumn: this.skipColumns }, examples) };
  }

  async close(): Promise<void> {
    await this.batches.return(undefined);
  }

  private *rowsOf(records: SheetRecord[]): Generator<Row[]> {
    const most = Math.ceil(CELLS_PER_BATCH / this.layout.width);
    let batch: TypedRecord[] = [];
    for (const record of records) {
      // In a table of one column, an empty row between others is a null.
      for (; this.layout.width === 1 && this.nextLine < record.line; this.nextLine++) {
        if (batch.length >= most || this.builder.skipsNext) yield* this.built(batch.splice(0));
        if (!this.builder.skipsNext) batch.push(new TypedRecord([], this.nextLine));
      }
      this.nextLine = record.line + 1;
      this.keepForEnd(record);
      this.countEmptyCells(record);
      if (batch.push(new TypedRecord(cellsIn(record, this.layout), record.line)) < most) continue;
      yield* this.built(batch);
      batch = [];
    }
    yield* this.built(batch);
  }

  private *built(records: TypedRecord[]): Generator<Row[]> {
    for (const rows of this.builder.rowsOf(records)) {
      this.firstRow = Math.min(this.firstRow, rows[0]?.line ?? Infinity);
      this.lastRow = rows.at(-1)?.line ?? this.lastRow;
      yield rows.map((row) => new SheetRow(row instanceof TypedRecord ? row.typed : [null], row.line));
    }
  }

  private keepForEnd(record: SheetRecord): void {
    this.end.push(record);
    this.endWeight += weightOf(record);
    const isFull = this.end.length >= 2 * (this.endWeight < 2 * END_WEIGHT ? END_RECORDS : LEAST_RECORDS_JUDGED);
    if (!isFull && this.endWeight < MOST_SIZE_KEPT) return;
    this.end = this.end.slice(this.end.length >> 1);
    this.endWeight = this.end.reduce((sum, kept) => sum + weightOf(kept), 0);
  }

  private countEmptyCells({ cells }: SheetRecord): void {
    this.emptyCellsLeft += cells.length * (EMPTY_CELLS_PER_VALUE + 1) - this.layout.width;
    if (this.emptyCellsLeft >= 0) return;
    const sheet = quoted(this.head.sheet!.name);
    throw pastLimit(
      this.file,
      `the table on ${sheet} is ${digits(this.layout.width)} columns wide, and nearly all its cells are empty`,
    );
  }
}

export function emptySheet(
  workbook: Workbook,
  { name }: Sheet,
  { skipRows = 0, skipColumns = 0 }: ReadOptions,
): FileError {
  const problem = `has no values on the sheet ${quoted(name)}`;
  if (skipRows + skipColumns > 0)
    return malformed(workbook.file, `${problem}, apart from any that are skipped`, "Lower skipRows or skipColumns.");
  if (workbook.sheets.length > 1) return malformed(workbook.file, problem, sheetsHint(workbook));
  const hint = "Check the step that writes it: a table needs at least one row.";
  return malformed(workbook.file, problem, hint, undefined, { empty: true });
}

/** Reads the top of a sheet, and works out where its table lies. Undefined if it is empty. Close it in a `finally`. */
export async function openTable(
  workbook: Workbook,
  sheet: Sheet,
  request: ReadRequest,
): Promise<SheetTable | undefined> {
  const { options, recorded = {} } = request;
  const uncalculated = new Uncalculated(workbook.file, sheet.name);
  const batches = keptRecords(workbook, sheet, options, uncalculated);
  try {
    const top = await takeSample(batches);
    const layout = findLayout(top.sample, !top.unsampled, options, {
      ...recorded,
      headers: recorded.headers?.map(headerText),
    });
    if (!layout && top.unsampled)
      throw malformed(
        workbook.file,
        `has only spaces at the top of the sheet ${quoted(sheet.name)}`,
        "Set skipRows to the rows above the table.",
      );
    if (!layout) return undefined;
    const { maxColumns = DEFAULT_MAX_COLUMNS } = options;
    if (layout.width > maxColumns) {
      const problem = `the record has more than the limit of ${plural(maxColumns, "column")}`;
      throw malformed(workbook.file, problem, "If the table really is that wide, raise maxColumns.", layout.line);
    }
    return new SheetTable(workbook.file, sheet.name, layout, top, batches, uncalculated, request);
  } catch (error) {
    await batches.return(undefined);
    throw error;
  }
}
