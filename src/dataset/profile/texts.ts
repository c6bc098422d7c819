import { example } from "../../findings/tally.js";
import { nullTest, type NullPolicy, type NullTest } from "../../stats/nulls.js";
import type { CellBatch, PartVisitor, RowVisitor, Shift } from "../../stats/visitor.js";
import { codePoints } from "../../values/text.js";
import { textOf, type RawCell } from "../../values/cell.js";

/** How many cells of a batch are compared with as bytes, to spare a column of few values a text for each cell. */
const MOST_COMPARED = 32;

export interface TextsRequest {
  kind: "texts";
  width: number;
  nulls: NullPolicy;
  /** How many sample values and ragged rows to keep. */
  most: number;
}

export interface RaggedExample {
  row_number: number;
  width: number;
}

interface Found {
  /** The lengths are in code points, and `max` is -1 until there is a value. */
  columns: { min: number; max: number; samples: Set<string> }[];
  short: RaggedExample[];
  long: RaggedExample[];
}

/** Finds what a profile needs besides the stats: each column's lengths and first values, and the first ragged rows. */
export class TextFinder implements PartVisitor {
  readonly visit: RowVisitor = (cells, _line, row): void => {
    const { width } = this.request;
    if (cells.length !== width) this.noteRagged({ row_number: row, width: cells.length });
    for (let index = 0; index < width && index < cells.length; index++) this.noteText(index, cells[index]);
  };
  private readonly found: Found;
  private readonly isNull: NullTest;

  constructor(private readonly request: TextsRequest) {
    const { width, nulls } = request;
    const columns = Array.from({ length: width }, () => ({ min: Infinity, max: -1, samples: new Set<string>() }));
    this.found = { columns, short: [], long: [] };
    this.isNull = nullTest(nulls);
    this.visit.parts = { request, absorb: (result, shift): void => this.absorb(result as Found, shift) };
  }

  visitBatch(batch: CellBatch): void {
    for (let index = 0; index < this.request.width; index++) {
      this.addSamples(batch, index);
      this.addLengths(batch, index);
    }
  }

  result(): Found {
    return this.found;
  }

  private noteText(index: number, cell: RawCell): void {
    if (this.isNull(cell)) return;
    const text = textOf(cell);
    const [column, length] = [this.found.columns[index]!, codePoints(text)];
    column.min = Math.min(column.min, length);
    column.max = Math.max(column.max, length);
    if (column.samples.size < this.request.most && !column.samples.has(text)) column.samples.add(example(text));
  }

  private noteRagged(row: RaggedExample): void {
    const rows = row.width < this.request.width ? this.found.short : this.found.long;
    if (rows.length < this.request.most) rows.push(row);
  }

  private addSamples(batch: CellBatch, index: number): void {
    const { bytes, count } = batch;
    const { starts, ends } = batch.places[index]!;
    const { samples } = this.found.columns[index]!;
    const met: number[] = [];
    for (let at = 0; at < count && samples.size < this.request.most; at++) {
      const [start, length] = [starts[at]!, ends[at]! - starts[at]!];
      let same = -1;
      for (let nth = 0; nth < met.length && start >= 0 && same < length; nth++) {
        const other = starts[met[nth]!]!;
        if (ends[met[nth]!]! - other !== length) continue;
        for (same = 0; same < length && bytes[start + same] === bytes[other + same];) same++;
      }
      if (start >= 0 && same === length) continue;
      if (start >= 0 && met.length < MOST_COMPARED) met.push(at);
      this.noteText(index, batch.text(at, index, false));
    }
  }

  /** Only a cell that would set a new least or greatest length needs its text. */
  private addLengths(batch: CellBatch, index: number): void {
    const { bytes, count } = batch;
    const { starts, ends } = batch.places[index]!;
    const column = this.found.columns[index]!;
    for (let at = 0; at < count; at++) {
      const start = starts[at]!;
      const end = ends[at]!;
      if (start === end && this.request.nulls.empty) continue;
      let length = end - start;
      if (start >= 0) for (let offset = start; offset < end; offset++) if ((bytes[offset]! & 0xc0) === 0x80) length--;
      if (start < 0 || length < column.min || length > column.max) this.noteText(index, batch.text(at, index, false));
    }
  }

  private absorb({ columns, short, long }: Found, shift: Shift): void {
    for (const { row_number, width } of [...short, ...long])
      this.noteRagged({ row_number: shift.row + row_number, width });
    for (const [index, { min, max, samples }] of columns.entries()) {
      const column = this.found.columns[index]!;
      column.min = Math.min(column.min, min);
      column.max = Math.max(column.max, max);
      for (const text of samples) if (column.samples.size < this.request.most) column.samples.add(text);
    }
  }
}
