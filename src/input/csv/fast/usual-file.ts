/*
 * Detecting a dialect and looking for footers take ten times as long as counting the rows of a small file. So a small
 * file is first tested for being usual: it has the expected delimiter and headers, and nothing that any detector would
 * react to. Each test names the detector whose answer it makes certain. Any other file is read from the top as ever.
 */
import { isAscii, isUtf8 } from "node:buffer";
import { quietly } from "../../../findings/file-errors.js";
import type { CountOptions } from "../../../stats/counter.js";
import type { Counts } from "../../../stats/counts.js";
import type { ReadRequest, TextRow, ScanRequest, TableHead } from "../../format.js";
import type { Input } from "../../input.js";
import { isBinary } from "../../not-a-table.js";
import { detectedSource, type Dialect } from "../dialect.js";
import { headerText } from "../header-text.js";
import { DEFAULT_MAX_COLUMNS, DEFAULT_MAX_RECORD_BYTES } from "../options.js";
import { bodyOf, ROWS_JUDGED } from "../other-rows/body.js";
import type { EdgeRow } from "../other-rows/edges.js";
import { isMarker } from "../other-rows/footer.js";
import { endsInAnotherTable, LAST_ROWS_JUDGED } from "../other-rows/second-table.js";
import { summaryLabel } from "../other-rows/totals.js";
import { needsCloserLook, type QuotingWatch } from "../quotes/doubts.js";
import { readsAsReference } from "../../reference.js";
import { kindOf } from "../sniff/cell-kind.js";
import { RECORDS_READ, SAMPLE_BYTES } from "../sniff/sample.js";
import { ByteCounter } from "./byte-counter.js";
import { KernelCounter } from "./kernel.js";
import { closeLastLine, DOUBLE_QUOTE, Scanner, SLACK } from "./scanner.js";
import { ValueColumns } from "./value-columns.js";

/** Beyond this, detection is a small part of the time. */
const MOST_BYTES = 2 * 1024 * 1024;
/** For less, the kernel takes longer to set up than it saves. */
const LEAST_KERNEL_BYTES = 32 * 1024;
const [TAB, LF, CR, SPACE] = [9, 10, 13, 32];
const USUAL: Omit<Dialect, "delimiter"> = {
  ...{ quote: '"', escape: null, trim: false, hasHeader: true, rowNames: false, commentPrefix: null },
  ...{ skipRows: 0, skipRowsAfterHeader: 0, skipFooterRows: 0, skipColumns: 0 },
};
const USUAL_OPTIONS = Object.keys(USUAL) as (keyof typeof USUAL)[];

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) set[byte] = 1;
  return set;
}

/** Padding, and the other quotes that `chooseQuoting` tries. */
const ODD_CELL_STARTS = byteSet(" \t'~");
/** Comments, conflict markers, and the HTML and JSON that get saved in place of a table. */
const ODD_ROW_STARTS = byteSet("#/<>[{");

export interface UsualFile {
  head: TableHead;
  count(options: CountOptions): Counts;
  rows(): TextRow[];
}

/** The one delimiter that is expected, if everything else that is declared or recorded is usual. */
function expectedDelimiter({ options, recorded = {}, sibling }: ReadRequest): string | undefined {
  const { mode, encoding = "utf-8", invalidBytes, maxRecordBytes, maxColumns } = options;
  if (mode === "strict" || encoding !== "utf-8" || invalidBytes === "replace") return undefined;
  if (maxRecordBytes !== undefined || maxColumns !== undefined) return undefined;
  for (const option of USUAL_OPTIONS) {
    const values: unknown[] | undefined = options[option] === undefined ? recorded[option] : [options[option]];
    if (values?.some((value) => value !== USUAL[option])) return undefined;
  }
  const known = recorded.delimiter?.length === 1 ? recorded.delimiter[0] : sibling?.source.delimiter;
  const delimiter = options.delimiter ?? known;
  return delimiter?.length === 1 && ",;\t|".includes(delimiter) ? delimiter : undefined;
}

/** The text of a file in UTF-8, without its byte-order mark and its last line ends. */
function usualText(stored: Uint8Array): Buffer | undefined {
  const whole = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  if (!isUtf8(whole) || whole.includes(0) || isBinary(whole)) return undefined;
  // `chooseQuoting` might take the backslash for an escape.
  if (whole.includes("\\") && whole.includes(DOUBLE_QUOTE)) return undefined;
  let end = whole.length;
  while (whole[end - 1] === LF || whole[end - 1] === CR) end--;
  return whole.subarray(whole[0] === 0xef && whole[1] === 0xbb && whole[2] === 0xbf ? 3 : 0, end);
}

/** Whether the record is as wide as the table, and gives no reason to try other quotes, trimming or comments. */
function isUsualRecord(scanner: Scanner, watch: QuotingWatch, detectsTrim: boolean): boolean {
  const { bytes, starts, ends, count } = scanner;
  if (count !== watch.width || needsCloserLook(scanner, watch)) return false;
  if (starts[0]! < ends[0]! && ODD_ROW_STARTS[bytes[starts[0]!]!]) return false;
  for (let index = 0; index < count; index++) {
    if (starts[index] === ends[index]) continue;
    const last = bytes[ends[index]! - 1];
    if (detectsTrim && (last === SPACE || last === TAB)) return false;
    // Where trimming is settled, one space matters only in front of a quote.
    const start = starts[index]!;
    const first = !detectsTrim && bytes[start] === SPACE ? bytes[start + 1]! : bytes[start]!;
    if (ODD_CELL_STARTS[first] || (first === DOUBLE_QUOTE && bytes[start] === SPACE)) return false;
  }
  return true;
}

/** Whether the cells are words that are all among the expected headers, so that `chooseStart` takes no title. */
function isUsualHeader(cells: string[], expected: readonly string[]): boolean {
  const isExpected = (cell: string, at: number): boolean => expected[at] === cell || expected.includes(cell);
  const isName = (cell: string): boolean =>
    headerText(cell) === cell && kindOf(cell) === "text" && !/[\r\n]/.test(cell);
  const startsWithWord = /^[\p{L}\d_]/u.test(cells[0] ?? "") && !/^(?:TOA|version )/.test(cells[0]!);
  return startsWithWord && cells.length > 1 && cells[0] !== cells[1] && cells.every(isExpected) && cells.every(isName);
}

function edgeRow(cells: string[]): EdgeRow {
  return { cells, line: 0, apart: false, depth: 0 };
}

/** Whether `isTotal` or `isNote` might pick the first or the last row. A total with no label has only values. */
function maySumUp(cells: string[]): boolean {
  const isUnnamed = cells[0]!.trim() === "" && !cells.some((cell) => kindOf(cell) === "text");
  return isUnnamed || summaryLabel(edgeRow(cells)) !== undefined || isMarker(edgeRow(cells));
}

/** For a file that is longer than the sample. `starts` has the offset of each row. */
function endsUnlikeItsTop(scanner: Scanner, header: string[], starts: number[]): boolean {
  const rowAt = (start: number): EdgeRow => {
    scanner.at = start;
    scanner.run(undefined);
    return edgeRow(scanner.cells());
  };
  const body = bodyOf(starts.slice(0, ROWS_JUDGED).map(rowAt), { header, width: header.length });
  return endsInAnotherTable(starts.slice(-LAST_ROWS_JUDGED).map(rowAt), body);
}

/** Undefined unless reading the file from the top is certain to give this head, these counts, and no other rows. */
export function openUsualFile(
  { randomAccess }: Input,
  request: ReadRequest & Pick<ScanRequest, "threads">,
): UsualFile | undefined {
  const { options, recorded, sibling, threads, onBytes } = request;
  const [delimiter, headers] = [expectedDelimiter(request), recorded?.headers ?? sibling?.header];
  if (!delimiter || !headers || !randomAccess || readsAsReference()) return undefined;
  const size = randomAccess.size();
  if (size > MOST_BYTES || threads?.partSizes(size)) return undefined;
  const stored = quietly(() => randomAccess.read(0, size + 1));
  const text = stored?.length === size ? usualText(stored) : undefined;
  if (!text) return undefined;

  const bytes = Buffer.concat([text], text.length + 1 + SLACK);
  const limit = closeLastLine(bytes, text.length);
  const dialect: Dialect = { delimiter, ...USUAL };
  const limits = { strict: false, maxRecordBytes: DEFAULT_MAX_RECORD_BYTES, maxColumns: DEFAULT_MAX_COLUMNS };
  const scanner = new Scanner(dialect, { firstLine: 1, ...limits });
  scanner.load(bytes, 0, limit);
  const header = scanner.run(undefined) === "record" ? scanner.cells() : [];
  const width = header.length;
  const watch: QuotingWatch = { delimiter, quote: '"', width, fused: "likely", unseen: ["break"], textFormulas: true };
  const detectsTrim = options.trim === undefined && recorded?.trim === undefined;
  if (!isUsualHeader(header, headers) || !isUsualRecord(scanner, watch, true)) return undefined;

  const top = scanner.at;
  let values: ValueColumns | undefined;
  const starts = [top];
  const stop = scanner.run(() => {
    if (!isUsualRecord(scanner, watch, detectsTrim)) return false;
    if ((!values || scanner.at === limit) && maySumUp(scanner.cells())) return false;
    if (scanner.at < limit) starts.push(scanner.at);
    return (values ??= new ValueColumns(scanner.cells())).areEnoughWith(scanner);
  });
  if (stop !== "more" || scanner.at < limit || !values) return undefined;
  const isPastSample = size >= SAMPLE_BYTES || starts.length >= RECORDS_READ - 1;
  if (isPastSample && endsUnlikeItsTop(scanner, header, starts)) return undefined;

  const encoding = options.encoding ?? (isAscii(text) ? "ascii" : "utf-8");
  const tail = { encoding, encodingGuessed: false, repeatedHeaders: { count: 0, lines: [] } };
  const eachRow = (take: () => void, kernel?: KernelCounter): void => {
    if (kernel) bytes.copy(kernel.bytes);
    scanner.load(kernel?.bytes ?? bytes, top, limit);
    scanner.nextLine = 2;
    try {
      while (scanner.at < limit) {
        kernel?.advance(scanner, limit, limit);
        scanner.run(() => (take(), true), kernel ? Math.min(limit, scanner.at + 1) : limit);
      }
    } finally {
      kernel?.close();
    }
    onBytes?.(size);
  };
  const head = { header, width, line: 1, source: detectedSource({ dialect, headerUncertain: false }, tail) };
  return {
    head,
    count(counting: CountOptions): Counts {
      const counter = new ByteCounter(width, dialect, counting);
      const { visit, leaveOut, maxRows } = counting;
      const { visitBatch } = visit ?? {};
      const takesBatches = size >= LEAST_KERNEL_BYTES && (!visit || visitBatch) && !leaveOut && maxRows === undefined;
      const state = { head, sniffed: { dialect, trailing: 0, watch }, guessedPrefix: null, firstHeaderCell: header[0] };
      const layout = { syntax: dialect, limits, bufferBytes: bytes.length };
      const kernel = takesBatches && KernelCounter.of(counter, layout, state, visitBatch && { visitBatch });
      eachRow(() => counter.take(scanner), kernel || undefined);
      return counter.finish();
    },
    rows(): TextRow[] {
      const found: TextRow[] = [];
      eachRow(() => found.push({ cells: scanner.cells(), line: scanner.line }));
      return found;
    },
  };
}
