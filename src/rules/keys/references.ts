import type { ForeignKey, Tolerance } from "../../contract/declarations.js";
import type { Column } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Finding } from "../../findings/finding.js";
import { emptyTally, example, type Tally } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import type { CheckContext, ParentKeys, PartPlace, RowCheck, RowViolation, TypedBatch, TypedRow } from "../rule.js";
import { withTolerance } from "../tolerance.js";
import { violation } from "../violation.js";
import { ByteLog } from "./byte-log.js";
import { indexesOf, keyLabel } from "./key-index.js";
import { keyParts, keyText, type KeySet } from "./key-set.js";
import { giveBack } from "./lent-buffers.js";
import { PackedEntries, placeAt } from "./packed.js";
import { cellsText, keyOf, packKey, packKeys, shownCells, unpackKey } from "./row-keys.js";

const MOST_COLLECTED = 1 << 16;

/** Whether the parent has a key, given as the `keyText` of its values and of its cells. */
type Lookup = (key: string, cells: string) => boolean;

export function targetLabel({ references }: ForeignKey): string {
  return `${references.dataset} (${keyLabel(references.columns)})`;
}

/**
 * One stray word turns a column of dates or numbers into strings, and that must not make every other row fail. So
 * where only one side is a string, the cell is also read as the parent reads its own.
 */
function lookupIn(parent: KeySet, columns: readonly Column[]): Lookup {
  const readers = columns.map((own, at) => {
    // Without the parent's overrides, "007" stays a code, and is not the number 7.
    const { type, formats } = parent.columns[at] ?? own;
    return (own.type === "string") === (type === "string") ? undefined : cellReader({ type, formats });
  });
  if (readers.every((read) => !read)) return (key) => parent.has(key);
  return (key, cells) => {
    if (parent.has(key)) return true;
    const texts = keyParts(cells, readers.length);
    const values = keyParts(key, readers.length).map((value, at) => (readers[at] ? readers[at](texts[at]!) : value));
    return !values.includes(undefined) && parent.has(keyText(values as string[]));
  };
}

/** The check of one foreign key. Unless the parent was read first, it keeps the values until the parent has been. */
export class ReferenceCheck implements RowCheck {
  readonly needs = "parent";
  readonly columns: number[];
  readonly tolerance: Tolerance;
  /** The rows that refer to nothing, when the parent was read first. */
  private readonly orphans = emptyTally();
  private readonly log = new ByteLog();
  /** The keys of the latest rows, which go on to the log, or in a part to the thread that has the log. */
  private readonly collected: PackedEntries;
  private readonly known: Lookup | undefined;

  constructor(
    private readonly key: ForeignKey,
    private readonly context: CheckContext,
  ) {
    this.columns = indexesOf(context.contract, key.columns);
    this.collected = new PackedEntries(context.isPart);
    this.tolerance = { level: key.level, tolerate: key.tolerate };
    this.known = context.parents && this.lookup(context.parents);
  }

  test(row: TypedRow): RowViolation | undefined {
    const key = row.refused ? undefined : keyOf(row, this.columns);
    if (key === undefined) return undefined;
    if (!this.context.parents) packKey(this.collected, key, row, this.columns);
    if (!this.context.isPart && this.collected.used >= MOST_COLLECTED) this.keepCollected();
    if (!this.known || this.known(key, cellsText(row, this.columns))) return undefined;
    if (this.orphans.count++ < this.context.examples) {
      const value = example(shownCells(cellsText(row, this.columns), this.columns));
      this.orphans.locations.push({ file: this.context.files[row.file]!, line: row.line, row: row.row, value });
    }
    const message = `The key is not in ${targetLabel(this.key)}`;
    return { code: "foreign_key_violation", column: keyLabel(this.key.columns), message };
  }

  testBatch(batch: TypedBatch): void {
    packKeys(this.collected, batch, this.columns);
  }

  partResult(): Uint8Array {
    return this.collected.handOver();
  }

  absorb(keys: unknown, place: PartPlace): void {
    this.keepCollected();
    this.log.appendPart(keys as Uint8Array, place);
    giveBack(keys as Uint8Array);
  }

  finding(parents: ParentKeys): Finding[] | undefined {
    const { contract, examples, files } = this.context;
    const [parent, found] = [parents(this.key), this.lookup(parents)];
    const tally: Tally = structuredClone(this.orphans);
    if (!parent || !found) return undefined;
    this.keepCollected();
    this.log.eachChunk((words) =>
      parent.eachMissing(words, (head) => {
        const { key, cells } = unpackKey(words, head);
        if (found(key, cells) || tally.count++ >= examples) return;
        const { file, line, row } = placeAt(words, head);
        tally.locations.push({ file: files[file]!, line, row, value: example(shownCells(cells, this.columns)) });
      }),
    );
    const label = keyLabel(this.key.columns);
    const message = `${label}: ${plural(tally.count, "row refers", "rows refer")} to nothing in ${targetLabel(this.key)}`;
    const failure = tally.count > 0 ? violation(contract, "foreign_key_violation", label, message, tally) : undefined;
    const { level, tolerate } = this.key;
    const place = `the foreign key (${label}) to ${this.key.references.dataset}`;
    const rule = { level, tolerate, place, dataset: contract.dataset, column: label, rows: this.context.rows() };
    return withTolerance(failure, rule);
  }

  close(): void {
    this.log.close();
  }

  private keepCollected(): void {
    this.log.appendPart(this.collected.packed);
    this.collected.clear();
  }

  private lookup(parents: ParentKeys): Lookup | undefined {
    const parent = parents(this.key);
    const columns = this.columns.flatMap((at) => this.context.contract.columns[at] ?? []);
    return parent && lookupIn(parent, columns);
  }
}
