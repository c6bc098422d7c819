import type { ForeignKey } from "../contract/declarations.js";
import type { Contract } from "../contract/document.js";
import type { Finding, Location } from "../findings/finding.js";
import { emptyTally, example, type Tally } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import { ByteLog, type Entry } from "./byte-log.js";
import { KeySet } from "./key-set.js";
import { violation } from "./structure.js";

export function keyLabel(columns: readonly string[]): string {
  return columns.join(", ");
}

function locationOf({ file, line, row }: Omit<Entry, "text">, files: readonly string[]): Location {
  return { file: files[file]!, line, row };
}

/** The values that a list of columns takes. When it must be unique, it also counts the repeats. */
export class KeyIndex {
  readonly seen: KeySet = new KeySet();
  /** False once a file lacks one of the columns, so that references to the key cannot be judged. */
  complete: boolean = true;
  private readonly repeats: Tally = emptyTally();
  private firstPair: [Location, Location] | undefined;

  constructor(
    readonly columns: readonly string[],
    readonly unique: boolean,
    private readonly files: readonly string[],
    private readonly examples: number,
  ) {}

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
  private readonly log: ByteLog = new ByteLog();

  constructor(
    readonly key: ForeignKey,
    private readonly files: readonly string[],
  ) {}

  add(key: string, shown: string, file: number, line: number, row: number): void {
    this.log.append(`${key.length}:${key}${shown === key ? "" : shown}`, file, line, row);
  }

  finding(contract: Contract, parent: KeySet, examples: number): Finding | undefined {
    const tally = emptyTally();
    for (const entry of this.log) {
      const start = entry.text.indexOf(":") + 1;
      const end = start + parseInt(entry.text, 10);
      const key = entry.text.slice(start, end);
      if (parent.has(key) || tally.count++ >= examples) continue;
      tally.locations.push({ ...locationOf(entry, this.files), value: example(entry.text.slice(end) || key) });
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
