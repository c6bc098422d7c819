import type { ForeignKey } from "../../contract/declarations.js";
import type { Column } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Finding } from "../../findings/finding.js";
import { emptyTally, example } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import type { CheckContext, ParentKeys, RowCheck, RowViolation, TypedRow } from "../rule.js";
import { withTolerance } from "../tolerance.js";
import { violation } from "../violation.js";
import { ByteLog } from "./byte-log.js";
import { indexesOf, keyLabel, keyOf } from "./key-index.js";
import { keyParts, keyText, type KeySet } from "./key-set.js";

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
  private readonly log = new ByteLog();
  private readonly known: Lookup | undefined;

  constructor(
    private readonly key: ForeignKey,
    private readonly context: CheckContext,
  ) {
    this.columns = indexesOf(context.contract, key.columns);
    this.known = context.parents && this.lookup(context.parents);
  }

  test(row: TypedRow): RowViolation | undefined {
    const key = row.refused ? undefined : keyOf(row, this.columns);
    if (key === undefined) return undefined;
    const cells = keyText(this.columns.map((at) => row.texts[at]!));
    if (!this.context.parents)
      this.log.append(`${key.length}:${key}${cells === key ? "" : cells}`, row.file, row.line, row.row);
    if (!this.known || this.known(key, cells)) return undefined;
    const message = `The key is not in ${targetLabel(this.key)}`;
    return { code: "foreign_key_violation", column: keyLabel(this.key.columns), message };
  }

  finding(parents: ParentKeys): Finding[] | undefined {
    const { contract, examples, files } = this.context;
    const [found, tally] = [this.lookup(parents), emptyTally()];
    if (!found) return undefined;
    for (const { text, file, line, row } of this.log) {
      const start = text.indexOf(":") + 1;
      const end = start + parseInt(text, 10);
      const key = text.slice(start, end);
      const cells = text.slice(end) || key;
      if (found(key, cells) || tally.count++ >= examples) continue;
      const value = example(keyParts(cells, this.columns.length).join(", "));
      tally.locations.push({ file: files[file]!, line, row, value });
    }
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

  private lookup(parents: ParentKeys): Lookup | undefined {
    const parent = parents(this.key);
    const columns = this.columns.flatMap((at) => this.context.contract.columns[at] ?? []);
    return parent && lookupIn(parent, columns);
  }
}
