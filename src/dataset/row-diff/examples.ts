import { labelOf } from "../../contract/document.js";
import type { ChangedRow, RowExamples, RowPlace, ShownCell, ShownRow } from "../../findings/row-changes.js";
import { example } from "../../findings/tally.js";
import { EXTRA_CELLS, nameAt, type ComparedColumns } from "./columns.js";
import { byPlace, type Candidate } from "./matcher.js";
import type { Placer } from "./read.js";
import { cellsOf, type Cells } from "./rows.js";
import { textOf, type RawCell } from "../../values/cell.js";

type Place = Pick<Candidate, "file" | "line">;

/** Keeps the first few of some rows that arrive in any order. */
export class FirstRows<Row extends Place> {
  private readonly kept: Row[] = [];
  /** Once enough rows are kept: the last that can be among the first. */
  private last: Place | undefined;

  constructor(private readonly most: number) {}

  add(row: Row): void {
    if (this.most === 0 || (this.last && byPlace(row, this.last) > 0)) return;
    if (this.kept.push(row) >= 2 * this.most) this.last = this.rows().at(-1);
  }

  rows(): Row[] {
    this.kept.sort(byPlace).splice(this.most);
    return this.kept;
  }
}

/** A changed row, at its place in the later version, with the indexes of the values that differ. */
export interface Edit extends Place {
  before: Candidate;
  after: Candidate;
  differing: number[];
}

const shown = (cell: RawCell): string | null => (cell === null || cell === undefined ? null : example(textOf(cell)));

function shownAt(columns: ComparedColumns, { shared }: Cells, at: number): string | null {
  const extra = shared.slice(columns.shared.length);
  return shown(at < columns.shared.length ? shared[at] : extra.length > 0 ? extra.map(textOf).join(", ") : null);
}

/** Turns the rows that were kept into what reports show. `placers` has one for each row's `file`. */
export function examplesOf(
  columns: ComparedColumns,
  placers: readonly Placer[],
  kept: { added: Candidate[]; removed: Candidate[]; changed: Edit[] },
): RowExamples {
  const placeOf = ({ file, line }: Place): RowPlace => placers[file]!(line);
  const wholeRow = (row: Candidate, side: 0 | 1): ShownRow => {
    const cells = cellsOf(row);
    const inOrder = [
      ...columns.shared.map((pair, at) => ({ column: pair[side], text: cells.shared[at] })),
      ...columns.own[side].map((column, at) => ({ column, text: cells.own[at] })),
    ].sort((a, b) => a.column.index - b.column.index);
    const named = inOrder.map(({ column, text }): ShownCell => ({ column: labelOf(column), value: shown(text) }));
    const extra = shownAt(columns, cells, columns.shared.length);
    return { ...placeOf(row), cells: extra === null ? named : [...named, { column: EXTRA_CELLS, value: extra }] };
  };
  const changedRow = (edit: Edit): ChangedRow => {
    const [was, now] = [cellsOf(edit.before), cellsOf(edit.after)];
    return {
      ...placeOf(edit),
      earlier: placeOf(edit.before),
      key: columns.key.map((at) => ({ column: nameAt(columns, at), value: shown(now.shared[at]) })),
      cells: edit.differing.map((at) => ({
        column: nameAt(columns, at),
        from: shownAt(columns, was, at),
        to: shownAt(columns, now, at),
      })),
    };
  };
  return {
    key: columns.key.map((at) => nameAt(columns, at)),
    added: kept.added.map((row) => wholeRow(row, 1)),
    removed: kept.removed.map((row) => wholeRow(row, 0)),
    changed: kept.changed.map(changedRow),
  };
}
