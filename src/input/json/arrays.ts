// A table whose records are arrays. As in delimited text, the first may be a header, and a row may be ragged.
import { textOf, type RawCell } from "../../values/cell.js";
import { headerText } from "../csv/header-text.js";
import { DEFAULT_MAX_COLUMNS } from "../csv/options.js";
import { chooseHeader, isRecordedHeader } from "../csv/sniff/header.js";
import type { FileStats, Row, ScanRequest, TableHead } from "../format.js";
import { countOptions, statsOf } from "../typed-table.js";
import { cellOf } from "./cells.js";
import { RecordCounter, type Placed } from "./counter.js";
import { noKeys, otherKindOfRecord, tooManyKeys } from "./errors.js";
import type { JsonRecords } from "./records.js";
import { LIST } from "./tape.js";
import type { Items } from "./walk.js";

/** The tokens of the values of the record on the tape. */
function valuesOf({ cursor }: Items, records: JsonRecords): number[] {
  const { tape, valueLine, options } = cursor;
  const { maxColumns = DEFAULT_MAX_COLUMNS } = records.request.options;
  if (tape.tokens[0] !== LIST) throw otherKindOfRecord(options.file, valueLine, "an array");
  const values = tape.inside(0);
  if (values.length > maxColumns) throw tooManyKeys(options.file, maxColumns, valueLine);
  return values;
}

export function arrayCells(items: Items, records: JsonRecords): RawCell[] {
  return valuesOf(items, records).map((token) => cellOf(items.cursor.tape, token));
}

function headerChoice({ request }: JsonRecords, top: readonly Row[]): { hasHeader: boolean; uncertain: boolean } {
  const { options, recorded = {} } = request;
  if (options.hasHeader !== undefined) return { hasHeader: options.hasHeader, uncertain: false };
  const sample = top.map(({ cells, line }) => ({ cells: cells.map(textOf), line, quoted: [], raw: "" }));
  if (isRecordedHeader(sample[0]!, recorded)) return { hasHeader: true, uncertain: false };
  const isText = (cell: RawCell): boolean => typeof cell === "object" && cell?.type === "string";
  return top[0]!.cells.every(isText) ? chooseHeader(sample, recorded) : { hasHeader: false, uncertain: false };
}

function headOf(records: JsonRecords, top: readonly Row[]): TableHead {
  const { cells, line } = top[0]!;
  if (cells.length === 0) throw noKeys(records.options.file);
  const { hasHeader, uncertain } = headerChoice(records, top);
  const header = hasHeader ? cells.map((cell) => headerText(textOf(cell))) : null;
  const source = { ...records.source, has_header: hasHeader, header_uncertain: uncertain };
  return { header, width: cells.length, line, source };
}

/** `top` has the first records. */
export async function scanArrays(records: JsonRecords, top: readonly Row[], request: ScanRequest): Promise<FileStats> {
  const [{ file }, head] = [records.options, headOf(records, top)];
  await request.onHead?.(head);
  const options = countOptions(file, head, request);
  const counter = new RecordCounter(head.width, options);
  const record: Placed = {
    slots: new Int32Array(head.width),
    cell: (tape, column) => cellOf(tape, record.slots[column]!),
    addKinds: (tape, column, kinds) => kinds.add(tape, record.slots[column]!),
  };
  let [isHeader, truncated] = [head.header !== null, false];
  reading: for await (const items of records.runs(records.text.chunks(true))) {
    const { cursor } = items;
    for (; items.next(); isHeader = false) {
      if (isHeader) continue;
      if ((truncated = counter.isFull)) break reading;
      const values = valuesOf(items, records);
      const width = Math.min(values.length, head.width);
      for (let column = 0; column < width; column++) record.slots[column] = values[column]!;
      if (values.length === head.width && !options.visit) counter.take(cursor.tape, record, cursor.valueLine);
      else {
        counter.add(arrayCells(items, records), cursor.valueLine);
        for (let column = 0; column < width; column++) counter.noteKind(cursor.tape, record, column, cursor.valueLine);
      }
    }
  }
  const source = { ...head.source, ...records.text.encodingTerms };
  return statsOf(file, { ...head, source, natives: counter.natives }, counter.finish(), truncated);
}

export async function* arrayRows(records: JsonRecords, top: readonly Row[]): AsyncGenerator<Row[]> {
  const head = headOf(records, top);
  await records.request.onHead?.(head);
  let skipped = head.header ? 1 : 0;
  yield* records.rows((items) => (skipped-- > 0 ? undefined : arrayCells(items, records)));
}
