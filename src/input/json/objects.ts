/*
 * A table whose records are objects. Its columns are known only when the last key is, so it is read in one of two ways:
 *
 * - In one pass, with the columns of its top and of the contract. This holds unless a later record has another key.
 * - In two, of which the first only collects keys. That is for such a file, and for a caller that needs every column
 *   before the first row.
 *
 * Both choose the maps at the end of the top, and later only where new keys came, so they find the same columns.
 */
import type { Location } from "../../findings/finding.js";
import { DEFAULT_EXAMPLES, emptyTally, type Tally } from "../../findings/tally.js";
import type { RowVisitor } from "../../stats/visitor.js";
import type { RawCell } from "../../values/cell.js";
import { DEFAULT_MAX_COLUMNS } from "../csv/options.js";
import type { FileStats, Row, ScanRequest, TableHead } from "../format.js";
import { countOptions, statsOf } from "../typed-table.js";
import { KeyColumns } from "./columns.js";
import { RecordCounter } from "./counter.js";
import {
  changedMeanwhile,
  duplicateKey,
  keysAreHeader,
  lateKey,
  noKeys,
  noRecords,
  otherKindOfRecord,
  tooManyKeys,
} from "./errors.js";
import { KeyTree } from "./key-tree.js";
import { knownColumns } from "./known.js";
import type { JsonRecords } from "./records.js";
import { LIST, OBJECT, STEP, type Tape } from "./tape.js";
import { TOP_BYTES } from "./text.js";
import type { Items } from "./walk.js";

/** Each late key of the contract costs a look at every column. Past this much, a second pass is quicker. */
const MOST_LOOKS = 200_000;

/** The keys of some of a file's records, and the columns that they make. */
class Survey {
  columns!: KeyColumns;
  private readonly tree: KeyTree;
  private readonly maxColumns: number;
  private first: { line: number; isObject: boolean; isMember: boolean } | undefined;
  private looks = 0;

  private constructor(
    private readonly records: JsonRecords,
    readonly isComplete: boolean,
  ) {
    this.maxColumns = records.request.options.maxColumns ?? DEFAULT_MAX_COLUMNS;
    this.tree = new KeyTree(knownColumns(records.request.recorded), this.maxColumns);
  }

  /** Undefined when no record ends within the top. */
  static async ofTop(records: JsonRecords): Promise<Survey | undefined> {
    const survey = new Survey(records, records.text.isSmall);
    await records.text.fromTop((chunks) => survey.read(chunks));
    return survey.first || survey.isComplete ? survey.finish() : undefined;
  }

  static async ofAll(records: JsonRecords): Promise<Survey> {
    const survey = new Survey(records, true);
    await survey.read(records.text.chunks());
    return survey.finish();
  }

  head(header: string[] = this.columns.header): TableHead {
    return { header, width: header.length, line: this.first?.line ?? 1, source: this.records.source };
  }

  /** Places the record on the tape. False when it needs a column that the survey and the contract lack. */
  place(items: Items): boolean {
    const { tape, valueLine } = items.cursor;
    const token = this.tokenOf(items);
    if (!this.columns.place(tape, token)) {
      const earlier = this.columns;
      this.tree.add(tape, token);
      this.columns = new KeyColumns(this.tree, items.areMembers);
      this.looks += earlier.names.length;
      if (!this.columns.continues(earlier) || !this.columns.place(tape, token)) return false;
    }
    if (this.columns.sawDuplicate && this.records.request.options.mode === "strict")
      throw duplicateKey(this.records.options.file, valueLine);
    return true;
  }

  get isCostly(): boolean {
    return this.looks > MOST_LOOKS;
  }

  /** For each column of a header, its index among `columns.names`, or -1. */
  placesOf(header: readonly string[]): number[] {
    const places = new Map(this.columns.names.map((name, at) => [name, at]));
    return header.map((name) => places.get(name) ?? -1);
  }

  /** The token of the record on the tape, which must be of the first record's kind. */
  private tokenOf({ cursor, areMembers }: Items): number {
    if (areMembers) return ((this.first ??= { line: cursor.valueLine, isObject: true, isMember: true }), STEP);
    const kind = cursor.tape.tokens[0]!;
    const { isObject } = (this.first ??= { line: cursor.valueLine, isObject: kind === OBJECT, isMember: false });
    if (isObject ? kind === OBJECT : kind < LIST) return 0;
    throw otherKindOfRecord(cursor.options.file, cursor.valueLine, isObject ? "an object" : "a single value");
  }

  private async read(chunks: AsyncIterable<Buffer>): Promise<void> {
    const { tree } = this;
    let isInTop = true;
    for await (const items of this.records.runs(chunks)) {
      const { cursor } = items;
      while (items.next()) {
        if (isInTop && cursor.offset > TOP_BYTES) {
          tree.settle();
          isInTop = false;
        }
        tree.add(cursor.tape, this.tokenOf(items));
        if (tree.overflowed) throw tooManyKeys(cursor.options.file, this.maxColumns, cursor.valueLine);
      }
    }
  }

  private finish(): this {
    const { tree, first, maxColumns } = this;
    const { file } = this.records.options;
    if (first && this.records.request.options.hasHeader === false) throw keysAreHeader(file);
    tree.settle();
    this.columns = new KeyColumns(tree, first?.isMember ?? false);
    const width = this.columns.header.length;
    if (width > maxColumns) throw tooManyKeys(file, maxColumns, first?.line ?? 1);
    if (width === 0 && this.isComplete) throw first ? noKeys(file) : noRecords(file, "has no records");
    return this;
  }
}

/** Shows a visitor the columns of the head that it was made for, and each row once. */
class Visits {
  private places: number[] = [];
  private rows = 0;
  private readonly cells: RawCell[];
  private readonly wanted: readonly number[];
  private survey!: Survey;
  private tape!: Tape;
  private readonly cellAt = (index: number): RawCell => this.survey.columns.cell(this.tape, this.places[index] ?? -1);

  constructor(
    private readonly visitor: RowVisitor,
    private readonly header: readonly string[],
  ) {
    this.cells = header.map(() => undefined);
    this.wanted = visitor.columns?.filter((index) => index >= 0) ?? [...header.keys()];
  }

  use(survey: Survey): void {
    [this.survey, this.places] = [survey, survey.placesOf(this.header)];
  }

  visit(tape: Tape, line: number, row: number): void {
    if (row <= this.rows) return;
    this.rows = row;
    this.tape = tape;
    for (const index of this.wanted) this.cells[index] = this.cellAt(index);
    this.visitor(this.cells, line, row, this.cellAt);
  }
}

function countRecord(tally: Tally, location: Location, examples: number): void {
  if (tally.count++ < examples) tally.locations.push(location);
}

/** Undefined when the survey is of the top, and turns out not to hold for the rest. */
async function count(
  records: JsonRecords,
  survey: Survey,
  request: ScanRequest,
  visits?: Visits,
): Promise<FileStats | undefined> {
  const { file } = records.options;
  const { names } = survey.columns;
  const counter = new RecordCounter(
    names.length,
    countOptions(file, survey.head(names), { ...request, visitor: undefined }),
  );
  visits?.use(survey);
  const repeatedKeys = emptyTally();
  let truncated = false;
  reading: for await (const items of records.runs(records.text.chunks())) {
    const { cursor } = items;
    while (items.next()) {
      if ((truncated = counter.isFull)) break reading;
      if (!survey.place(items) || survey.isCostly) return undefined;
      counter.take(cursor.tape, survey.columns, cursor.valueLine);
      if (survey.columns.sawDuplicate)
        countRecord(repeatedKeys, { file, line: cursor.valueLine, row: counter.rows }, request.examples);
      visits?.visit(cursor.tape, cursor.valueLine, counter.rows);
    }
  }
  const [counts, { natives }, shown] = [counter.finish(), counter, new Set(survey.columns.header)];
  const kept = [...names.keys()].filter(
    (at) => shown.has(names[at]!) || counts.columns[at]!.missing.count < counts.rows,
  );
  if (kept.length === 0) throw noKeys(file);
  const columns = kept
    .map((at) => counts.columns[at]!)
    .map((column) => ({ ...column, missing: emptyTally(), absent: column.missing }));
  const head = { ...survey.head(kept.map((at) => names[at]!)), natives: kept.map((at) => natives[at]) };
  return { ...statsOf(file, head, { ...counts, columns }, truncated), unread: { repeatedKeys } };
}

/** Whether the top has every column that the visitor will look at, with the meaning that the contract gave it. */
function servesVisitor(top: Survey, { visitor, visitedHeaders, recorded }: ScanRequest): boolean {
  if (top.isComplete || !visitor) return true;
  const [header, known] = [new Set(top.columns.header), knownColumns(recorded)];
  return visitedHeaders?.every((name) => name !== null && header.has(name) && known.columns.has(name)) ?? false;
}

export async function scanObjects(records: JsonRecords, request: ScanRequest): Promise<FileStats> {
  const top = await Survey.ofTop(records);
  const survey = top && servesVisitor(top, request) ? top : await Survey.ofAll(records);
  const head = survey.head();
  await request.onHead?.(head);
  const visitor = request.visitor?.(head);
  const visits = visitor && new Visits(visitor, head.header!);
  const stats =
    (await count(records, survey, request, visits)) ??
    (await count(records, await Survey.ofAll(records), request, visits));
  if (!stats) throw changedMeanwhile(records.options.file);
  return stats;
}

/** A pipe that has a contract is not held back until its end. A key that comes late and is not in the contract is then an error. */
export async function* objectRows(records: JsonRecords): AsyncGenerator<Row[]> {
  const { text, request } = records;
  const streams = text.isPipe && knownColumns(request.recorded).columns.size > 0;
  const survey = ((streams || text.isSmall) && (await Survey.ofTop(records))) || (await Survey.ofAll(records));
  const head = survey.head();
  await request.onHead?.(head);
  const places = survey.placesOf(head.header!);
  const repeatedKeys = emptyTally();
  let row = 0;
  yield* records.rows((items) => {
    const { tape, valueLine, options } = items.cursor;
    if (!survey.place(items)) throw lateKey(options.file, valueLine);
    row++;
    if (survey.columns.sawDuplicate)
      countRecord(repeatedKeys, { file: options.file, line: valueLine, row }, DEFAULT_EXAMPLES);
    return places.map((column) => survey.columns.cell(tape, column));
  });
  request.onUnread?.({ repeatedKeys });
}
