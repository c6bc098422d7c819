import { isUndecided, nullsOf, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import { ColumnVector, READ, UNSETTLED } from "../../rules/rows/vector.js";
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

  /** Of the cells that a vector reads, only the lowest and the highest need their text. */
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
      const { kinds, numbers } = each.vector;
      let low = -1;
      let high = -1;
      for (let at = 0; at < batch.count; at++) {
        if (kinds[at] === UNSETTLED) this.noteText(each, batch.text(at, index));
        if (kinds[at] !== READ) continue;
        if (low < 0 || numbers[at]! < numbers[low]!) low = at;
        if (high < 0 || numbers[at]! > numbers[high]!) high = at;
      }
      if (low >= 0) for (const at of [low, high]) this.noteText(each, batch.text(at, index, false));
    }
  }

  result(): Ranges {
    return this.ranges;
  }

  private noteText({ column, read }: Ordered, cell: RawCell): void {
    if (!this.isNull(cell)) this.noteValue(column, read(cell!));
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
