import type { ForeignKey } from "../../contract/declarations.js";
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import type { Finding, Location } from "../../findings/finding.js";
import { emptyTally, example, type Tally } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import { formatsOf, valueReader } from "../../values/format.js";
import { isNumeric } from "../../values/types.js";
import { ByteLog, type Entry } from "./byte-log.js";
import { keyParts, KeySet, keyText } from "./key-set.js";
import { violation } from "../structure.js";

export function keyLabel(columns: readonly string[]): string {
  return columns.join(", ");
}

function columnsNamed({ columns }: Contract, labels: readonly string[]): Column[] {
  return labels.flatMap((label) => columns.find((column) => labelOf(column) === label) ?? []);
}

/**
 * Whether the parent has a foreign key, given as the `keyText` of its values and of its cells. One stray word turns
 * a column of dates or numbers into strings, and that must not orphan every other row: where only one side is a
 * string, the cell is also read as the parent reads its own.
 */
export function referenceTest(
  contract: Contract,
  { columns }: ForeignKey,
  parent: KeySet,
): (key: string, cells: string) => boolean {
  const readers = columnsNamed(contract, columns).map((own, at) => {
    const { type, formats } = parent.columns[at] ?? own;
    if ((own.type === "string") === (type === "string")) return undefined;
    const read = valueReader(type, formatsOf(type, formats));
    // "007" is a code, and not the number 7.
    return (cell: string): string | undefined => (isNumeric(type) && /^0\d/.test(cell) ? undefined : read(cell));
  });
  if (readers.every((read) => !read)) return (key) => parent.has(key);
  return (key, cells) => {
    if (parent.has(key)) return true;
    const texts = keyParts(cells, readers.length);
    const values = keyParts(key, readers.length).map((value, at) => (readers[at] ? readers[at](texts[at]!) : value));
    return !values.includes(undefined) && parent.has(keyText(values as string[]));
  };
}

function locationOf({ file, line, row }: Omit<Entry, "text">, files: readonly string[]): Location {
  return { file: files[file]!, line, row };
}

/** The values that a list of columns takes. When it must be unique, it also counts the repeats. */
export class KeyIndex {
  readonly seen: KeySet;
  /** False once a file lacks one of the columns, so that references to the key cannot be judged. */
  complete = true;
  private readonly repeats: Tally = emptyTally();
  private firstPair: [Location, Location] | undefined;

  constructor(
    contract: Contract,
    readonly columns: readonly string[],
    readonly unique: boolean,
    private readonly files: readonly string[],
    private readonly examples: number,
  ) {
    this.seen = new KeySet(columnsNamed(contract, columns));
  }

  /** Returns where the key was first seen, when this row must not repeat it and does. */
  add(key: string, shown: () => string, file: number, line: number, row: number): Location | undefined {
    const earlier = this.seen.add(key, file, line, row);
    if (!earlier || !this.unique) return undefined;
    const first = locationOf(earlier, this.files);
    const { locations } = this.repeats;
    this.repeats.count++;
    if (locations.length < Math.max(2, this.examples)) {
      const repeat = { ...locationOf({ file, line, row }, this.files), value: example(shown()) };
      this.firstPair ??= [first, repeat];
      const pair = locations.some((known) => known.file === first.file && known.line === first.line)
        ? [repeat]
        : [first, repeat];
      if (locations.length + pair.length <= Math.max(2, this.examples)) locations.push(...pair);
    }
    return first;
  }

  finding(contract: Contract): Finding | undefined {
    if (!this.firstPair) return undefined;
    const [first, repeat] = this.firstPair;
    const at = ({ file, line }: Location): string => (first.file === repeat.file ? `line ${line}` : `${file}:${line}`);
    const label = keyLabel(this.columns);
    const kind = label === keyLabel(contract.primary_key ?? []) ? "the primary key" : "a unique key";
    const pair = `${this.repeats.count === 1 ? "" : "first, "}${at(repeat)} repeats ${at(first)}`;
    const message = `${label}: ${plural(this.repeats.count, "row repeats", "rows repeat")} ${kind} (${pair})`;
    return violation(contract, "duplicate_key", label, message, this.repeats);
  }
}

/** The values of a foreign key, kept until the dataset that they refer to has been read too. */
export class References {
  private readonly log = new ByteLog();

  constructor(
    readonly key: ForeignKey,
    private readonly files: readonly string[],
  ) {}

  add(key: string, cells: string, file: number, line: number, row: number): void {
    this.log.append(`${key.length}:${key}${cells === key ? "" : cells}`, file, line, row);
  }

  finding(contract: Contract, parent: KeySet, examples: number): Finding | undefined {
    const tally = emptyTally();
    const found = referenceTest(contract, this.key, parent);
    for (const entry of this.log) {
      const start = entry.text.indexOf(":") + 1;
      const end = start + parseInt(entry.text, 10);
      const key = entry.text.slice(start, end);
      const cells = entry.text.slice(end) || key;
      if (found(key, cells) || tally.count++ >= examples) continue;
      const value = example(keyParts(cells, this.key.columns.length).join(", "));
      tally.locations.push({ ...locationOf(entry, this.files), value });
    }
    if (tally.count === 0) return undefined;
    const label = keyLabel(this.key.columns);
    const message = `${label}: ${plural(tally.count, "row refers", "rows refer")} to nothing in ${targetLabel(this.key)}`;
    return violation(contract, "foreign_key_violation", label, message, tally);
  }

  close(): void {
    this.log.close();
  }
}

export function targetLabel({ references }: ForeignKey): string {
  return `${references.dataset} (${keyLabel(references.columns)})`;
}
