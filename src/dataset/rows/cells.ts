// What a row's own cells can break: its width, and each column's nulls and type.
import { labelOf, locate, nullsOf, refusedRows, type Column, type Contract } from "../../contract/document.js";
import { conventionIn } from "../../contract/fit.js";
import { takesNative } from "../../contract/natives.js";
import { cellTests, isBroken, type CellTests } from "../../contract/slip.js";
import { isStrict, toleranceOf } from "../../contract/tolerances.js";
import { emptyTally, type Tally } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import type { FileStats, TableHead } from "../../input/format.js";
import { isJson } from "../../input/options.js";
import type { RowViolation } from "../../rules/rule.js";
import type { ColumnCounts } from "../../stats/counts.js";
import { nullTest, type NullTest } from "../../stats/nulls.js";
import { textOf, type RawCell } from "../../values/cell.js";
import { plainReader, type PlainReader } from "./plain.js";
import type { PlainValue, RowVerdict } from "./verdict.js";

interface ColumnJudge {
  column: Column;
  /** Its index in the file. */
  place: number;
  label: string;
  isNull: NullTest;
  nulls: "allowed" | "tolerated" | "refused";
  read: PlainReader;
}

const NO_REASONS: readonly RowViolation[] = Object.freeze([]);

/** A class, since V8 may take a literal's objects for long-lived ones, and then frees them late. */
class Verdict implements RowVerdict {
  ok = true;
  reasons = NO_REASONS;

  constructor(
    readonly file: string,
    readonly line: number,
    readonly row: number,
    readonly cells: readonly RawCell[],
    readonly values: PlainValue[],
  ) {}
}

/** Adds a violation to a verdict. One that is tolerated leaves the row `ok`. */
export function addReason(verdict: RowVerdict, reason: RowViolation, isTolerated: boolean = false): void {
  verdict.reasons = [...verdict.reasons, reason];
  verdict.ok &&= isTolerated;
}

/** The stats of a file before any row is counted. Any counts that `head` has are dropped. */
export function headStats(file: string, head: TableHead): FileStats {
  const columns = Array.from({ length: head.width }, (): ColumnCounts => {
    return { nulls: emptyTally(), missing: emptyTally(), classes: [] };
  });
  const counts = { rows: 0, columns, short: emptyTally(), long: emptyTally(), broken: undefined, unread: undefined };
  return { ...head, ...counts, file, repeatedHeaders: { count: 0, lines: [] }, truncated: false };
}

/** Judges the cells of one file's rows, and reads their values. */
export class CellJudge {
  /** It counts the rows, and what was let through: tolerated nulls, and tolerated long rows. */
  readonly stats: FileStats;
  private readonly columns: ColumnJudge[];
  private readonly refused: { short: boolean; long: boolean };
  private readonly noValues: PlainValue[];
  private tests: CellTests | undefined;

  /** `scanned` is from a first pass. Only a column that has rival formats needs it. */
  constructor(
    private readonly contract: Contract,
    file: string,
    private readonly head: TableHead,
    private readonly examples: number,
    scanned: FileStats | undefined,
  ) {
    const places = locate(contract, head);
    this.stats = headStats(file, head);
    this.refused = refusedRows(contract);
    this.noValues = contract.columns.map(() => undefined);
    this.columns = contract.columns
      .filter(({ index }) => places[index]! >= 0)
      .map((column): ColumnJudge => {
        const [place, label] = [places[column.index]!, labelOf(column)];
        const required = !column.nullable || contract.primary_key?.includes(label);
        const nulls = !required
          ? "allowed"
          : isStrict(toleranceOf(contract, column, "nullable"))
            ? "refused"
            : "tolerated";
        const read = plainReader(column, conventionIn(column, scanned?.columns[place]?.classes ?? []));
        return { column, place, label, isNull: nullTest(nullsOf(contract, column)), nulls, read };
      });
  }

  /** Call it with each row, in order. */
  judge(cells: readonly RawCell[], line: number): RowVerdict {
    const { stats } = this;
    const values = this.noValues.slice();
    const verdict = new Verdict(stats.file, line, ++stats.rows, cells, values);
    const isWhole = cells.length === stats.width;
    if (!isWhole && this.isRefused(cells)) {
      const message = `The row has ${plural(cells.length, "cell")}, not ${stats.width}`;
      addReason(verdict, { code: "ragged_row", message });
      return verdict;
    }
    const isInJson = isJson(stats.source.format);
    if (cells.length > stats.width) this.count(stats.long, line);
    for (const { column, place, label, isNull, nulls, read } of this.columns) {
      const cell = cells[place];
      if (cell === undefined && isWhole) {
        if (!column.optional)
          addReason(verdict, { code: "missing_column", column: label, message: "The record lacks the key" });
      } else if (isNull(cell)) {
        if (cell !== undefined || !column.optional) values[column.index] = null;
        if (nulls === "allowed") continue;
        const reason: RowViolation = { code: "null_not_allowed", column: label, message: "The cell is null" };
        addReason(verdict, reason, nulls === "tolerated");
        if (nulls === "tolerated") this.count(stats.columns[place]!.nulls, line);
      } else if (isInJson && !takesNative(column, typeof cell === "string" ? undefined : cell!.native)) {
        const message = `The value is not ${column.native ? `of the type ${column.native}` : "a single value"}`;
        addReason(verdict, { code: "type_mismatch", column: label, message });
      } else if ((values[column.index] = read(cell!)) === undefined) {
        const message = `The value is not of the type ${column.type}, in a format of the contract`;
        addReason(verdict, { code: "type_mismatch", column: label, message });
      }
    }
    return verdict;
  }

  private isRefused(cells: readonly RawCell[]): boolean {
    if (this.refused[cells.length < this.head.width ? "short" : "long"]) return true;
    return isBroken(cells.map(textOf), (this.tests ??= cellTests(this.contract, this.head)));
  }

  private count(tally: Tally, line: number): void {
    if (tally.count++ < this.examples) tally.locations.push({ file: this.stats.file, line, row: this.stats.rows });
  }
}
