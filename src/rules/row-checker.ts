import { layoutOf, locate, nullsOf, refusedRows, type Column, type Contract } from "../contract/document.js";
import { columnTerms, same } from "../contract/text.js";
import type { Finding } from "../findings/finding.js";
import type { CellBatch, PartVisitor, RowVisitor } from "../stats/visitor.js";
import type { Layout } from "../stats/headers.js";
import { KeyIndex } from "./keys/key-index.js";
import type { KeySet } from "./keys/key-set.js";
import type { CheckContext, ParentKeys, PartPlace, RowCheck, RowViolation } from "./rule.js";
import { TypedRows } from "./rows/typed-rows.js";
import { COLUMN_RULES, DATASET_RULES, fieldsAt } from "./table.js";

interface CheckerOptions extends Pick<
  CheckContext,
  "examples" | "parents" | "chosenRivals" | "currentDate" | "isPart"
> {
  /** Column lists that foreign keys refer to, whose values must be kept. */
  referenced?: readonly string[][];
  /** Called with each violation as its row is read. */
  onViolation?: (violation: RowViolation, check: RowCheck) => void;
}

/** What another thread needs to make the same checks. It is plain data. */
export interface SharedRules extends Pick<CheckerOptions, "examples" | "referenced"> {
  contract: Contract;
}

export interface RulesPartRequest extends SharedRules {
  kind: "rules";
  name: string;
  layout: Layout;
}

interface PartResult {
  rows: number;
  /** For each check, in order. */
  found: unknown[];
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

  /** The same checks, for one part of a file. The thread that has the whole dataset absorbs their results. */
  static async forPart({ contract, name, layout, ...options }: RulesPartRequest): Promise<PartVisitor> {
    const checker = await RowChecker.of(contract, { ...options, isPart: true });
    checker.files.push(name);
    return { ...checker.startFile(layout, 0), result: () => checker.partResult() };
  }

  /** Undefined when each row's verdict is needed as the row is read, or a function would have to go to another thread. */
  get shared(): SharedRules | undefined {
    const { examples, referenced, currentDate, parents, onViolation } = this.options;
    return parents || onViolation || currentDate ? undefined : { contract: this.contract, examples, referenced };
  }

  get isEmpty(): boolean {
    return this.checks.length === 0;
  }

  /** The headers of the columns that some check reads. */
  get headers(): (string | null)[] {
    const { header } = layoutOf(this.contract);
    return this.columns.map(({ index }) => header?.[index] ?? null);
  }

  /** Whether both make the same checks on these files, so that one's pass need not be repeated for the other. */
  matches(other: RowChecker, files: readonly Layout[]): boolean {
    return same(this.dependencies(files), other.dependencies(files));
  }

  /** What to call with each row of a file; undefined when there is nothing to check. */
  visitor(name: string, layout: Layout): RowVisitor | undefined {
    if (this.isEmpty) return undefined;
    const { shared } = this;
    const file = this.files.push(name) - 1;
    const { visit, visitBatch } = this.startFile(layout, file);
    if (this.options.isPart) visit.visitBatch = visitBatch;
    if (!shared) return visit;
    const head = { header: layout.header, width: layout.width };
    const request: RulesPartRequest = { ...shared, kind: "rules", name, layout: head };
    visit.parts = { request, absorb: (result, shift): void => this.absorb(result, { ...shift, file }) };
    return visit;
  }

  /** What a checker with `isPart` has found. It is plain data. */
  partResult(): unknown {
    return { rows: this.rows, found: this.checks.map((check) => check.partResult()) } satisfies PartResult;
  }

  /** Takes the `partResult` of a whole file, in place of visiting its rows. */
  absorbFile(name: string, layout: Layout, result: unknown): void {
    const places = locate(this.contract, layout);
    for (const { index, optional } of this.columns) if (places[index]! < 0 && !optional) this.absent.add(index);
    this.absorb(result, { line: 0, row: 0, file: this.files.push(name) - 1 });
  }

  /** The violations that need no other dataset. */
  findings(): Finding[] {
    return this.checks.flatMap((check) => (check.needs === "parent" ? [] : (check.finding(() => undefined) ?? [])));
  }

  /** The violations of those foreign keys whose parents are known. */
  referenceFindings(parents: ParentKeys): Finding[] {
    return this.checks.flatMap((check) => (check.needs === "parent" ? (check.finding(parents) ?? []) : []));
  }

  /** The findings of the checks that `wanted` picks, foreign keys included. */
  findingsOf(wanted: (check: RowCheck) => boolean, parents: ParentKeys): Finding[] {
    return this.checks.filter(wanted).flatMap((check) => check.finding(parents) ?? []);
  }

  /** The values of a key, unless some file lacked one of its columns. */
  valuesOf(columns: readonly string[]): KeySet | undefined {
    const index = this.indexes.find(({ labels }) => same(labels, columns));
    return index?.columns.some((at) => this.absent.has(at)) ? undefined : index?.seen;
  }

  close(): void {
    for (const check of this.checks) check.close?.();
  }

  private absorb(result: unknown, place: PartPlace): void {
    const { rows, found } = result as PartResult;
    this.rows += rows;
    for (const [at, check] of this.checks.entries()) check.absorb(found[at], place);
  }

  private startFile(layout: Layout, file: number): Omit<PartVisitor, "result"> {
    const { onViolation } = this.options;
    const typed = new TypedRows(this.contract, layout, this.checks, file);
    for (const { column, isLacking } of typed.readers) if (isLacking) this.absent.add(column.index);
    const visit: RowVisitor = (cells, line, row) => {
      this.rows++;
      typed.checkRow(cells, line, row, onViolation);
    };
    visit.columns = typed.readers.map(({ place }) => place);
    const visitBatch = (batch: CellBatch): void => {
      this.rows += batch.count;
      typed.checkBatch(batch);
    };
    return { visit, visitBatch };
  }

  private async startChecks(): Promise<void> {
    const { contract, files, indexes } = this;
    const { examples, parents, chosenRivals, currentDate, isPart, referenced = [] } = this.options;
    const addIndex = (labels: readonly string[], unique: boolean): KeyIndex =>
      indexes[indexes.push(new KeyIndex(labels, unique, context)) - 1]!;
    const uniqueCheck = (columns: readonly string[]): KeyIndex =>
      indexes.find(({ labels }) => same(labels.toSorted(), columns.toSorted())) ?? addIndex(columns, true);
    const rows = (): number => this.rows;
    const context: CheckContext = {
      contract,
      examples,
      files,
      rows,
      parents,
      chosenRivals,
      currentDate,
      isPart,
      uniqueCheck,
    };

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
