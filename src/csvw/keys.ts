/* Primary and foreign keys: section 6.6 of the Model for Tabular Data. */
import { ByteLog } from "../rules/keys/byte-log.js";
import { keyParts, KeySet, keyText } from "../rules/keys/key-set.js";
import { keyLabel } from "../rules/keys/key-index.js";
import type { ParsedCell } from "./cell.js";
import type { Violations } from "./violations.js";
import type { CsvwForeignKey, CsvwGroup } from "./model.js";
import type { AnnotatedRow, AnnotatedTable } from "./process.js";
import { decodedName } from "./urls.js";

/** The values that some columns take, and those that they take more than once. */
interface Index {
  table: number;
  columns: string[];
  seen: KeySet;
  repeated: KeySet;
}

interface References {
  table: number;
  key: CsvwForeignKey;
  target: Index;
  log: ByteLog;
  violations?: Violations;
}

function valueKey(value: ParsedCell["value"] | undefined): string {
  return Array.isArray(value) ? `[${keyText(value.map(valueKey))}` : value ? `=${value.key}` : "";
}

const labelOf = (columns: string[]): string => keyLabel(columns.map(decodedName));
const keyOf = (row: AnnotatedRow, at: number[]): string => keyText(at.map((index) => valueKey(row.values[index])));

/** The keys of a group. Each table is read once, in any order, so references wait in a log until the end. */
export class Keys {
  private readonly indexes = new Map<string, Index>();
  private readonly primary: (Index | undefined)[];
  private readonly references: References[];

  constructor({ tables }: CsvwGroup) {
    this.primary = tables.map(({ primaryKey }, at) => (primaryKey.length > 0 ? this.index(at, primaryKey) : undefined));
    this.references = tables.flatMap(({ foreignKeys }, table) =>
      foreignKeys.map((key) => ({
        table,
        key,
        target: this.index(key.table, key.referencedColumns),
        log: new ByteLog(),
      })),
    );
  }

  /** The functions to call with each row of a table. */
  rowHandlers(table: number, open: AnnotatedTable): ((row: AnnotatedRow) => void)[] {
    const shown = (row: AnnotatedRow, at: number[]): string => at.map((index) => open.rawOf(row, index)).join(", ");
    const indexing = (index: Index): ((row: AnnotatedRow) => void) => {
      const at = open.indexesOf(index.columns);
      const column = labelOf(index.columns);
      return (row) => {
        const key = keyOf(row, at);
        if (!index.seen.add(key, table, row.line, row.number)) return;
        index.repeated.add(key, table, row.line, row.number);
        if (index !== this.primary[table]) return;
        const message = "the primary key repeats that of an earlier row";
        open.violations.add({ code: "duplicate_key", column, message }, row, shown(row, at));
      };
    };
    const referring = (references: References): ((row: AnnotatedRow) => void) => {
      const at = open.indexesOf(references.key.columns);
      references.violations = open.violations;
      // Unlike SQL, the Recommendation makes no exception for a null.
      return (row) => references.log.append(keyText([keyOf(row, at), shown(row, at)]), table, row.line, row.number);
    };
    return [
      ...[...this.indexes.values()].filter((each) => each.table === table).map(indexing),
      ...this.references.filter((each) => each.table === table).map(referring),
    ];
  }

  /** Records each broken reference as a violation. `readTables` names those that were read to the end. */
  checkReferences(readTables: ReadonlyMap<number, string>): void {
    for (const { key, target, log, violations } of this.references) {
      if (!violations || !readTables.has(key.table)) continue;
      const column = labelOf(key.columns);
      const place = `${readTables.get(key.table)} (${labelOf(key.referencedColumns)})`;
      for (const { text, line, row } of log) {
        const [values = "", cells] = keyParts(text, 2);
        const found = !target.seen.has(values) ? "no row" : target.repeated.has(values) ? "more than one row" : "";
        if (!found) continue;
        const isNull = keyParts(values, key.columns.length).every((value) => value === "");
        const message = `${isNull ? "a null " : ""}refers to ${found} of ${place}`;
        violations.add({ code: "foreign_key_violation", column, message }, { line, number: row }, cells);
      }
    }
  }

  close(): void {
    for (const { seen, repeated } of this.indexes.values()) [seen, repeated].forEach((set) => set.close());
    for (const { log } of this.references) log.close();
  }

  private index(table: number, columns: string[]): Index {
    const name = JSON.stringify([table, columns]);
    if (!this.indexes.has(name)) this.indexes.set(name, { table, columns, seen: new KeySet(), repeated: new KeySet() });
    return this.indexes.get(name)!;
  }
}
