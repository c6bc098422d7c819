// A digest is all that the guards need to know of one version of a file. Its size does not grow with the rows.
import { example } from "../../findings/tally.js";
import type { FileStats } from "../../input/format.js";
import type { RowVisitor } from "../../stats/counter.js";
import { nullTests, type FileNulls } from "../../stats/nulls.js";
import { RowHash, SeenRows } from "./row-hashes.js";

/** How many different values of a column are enough to know. */
export const MOST_DISTINCT = 5;
const FIRST_ROWS = 50;
const MOST_COPIES = 1000;
const [MOST_SAMPLED, LEAST_SAMPLED, SAMPLED_CELLS] = [2000, 100, 200_000];

export interface SampledRow {
  /** Of its primary key, or with no key of all its cells. */
  hash: number;
  line: number;
  row: number;
  /** Long ones are cut short. */
  cells: string[];
}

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
}

export interface Digest extends RowDigest {
  stats: FileStats;
}

/** Makes the digest of one file, from its rows. */
export class Digester {
  private readonly hash = new RowHash();
  private readonly seen = new SeenRows();
  private readonly distinct: string[][];
  private readonly copies: RowDigest["copies"] = { count: 0, first: [] };
  private readonly firstRows: SampledRow[] = [];
  private readonly sampleSize: number;
  private readonly isNull: ((text: string) => boolean)[];
  private sample: SampledRow[] = [];
  private sampledBelow = Infinity;
  /** The columns that have not yet had `MOST_DISTINCT` values. */
  private open: number[];
  private sums: [number, number] = [0, 0];

  constructor(
    private readonly width: number,
    private readonly key: number[],
    nulls: FileNulls,
  ) {
    this.distinct = Array.from({ length: width }, (): string[] => []);
    this.open = this.distinct.map((_, at) => at);
    this.isNull = nullTests(nulls, width);
    this.sampleSize = Math.max(LEAST_SAMPLED, Math.min(MOST_SAMPLED, Math.floor(SAMPLED_CELLS / width)));
    if (key.length > 0) this.visit.columns = key;
  }

  readonly visit: RowVisitor = (cells, line, row, cellAt) => {
    const { hash, key, sums } = this;
    hash.take(cells, key.length > 0 ? key : undefined);
    sums[0] = (sums[0] + hash.high) >>> 0;
    sums[1] = (sums[1] + hash.low) >>> 0;
    for (const at of this.open) this.noteValue(at, cellAt(at));
    const firstLine = key.length > 0 ? undefined : this.seen.add(hash, line);
    if (firstLine !== undefined && this.copies.count++ < MOST_COPIES)
      this.copies.first.push({ hash: hash.value, line, row, firstLine });
    if (firstLine !== undefined || (row > FIRST_ROWS && hash.value >= this.sampledBelow)) return;
    const kept = Array.from({ length: this.width }, (_, at) => example(cellAt(at) ?? ""));
    (row > FIRST_ROWS ? this.sample : this.firstRows).push({ hash: hash.value, line, row, cells: kept });
    if (this.sample.length >= 2 * this.sampleSize) this.thinSample();
  };

  finish(): RowDigest {
    const { key, distinct, copies, sums } = this;
    if (this.sample.length > this.sampleSize) this.thinSample();
    const sample = [...this.firstRows, ...this.sample].sort((a, b) => a.line - b.line);
    return { key, distinct, copies, sample, sampledBelow: this.sampledBelow, fingerprint: sums.join("-") };
  }

  private noteValue(at: number, text: string | undefined): void {
    const values = this.distinct[at]!;
    if (text === undefined || values.includes(text) || this.isNull[at]!(text)) return;
    // A cell may be a slice of a much larger text, which the copy lets go of.
    if (values.push(structuredClone(text)) === MOST_DISTINCT) this.open = this.open.filter((each) => each !== at);
  }

  private thinSample(): void {
    this.sample.sort((a, b) => a.hash - b.hash);
    this.sampledBelow = this.sample[this.sampleSize]!.hash;
    this.sample = this.sample.filter(({ hash }) => hash < this.sampledBelow);
  }
}
