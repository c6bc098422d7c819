import type { CountOptions } from "../../stats/counter.js";
import type { RowVisitor, Shift } from "../../stats/visitor.js";
import type { ReadRequest, Threads } from "../format.js";
import type { Input } from "../input.js";
import type { TableTail } from "./dialect.js";
import { ByteCounter } from "./fast/byte-counter.js";
import { countRanges, cutIntoRanges, type CountedRows } from "./fast/ranges.js";
import type { CsvTable, FastPath } from "./table.js";

/** Readers run ahead by different amounts, so what they saw from the first unread line on must not count. */
function tailAbove(tail: TableTail, unread: number = Infinity): TableTail {
  const lines = tail.repeatedHeaders.lines.filter((line) => line < unread);
  if (lines.length === tail.repeatedHeaders.lines.length) return tail;
  return { ...tail, repeatedHeaders: { count: lines.length, lines } };
}

/** Counts the cell classes of each column of an open table, by the fastest reader that applies. */
export async function countRows(
  input: Input,
  table: CsvTable,
  options: CountOptions,
  threads?: Threads,
  onBytes?: ReadRequest["onBytes"],
): Promise<CountedRows & { truncated: boolean }> {
  const { visit } = options;
  // When the ranges fail, the rest of the file is read again in order. The visitor has had some of those rows.
  let visitedRows = 0;
  const visitOnce: RowVisitor = (cells, line, row, cellAt) => {
    if (row > visitedRows) visit!(cells, line, row, cellAt);
  };
  visitOnce.columns = visit?.columns;
  const counter = new ByteCounter(table.width, table.dialect, { ...options, visit: visit && visitOnce });
  const onVisited = (result: unknown, shift: Shift, lastRow: number): void => {
    visit!.parts!.absorb(result, shift);
    visitedRows = lastRow;
  };
  // Some visitors need the rows in order.
  const anyOrder = (!visit || visit.parts) && !options.leaveOut && options.maxRows === undefined;
  let fromRanges: CountedRows | undefined;
  const fastPath: FastPath = {
    takeRow: (scanner) => !counter.isFull && (counter.take(scanner), true),
    async takeRest(rest) {
      const ranges = threads && anyOrder ? cutIntoRanges(input, rest, options, threads) : undefined;
      if (!ranges) return false;
      fromRanges = await countRanges(
        ranges,
        { counts: counter.finish(), tail: table.tail() },
        rest,
        threads!,
        onBytes,
        onVisited,
      );
      return fromRanges !== undefined;
    },
  };
  let unread: number | undefined;
  reading: for await (const batch of table.rows(fastPath)) {
    for (const { cells, line } of batch) {
      if (counter.isFull) {
        unread = line;
        break reading;
      }
      counter.add(cells, line);
    }
  }
  const counted = fromRanges ?? { counts: counter.finish(), tail: tailAbove(table.tail(), unread) };
  return { ...counted, truncated: unread !== undefined };
}
