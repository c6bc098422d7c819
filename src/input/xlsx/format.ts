/*
 * Excel workbooks (.xlsx and .xlsm), which are zip archives of XML. workbook.ts finds the sheets and the styles,
 * records.ts streams the cells of one sheet, and table.ts picks out its rows as it would those of delimited text.
 */
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import { refuseBadOptions } from "../csv/options.js";
import type { FileStats, InputFormat, ReadRequest, Row, ScanRequest } from "../format.js";
import type { Input } from "../input.js";
import { scanRows } from "../typed-table.js";
import { emptySheet, openTable, type SheetTable } from "./table.js";
import { chooseSheet, openWorkbook } from "./workbook.js";

async function* rows(input: Input, request: ReadRequest, onTable?: (table: SheetTable) => void): AsyncGenerator<Row[]> {
  refuseBadOptions(request.options);
  const workbook = await openWorkbook(input);
  let table: SheetTable | undefined;
  try {
    const sheet = chooseSheet(workbook, request.options.sheet);
    table = await openTable(workbook, sheet, request);
    if (!table) throw emptySheet(workbook, sheet, request.options);
    onTable?.(table);
    await request.onHead?.(table.head);
    yield* table.rows();
    request.onUnread?.(table.unread(DEFAULT_EXAMPLES));
  } finally {
    await table?.close();
    workbook.close();
  }
}

async function scan(input: Input, request: ScanRequest): Promise<FileStats> {
  let table: SheetTable | undefined;
  const stats = await scanRows((_, each) => rows(input, each, (opened) => (table = opened)), input, request);
  const { repeatedHeaders } = table!;
  const source = { ...stats.source, repeated_headers: repeatedHeaders.count };
  const otherRows = stats.truncated ? undefined : table!.otherRows();
  return { ...stats, source, repeatedHeaders, otherRows, unread: table!.unread(request.examples) };
}

export const xlsxFormat: InputFormat = { scan, rows };
