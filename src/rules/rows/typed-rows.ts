import { locate, nullsOf, refusedRows, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import { cellTests, isBroken, type CellTests } from "../../contract/slip.js";
import { isStrict, toleranceOf } from "../../contract/tolerances.js";
import type { Layout } from "../../stats/headers.js";
import { nullTest, type NullPolicy, type NullTest } from "../../stats/nulls.js";
import type { CellBatch } from "../../stats/visitor.js";
import type { RowCheck, RowViolation, TypedBatch, TypedRow } from "../rule.js";
import { ColumnVector } from "./vector.js";
import { textOf, type FilledCell, type RawCell } from "../../values/cell.js";

/** How one column of the contract is read from one file. */
interface ColumnReader {
  column: Column;
  /** Its index in the file, or -1. */
  place: number;
  nulls: NullPolicy;
  isNull: NullTest;
  read(cell: FilledCell): string | undefined;
  /** Whether the file lacks it, and may not. */
  isLacking: boolean;
  refusesNull: boolean;
  vector?: ColumnVector;
  /** The first row of the batch that `vector` holds. */
  loadedRow?: number;
  /** The rows of the current batch whose cell broke a strict constraint. */
  faultyRows: Set<number>;
}

/** Reads the cells of one file's rows as values, and puts the rows to a dataset's checks. */
export class TypedRows {
  readonly readers: ColumnReader[];
  private readonly byIndex: ColumnReader[] = [];
  private readonly row: TypedRow;
  private readonly refused: { short: boolean; long: boolean };
  /** The checks whose violations make a cell `faulty`. One that tolerates a cell must not hide it from another. */
  private readonly hiding: Set<RowCheck>;
  private tests: CellTests | undefined;

  constructor(
    private readonly contract: Contract,
    private readonly layout: Layout,
    private readonly checks: readonly RowCheck[],
    file: number,
  ) {
    const places = locate(contract, layout);
    const needed = new Set(checks.flatMap(({ columns }) => columns));
    this.readers = contract.columns
      .filter(({ index }) => needed.has(index))
      .map((column) => {
        const [place, nulls] = [places[column.index]!, nullsOf(contract, column)];
        const isLacking = place < 0 && !column.optional;
        const refusesNull = !column.nullable && place >= 0 && isStrict(toleranceOf(contract, column, "nullable"));
        const reader = {
          column,
          place,
          nulls,
          isNull: nullTest(nulls),
          read: cellReader(column),
          isLacking,
          refusesNull,
        };
        return (this.byIndex[column.index] = { ...reader, faultyRows: new Set() });
      });
    const [texts, values] = [places.map((): string | undefined => ""), places.map((): string | undefined => "")];
    const [misfits, faulty] = [places.map(() => false), places.map(() => false)];
    this.row = { file, line: 0, row: 0, texts, values, misfits, faulty, refused: false };
    this.refused = refusedRows(contract);
    this.hiding = new Set(checks.filter(({ needs, tolerance }) => needs === "row" && isStrict(tolerance)));
  }

  checkRow(
    cells: readonly RawCell[],
    line: number,
    number: number,
    onViolation?: (violation: RowViolation, check: RowCheck) => void,
  ): void {
    const { row, layout, refused } = this;
    row.line = line;
    row.row = number;
    row.refused = cells.length < layout.width ? refused.short : cells.length > layout.width && refused.long;
    if (cells.length !== layout.width)
      row.refused ||= isBroken(cells.map(textOf), (this.tests ??= cellTests(this.contract, layout)));
    for (const reader of this.readers) this.readCell(reader, cells[reader.place]);
    for (const check of this.checks) {
      const violation = check.test(row);
      if (!violation) continue;
      if (this.hiding.has(check)) for (const at of check.columns) row.faulty[at] = true;
      onViolation?.(violation, check);
    }
  }

  /** Takes one check at a time, over all the rows, which keeps each loop small. */
  checkBatch(cells: CellBatch): void {
    const { row } = this;
    row.refused = false;
    for (const { faultyRows } of this.readers) if (faultyRows.size > 0) faultyRows.clear();
    for (const check of this.checks) {
      const readers = check.columns.flatMap((index) => this.byIndex[index] ?? []);
      const test = (at: number): boolean => {
        row.line = cells.lineOf(at);
        row.row = cells.firstRow + at;
        for (const reader of readers) {
          this.readCell(reader, reader.place < 0 ? undefined : cells.text(at, reader.place));
          if (reader.faultyRows.size > 0 && reader.faultyRows.has(at)) row.faulty[reader.column.index] = true;
        }
        if (!check.test(row)) return true;
        if (this.hiding.has(check)) for (const { faultyRows } of readers) faultyRows.add(at);
        return false;
      };
      const isWhole = readers.length === check.columns.length && readers.every(({ place }) => place >= 0);
      const batch: TypedBatch = { cells, test, vector: (index) => this.vectorOf(this.byIndex[index]!, cells) };
      if (check.testBatch && isWhole) check.testBatch(batch);
      else for (let at = 0; at < cells.count; at++) test(at);
    }
  }

  private readCell(reader: ColumnReader, cell: RawCell): void {
    const { texts, values, misfits, faulty } = this.row;
    const at = reader.column.index;
    const isEmpty = reader.isNull(cell);
    texts[at] = typeof cell === "string" ? cell : cell?.text;
    values[at] = isEmpty ? undefined : reader.read(cell!);
    misfits[at] = isEmpty ? reader.isLacking : values[at] === undefined;
    faulty[at] = misfits[at] || (isEmpty && reader.refusesNull);
  }

  private vectorOf(reader: ColumnReader, cells: CellBatch): ColumnVector {
    reader.vector ??= new ColumnVector(reader.column, reader.nulls, cells.places[reader.place]!, cells.capacity);
    if (reader.loadedRow !== cells.firstRow) reader.vector.load(cells);
    reader.loadedRow = cells.firstRow;
    return reader.vector;
  }
}
