import { isUndecided, nullsOf, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import { marginOf, NEAR, NULL, AS_WRITTEN } from "../../rules/rows/order.js";
import { ColumnVector } from "../../rules/rows/vector.js";
import { nullTest, type NullTest } from "../../stats/nulls.js";
import type { CellBatch, PartVisitor, RowVisitor } from "../../stats/visitor.js";
import { compareValues } from "../../values/format.js";
import { isNumeric, isTemporal } from "../../values/types.js";
import type { FilledCell, RawCell } from "../../values/cell.js";

export interface RangesRequest {
  kind: "ranges";
  /** Its columns are those of the file, in the same order. */
  contract: Contract;
}

/** For each column of numbers, dates or times, its lowest and highest value in the plain format. */
export type Ranges = ({ low: string; high: string } | undefined)[];

interface Ordered {
  column: Column;
  read(cell: FilledCell): string | undefined;
  vector?: ColumnVector;
}

export class RangeFinder implements PartVisitor {
  readonly visit: RowVisitor = (cells): void => {
    for (const each of this.ordered) this.noteText(each, cells[each.column.index]);
  };
  private readonly ranges: Ranges = [];
  private readonly ordered: Ordered[];
  private readonly isNull: NullTest;

  constructor(private readonly request: RangesRequest) {
    this.isNull = nullTest(nullsOf(request.contract));
    this.ordered = request.contract.columns
      .filter((column) => (isNumeric(column.type) || isTemporal(column.type)) && !isUndecided(column))
      .map((column) => ({ column, read: cellReader(column) }));
    this.visit.columns = this.ordered.map(({ column }) => column.index);
    this.visit.parts = { request, absorb: (result): void => this.absorb(result as Ranges) };
  }

  /** Of the cells that have an order number, only the lowest and the highest, and those too near to tell, need their text. */
  visitBatch(batch: CellBatch): void {
    for (const each of this.ordered) {
      const { index } = each.column;
      each.vector ??= new ColumnVector(
        each.column,
        nullsOf(this.request.contract),
        batch.places[index]!,
        batch.capacity,
      );
      each.vector.load(batch);
      this.noteVector(each, each.vector, batch);
    }
  }

  result(): Ranges {
    return this.ranges;
  }

  private noteVector(each: Ordered, { kinds, numbers }: ColumnVector, batch: CellBatch): void {
    const note = (at: number): boolean => this.noteText(each, batch.text(at, each.column.index, false));
    let low = -1;
    let high = -1;
    for (let at = 0; at < batch.count; at++) {
      if (kinds[at]! < AS_WRITTEN) continue;
      if (low < 0 || numbers[at]! < numbers[low]!) low = at;
      if (high < 0 || numbers[at]! > numbers[high]!) high = at;
    }
    const extremesFit = low >= 0 && note(low) && note(high);
    const extremesAreExact = kinds[low] !== NEAR && kinds[high] !== NEAR;
    for (let at = 0; at < batch.count; at++) {
      const kind = kinds[at]!;
      if (kind === NULL || (extremesFit && extremesAreExact && kind >= AS_WRITTEN && kind !== NEAR)) continue;
      const room =
        extremesFit && kind >= AS_WRITTEN ? Math.min(numbers[at]! - numbers[low]!, numbers[high]! - numbers[at]!) : -1;
      if (!(room > marginOf(numbers[at]!))) note(at);
    }
  }

  /** Says whether the cell has a value. */
  private noteText({ column, read }: Ordered, cell: RawCell): boolean {
    const value = this.isNull(cell) ? undefined : read(cell!);
    this.noteValue(column, value);
    return value !== undefined;
  }

  private noteValue({ index, type }: Column, value: string | undefined): void {
    if (value === undefined || value === "NaN") return;
    const range = (this.ranges[index] ??= { low: value, high: value });
    if (compareValues(type, value, range.low) < 0) range.low = value;
    else if (compareValues(type, value, range.high) > 0) range.high = value;
  }

  private absorb(ranges: Ranges): void {
    for (const { column } of this.ordered) {
      this.noteValue(column, ranges[column.index]?.low);
      this.noteValue(column, ranges[column.index]?.high);
    }
  }
}
