import type { FileError } from "../../findings/errors.js";
import { plural } from "../../findings/words.js";
import { decompressed, Openings } from "../bytes.js";
import { peek, skipLines } from "../chunks.js";
import { decoded } from "../encoding/decode.js";
import type { EncodingVerdict } from "../encoding/verdict.js";
import type { OtherRows, ReadRequest, TextRow, TableHead } from "../format.js";
import { canReopen, type Input } from "../input.js";
import { malformed } from "../malformed.js";
import type { DetectedDialect, TableTail } from "./dialect.js";
import type { TableRest } from "./fast/ranges.js";
import type { Tap } from "./fast/scan-records.js";
import type { Taker } from "./fast/scanner.js";
import { isConflictMarker, mergeConflict, refuseJson, refuseOtherText } from "../not-a-table.js";
import { headerText, spelledAsRecorded } from "./header-text.js";
import { withoutNulPadding } from "../nul-padding.js";
import { canonicalEncoding, DEFAULT_MAX_COLUMNS, DEFAULT_MAX_RECORD_BYTES, refuseBadOptions } from "./options.js";
import { edgesOf, EndKeeper, type TextEnd } from "./other-rows/edges.js";
import { findOtherRows } from "./other-rows/find.js";
import { tableRecords } from "./quotes/second-look.js";
import { RowBuilder } from "./row-builder.js";
import { SAMPLE_BYTES } from "./sniff/sample.js";
import { sniffOnce } from "./sniff/remembered.js";

/** A faster way to deal with rows than as strings. What it takes is left out of the table's batches. */
export interface FastPath {
  /** Offered each ordinary row in place, in order. */
  takeRow: Taker;
  /** Offered the rest of a UTF-8 file that the scanner covers, once, after the first rows. */
  takeRest(rest: TableRest): Promise<boolean>;
}

export interface CsvTable extends Omit<TableHead, "source">, DetectedDialect {
  /** The rows in order, in batches. Call it once. It throws a `FileError` where the file stops being readable. */
  rows(fastPath?: FastPath): AsyncIterable<TextRow[]>;
  tail(): TableTail;
  /** Call it once every row is read. `end` is needed when the fast path took the rest of the file. */
  otherRows(end?: TextEnd): OtherRows;
  /** Releases the file. Needed only when `rows` is never started. */
  close(): Promise<void>;
}

function noRows(file: string, skipped: number, empty: boolean): FileError {
  const hint = "Check the step that writes it: a table needs at least one row.";
  if (empty || skipped === 0) return malformed(file, "is empty", hint, undefined, { empty });
  return malformed(file, `is empty after the ${plural(skipped, "line")} that skipRows leaves out`, "Lower skipRows.");
}

/** A conflict in the header would otherwise pass for a title. */
function refuseSkippedConflict(text: string, linesAbove: number, file: string, skipped: number): void {
  const at = text.split(/\r\n?|\n/, linesAbove).findIndex(isConflictMarker);
  if (at >= 0) throw mergeConflict(file, skipped + at + 1);
}

/** What one pass over the text learns on the way. */
interface Pass {
  verdict: EncodingVerdict;
  keeper: EndKeeper;
}

function newPass(): Pass {
  return { verdict: { encoding: "ascii", encodingGuessed: false }, keeper: new EndKeeper() };
}

async function readHead(
  openings: Openings,
  input: Input,
  { options, recorded = {}, quoteWasDetected, onBytes }: ReadRequest,
): Promise<CsvTable> {
  const file = input.name;
  const strict = options.mode === "strict";
  const encodings = {
    invalidBytes: options.invalidBytes ?? "error",
    reopen: canReopen(input) ? (): AsyncIterable<Buffer> => decompressed(openings.open(), file) : undefined,
    configured: options.encoding === undefined ? undefined : canonicalEncoding(options.encoding),
    recorded: recorded.encoding?.flatMap((label) => (label === "ascii" ? [] : (canonicalEncoding(label) ?? []))),
  };
  const textOf = (stored: AsyncIterable<Buffer>, { keeper, verdict }: Pass): AsyncIterable<Buffer> => {
    const bytes = withoutNulPadding(decompressed(stored, file), file);
    return keeper.watch(decoded(bytes, { file, strict, ...encodings, lines: keeper.lines }, verdict));
  };
  let pass = newPass();
  const top = await peek(textOf(openings.open(onBytes), pass), SAMPLE_BYTES);
  const topText = top.head.toString("utf8", 0, SAMPLE_BYTES);
  refuseOtherText(topText, file);

  const skipped = options.skipRows ?? 0;
  refuseSkippedConflict(topText, skipped, file, 0);
  const { head, chunks } = skipped > 0 ? await peek(skipLines(top.chunks, skipped), SAMPLE_BYTES) : top;
  const text = skipped > 0 ? head.toString("utf8", 0, SAMPLE_BYTES) : topText;
  refuseJson(text, file, options);
  const priors = { options, recorded: { ...recorded, headers: recorded.headers?.map(headerText) }, quoteWasDetected };
  const detected = await sniffOnce({ text, complete: head.length < SAMPLE_BYTES }, file, priors);
  const { sniffed } = detected;
  const { dialect, linesAbove, headerUncertain } = sniffed;
  refuseSkippedConflict(text, linesAbove, file, skipped);
  if (linesAbove > 0)
    refuseJson(
      text
        .split(/\r\n?|\n/, linesAbove + 2)
        .slice(linesAbove)
        .join("\n"),
      file,
      options,
    );

  const commentPrefix = options.commentPrefix ?? null;
  const syntax = { ...dialect, commentPrefix, escapedBreaks: sniffed.escapedBreaks };
  const limits = {
    strict,
    maxRecordBytes: options.maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES,
    maxColumns: options.maxColumns ?? DEFAULT_MAX_COLUMNS,
  };
  const tap: Tap = { singly: true };
  const splitOptions = { ...limits, file, firstLine: skipped + linesAbove + 1 };
  const reopen = (purpose: "look" | "read"): AsyncIterable<Buffer> => {
    const fresh = newPass();
    if (purpose === "read") pass = fresh;
    return skipLines(textOf(openings.open(), fresh), skipped + linesAbove);
  };
  const tableText = {
    chunks: skipLines(chunks, linesAbove),
    reopen: canReopen(input) ? reopen : undefined,
    limits: splitOptions,
  };
  const records = tableRecords({ ...tableText, syntax, sniffed, priors, tap });
  const builder = new RowBuilder(file, sniffed, commentPrefix === null ? dialect.commentPrefix : null);
  const early: TextRow[][] = [];
  // Only as far as the first row: an error further down is thrown only if the caller reads that far.
  let unbuilt: TextRow[] = [];
  while (!builder.head) {
    const next = await records.next();
    if (next.done) throw noRows(file, skipped, top.complete && topText.trim() === "");
    let at = 0;
    while (!builder.head && at < next.value.length) early.push(...builder.rowsOf([next.value[at++]!]));
    unbuilt = next.value.slice(at);
  }

  tap.singly = builder.skipsNext;

  const close = (): Promise<void> => openings.close();
  async function* rows(fastPath?: FastPath): AsyncGenerator<TextRow[]> {
    try {
      yield* early.splice(0);
      // The fast path can start only below the rows that `skipRowsAfterHeader` leaves out.
      while (builder.skipsNext && unbuilt.length === 0) {
        const next = await records.next();
        if (next.done) return;
        yield* builder.rowsOf(next.value);
      }
      tap.singly = false;
      const [line, state] = [tap.nextLine, builder.state];
      const canResume =
        line !== undefined && state && unbuilt.length === 0 && /^(ascii|utf-8)$/.test(pass.verdict.encoding);
      if (canResume && (await fastPath?.takeRest({ line, syntax, limits, builder: state }))) return;
      if (fastPath) tap.take = (scanner): boolean => builder.isPlainRow(scanner) && fastPath.takeRow(scanner);
      yield* builder.rowsOf(unbuilt.splice(0));
      for await (const batch of records) yield* builder.rowsOf(batch);
    } finally {
      await close();
    }
  }
  const tail = (): TableTail => ({ ...pass.verdict, repeatedHeaders: builder.repeatedHeaders });
  const table = { ...builder.head, dialect };
  const header = spelledAsRecorded(table.header, recorded.headers);
  const otherRows = (end?: TextEnd): OtherRows =>
    detected.otherRows((sampled) => {
      const edges = edgesOf(table, sampled, skipped, () => end ?? pass.keeper.end());
      return findOtherRows(edges, { ...table, header }, dialect);
    });
  return { ...table, header, headerUncertain, rows, tail, otherRows, close };
}

/** Opens an input, works out how its table is written, and reads as far as the first row. */
export async function openTable(input: Input, request: ReadRequest): Promise<CsvTable> {
  refuseBadOptions(request.options);
  const openings = new Openings(input);
  try {
    return await readHead(openings, input, request);
  } catch (error) {
    await openings.close();
    throw error;
  }
}
