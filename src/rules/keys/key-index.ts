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
import { KeySet, type PartKeys } from "./key-set.js";
import { giveBack } from "./lent-buffers.js";
import { LINE, ROW } from "./packed.js";
import { KeyCollector } from "./part-keys.js";
import { cellsText, keyOf, shownCells, unpackKey } from "./row-keys.js";

export function keyLabel(columns: readonly string[]): string {
  return columns.join(", ");
}

/** The index of each named column, or -1 when the contract has none of that name. */
export function indexesOf({ columns }: Contract, labels: readonly string[]): number[] {
  return labels.map((label) => columns.findIndex((column) => labelOf(column) === label));
}

/** The values that a list of columns takes. When they must be unique, it also counts the repeats. */
export class KeyIndex implements RowCheck {
  readonly needs = "dataset";
  readonly columns: number[];
  readonly seen: KeySet;
  readonly tolerance: Tolerance | undefined;
  private readonly repeats = emptyTally();
  /** Set in a part. */
  private readonly collected: KeyCollector | undefined;
  private firstPair: [Location, Location] | undefined;

  constructor(
    readonly labels: readonly string[],
    private readonly unique: boolean,
    private readonly context: CheckContext,
  ) {
    this.columns = indexesOf(context.contract, labels);
    const only = labels.length === 1 ? context.contract.columns[this.columns[0]!] : undefined;
    this.tolerance = only && toleranceOf(context.contract, only, "unique");
    this.seen = new KeySet(this.columns.flatMap((at) => context.contract.columns[at] ?? []));
    this.collected = context.isPart ? new KeyCollector(this.columns, this.seen.columns) : undefined;
  }

  /** A refused row still supplies its key, or each row that refers to it would fail too. */
  test(row: TypedRow): RowViolation | undefined {
    const key = keyOf(row, this.columns);
    if (key === undefined) return undefined;
    if (this.collected) return void this.collected.add(key, row);
    const earlier = this.seen.add(key, row.file, row.line, row.row);
    if (!earlier || !this.unique) return undefined;
    this.noteRepeat(earlier, row, () => cellsText(row, this.columns));
    const message = `The key repeats ${this.context.files[earlier.file]}:${earlier.line}`;
    return { code: "duplicate_key", column: keyLabel(this.labels), message };
  }

  testBatch(batch: TypedBatch): void {
    this.collected!.addBatch(batch);
  }

  partResult(): PartKeys {
    return this.collected!.handOver();
  }

  absorb(result: unknown, place: PartPlace): void {
    const keys = result as PartKeys;
    this.seen.addPart(keys, place, (words, head, earlier) => {
      if (!this.unique) return;
      const repeat = { file: place.file, line: place.line + words[head + LINE]!, row: place.row + words[head + ROW]! };
      this.noteRepeat(earlier, repeat, () => unpackKey(words, head).cells);
    });
    giveBack(keys.entries);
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
