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
 * A record that puts the quoting in doubt, such as rows that stray quotes have fused, is left to quotes/second-look.ts.
 *
 * (sniff/sample.ts also cuts text into cells, but only to rate guesses of the dialect. No row comes from it.)
 */
import type { DecimalMark } from "../../stats/counts.js";
import type { FileStats, InputFormat, ReadRequest, Row, ScanRequest, TableHead } from "../format.js";
import type { Input } from "../input.js";
import { detectedSource } from "./dialect.js";
import { countRange } from "./fast/ranges.js";
import { storedEnd } from "./other-rows/edges.js";
import { countRows } from "./scan.js";
import { openTable, type CsvTable } from "./table.js";

/** Semicolons are the delimiter of places that write a decimal comma. */
const DECIMAL_MARKS = new Map<string, DecimalMark>([
  [",", "point"],
  [";", "comma"],
]);

function headOf(table: CsvTable): TableHead {
  const { header, width, line } = table;
  return { header, width, line, source: detectedSource(table, table.tail()) };
}

async function scan(input: Input, request: ScanRequest): Promise<FileStats> {
  const table = await openTable(input, request);
  try {
    const head = headOf(table);
    await request.onHead?.(head);
    const nulls = typeof request.nulls === "function" ? request.nulls(head) : request.nulls;
    const { examples, ignore, leaveOut, maxErrors, threads } = request;
    const [file, formats, visit] = [input.name, request.formats?.(head), request.visitor?.(head)];
    const options = { file, nulls, examples, ignore, leaveOut, maxErrors, formats, visit };
    const { counts, tail, truncated, nextLine } = await countRows(input, table, options, threads, request.onBytes);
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

async function* rows(input: Input, request: ReadRequest): AsyncGenerator<Row[]> {
  const table = await openTable(input, request);
  try {
    await request.onHead?.(headOf(table));
    yield* table.rows();
  } finally {
    await table.close();
  }
}

export const csvFormat: InputFormat = { claims: () => true, scan, rows, scanPart: countRange };
