/*
 * Delimited text. table.ts decodes a file, detects its dialect (sniff/), splits it into records and picks out the rows.
 *
 * Three readers split records, because none is both complete and fast:
 *
 * 1. csv-parse (records.ts) reads every dialect and reports every syntax error. It makes a string of each cell, which
 *    is slow. It is the reference: what it gives is correct by definition.
 * 2. The byte scanner (fast/scanner.ts) finds cells in place, without making strings. It covers ordinary syntax only.
 * 3. The WebAssembly kernel (fast/kernel.ts) splits and counts the most ordinary rows with SIMD. It runs on the ranges
 *    of a large file, which threads share (fast/ranges.ts).
 *
 * A faster reader never guesses and never reports an error. It stops in front of a record that it does not cover, and
 * the next slower one reads on. FLAT_READER=reference turns off both fast readers. The tests and `npm run fuzz` read
 * generated files with and without it, and require the same records, stats and findings.
 *
 * A small file that is written just as the contract says skips detection (fast/usual-file.ts), under the same terms.
 *
 * A record that puts the quoting in doubt, such as rows that stray quotes have fused, is left to quotes/second-look.ts.
 *
 * (sniff/sample.ts also cuts text into cells, but only to rate guesses of the dialect. No row comes from it.)
 */
import type { DecimalMark } from "../../stats/counts.js";
import type { FileStats, InputFormat, OtherRows, ReadRequest, TextRow, ScanRequest, TableHead } from "../format.js";
import type { Input } from "../input.js";
import { countOptions } from "../typed-table.js";
import { detectedSource } from "./dialect.js";
import { countRange } from "./fast/ranges.js";
import { openUsualFile, type UsualFile } from "./fast/usual-file.js";
import { storedEnd } from "./other-rows/edges.js";
import { countRows } from "./scan.js";
import { openTable, type CsvTable } from "./table.js";

/** Semicolons are the delimiter of places that write a decimal comma. */
const DECIMAL_MARKS = new Map<string, DecimalMark>([
  [",", "point"],
  [";", "comma"],
]);

const NO_OTHER_ROWS: OtherRows = { skippedData: { skipRowsAfterHeader: [], skipFooterRows: [] } };

function headOf(table: CsvTable): TableHead {
  const { header, width, line } = table;
  return { header, width, line, source: detectedSource(table, table.tail()) };
}

async function scanUsual(file: string, usual: UsualFile, request: ScanRequest): Promise<FileStats> {
  const { header, width, line, source } = usual.head;
  await request.onHead?.(usual.head);
  const { rows, short, long, columns } = usual.count(countOptions(file, usual.head, request));
  const likelyDecimalMark = DECIMAL_MARKS.get(source.delimiter);
  const repeatedHeaders = { count: 0, lines: [] };
  // Spreading the head and the counts would take as long as reading ten rows.
  return {
    header,
    width,
    line,
    source,
    rows,
    short,
    long,
    columns,
    file,
    likelyDecimalMark,
    repeatedHeaders,
    otherRows: NO_OTHER_ROWS,
    truncated: false,
  };
}

async function scanFromTop(input: Input, request: ScanRequest): Promise<FileStats> {
  const table = await openTable(input, request);
  try {
    const [file, head] = [input.name, headOf(table)];
    await request.onHead?.(head);
    const options = countOptions(file, head, request);
    const { counts, tail, truncated, nextLine } = await countRows(
      input,
      table,
      options,
      request.threads,
      request.onBytes,
    );
    const source = detectedSource(table, tail);
    const likelyDecimalMark = DECIMAL_MARKS.get(table.dialect.delimiter);
    const end = nextLine === undefined ? undefined : storedEnd(input.randomAccess!, nextLine);
    const otherRows = truncated ? undefined : table.otherRows(end);
    const { repeatedHeaders } = tail;
    return { ...head, ...counts, file, source, likelyDecimalMark, repeatedHeaders, otherRows, truncated };
  } finally {
    await table.close();
  }
}

async function scan(input: Input, request: ScanRequest): Promise<FileStats> {
  const usual = openUsualFile(input, request);
  return usual ? scanUsual(input.name, usual, request) : scanFromTop(input, request);
}

async function* rows(input: Input, request: ReadRequest): AsyncGenerator<TextRow[]> {
  const usual = openUsualFile(input, request);
  if (usual) {
    await request.onHead?.(usual.head);
    request.onRead?.({ source: usual.head.source, repeatedHeaders: { count: 0, lines: [] } });
    return yield usual.rows();
  }
  const table = await openTable(input, request);
  try {
    await request.onHead?.(headOf(table));
    const report = (): void =>
      request.onRead?.({ source: headOf(table).source, repeatedHeaders: table.tail().repeatedHeaders });
    for await (const batch of table.rows()) {
      report();
      yield batch;
    }
    report();
  } finally {
    await table.close();
  }
}

export const csvFormat: InputFormat = { scan, rows, scanPart: countRange };
