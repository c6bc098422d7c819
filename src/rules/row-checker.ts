import { locate, nullsOf, refusedRows, type Column, type Contract } from "../contract/document.js";
import { cellReader } from "../contract/fit.js";
import { cellTests, isBroken, type CellTests } from "../contract/slip.js";
import { columnTerms, same } from "../contract/text.js";
import { isStrict, toleranceOf } from "../contract/tolerances.js";
import type { Finding } from "../findings/finding.js";
import type { RowVisitor } from "../stats/counter.js";
import type { Layout } from "../stats/headers.js";
import { nullTest } from "../stats/nulls.js";
import { KeyIndex } from "./keys/key-index.js";
import type { KeySet } from "./keys/key-set.js";
import type { CheckContext, ParentKeys, RowCheck, RowViolation, TypedRow } from "./rule.js";
import { COLUMN_RULES, DATASET_RULES, fieldsAt } from "./table.js";

interface CheckerOptions extends Pick<CheckContext, "examples" | "parents" | "chosenRivals" | "currentDate"> {
  /** Column lists that foreign keys refer to, whose values must be kept. */
  referenced?: readonly string[][];
  /** Called with each violation as its row is read. */
  onViolation?: (violation: RowViolation) => void;
}

const ORDER: RowCheck["needs"][] = ["row", "dataset", "parent", "other checks"];

/** Runs all of a contract's rules over the rows of a dataset. One instance serves all its files. */
export class RowChecker {
  private readonly files: string[] = [];
  private readonly indexes: KeyIndex[] = [];
  private checks: RowCheck[] = [];
  private rows = 0;
  /** The columns that some check reads. */
  private columns: Column[] = [];
  /** The indexes of the required columns that some file lacks. */
  private readonly absent = new Set([-1]);

  private constructor(
    private readonly contract: Contract,
    private readonly options: CheckerOptions,
  ) {}

  static async of(contract: Contract, options: CheckerOptions): Promise<RowChecker> {
    const checker = new RowChecker(contract, options);
    await checker.startChecks();
    return checker;
  }

  get isEmpty(): boolean {
    return this.checks.length === 0;
  }

  /** Whether both make the same checks on these files, so that one's pass need not be repeated for the other. */
  matches(other: RowChecker, files: readonly Layout[]): boolean {
    return same(this.dependencies(files), other.dependencies(files));
  }

  /** What to call with each row of a file; undefined when there is nothing to check. */
  visitor(name: string, layout: Layout): RowVisitor | undefined {
    if (this.isEmpty) return undefined;
    const { contract, checks } = this;
    const { onViolation } = this.options;
    const [refused, places] = [refusedRows(contract), locate(contract, layout)];
    for (const { index, optional } of this.columns) if (places[index]! < 0 && !optional) this.absent.add(index);
    const readers = this.columns.map((column) => {
      const isLacking = places[column.index]! < 0 && !column.optional;
      return {
        at: column.index,
        read: cellReader(column),
        isNull: nullTest(nullsOf(contract, column)),
        isLacking,
        refusesNull:
          !column.nullable && places[column.index]! >= 0 && isStrict(toleranceOf(contract, column, "nullable")),
      };
    });
    const [texts, values] = [places.map((): string | undefined => ""), places.map((): string | undefined => "")];
    const [misfits, faulty] = [places.map(() => false), places.map(() => false)];
    const file = this.files.push(name) - 1;
    const typed: TypedRow = { file, line: 0, row: 0, texts, values, misfits, faulty, refused: false };
    // A rule that tolerates a cell must not hide it from a check that does not.
    const hiding = new Set(checks.filter(({ needs, tolerance }) => needs === "row" && isStrict(tolerance)));
    let tests: CellTests | undefined;
    const visit: RowVisitor = (cells, line, row) => {
      this.rows++;
      typed.line = line;
      typed.row = row;
      typed.refused = cells.length < layout.width ? refused.short : cells.length > layout.width && refused.long;
      if (cells.length !== layout.width) typed.refused ||= isBroken(cells, (tests ??= cellTests(contract, layout)));
      for (const { at, read, isNull, isLacking, refusesNull } of readers) {
        const text = (texts[at] = cells[places[at]!]);
        const isEmpty = text === undefined || isNull(text);
        values[at] = isEmpty ? undefined : read(text);
        misfits[at] = isEmpty ? isLacking : values[at] === undefined;
        faulty[at] = misfits[at] || (isEmpty && refusesNull);
      }
      for (const check of checks) {
        const violation = check.test(typed);
        if (!violation) continue;
        if (hiding.has(check)) for (const at of check.columns) faulty[at] = true;
        onViolation?.(violation);
      }
    };
    visit.columns = readers.map(({ at }) => places[at]!);
    return visit;
  }

  /** The violations that need no other dataset. */
  findings(): Finding[] {
    return this.checks.flatMap((check) => (check.needs === "parent" ? [] : (check.finding(() => undefined) ?? [])));
  }

  /** The violations of those foreign keys whose parents are known. */
  referenceFindings(parents: ParentKeys): Finding[] {
    return this.checks.flatMap((check) => (check.needs === "parent" ? (check.finding(parents) ?? []) : []));
  }

  /** The values of a key, unless some file lacked one of its columns. */
  valuesOf(columns: readonly string[]): KeySet | undefined {
    const index = this.indexes.find(({ labels }) => same(labels, columns));
    return index?.columns.some((at) => this.absent.has(at)) ? undefined : index?.seen;
  }

  close(): void {
    for (const check of this.checks) check.close?.();
  }

  private async startChecks(): Promise<void> {
    const { contract, files, indexes } = this;
    const { examples, parents, chosenRivals, currentDate, referenced = [] } = this.options;
    const addIndex = (labels: readonly string[], unique: boolean): KeyIndex =>
      indexes[indexes.push(new KeyIndex(labels, unique, context)) - 1]!;
    const uniqueCheck = (columns: readonly string[]): KeyIndex =>
      indexes.find(({ labels }) => same(labels.toSorted(), columns.toSorted())) ?? addIndex(columns, true);
    const rows = (): number => this.rows;
    const context: CheckContext = { contract, examples, files, rows, parents, chosenRivals, currentDate, uniqueCheck };

    const checks = new Set<RowCheck>();
    for (const rule of DATASET_RULES) for (const check of await rule.checks(context)) checks.add(check);
    const started = contract.columns.flatMap((column) =>
      COLUMN_RULES.flatMap((rule) => rule.check(column, context) ?? []),
    );
    for (const check of started) checks.add(await check);
    for (const columns of referenced)
      if (!indexes.some(({ labels }) => same(labels, columns))) checks.add(addIndex(columns, false));
    this.checks = [...checks].sort((a, b) => ORDER.indexOf(a.needs) - ORDER.indexOf(b.needs));
    const read = new Set(this.checks.flatMap(({ columns }) => columns));
    this.columns = contract.columns.filter(({ index }) => read.has(index));
  }

  /** Everything that the result depends on. A null has no value to check, so `nullable` matters only to `checks`. */
  private dependencies(files: readonly Layout[]): unknown {
    const { contract, columns } = this;
    if (this.isEmpty) return undefined;
    const places = files.map((file) => locate(contract, file));
    return [
      columns.map((column) => [
        { ...columnTerms(column), nullable: contract.checks && column.nullable },
        places.map((at) => at[column.index]),
      ]),
      Object.keys(fieldsAt("dataset")).map((field) => contract[field as keyof Contract]),
      [contract.dataset, nullsOf(contract), refusedRows(contract)],
      // Every column has a say in whether a tolerated row is broken.
      contract.source.irregular && [
        places,
        contract.columns.map(({ type, formats, null_tokens }) => [type, formats, null_tokens]),
      ],
    ];
  }
}
