import { labelOf, type Contract } from "../../contract/document.js";
import type { Finding, Location } from "../../findings/finding.js";
import { emptyTally, example } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import { constraintFinding } from "../columns/tolerated.js";
import type { CheckContext, RowCheck, RowViolation, TypedRow } from "../rule.js";
import { violation } from "../violation.js";
import { KeySet, keyText } from "./key-set.js";

export function keyLabel(columns: readonly string[]): string {
  return columns.join(", ");
}

/** The index of each named column, or -1 when the contract has none of that name. */
export function indexesOf({ columns }: Contract, labels: readonly string[]): number[] {
  return labels.map((label) => columns.findIndex((column) => labelOf(column) === label));
}

/** A row's key as one text. Undefined when one of its columns has no value. */
export function keyOf({ values }: TypedRow, columns: readonly number[]): string | undefined {
  if (columns.length === 1) return values[columns[0]!];
  const parts = columns.map((at) => values[at]);
  return parts.includes(undefined) ? undefined : keyText(parts as string[]);
}

/** The values that a list of columns takes. When they must be unique, it also counts the repeats. */
export class KeyIndex implements RowCheck {
  readonly needs = "dataset";
  readonly columns: number[];
  readonly seen: KeySet;
  private readonly repeats = emptyTally();
  private firstPair: [Location, Location] | undefined;

  constructor(
    readonly labels: readonly string[],
    private readonly unique: boolean,
    private readonly context: CheckContext,
  ) {
    this.columns = indexesOf(context.contract, labels);
    this.seen = new KeySet(this.columns.flatMap((at) => context.contract.columns[at] ?? []));
  }

  /** A refused row still supplies its key, or each row that refers to it would fail too. */
  test(row: TypedRow): RowViolation | undefined {
    const key = keyOf(row, this.columns);
    const earlier = key === undefined ? undefined : this.seen.add(key, row.file, row.line, row.row);
    if (!earlier || !this.unique) return undefined;
    const { files, examples } = this.context;
    const first = { file: files[earlier.file]!, line: earlier.line, row: earlier.row };
    const [{ locations }, most] = [this.repeats, Math.max(2, examples)];
    this.repeats.count++;
    if (locations.length < most) {
      const value = example(this.columns.map((at) => row.texts[at]).join(", "));
      const repeat = { file: files[row.file]!, line: row.line, row: row.row, value };
      this.firstPair ??= [first, repeat];
      const listedBefore = locations.some(({ file, line }) => file === first.file && line === first.line);
      const pair = listedBefore ? [repeat] : [first, repeat];
      if (locations.length + pair.length <= most) locations.push(...pair);
    }
    const message = `The key repeats ${first.file}:${first.line}`;
    return { code: "duplicate_key", column: keyLabel(this.labels), message };
  }

  finding(): Finding | undefined {
    if (!this.firstPair) return undefined;
    const { contract } = this.context;
    const [first, repeat] = this.firstPair;
    const at = ({ file, line }: Location): string => (first.file === repeat.file ? `line ${line}` : `${file}:${line}`);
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
}
