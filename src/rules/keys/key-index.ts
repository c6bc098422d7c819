import type { Tolerance } from "../../contract/declarations.js";
import { labelOf, type Contract } from "../../contract/document.js";
import { toleranceOf } from "../../contract/tolerances.js";
import type { Finding, Location } from "../../findings/finding.js";
import { emptyTally, example } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import { constraintFinding } from "../columns/tolerated.js";
import type { CheckContext, PartPlace, RowCheck, RowViolation, TypedBatch, TypedRow } from "../rule.js";
import { rowName, violation } from "../violation.js";
import type { Entry } from "./byte-log.js";
import { KeyOrder, type Rise } from "./key-order.js";
import { KeySet } from "./key-set.js";
import { giveBack } from "./lent-buffers.js";
import { eachEntry, keyEnd, LINE, PackedEntries, ROW } from "./packed.js";
import { cellsText, keyOf, packKey, packKeys, shownCells, unpackKey } from "./row-keys.js";

export function keyLabel(columns: readonly string[]): string {
  return columns.join(", ");
}

/** The index of each named column, or -1 when the contract has none of that name. */
export function indexesOf({ columns }: Contract, labels: readonly string[]): number[] {
  return labels.map((label) => columns.findIndex((column) => labelOf(column) === label));
}

interface PartKeys {
  keys: Uint8Array;
  rise: Rise | undefined;
}

/** The values that a list of columns takes. When they must be unique, it also counts the repeats. */
export class KeyIndex implements RowCheck {
  readonly needs = "dataset";
  readonly columns: number[];
  readonly seen: KeySet;
  readonly tolerance: Tolerance | undefined;
  private readonly repeats = emptyTally();
  /** A part only collects its keys, since a repeat may be in any other. */
  private readonly collected: PackedEntries | undefined;
  private firstPair: [Location, Location] | undefined;

  constructor(
    readonly labels: readonly string[],
    private readonly unique: boolean,
    private readonly context: CheckContext,
  ) {
    this.columns = indexesOf(context.contract, labels);
    const only = labels.length === 1 ? context.contract.columns[this.columns[0]!] : undefined;
    this.tolerance = only && toleranceOf(context.contract, only, "unique");
    this.collected = context.isPart ? new PackedEntries(true) : undefined;
    this.seen = new KeySet(this.columns.flatMap((at) => context.contract.columns[at] ?? []));
  }

  /** A refused row still supplies its key, or each row that refers to it would fail too. */
  test(row: TypedRow): RowViolation | undefined {
    const key = keyOf(row, this.columns);
    if (key === undefined) return undefined;
    if (this.collected) return void packKey(this.collected, key, row, this.columns);
    const earlier = this.seen.add(key, row.file, row.line, row.row);
    if (!earlier || !this.unique) return undefined;
    this.noteRepeat(earlier, row, () => cellsText(row, this.columns));
    const message = `The key repeats ${this.context.files[earlier.file]}:${earlier.line}`;
    return { code: "duplicate_key", column: keyLabel(this.labels), message };
  }

  testBatch(batch: TypedBatch): void {
    packKeys(this.collected!, batch, this.columns);
  }

  partResult(): PartKeys {
    const keys = this.collected!.handOver();
    return { keys, rise: KeyOrder.riseOf(keys) };
  }

  absorb(result: unknown, place: PartPlace): void {
    const { keys, rise } = result as PartKeys;
    if (!rise || !this.seen.addRising(keys, rise, place)) this.addEach(keys, place);
    giveBack(keys);
  }

  finding(): Finding | undefined {
    if (!this.firstPair) return undefined;
    const { contract } = this.context;
    const [first, repeat] = this.firstPair;
    const at = (location: Location): string => rowName(contract, location, first.file !== repeat.file);
    const label = keyLabel(this.labels);
    const kind = label === keyLabel(contract.primary_key ?? []) ? "the primary key" : "a unique key";
    const pair = `${this.repeats.count === 1 ? "" : "first, "}${at(repeat)} repeats ${at(first)}`;
    const message = `${label}: ${plural(this.repeats.count, "row repeats", "rows repeat")} ${kind} (${pair})`;
    const found = violation(contract, "duplicate_key", label, message, this.repeats);
    const column = this.columns.length === 1 ? contract.columns[this.columns[0]!] : undefined;
    return column ? constraintFinding(found, { contract, column, rows: this.context.rows() }, ["unique"]) : found;
  }

  close(): void {
    this.seen.close();
  }

  private addEach(keys: Uint8Array, { file, line: lines, row: rows }: PartPlace): void {
    eachEntry(keys, (bytes, start, end, words, head) => {
      const line = lines + words[head + LINE]!;
      const row = rows + words[head + ROW]!;
      const earlier = this.seen.addBytes(bytes, start, keyEnd(bytes, start, end), file, line, row);
      if (earlier && this.unique)
        this.noteRepeat(earlier, { file, line, row }, () => unpackKey(bytes, start, end).cells);
    });
  }

  private noteRepeat(earlier: Entry, { file, line, row }: Omit<Entry, "text">, cells: () => string): void {
    const { files, examples } = this.context;
    const [{ locations }, most] = [this.repeats, Math.max(2, examples)];
    this.repeats.count++;
    if (locations.length >= most) return;
    const first = { file: files[earlier.file]!, line: earlier.line, row: earlier.row };
    const repeat = { file: files[file]!, line, row, value: example(shownCells(cells(), this.columns)) };
    this.firstPair ??= [first, repeat];
    const listedBefore = locations.some((each) => each.file === first.file && each.row === first.row);
    const pair = listedBefore ? [repeat] : [first, repeat];
    if (locations.length + pair.length <= most) locations.push(...pair);
  }
}
