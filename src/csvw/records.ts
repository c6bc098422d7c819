/* Bytes → header cells, comments and rows, as section 8 of the Model for Tabular Data has it. Nothing is detected. */
import { quoted } from "../findings/words.js";
import { decompressed, storedBytes } from "../input/bytes.js";
import { peek, prepend } from "../input/chunks.js";
import { canonicalEncoding, DEFAULT_MAX_COLUMNS, DEFAULT_MAX_RECORD_BYTES } from "../input/csv/options.js";
import { splitRecords } from "../input/csv/records.js";
import type { CsvRecord, Syntax } from "../input/csv/syntax.js";
import { decoded } from "../input/encoding/decode.js";
import type { Input } from "../input/input.js";
import { malformed } from "../input/malformed.js";
import type { CsvwDialect } from "./model.js";

export interface SourceRow {
  cells: string[];
  /** The physical line where the row starts. */
  line: number;
  /** Its place among all the rows of the file: skipped, header, comment and blank ones too. */
  sourceNumber: number;
}

export interface Records {
  /** For each column of the file, its header cells that are not blank. */
  titles: string[][];
  /** Complete once `batches` has ended. */
  comments: string[];
  batches: AsyncIterable<SourceRow[]>;
  /** Releases the file. Needed only when `batches` is never started. */
  close(): Promise<void>;
}

function syntaxOf(dialect: CsvwDialect): Syntax {
  const { delimiter, quoteChar, doubleQuote, trim, commentPrefix, skipRows } = dialect;
  const lineTerminators = dialect.lineTerminators.filter(Boolean).sort((a, b) => b.length - a.length);
  return {
    delimiter: delimiter || ",",
    quote: quoteChar || null,
    escape: doubleQuote || !quoteChar ? null : "\\",
    trim: trim === true,
    // Comments are kept and counted, so the splitter must not drop them.
    commentPrefix: null,
    exact: {
      lineTerminators: lineTerminators.length > 0 ? lineTerminators : ["\r\n", "\n"],
      trimStart: trim === "start",
      withText: commentPrefix ? Infinity : skipRows,
    },
  };
}

/** As in the Encoding standard, a byte-order mark overrides the declared encoding. */
function encodingOf(head: Buffer, label: string, file: string): string {
  const start = head.toString("hex", 0, 3);
  const encoding = start === "efbbbf" ? "utf-8" : /^(fffe|feff)/.test(start) ? "utf-16le" : canonicalEncoding(label);
  if (encoding) return encoding;
  const hint = "Save the file as UTF-8, or correct the dialect's encoding.";
  throw malformed(file, `is said to be in ${quoted(label)}, an encoding that cannot be read`, hint);
}

/** Sorts the records of a file into comments, header cells and rows. */
class RecordSorter {
  readonly titles: string[][] = [];
  readonly comments: string[] = [];
  private count = 0;

  constructor(
    private readonly dialect: CsvwDialect,
    private readonly normalise: boolean,
  ) {}

  rowsOf(records: CsvRecord[]): SourceRow[] {
    const { commentPrefix, skipRows, headerRowCount, skipBlankRows } = this.dialect;
    const rows: SourceRow[] = [];
    for (const { cells, line, text = "" } of records) {
      const sourceNumber = ++this.count;
      if (commentPrefix && text.startsWith(commentPrefix)) this.comments.push(text.slice(commentPrefix.length).trim());
      else if (sourceNumber <= skipRows) this.comments.push(...(text ? [text] : []));
      else if (sourceNumber <= skipRows + headerRowCount) this.addTitles(this.tidied(cells));
      else if (!skipBlankRows || cells.some((cell) => this.trimmed(cell) !== "")) {
        rows.push({ cells: this.tidied(cells), line, sourceNumber });
      }
    }
    return rows;
  }

  private addTitles(cells: string[]): void {
    for (const [at, cell] of cells.entries()) {
      const titles = (this.titles[at] ??= []);
      if (cell.trim() !== "") titles.push(cell);
    }
  }

  private trimmed(cell: string): string {
    const { trim } = this.dialect;
    return trim === "start" ? cell.trimStart() : trim === "end" ? cell.trimEnd() : cell;
  }

  private tidied(record: string[]): string[] {
    const { skipColumns, trim } = this.dialect;
    let cells = record.length === 0 ? [""] : record;
    if (skipColumns > 0) cells = cells.slice(skipColumns);
    if (typeof trim === "string") cells = cells.map((cell) => this.trimmed(cell));
    return this.normalise ? cells.map((cell) => cell.normalize("NFC")) : cells;
  }
}

/** Reads the first batch, which fills `titles`. Without a header, the first row tells how many columns there are. */
export async function readToFirstRow<Row extends { cells: string[] }>(
  batches: AsyncIterator<Row[]>,
  titles: string[][],
): Promise<{ titles: string[][]; batches: AsyncIterable<Row[]> }> {
  const first = await batches.next();
  const read = first.done ? [] : [first.value];
  const untitled = read[0]?.[0]?.cells.map((): string[] => []) ?? [];
  return { titles: titles.length > 0 ? titles : untitled, batches: prepend(read, batches) };
}

/** Opens a file, and reads as far as its first row. */
export async function openRecords(input: Input, dialect: CsvwDialect): Promise<Records> {
  const file = input.name;
  const stored = storedBytes(input);
  const close = async (): Promise<void> => void (await stored.return(undefined));
  try {
    const { head, chunks } = await peek(decompressed(stored, file), 3);
    const encoding = encodingOf(head, dialect.encoding, file);
    const records = splitRecords(
      decoded(chunks, { file, configured: encoding }, { encoding, encodingGuessed: false }),
      syntaxOf(dialect),
      { file, firstLine: 1, strict: false, maxRecordBytes: DEFAULT_MAX_RECORD_BYTES, maxColumns: DEFAULT_MAX_COLUMNS },
    );
    const sorter = new RecordSorter(dialect, !encoding.startsWith("utf-"));
    async function* sorted(): AsyncGenerator<SourceRow[]> {
      try {
        for await (const batch of records) {
          const rows = sorter.rowsOf(batch);
          if (rows.length > 0) yield rows;
        }
      } finally {
        await close();
      }
    }
    return { ...(await readToFirstRow(sorted(), sorter.titles)), comments: sorter.comments, close };
  } catch (error) {
    await close();
    throw error;
  }
}
