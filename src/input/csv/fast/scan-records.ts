import { prepend } from "../../chunks.js";
import type { TextRow } from "../../format.js";
import type { SplitOptions, Syntax } from "../syntax.js";
import { closeLastLine, LONGEST_SCANNED, Scanner, SLACK, wholeLines, type Taker } from "./scanner.js";

/** Lets the reader of a stream of records reach the scanner behind it. */
export interface Tap {
  /** Once set, records that it takes are left out of the batches. */
  take?: Taker;
  /** While set, each record is a batch, so that few become strings before `take` can be set. */
  singly?: boolean;
  /** While the scanner is reading: the line on which the record after the last batch starts. */
  nextLine?: number;
  /** Once a quote proves never to be closed: the error that is thrown, and the line on which its record starts. */
  unclosed?: { error: Error; line: number };
}

/** What the scanner left: the text from the first record that it does not cover, and that record's line. */
interface Remainder {
  chunks: AsyncIterable<Buffer>;
  firstLine: number;
}

/**
 * Not `{ cells, line }`, because V8 may decide from the first batches that such a literal's objects are long-lived. It
 * then frees every record late, which costs 70 MiB when each row is read.
 */
function recordOf(scanner: Scanner): TextRow {
  const record = {} as TextRow;
  record.cells = scanner.cells();
  record.line = scanner.line;
  return record;
}

const PADDING: Buffer = Buffer.alloc(SLACK + 1);

/** Splits records with the byte scanner for as long as it can. */
export async function* scanRecords(
  chunks: AsyncIterable<Buffer>,
  syntax: Syntax,
  limits: SplitOptions,
  tap: Tap,
): AsyncGenerator<TextRow[], Remainder | undefined> {
  const scanner = new Scanner(syntax, limits);
  const iterator = chunks[Symbol.asyncIterator]();
  let pending: Buffer = Buffer.alloc(0);
  let handedOn = false;
  try {
    for (let done = false; !done;) {
      const next = await iterator.next();
      done = next.done === true;
      const bytes = Buffer.concat(next.done ? [pending, PADDING] : [pending, next.value, PADDING]);
      const length = bytes.length - PADDING.length;
      // Under trim, a last line of spaces with no line end is no record to csv-parse, so that line is left to it.
      scanner.load(bytes, 0, done && !syntax.trim ? closeLastLine(bytes, length) : wholeLines(bytes, length));
      let batch: TextRow[] = [];
      let stop = scanner.run(tap.take);
      for (; stop === "record"; stop = scanner.run(tap.take)) {
        batch.push(recordOf(scanner));
        if (!tap.take && !tap.singly) continue;
        tap.nextLine = scanner.nextLine;
        // It must be dealt with before the next record is taken.
        yield batch;
        batch = [];
      }
      pending = bytes.subarray(Math.min(scanner.at, length), length);
      const stuck =
        stop === "uncovered" || pending.length > (done ? 0 : Math.min(LONGEST_SCANNED, limits.maxRecordBytes));
      tap.nextLine = stuck ? undefined : scanner.nextLine;
      if (batch.length > 0) yield batch;
      if ((handedOn = stuck)) return { chunks: prepend([pending], iterator), firstLine: scanner.nextLine };
    }
    return undefined;
  } finally {
    if (!handedOn) await iterator.return?.();
  }
}
