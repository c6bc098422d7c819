// Most keys are whole numbers that count up. A run of them on consecutive lines needs one entry, however long it is.
import { NULL, AS_WRITTEN } from "../rows/order.js";
import type { ColumnVector } from "../rows/vector.js";
import type { CellBatch } from "../../stats/visitor.js";
import { FILE, HEAD_WORDS, LINE, nextHead, PackedEntries, ROW } from "./packed.js";

/** The rising keys of a part. It is plain data. */
export interface Runs {
  /** Packed entries. Each has the place of a run's first key, and three words: that key in two, and how many keys it has. */
  entries: Uint8Array;
  first: number;
  last: number;
  count: number;
}

const WORD = 2 ** 32;
const UNPACKED_BYTES = 60_000;
const RUN = new Int32Array(3);

/** Gives the keys of some runs as packed entries, a few thousand at a time. Each list lasts until `take` returns. */
export function eachUnpacked(runs: Int32Array, take: (packed: Uint8Array) => void): void {
  const keys = new PackedEntries();
  for (let head = 0; head < runs.length; head = nextHead(runs, head)) {
    const first = runs[head + HEAD_WORDS]! * WORD + (runs[head + HEAD_WORDS + 1]! >>> 0);
    for (let nth = 0, length = runs[head + HEAD_WORDS + 2]!; nth < length; nth++) {
      keys.putInteger(first + nth);
      keys.finish(runs[head + FILE]!, runs[head + LINE]! + nth, runs[head + ROW]! + nth);
      if (keys.used < UNPACKED_BYTES) continue;
      take(keys.packed);
      keys.clear();
    }
  }
  take(keys.packed);
}

/** Collects the keys of a part, for as long as they are whole numbers that rise. */
export class RunCollector {
  private readonly entries = new PackedEntries(true);
  private first = -1;
  private last = -1;
  private count = 0;
  /** The open run: how many keys it has, and the place of its first. */
  private length = 0;
  private line = 0;
  private row = 0;

  /** False, with nothing added, if the key does not rise. */
  add(key: number, line: number, row: number): boolean {
    if (!(key > this.last)) return false;
    const { length } = this;
    if (length === 0 || key !== this.last + 1 || line !== this.line + length || row !== this.row + length) {
      this.closeRun();
      if (this.count === 0) this.first = key;
      this.line = line;
      this.row = row;
    }
    this.last = key;
    this.length++;
    return true;
  }

  /** Adds the keys of a batch up to the first that does not fit, and returns the index of that row. */
  addBatch(cells: CellBatch, { kinds, numbers }: ColumnVector): number {
    const { count, firstRow } = cells;
    for (let at = 0; at < count; at++) {
      if (kinds[at] === NULL) continue;
      if (kinds[at] !== AS_WRITTEN || !this.add(numbers[at]!, cells.lineOf(at), firstRow + at)) return at;
    }
    return count;
  }

  /** Add no more after this. */
  handOver(): Runs {
    this.closeRun();
    return { entries: this.entries.handOver(), first: this.first, last: this.last, count: this.count };
  }

  private closeRun(): void {
    const { entries, length } = this;
    if (length === 0) return;
    const first = this.last - length + 1;
    RUN[0] = first / WORD;
    RUN[1] = first;
    RUN[2] = length;
    entries.putWords(RUN, 0, RUN.byteLength);
    entries.finish(0, this.line, this.row);
    this.count += length;
    this.length = 0;
  }
}
