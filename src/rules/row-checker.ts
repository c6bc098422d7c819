import type { ForeignKey } from "../contract/declarations.js";
import { CONSTRAINTS, labelOf, nullsOf, uniqueKeysOf, type Column, type Contract } from "../contract/document.js";
import { same } from "../contract/text.js";
import type { Code } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
import { emptyTally, example, type Tally } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import type { Layout } from "../stats/headers.js";
import { nullTest } from "../stats/nulls.js";
import type { RowVisitor } from "../input/csv/scan.js";
import { formatsOf, valueReader } from "../values/format.js";
import { constraintsOf, type Constraint } from "./cell-check.js";
import { keyText, type KeySet } from "./keys/key-set.js";
import { KeyIndex, keyLabel, References, referenceTest, targetLabel } from "./keys/key-index.js";
import { locate, refusedRows, violation } from "./structure.js";

/** Why one row fails. */
export interface Fault {
  code: Code;
  column?: string;
  message: string;
}

/** Finds the values of the key that a foreign key refers to, if they are known. */
export type ParentKeys = (key: ForeignKey) => KeySet | undefined;

export interface RuleOptions {
  examples: number;
  /** Column lists that other datasets refer to, whose values must be kept. */
  referenced?: readonly string[][];
  /** Given both, each fault is told as its row is read, foreign keys included. */
  listener?: { parents: ParentKeys; tell: (fault: Fault) => void };
}

interface Watched {
  column: Column;
  read: (text: string) => string | undefined;
  checks: (Constraint & { tally: Tally })[];
}

function watchedColumns(contract: Contract, referenced: readonly string[][]): Column[] {
  const keys = [...uniqueKeysOf(contract), ...(contract.foreign_keys ?? []).map((key) => key.columns), ...referenced];
  const keyed = new Set(keys.flat());
  return contract.columns.filter(
    (column) => keyed.has(labelOf(column)) || CONSTRAINTS.some((field) => column[field] !== undefined),
  );
}

/** Whether two contracts ask the same of each row, so that a pass made under one serves for the other. */
export function sameRowRules(
  a: Contract,
  b: Contract,
  files: readonly Layout[],
  referenced: readonly string[][],
): boolean {
  const [first, second] = [a, b].map((contract) => {
    const columns = watchedColumns(contract, referenced);
    const places = files.map((file) => locate(contract, file));
    const terms = columns.map((column) => [
      ...(["name", "type", "formats", "optional", ...CONSTRAINTS] as const).map((field) => column[field]),
      places.map((place) => place[column.index]),
    ]);
    const { primary_key, unique_keys, foreign_keys, dataset } = contract;
    return [
      terms,
      columns.length > 0 && [dataset, primary_key, unique_keys, foreign_keys, nullsOf(contract), refusedRows(contract)],
    ];
  });
  return same(first, second);
}

/** The declared rules that need each row: constraints and keys. One instance serves all the files of a dataset. */
export class RowRules {
  readonly indexes: KeyIndex[];
  readonly references: References[];
  private readonly files: string[] = [];

  private constructor(
    private readonly contract: Contract,
    private readonly watched: Watched[],
    private readonly options: RuleOptions,
  ) {
    const index = (columns: string[], unique: boolean): KeyIndex =>
      new KeyIndex(contract, columns, unique, this.files, options.examples);
    this.indexes = uniqueKeysOf(contract).map((columns) => index(columns, true));
    for (const columns of options.referenced ?? [])
      if (!this.indexOf(columns)) this.indexes.push(index(columns, false));
    this.references = (contract.foreign_keys ?? []).map((key) => new References(key, this.files));
  }

  static async of(contract: Contract, options: RuleOptions): Promise<RowRules> {
    const watched = watchedColumns(contract, options.referenced ?? []).map(async (column) => ({
      column,
      read: valueReader(column.type, formatsOf(column.type, column.formats)),
      checks: (await constraintsOf(column)).map((constraint) => ({ ...constraint, tally: emptyTally() })),
    }));
    return new RowRules(contract, await Promise.all(watched), options);
  }

  get isEmpty(): boolean {
    return this.watched.length === 0;
  }

  /** The values of a key, unless some file lacked its columns. */
  valuesOf(columns: readonly string[]): KeySet | undefined {
    const index = this.indexOf(columns);
    return index?.complete ? index.seen : undefined;
  }

  /** What to call with each row of a file; undefined when there is nothing to check. */
  visitor(name: string, layout: Layout): RowVisitor | undefined {
    if (this.isEmpty) return undefined;
    const { watched, contract } = this;
    const { examples, listener } = this.options;
    const file = this.files.push(name) - 1;
    const isNull = nullTest(nullsOf(contract));
    const refused = refusedRows(contract);
    const located = locate(contract, layout);
    const places = watched.map(({ column }) => located[column.index]!);
    const membersOf = (columns: readonly string[]): number[] =>
      columns.map((label) => watched.findIndex(({ column }) => labelOf(column) === label));
    const indexes = this.indexes.map((index) => ({ index, members: membersOf(index.columns) }));
    const references = this.references.map((log) => {
      const parent = listener?.parents(log.key);
      return { log, members: membersOf(log.key.columns), found: parent && referenceTest(contract, log.key, parent) };
    });
    for (const { index, members } of indexes) {
      if (members.some((at) => at < 0 || (places[at]! < 0 && !watched[at]!.column.optional))) index.complete = false;
    }

    // A null, and a cell that is not of its type (which is reported as that), have no value: no rule applies.
    const values: (string | undefined)[] = watched.map(() => undefined);
    const keyOf = (members: number[]): string | undefined => {
      if (members.length === 1) return values[members[0]!];
      const parts = members.map((at) => values[at]);
      return parts.includes(undefined) ? undefined : keyText(parts as string[]);
    };
    const visit: RowVisitor = (cells, line, row) => {
      const broken = cells.length < layout.width ? refused.short : cells.length > layout.width && refused.long;
      for (let at = 0; at < watched.length; at++) {
        const { column, read, checks } = watched[at]!;
        const text = cells[places[at]!];
        const value = (values[at] = text === undefined || isNull(text) ? undefined : read(text));
        if (value === undefined || broken) continue;
        for (const { holds, tally, code, fault } of checks) {
          if (holds(text!, value)) continue;
          if (tally.count++ < examples) tally.locations.push({ file: name, line, row, value: example(text!) });
          listener?.tell({ code, column: labelOf(column), message: `The value is ${fault}` });
        }
      }
      const shown = (members: number[]): string => members.map((at) => cells[places[at]!]).join(", ");
      // A refused row still supplies its key, or each row that refers to it would fail too.
      for (const { index, members } of indexes) {
        const key = keyOf(members);
        const first = key === undefined ? undefined : index.add(key, () => shown(members), file, line, row);
        if (first)
          listener?.tell({
            code: "duplicate_key",
            column: keyLabel(index.columns),
            message: `The key repeats ${first.file}:${first.line}`,
          });
      }
      for (const { log, members, found } of references) {
        const key = broken ? undefined : keyOf(members);
        if (key === undefined) continue;
        const written = keyText(members.map((at) => cells[places[at]!]!));
        if (!listener) log.add(key, written, file, line, row);
        else if (found?.(key, written) === false) {
          listener.tell({
            code: "foreign_key_violation",
            column: keyLabel(log.key.columns),
            message: `The key is not in ${targetLabel(log.key)}`,
          });
        }
      }
    };
    visit.columns = places;
    return visit;
  }

  /** The violations of constraints and unique keys. */
  findings(): Finding[] {
    const cells = this.watched.flatMap(({ column, checks }) =>
      checks
        .filter(({ tally }) => tally.count > 0)
        .map(({ code, fault, tally }) => {
          const message = `${labelOf(column)}: ${plural(tally.count, "value is", "values are")} ${fault}`;
          return violation(this.contract, code, labelOf(column), message, tally);
        }),
    );
    return [...cells, ...this.indexes.flatMap((index) => index.finding(this.contract) ?? [])];
  }

  /** The violations of those foreign keys whose parents are known. */
  referenceFindings(parents: ParentKeys): Finding[] {
    return this.references.flatMap((log) => {
      const parent = parents(log.key);
      return (parent && log.finding(this.contract, parent, this.options.examples)) ?? [];
    });
  }

  close(): void {
    for (const index of this.indexes) index.seen.close();
    for (const log of this.references) log.close();
  }

  private indexOf(columns: readonly string[]): KeyIndex | undefined {
    return this.indexes.find((index) => same(index.columns, columns));
  }
}
