import type { OpenTable } from "./syntax.js";
import type { TableTail } from "../format.js";
import type { Format } from "../../values/format.js";
import type { FileStats } from "../../stats/counts.js";
import type { NullPolicy } from "../../stats/nulls.js";
import { surveyRest, type RangeRunner } from "./fast/ranges.js";
import { RowCounter } from "../../stats/counter.js";

export interface RowVisitor {
  /** `cells` may be reused for the next row. */
  (cells: readonly string[], line: number, row: number): void;
  /** The only cells that it looks at, so that no other needs a string. Default: all. */
  columns?: readonly number[];
}

export interface SurveyOptions {
  file: string;
  nulls: NullPolicy;
  /** How many locations each tally keeps. */
  examples: number;
  /** For each column, formats to try besides the ones that inference knows. */
  formats?: readonly (readonly Format[] | undefined)[];
  /** Ragged rows whose cells are left out, since the row as a whole is reported. */
  ignore?: { short: boolean; long: boolean };
  maxErrors?: number;
  visit?: RowVisitor;
  runner?: RangeRunner;
}

/** Readers run ahead by different amounts, so what they saw from the first unread line on must not count. */
function tailAbove(tail: TableTail, unread: number = Infinity): TableTail {
  const lines = tail.repeatedHeaders.lines.filter((line) => line < unread);
  if (lines.length === tail.repeatedHeaders.lines.length) return tail;
  return { ...tail, repeatedHeaders: { count: lines.length, lines } };
}

/** Reads every row of an open table, and counts the shapes of each column's cells. */
export async function surveyTable(table: OpenTable, options: SurveyOptions): Promise<FileStats> {
  const { dialect, header, line, width, headerUncertain } = table;
  const head = { file: options.file, dialect, header, line, width, headerUncertain };
  const counter = new RowCounter(width, dialect, options);
  // A visitor needs the rows in order, and so does a count of errors.
  const runner = options.visit || options.maxErrors !== undefined ? undefined : options.runner;
  const rest = runner && table.rest(runner.leastBytes);
  if (rest) {
    const top = new RowCounter(width, dialect, options);
    for (const row of rest.rows) top.add(row.cells, row.line);
    const whole = await surveyRest(rest, { ...top.finish(), ...table.tail() }, options, runner);
    if (whole) {
      await table.close();
      return { ...head, ...whole, truncated: false };
    }
  }

  table.offer((scanner) => !counter.isFull && (counter.take(scanner), true));
  let unread: number | undefined;
  reading: for await (const batch of table.batches) {
    for (const row of batch) {
      if (counter.isFull) {
        unread = row.line;
        break reading;
      }
      counter.add(row.cells, row.line);
    }
  }
  return { ...head, ...counter.finish(), ...tailAbove(table.tail(), unread), truncated: unread !== undefined };
}
