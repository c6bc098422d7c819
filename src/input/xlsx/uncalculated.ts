// Formulas that were saved without a value, as programs that calculate nothing write them.
import type { Tally } from "../../findings/tally.js";
import { cellName } from "./cell-name.js";

/** Adjoining rows that have such formulas in the same columns. A column of them is one block. */
interface Block {
  from: number;
  to: number;
  columns: number[];
}

/** The part of a sheet in which formulas matter. Rows count from 1, and columns from 0. */
export interface Area {
  firstRow: number;
  lastRow: number;
  firstColumn: number;
}

export class Uncalculated {
  private readonly blocks: Block[] = [];

  constructor(
    private readonly file: string,
    private readonly sheet: string,
  ) {}

  /** Call it with the rows in order. */
  addRow(line: number, columns: number[]): void {
    const last = this.blocks.at(-1);
    const continues = last?.to === line - 1 && last.columns.length === columns.length;
    if (continues && columns.every((column, at) => column === last.columns[at])) last.to = line;
    else this.blocks.push({ from: line, to: line, columns });
  }

  tally({ firstRow, lastRow, firstColumn }: Area, examples: number): Tally {
    const tally: Tally = { count: 0, locations: [] };
    for (const block of this.blocks) {
      const [from, to] = [Math.max(firstRow, block.from), Math.min(lastRow, block.to)];
      const columns = block.columns.filter((column) => column >= firstColumn);
      if (from > to || columns.length === 0) continue;
      tally.count += (to - from + 1) * columns.length;
      for (let line = from; line <= to && tally.locations.length < examples; line++)
        for (const column of columns.slice(0, examples - tally.locations.length))
          tally.locations.push({ file: this.file, cell: cellName(this.sheet, column, line) });
    }
    return tally;
  }
}
