// A digest is all that the guards need to know of one version of a file. Its size does not grow with the rows.
import type { FileStats } from "../../input/format.js";
import type { CellBatch, PartVisitor, RowVisitor, Shift } from "../../stats/visitor.js";
import { nullTests, type FileNulls, type NullTest } from "../../stats/nulls.js";
import { RowHash, SeenRows } from "./row-hashes.js";
import { RowSample, shortCopy, type SampledRow } from "./sample.js";
import { TextKindCounter, type TextKinds } from "./text-kinds.js";
import { textOf, type RawCell } from "../../values/cell.js";

/** How many different values of a column are enough to know. */
export const MOST_DISTINCT = 5;
const MOST_COPIES = 1000;

/** A row that repeats the one on `firstLine`. */
export interface Copy extends Omit<SampledRow, "cells"> {
  firstLine: number;
}

/** The part of a digest that stats do not have. */
export interface RowDigest {
  /** The indexes of the primary key's columns. Empty when there is none, or the file lacks a part of it. */
  key: number[];
  /** For each column, its first few different values. */
  distinct: string[][];
  /** Counted only with no key, since a key reports repeats by itself. */
  copies: { count: number; first: Copy[] };
  /**
   * The first rows, and every row whose hash is below `sampledBelow`, in the file's order. So two versions sample the
   * same keys, wherever those rows are.
   */
  sample: SampledRow[];
  sampledBelow: number;
  /** The same for the same keys, or with no key the same rows, in any order and dialect. */
  fingerprint: string;
  /** For each column of typed text, what its values spell. */
  textKinds?: (TextKinds | null)[];
}

export interface Digest extends RowDigest {
  stats: FileStats;
}

export interface DigestPartRequest {
  kind: "digest";
  width: number;
  key: number[];
  nulls: FileNulls;
  /** It falls as parts come back, so that later parts keep fewer rows. */
  sampledBelow: number;
  /** The columns whose different values are still wanted. It shrinks likewise. */
  open: number[];
}

interface DigestPart extends Pick<RowDigest, "distinct" | "sample"> {
  sums: [number, number];
  /** With no key: the two halves of the hash, the line and the number of each row. */
  hashes: Int32Array;
}

/** Makes the digest of one file, from its rows. */
export class Digester {
  readonly visit: RowVisitor;
  private readonly hash = new RowHash();
  private readonly seen = new SeenRows();
  private readonly distinct: string[][];
  private readonly copies: RowDigest["copies"] = { count: 0, first: [] };
  private readonly sample: RowSample;
  private readonly textKinds: TextKindCounter | undefined;
  private readonly isNull: NullTest[];
  private readonly sums = new Uint32Array(2);
  /** The columns that are hashed. */
  private readonly hashed: number[];
  /** The columns that have not yet had `MOST_DISTINCT` values. */
  private open: number[];
  /** A part only collects the hashes of its rows, since a copy may be in any other. */
  private collected: Int32Array | undefined;
  private collectedLength = 0;

  constructor(
    private readonly width: number,
    private readonly key: number[],
    nulls: FileNulls,
    isTyped: boolean,
    part?: DigestPartRequest,
  ) {
    this.distinct = Array.from({ length: width }, (): string[] => []);
    const all = this.distinct.map((_, at) => at);
    this.open = part?.open ?? all;
    this.hashed = key.length > 0 ? key : all;
    this.isNull = nullTests(nulls, width);
    this.sample = new RowSample(width, part?.sampledBelow);
    this.textKinds = isTyped ? new TextKindCounter(width) : undefined;
    this.collected = part && new Int32Array(1024);
    this.visit = (cells, line, row, cellAt): void => this.addRow(cells, line, row, cellAt);
    // A batch has no `cellAt`, so it needs the places of the open columns too.
    if (key.length > 0) this.visit.columns = part ? [...key, ...this.open] : key;
    const request: DigestPartRequest = { kind: "digest", width, key, nulls, sampledBelow: Infinity, open: all };
    const absorb = (result: unknown, shift: Shift): void => {
      this.absorb(result as DigestPart, shift);
      [request.sampledBelow, request.open] = [this.sample.below, this.open];
    };
    this.visit.parts = { request, absorb };
  }

  static forPart(request: DigestPartRequest): PartVisitor {
    const digester = new Digester(request.width, request.key, request.nulls, false, request);
    const result = (): DigestPart => {
      const { distinct, sample, sums, collected, collectedLength } = digester;
      return {
        distinct,
        sample: sample.rows(),
        sums: [sums[0]!, sums[1]!],
        hashes: collected!.slice(0, collectedLength),
      };
    };
    return { visit: digester.visit, visitBatch: (batch) => digester.addBatch(batch), result };
  }

  finish(): RowDigest {
    const { key, distinct, copies, sums } = this;
    const sample = this.sample.rows();
    const textKinds = this.textKinds?.finish();
    return {
      key,
      distinct,
      copies,
      sample,
      sampledBelow: this.sample.below,
      fingerprint: sums.join("-"),
      ...(textKinds && { textKinds }),
    };
  }

  private addRow(cells: readonly RawCell[], line: number, row: number, cellAt: Parameters<RowVisitor>[3]): void {
    const { hash } = this;
    hash.start();
    if (this.key.length > 0) for (const at of this.key) hash.addText(textOf(cells[at]));
    else for (const cell of cells) hash.addText(textOf(cell));
    for (const at of this.open) this.noteValue(at, cellAt(at));
    if (this.textKinds) this.noteKinds(this.textKinds, line, row, cellAt);
    if (this.finishRow(line, row)) this.keep(line, row, cellAt);
  }

  private noteKinds(kinds: TextKindCounter, line: number, row: number, cellAt: Parameters<RowVisitor>[3]): void {
    for (const at of kinds.open) {
      const cell = cellAt(at);
      if (cell && !this.isNull[at]!(cell)) kinds.add(at, cell, line, row);
    }
  }

  private addBatch(batch: CellBatch): void {
    const { hash } = this;
    const { bytes, count, firstRow, places } = batch;
    for (const column of this.open) this.noteValues(batch, column);
    for (let at = 0; at < count; at++) {
      hash.start();
      for (const column of this.hashed) {
        const { starts, ends } = places[column]!;
        if (starts[at]! < 0) hash.addText(batch.text(at, column));
        else hash.addBytes(bytes, starts[at]!, ends[at]!);
      }
      if (!this.finishRow(batch.lineOf(at), firstRow + at)) continue;
      const cells = batch.cellsOf(at);
      this.keep(batch.lineOf(at), firstRow + at, (index) => cells[index]);
    }
  }

  /** Counts the row whose cells were just hashed, and says whether the sample wants it. */
  private finishRow(line: number, row: number): boolean {
    const { hash, sums } = this;
    hash.finish();
    sums[0]! += hash.high;
    sums[1]! += hash.low;
    if (this.key.length === 0 && this.collected) this.collect(line, row);
    else if (this.key.length === 0) this.noteCopy(line, row);
    return this.sample.wants(hash.value, row);
  }

  private collect(line: number, row: number): void {
    const { hash, collectedLength: at } = this;
    let collected = this.collected!;
    if (at === collected.length) {
      collected = new Int32Array(2 * at);
      collected.set(this.collected!);
      this.collected = collected;
    }
    collected[at] = hash.high;
    collected[at + 1] = hash.low;
    collected[at + 2] = line;
    collected[at + 3] = row;
    this.collectedLength += 4;
  }

  private keep(line: number, row: number, cellAt: Parameters<RowVisitor>[3]): void {
    const cells = this.distinct.map((_, at) => shortCopy(textOf(cellAt(at))));
    this.sample.add({ hash: this.hash.value, line, row, cells });
  }

  private noteCopy(line: number, row: number): void {
    const { hash, copies } = this;
    const firstLine = this.seen.add(hash.high, hash.low, line);
    if (firstLine !== undefined && copies.count++ < MOST_COPIES)
      copies.first.push({ hash: hash.value, line, row, firstLine });
  }

  private noteValue(at: number, cell: RawCell): void {
    const [values, text] = [this.distinct[at]!, textOf(cell)];
    if (values.length === MOST_DISTINCT || values.includes(text) || this.isNull[at]!(cell)) return;
    // A cell may be a slice of a much larger text, which the copy lets go of.
    if (values.push(structuredClone(text)) === MOST_DISTINCT) this.open = this.open.filter((each) => each !== at);
  }

  /** A column of few values stays open to the end, so its cells are compared as bytes, which needs no text. */
  private noteValues(batch: CellBatch, column: number): void {
    const { bytes, count } = batch;
    const { starts, ends } = batch.places[column]!;
    const met: number[] = [];
    const isSame = (a: number, b: number): boolean => {
      const length = ends[a]! - starts[a]!;
      let same = starts[a]! >= 0 && starts[b]! >= 0 && length === ends[b]! - starts[b]! ? 0 : -1;
      while (same >= 0 && same < length && bytes[starts[a]! + same] === bytes[starts[b]! + same]) same++;
      return same === length;
    };
    for (let at = 0; at < count && this.distinct[column]!.length < MOST_DISTINCT; at++) {
      let nth = 0;
      while (nth < met.length && !isSame(met[nth]!, at)) nth++;
      if (nth < met.length) continue;
      if (starts[at]! >= 0) met.push(at);
      this.noteValue(column, batch.text(at, column, false));
    }
  }

  private absorb({ distinct, sample, sums, hashes }: DigestPart, shift: Shift): void {
    for (const at of this.open) for (const text of distinct[at]!) this.noteValue(at, { type: "string", text });
    this.sums[0]! += sums[0];
    this.sums[1]! += sums[1];
    for (let at = 0; at < hashes.length; at += 4) {
      this.hash.high = hashes[at]!;
      this.hash.low = hashes[at + 1]!;
      this.noteCopy(shift.line + hashes[at + 2]!, shift.row + hashes[at + 3]!);
    }
    for (const { hash, line, row, cells } of sample)
      if (this.sample.wants(hash, shift.row + row))
        this.sample.add({ hash, line: shift.line + line, row: shift.row + row, cells });
  }
}
