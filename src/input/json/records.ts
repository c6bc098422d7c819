// The records of a JSON file, whichever way it holds them.
import type { RawCell } from "../../values/cell.js";
import { lineBreaks } from "../chunks.js";
import { DEFAULT_MAX_RECORD_BYTES } from "../csv/options.js";
import type { DetectedSource, ReadRequest, Row } from "../format.js";
import type { Input } from "../input.js";
import { isConflictMarker, mergeConflict, refuseOtherText } from "../not-a-table.js";
import { sourceFor } from "../typed-table.js";
import { isNamedAsLines } from "./claims.js";
import { Cursor, NO_BYTE, type CursorOptions } from "./cursor.js";
import { noRecords, nothingAt, notJson, pointerRepeats, textAfterDocument } from "./errors.js";
import { findRecords, stepsOf } from "./find-records.js";
import { OWN_KEY } from "./key-tree.js";
import { LIST, STEP, Tape } from "./tape.js";
import { JsonText } from "./text.js";
import { Items, OPEN_OBJECT, opensContainer, skipValue } from "./walk.js";

const BATCH_CELLS = 20_000;

/** Whether the top of a text is that of JSON Lines, and not of one document. */
function hasLines({ top, isSmall }: JsonText, file: string, { options, recorded }: ReadRequest): boolean {
  if (options.inputFormat) return options.inputFormat === "jsonl";
  const isExpected = isNamedAsLines(file) || !!recorded?.inputFormat?.includes("jsonl");
  const start = top.findIndex((byte) => byte > 32);
  // RFC 7464 puts this byte before each record.
  if (top[start - 1] === 30) return true;
  const tape = new Tape();
  tape.bytes = Buffer.concat([top], top.length + 1);
  const isValid = tape.parse(start, false);
  if (isValid && top.subarray(tape.stop).some((byte) => byte > 32))
    return isExpected || tape.lines === 0 || opensContainer(top.subarray(tape.stop).find((byte) => byte > 32)!);
  // A bad first line may be found to be bad only on the next.
  if (!isValid && (isSmall || tape.stop < top.length))
    return top[start] === OPEN_OBJECT && (isExpected || /^.{2,}[\r\n]+\{/.test(top.toString("latin1", start)));
  const holdsRecords = tape.tokens[0] === LIST && (top[start + 1] === 93 || tape.tokens[STEP]! >= LIST);
  return isExpected && tape.lines === 0 && !holdsRecords;
}

/** Yields the records of the value that the cursor is at, in runs. Returns whether it has any place for them. */
async function* runsAt(cursor: Cursor, pointer: string, depth: number): AsyncGenerator<Items, boolean> {
  const byte = await cursor.nextByte();
  if (!opensContainer(byte)) return (await cursor.value(), false);
  const [items, step] = [new Items(cursor, byte), stepsOf(pointer)[depth]];
  if (step === undefined) {
    do yield items;
    while (await items.more());
    return true;
  }
  let found = false;
  for (let index = 0, key; (key = await items.enter(index)) !== undefined; index++) {
    if (key !== step) await skipValue(cursor, depth + 1);
    else if (found) throw pointerRepeats(cursor.options.file, pointer, cursor.line);
    else found = yield* runsAt(cursor, pointer, depth + 1);
  }
  return found;
}

export class JsonRecords {
  /** Undefined when each line is a record. */
  private pointer: string | undefined;

  private constructor(
    readonly text: JsonText,
    readonly request: ReadRequest,
    readonly options: CursorOptions,
  ) {}

  /** The caller must close its `text`. */
  static async open(input: Input, request: ReadRequest): Promise<JsonRecords> {
    const [file, text] = [input.name, new JsonText(input, request)];
    try {
      await text.readTop();
      refuseOtherText(text.top.toString("utf8", 0, 4096), file);
      if (text.isSmall && text.top.every((byte) => byte <= 32)) throw noRecords(file, "is empty");
      const { maxRecordBytes = DEFAULT_MAX_RECORD_BYTES } = request.options;
      const records = new JsonRecords(text, request, { file, maxRecordBytes, isLines: hasLines(text, file, request) });
      await records.locate();
      return records;
    } catch (error) {
      await text.close();
      throw error;
    }
  }

  get source(): DetectedSource {
    const source = sourceFor(this.options.isLines ? "jsonl" : "json", this.request.options);
    return { ...source, ...this.text.encodingTerms, ...(this.pointer && { records_at: this.pointer }) };
  }

  /** Whether the records lie inside something else, so that even a single one is clearly a record. */
  get areNested(): boolean {
    return !!this.pointer;
  }

  /** The caller takes every record of a run with `next`, and then asks for the next run. */
  async *runs(chunks: AsyncIterable<Buffer>): AsyncGenerator<Items> {
    const [cursor, { pointer }] = [new Cursor(chunks, this.options), this];
    const { file, isLines } = this.options;
    try {
      if (pointer === undefined) {
        const lines = new Items(cursor);
        do yield lines;
        while (await lines.more());
        return;
      }
      do if (!(yield* runsAt(cursor, pointer, 0))) throw nothingAt(file, pointer);
      while (isLines && (await cursor.nextByte()) !== NO_BYTE);
      if ((await cursor.nextByte()) !== NO_BYTE) throw textAfterDocument(file, cursor.line);
    } finally {
      await cursor.close();
    }
  }

  /** The last pass over the text. `cellsOf` gives the cells of the record on the tape, or undefined to leave it out. */
  async *rows(cellsOf: (items: Items) => RawCell[] | undefined): AsyncGenerator<Row[]> {
    for await (const items of this.runs(this.text.chunks(true))) {
      const rows: Row[] = [];
      // The encoding shows only at the first byte that is not ASCII.
      this.request.onRead?.({ source: this.source, repeatedHeaders: { count: 0, lines: [] } });
      try {
        while (items.next()) {
          const cells = cellsOf(items);
          if (cells && rows.push({ cells, line: items.cursor.valueLine }) * cells.length > BATCH_CELLS)
            yield rows.splice(0);
        }
      } catch (error) {
        // The rows above a bad line are good.
        yield rows;
        throw error;
      }
      if (rows.length > 0) yield rows;
    }
  }

  private async locate(): Promise<void> {
    const { text, options } = this;
    const { options: given, recorded } = this.request;
    const start = text.top.findIndex((byte) => byte > 32);
    const first = text.top[start]!;
    // Lines of single values are read only on request, since `404` is more often an error.
    if (!opensContainer(first) && given.inputFormat !== "jsonl") {
      const [above, line] = text.top.toString("latin1", 0, 4096).split(/([^\0- ].*)/, 2);
      const number = 1 + lineBreaks(above!);
      throw isConflictMarker(line ?? "") ? mergeConflict(options.file, number) : notJson(options.file, number);
    }
    this.pointer = given.recordsAt ?? (options.isLines ? undefined : "");
    if (options.isLines || given.recordsAt !== undefined) return;
    if (first !== OPEN_OBJECT) return;
    const expected = {
      pointers: recorded?.recordsAt?.filter((pointer): pointer is string => !!pointer) ?? [],
      members: recorded?.headers?.includes(OWN_KEY) === true && recorded.recordsAt?.includes(null) !== false,
    };
    const find = async (chunks: AsyncIterable<Buffer>): Promise<string> => {
      const cursor = new Cursor(chunks, options);
      return findRecords(cursor, expected).finally(() => cursor.close());
    };
    this.pointer = (await text.fromTop(find)) ?? (await find(text.chunks()));
  }
}
