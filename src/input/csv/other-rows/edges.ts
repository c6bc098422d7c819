import { LineCounter, lineBreaks } from "../../chunks.js";
import type { TableHead } from "../../format.js";
import type { RandomAccess } from "../../input.js";
import type { Dialect } from "../dialect.js";
import { headerText } from "../header-text.js";
import { looksLikeComment } from "../sniff/comments.js";
import { filledWidth } from "../sniff/measures.js";
import { parseSample, type SampledRecords, type SampleRecord } from "../sniff/sample.js";

const END_BYTES = 64 * 1024;

/** A record below the header that is a row unless an option skips it. */
export interface EdgeRow {
  /** Without the skipped columns. */
  cells: string[];
  line: number;
  /** Whether a blank line or a comment lies directly above it. */
  apart: boolean;
  /** The value of `skipRowsAfterHeader` that skips as far as this row. */
  depth: number;
}

/** The first and the last rows of a table. They are the same list when it holds every row. */
export interface Edges {
  /** The records that detection took for titles. */
  titles: EdgeRow[];
  top: EdgeRow[];
  end: EdgeRow[];
}

/** The last bytes of a file's text, and the line on which they end. */
export interface TextEnd {
  bytes: Uint8Array;
  line: number;
}

/** Keeps the end of a text that streams by. The decoder feeds `lines`, since it counts them anyway. */
export class EndKeeper {
  readonly lines: LineCounter = new LineCounter();
  private readonly chunks: Buffer[] = [];
  private length = 0;

  async *watch(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.chunks.push(chunk);
      this.length += chunk.length;
      while (this.length - this.chunks[0]!.length >= END_BYTES) this.length -= this.chunks.shift()!.length;
      yield chunk;
    }
  }

  end(): TextEnd {
    return { bytes: Buffer.concat(this.chunks).subarray(-END_BYTES), line: this.lines.line };
  }
}

/** The end of a UTF-8 file that was read in ranges. `nextLine` is the line that a further record would start on. */
export function storedEnd(file: RandomAccess, nextLine: number): TextEnd {
  const bytes = file.read(Math.max(0, file.size() - END_BYTES), END_BYTES);
  const closed = bytes.at(-1) === 10 || bytes.at(-1) === 13;
  return { bytes, line: closed ? nextLine : nextLine - 1 };
}

type Table = Omit<TableHead, "source"> & { dialect: Dialect };

/** Leaves out what the row builder leaves out whatever the options. `offset` makes a record's line that of the file. */
function edgeRows(records: SampleRecord[], offset: number, { dialect, header, width, line }: Table): EdgeRow[] {
  const { commentPrefix, skipColumns } = dialect;
  const rows: EdgeRow[] = [];
  let [depth, nextLine] = [0, Infinity];
  for (const record of records) {
    if (record.line + offset < line + (header ? 1 : 0)) continue;
    if (commentPrefix !== null && looksLikeComment(record.cells, commentPrefix, width + skipColumns)) continue;
    depth++;
    if (filledWidth(record.cells) === 0 || record.raw === "\x1a") continue;
    const cells = skipColumns > 0 ? record.cells.slice(skipColumns) : record.cells;
    if (header?.every((name, at) => headerText(cells[at] ?? "").trim() === name.trim())) continue;
    rows.push({ cells, line: record.line + offset, apart: width > 1 && record.line > nextLine, depth });
    nextLine = record.line + 1 + (record.quoted.length > 0 ? lineBreaks(record.raw) : 0);
  }
  return rows;
}

function topEdges(table: Table, { records }: SampledRecords, skipped: number): Omit<Edges, "end"> {
  const above = records.filter(({ line }) => line + skipped < table.line);
  const titles = edgeRows(above, skipped, { ...table, header: null, line: 0 });
  return { titles, top: edgeRows(records, skipped, table) };
}

/** For a table whose last records are at hand. */
export function edgesIn(table: Table, sampled: SampledRecords, last: SampleRecord[]): Edges {
  const { titles, top } = topEdges(table, sampled, 0);
  return { titles, top, end: sampled.whole ? top : edgeRows(last, 0, table) };
}

/** `skipped` lines lie above the sample. */
export function edgesOf(table: Table, sampled: SampledRecords, skipped: number, textEnd: () => TextEnd): Edges {
  const { titles, top } = topEdges(table, sampled, skipped);
  if (sampled.whole) return { titles, top, end: top };
  const { bytes, line } = textEnd();
  const text = Buffer.from(bytes).toString().replace(/\0+$/, "");
  // The text starts in the middle of a record, and perhaps of a quoted cell.
  const records = parseSample({ text, complete: true }, table.dialect, Infinity).records.slice(1);
  return { titles, top, end: edgeRows(records, line - lineBreaks(text) - 1, table) };
}
