import type { Column } from "../../contract/document.js";
import type { TypedBatch, TypedRow } from "../rule.js";
import { KeyOrder } from "./key-order.js";
import { eachUnpacked, RunCollector } from "./key-runs.js";
import type { PartKeys } from "./key-set.js";
import { giveBack } from "./lent-buffers.js";
import { PackedEntries, wordsOf } from "./packed.js";
import { cellsText, packKey, packKeys } from "./row-keys.js";

/** A whole number that a double holds exactly. */
const PLAIN_WHOLE_NUMBER = /^\d{1,15}$/;

/** Collects the keys of a part for the thread that has all the keys, since a repeat may be in any other part. */
export class KeyCollector {
  private readonly entries = new PackedEntries(true);
  /** Until a key does not fit a run, `entries` stays empty. */
  private runs: RunCollector | undefined;

  constructor(
    private readonly indexes: readonly number[],
    columns: readonly Column[],
  ) {
    if (indexes.length === 1 && columns[0]?.type === "integer") this.runs = new RunCollector();
  }

  add(key: string, row: TypedRow): void {
    const { runs, indexes } = this;
    const fitsRuns = runs && PLAIN_WHOLE_NUMBER.test(key) && cellsText(row, indexes) === key;
    if (fitsRuns && runs.add(Number(key), row.line, row.row)) return;
    this.endRuns();
    packKey(this.entries, key, row, indexes);
  }

  addBatch(batch: TypedBatch): void {
    const taken = this.runs?.addBatch(batch.cells, batch.vector(this.indexes[0]!)) ?? 0;
    if (taken === batch.cells.count) return;
    this.endRuns();
    packKeys(this.entries, batch, this.indexes, taken);
  }

  /** The thread that takes them calls `giveBack` on the entries. */
  handOver(): PartKeys {
    if (this.runs) return this.runs.handOver();
    const entries = this.entries.handOver();
    return { entries, rise: KeyOrder.riseOf(wordsOf(entries)) };
  }

  private endRuns(): void {
    if (!this.runs) return;
    const { entries } = this.runs.handOver();
    eachUnpacked(wordsOf(entries), (packed) => this.entries.putEntries(packed));
    giveBack(entries);
    this.runs = undefined;
  }
}
