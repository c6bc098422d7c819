// Runs a contract's checks over the rows, and words their findings.
import type { Tolerance } from "../../contract/declarations.js";
import { labelOf, type Column } from "../../contract/document.js";
import { CELL_QUOTES, omitUndefined, type Finding } from "../../findings/finding.js";
import { emptyTally, example, type Tally } from "../../findings/tally.js";
import { listed, plural, quoted } from "../../findings/words.js";
import { appendTally } from "../../stats/visitor.js";
import { compilePattern } from "../columns/pattern.js";
import type { CheckContext, PartPlace, RowCheck, RowViolation, TypedBatch, TypedRow } from "../rule.js";
import { withTolerance } from "../tolerance.js";
import { violation } from "../violation.js";
import { compileCheck, type Program } from "./evaluate/compile.js";
import { currentDate } from "./evaluate/dates.js";
import { numberText, type Exact } from "./evaluate/numbers.js";
import { isNumber } from "./evaluate/values.js";
import { printCheck } from "./language/print.js";
import { columnsOf, isRowCheck, nodesOf, patternsOf, usesCurrentDate } from "./language/tree.js";
import { sieveOf } from "./sieve.js";
import { checkTitle, typedChecks, type TypedCheck } from "./typed.js";

interface PartResult {
  firstRow: TypedRow | undefined;
  unjudged: Tally;
  previous: Program["previous"];
  previousTexts: Program["previous"];
  own: unknown;
}

/** What a check on each row and a check on the dataset share. */
abstract class Assertion implements RowCheck {
  readonly needs = "other checks";
  readonly columns: number[];
  readonly tolerance: Tolerance;
  protected readonly label: string;
  protected readonly title: string;
  protected readonly named: Column[];
  /** The texts of the row before, for `lag`. */
  protected readonly previousTexts: (string | undefined)[] = [];
  /** The columns that had no value, and so have no type. A row that has a value in one cannot be judged. */
  private readonly untyped: Column[];
  private readonly unjudged = emptyTally();
  private file = -1;
  /** In a part, under `lag`: its first row, which only the thread that has the row before it can judge. */
  private firstRow: TypedRow | undefined;

  constructor(
    protected readonly typed: TypedCheck,
    protected readonly program: Program,
    protected readonly context: CheckContext,
  ) {
    const columnNamed = (name: string): Column => context.contract.columns.find((each) => labelOf(each) === name)!;
    const unknown = nodesOf(typed.tree).flatMap((node) =>
      node.kind === "column" && node.type === "unknown" ? node.name : [],
    );
    this.tolerance = { level: typed.check.level, tolerate: typed.check.tolerate };
    this.label = typed.check.name ?? typed.check.assert;
    this.title = checkTitle(typed.check);
    this.named = columnsOf(typed.tree).map(columnNamed);
    this.untyped = [...new Set(unknown)].map(columnNamed);
    this.columns = this.named.map(({ index }) => index);
  }

  test(row: TypedRow): RowViolation | undefined {
    const { lagged, previous } = this.program;
    const isDeferred = this.context.isPart && lagged.length > 0 && row.file !== this.file;
    if (isDeferred) this.firstRow = structuredClone(row);
    if (row.file !== this.file) [this.file, previous.length, this.previousTexts.length] = [row.file, 0, 0];
    let isReadable = true;
    for (const { index } of this.untyped) isReadable &&= row.values[index] === undefined;
    if (!isReadable && !isDeferred) this.note(this.unjudged, row);
    const failure = isDeferred ? undefined : this.judge(row, isReadable && !row.refused);
    for (const index of lagged) {
      previous[index] = row.refused || row.faulty[index] ? undefined : row.values[index];
      this.previousTexts[index] = row.texts[index];
    }
    return isReadable ? failure : { code: "check_violation", message: `The check ${this.title} cannot judge the row` };
  }

  partResult(): PartResult {
    const { firstRow, unjudged, previousTexts } = this;
    return { firstRow, unjudged, previous: this.program.previous, previousTexts, own: this.ownResult() };
  }

  absorb(result: unknown, place: PartPlace): void {
    const { firstRow, unjudged, previous, previousTexts, own } = result as PartResult;
    if (firstRow) {
      this.test({ ...firstRow, file: place.file, line: place.line + firstRow.line, row: place.row + firstRow.row });
      for (const index of this.program.lagged)
        [this.program.previous[index], this.previousTexts[index]] = [previous[index], previousTexts[index]];
    }
    appendTally(this.unjudged, unjudged, place, this.context.examples);
    this.absorbOwn(own, place);
  }

  finding(): Finding[] {
    const { unjudged, untyped } = this;
    if (unjudged.count === 0) return this.outcome();
    const names = listed(untyped.map(labelOf));
    const message = `The check ${this.title} cannot judge ${plural(unjudged.count, "row")}: the contract has no type yet for ${names}`;
    return [
      this.failure(message, unjudged, "Declare the type in an override, and run `flat generate`."),
      ...this.outcome(),
    ];
  }

  close(): void {
    for (const { accumulator } of this.program.aggregates) accumulator.close?.();
  }

  protected abstract judge(row: TypedRow, isReadable: boolean): RowViolation | undefined;
  protected abstract outcome(): Finding[];
  protected abstract ownResult(): unknown;
  protected abstract absorbOwn(result: unknown, place: PartPlace): void;

  /** Counts a row. The first few are shown with their cells in the columns that the check names. */
  protected note(tally: Tally, { file, line, row, texts }: TypedRow): void {
    if (tally.count++ >= this.context.examples) return;
    const shown = (text: string | undefined): string => (text ? example(text) : "null");
    const cells = this.named.map((column) => {
      const { index } = column;
      const before = this.program.lagged.includes(index) ? ` after ${shown(this.previousTexts[index])}` : "";
      return `${labelOf(column)} = ${shown(texts[index])}${before}`;
    });
    tally.locations.push({ file: this.context.files[file]!, line, row, value: cells.join(", ") });
  }

  protected failure(message: string, tally: Tally, hint?: string): Finding {
    const { name, assert, reason, level = "error" } = this.typed.check;
    const today = usesCurrentDate(this.typed.tree) && `current_date is ${(this.context.currentDate ?? currentDate)()}.`;
    const detail = [name !== undefined && `It asserts ${assert}.`, today, reason && `Reason: ${reason}`];
    const finding = violation(this.context.contract, "check_violation", undefined, message, tally, hint);
    return omitUndefined({
      ...finding,
      level,
      check: this.label,
      detail: detail.filter(Boolean).join(" ") || undefined,
    });
  }
}

class RowAssertion extends Assertion {
  private readonly failed = emptyTally();
  private readonly reason: RowViolation = {
    code: "check_violation",
    check: this.label,
    message: `The row fails the check ${this.title}`,
  };
  private readonly sieve = sieveOf(this.typed.tree, this.named);

  testBatch(batch: TypedBatch): void {
    const passes = this.sieve?.(batch);
    for (let at = 0; at < batch.cells.count; at++) if (!passes?.[at]) batch.test(at);
  }

  protected ownResult(): Tally {
    return this.failed;
  }

  protected absorbOwn(failed: unknown, place: PartPlace): void {
    appendTally(this.failed, failed as Tally, place, this.context.examples);
  }

  protected judge(row: TypedRow, isReadable: boolean): RowViolation | undefined {
    if (!isReadable || this.program.evaluate(row.values) !== false) return undefined;
    if (this.columns.some((index) => row.faulty[index])) return undefined;
    this.note(this.failed, row);
    return this.reason;
  }

  protected outcome(): Finding[] {
    const { failed, label } = this;
    const rows = this.context.rows();
    const { level, tolerate } = this.typed.check;
    const message = `${plural(failed.count, "row fails", "rows fail")} the check ${this.title}`;
    const rule = { level, tolerate, rows, dataset: this.context.contract.dataset, place: `the check ${this.title}` };
    const findings = withTolerance(failed.count > 0 ? this.failure(message, failed) : undefined, rule);
    return findings.map((finding) => ({ ...finding, check: label }));
  }
}

class DatasetAssertion extends Assertion {
  /** Whether a cell could not be read. That is an error of its own, and it leaves every aggregate in doubt. */
  private isInDoubt = false;

  protected ownResult(): [boolean, unknown[]] {
    return [this.isInDoubt, this.program.aggregates.map(({ accumulator }) => accumulator.state())];
  }

  protected absorbOwn(result: unknown): void {
    const [isInDoubt, states] = result as [boolean, unknown[]];
    this.isInDoubt ||= isInDoubt;
    for (const [at, { accumulator }] of this.program.aggregates.entries()) accumulator.merge(states[at]);
  }

  protected judge({ values, misfits }: TypedRow, isReadable: boolean): undefined {
    for (const index of this.columns) if (!isReadable || misfits[index]) this.isInDoubt = true;
    for (const { input, accumulator } of this.program.aggregates) {
      const value = input(values);
      if (value !== undefined) accumulator.add(value);
    }
    return undefined;
  }

  protected outcome(): Finding[] {
    if (this.isInDoubt || this.program.evaluate([]) !== false) return [];
    const seen = this.program.aggregates.map(({ node, accumulator }) => {
      const result = accumulator.result();
      const value =
        result === undefined ? "null" : isNumber(node.type) ? numberText(result as Exact) : example(String(result));
      const text = `${printCheck(node)} is ${node.type === "string" && result !== undefined ? quoted(value) : value}`;
      return { text, redacted: node.operation.startsWith("count") ? text : `${printCheck(node)} is not shown` };
    });
    const texts = [...new Set(seen.map(({ text }) => text))];
    const message = `The check ${this.title} fails${texts.length > 0 ? `: ${listed(texts, 8)}` : ""}`;
    const finding = this.failure(message, emptyTally(), "Fix the data, or change the check.");
    return [{ ...finding, count: undefined, locations: undefined, [CELL_QUOTES]: seen }];
  }
}

export async function startChecks(context: CheckContext): Promise<RowCheck[]> {
  const checks = typedChecks(context.contract);
  const today = checks.some(({ tree }) => usesCurrentDate(tree)) ? currentDate() : "";
  const patterns = new Map<string, (text: string) => boolean>();
  for (const { value } of checks.flatMap(({ tree }) => patternsOf(tree)))
    patterns.set(value, await compilePattern(value));
  return checks.map((typed) => {
    const program = compileCheck(typed.tree, {
      columnNamed: (name) => context.contract.columns.find((column) => labelOf(column) === name)!,
      pattern: (text) => patterns.get(text)!,
      isPart: context.isPart,
      currentDate: context.currentDate ?? ((): string => today),
    });
    return new (isRowCheck(typed.tree) ? RowAssertion : DatasetAssertion)(typed, program, context);
  });
}
