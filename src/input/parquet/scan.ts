// The stats of a file. The footer gives most of them, and pages are read only for what it cannot tell.
import { setImmediate } from "node:timers/promises";
import { emptyTally } from "../../findings/tally.js";
import type { RowVisitor } from "../../stats/visitor.js";
import type { RawCell } from "../../values/cell.js";
import type { FileStats, ScanRequest } from "../format.js";
import { readsAsReference } from "../reference.js";
import { countOptions, statsOf } from "../typed-table.js";
import { cellReader, type CellReader } from "./cells.js";
import { ColumnCounter } from "./column-counter.js";
import type { RowGroup } from "./row-groups.js";
import { storedSize, type Table } from "./table.js";

/** A file up to this size takes a few milliseconds to read whole, which also finds damage and wrong statistics. */
const SMALL_FILE = { cells: 50_000, bytes: 1 << 20 };
/** Signals and the progress line get a turn after this many rows. */
const ROWS_A_TURN = 65_536;

function isSmall({ groups }: Table): boolean {
  const chunks = groups.flatMap((group) => group.chunks);
  const sum = (field: "entries" | "unpackedBytes"): number => chunks.reduce((total, chunk) => total + chunk[field], 0);
  return sum("entries") <= SMALL_FILE.cells && sum("unpackedBytes") <= SMALL_FILE.bytes;
}

/** Gives any cell of the rows in order, and decodes only those that are asked for. */
function cellsOnDemand({ source, columns }: Table, group: RowGroup): (column: number, row: number) => RawCell {
  const opened = new Map<number, { reader: CellReader; row: number; cell: RawCell }>();
  return (column, row) => {
    if (!columns[column]) return undefined;
    if (!opened.has(column))
      opened.set(column, { reader: cellReader(source, group, columns[column]), row: -1, cell: null });
    const last = opened.get(column)!;
    if (last.row === row) return last.cell;
    while (++last.row < row) last.reader.skip();
    return (last.cell = last.reader.next());
  };
}

interface Pass {
  table: Table;
  counters: ColumnCounter[];
  /** The columns whose every cell is read. */
  read: number[];
  visit: RowVisitor | undefined;
}

async function readRows({ table, counters, read, visit }: Pass, group: RowGroup, rowsAbove: number): Promise<void> {
  const readers = read.map((index) => cellReader(table.source, group, table.columns[index]!));
  const cells = table.columns.map((): RawCell => null);
  const [isRead, otherCell] = [new Set(read), cellsOnDemand(table, group)];
  let done = 0;
  const cellAt = (index: number): RawCell => (isRead.has(index) ? cells[index] : otherCell(index, done));
  for (; done < group.rows; done++) {
    const row = rowsAbove + done + 1;
    for (let at = 0; at < read.length; at++) {
      const index = read[at]!;
      counters[index]!.add((cells[index] = readers[at]!.next()), row);
    }
    visit?.(cells, row, row, cellAt);
    if (row % ROWS_A_TURN === 0) await setImmediate();
  }
  for (const reader of readers) reader.finish();
}

export async function scanTable(table: Table, request: ScanRequest): Promise<FileStats> {
  const { name, head, columns, groups, writer, source } = table;
  const options = countOptions(name, head, request);
  const { visit, maxRows = Infinity } = options;
  const mayBeShown = request.mayBeShown?.(head);
  const counters = columns.map(
    (column, index) => new ColumnCounter(column, index, options, (cellClass) => mayBeShown?.(index, cellClass) ?? true),
  );
  const readsAll = readsAsReference() || isSmall(table) || (visit && !visit.columns);
  const visited = new Set(visit?.columns);
  const read = [...columns.keys()].filter((index) => readsAll || visited.has(index));
  const others = [...columns.keys()].filter((index) => !readsAll && !visited.has(index));
  let [rows, groupsRead] = [0, 0];
  for (; groupsRead < groups.length && rows < maxRows; groupsRead++) {
    const group = groups[groupsRead]!;
    if (visit || readsAll) await readRows({ table, counters, read, visit }, group, rows);
    for (const index of others)
      counters[index]!.addPart({
        group,
        rowsAbove: rows,
        writer,
        open: () => cellReader(source, group, columns[index]!),
      });
    rows += group.rows;
    request.onBytes?.(storedSize(group));
  }
  const counts = { rows, short: emptyTally(), long: emptyTally(), columns: counters.map((each) => each.finish()) };
  return statsOf(name, head, counts, groupsRead < groups.length);
}
