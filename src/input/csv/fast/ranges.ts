import { FileError } from "../../../findings/errors.js";
import type { Tally } from "../../../findings/tally.js";
import { compareText } from "../../../findings/words.js";
import { offsetOfLine, scanRange, type FileRange, type ScannedRange } from "./file-range.js";
import { LINES_KEPT, RowBuilder, type RowBuilderState } from "../row-builder.js";
import type { TableRest } from "../syntax.js";
import type { TableTail } from "../../format.js";
import { formatById } from "../../../values/format.js";
import { fromPortable, toPortable, type Portable } from "../../../stats/portable.js";
import { Skimmer } from "./kernel.js";
import type { Counts } from "../../../stats/counts.js";
import type { SurveyOptions } from "../scan.js";
import { RowCounter } from "../../../stats/counter.js";

/** One range of a file to survey, as plain data. */
export interface RangeTask extends Pick<SurveyOptions, "file" | "nulls" | "examples" | "ignore"> {
  range: FileRange;
  builder: RowBuilderState;
  /** By id. */
  formats: string[][];
}

/** Lines count from 0 and rows from 1, within the range. */
export type RangeResult = (Portable<Counts> & ScannedRange & Pick<TableTail, "repeatedHeaders">) | undefined;

/** Shares the ranges of a file among threads. */
export interface RangeRunner {
  /** A smaller file is not worth cutting up. */
  readonly leastBytes: number;
  readonly bufferBytes: number;
  rangeBytes(size: number): number;
  /** Gives the results in the order of the tasks, until `use` returns false. */
  ranges(tasks: RangeTask[], use: (result: RangeResult, task: RangeTask) => boolean): Promise<void>;
}

/** Undefined when the range has anything that only a read from the top can explain. */
export function surveyRange({ range, builder: state, formats, ...options }: RangeTask): RangeResult {
  const builder = RowBuilder.resume(options.file, state);
  const counter = new RowCounter(state.head.width, state.sniffed.dialect, {
    ...options,
    formats: formats.map((ids) => ids.map(formatById)),
  });
  const skimmer = Skimmer.of(counter, range, state);
  let scanned: ScannedRange | undefined;
  try {
    scanned = scanRange(
      range,
      (scanner) => builder.isPlainRow(scanner) && (counter.take(scanner), true),
      (scanner) => {
        for (const rows of builder.rowsOf([{ cells: scanner.cells(), line: scanner.line }]))
          for (const { cells, line } of rows) counter.add(cells, line);
      },
      skimmer,
    );
  } catch (error) {
    if (!(error instanceof FileError || (error as NodeJS.ErrnoException).syscall)) throw error;
  } finally {
    skimmer?.close();
  }
  return scanned && { ...toPortable(counter.finish()), ...scanned, repeatedHeaders: builder.repeatedHeaders };
}

/** Adds the counts of the next range, whose first line is `line`. */
function append(total: Counts, part: Counts, line: number, examples: number): void {
  const add = (into: Tally, { count, locations }: Tally): void => {
    into.count += count;
    for (const location of locations.slice(0, Math.max(0, examples - into.locations.length))) {
      into.locations.push({ ...location, line: line + location.line!, row: total.rows + location.row! });
    }
  };
  add(total.short, part.short);
  add(total.long, part.long);
  for (const [index, column] of total.columns.entries()) {
    const { nulls, missing, classes } = part.columns[index]!;
    add(column.nulls, nulls);
    add(column.missing, missing);
    for (const tally of classes) {
      if (!column.classes.some(({ cellClass }) => cellClass === tally.cellClass)) {
        column.classes.push({ cellClass: tally.cellClass, count: 0, locations: [] });
        column.classes.sort((a, b) => compareText(a.cellClass.key, b.cellClass.key));
      }
      add(
        column.classes.find(({ cellClass }) => cellClass === tally.cellClass)!,
        tally,
      );
    }
  }
  total.rows += part.rows;
}

/**
 * Surveys the rest of a file in ranges, on top of the counts and the tail of its first rows. A range guesses where
 * its first record starts; the guess stands only if the range before ended just there, and else it is read again.
 * Undefined when the file has to be read from the top after all.
 */
export async function surveyRest(
  rest: TableRest,
  top: Counts & TableTail,
  options: SurveyOptions,
  runner: RangeRunner,
): Promise<(Counts & TableTail) | undefined> {
  const { path, size, syntax, rules, builder, onBytes } = rest;
  const { file, nulls, examples, ignore } = options;
  const start = offsetOfLine(path, rest.line);
  if (start === undefined) return undefined;
  const formats = Array.from(options.formats ?? [], (list) => list?.map(({ id }) => id) ?? []);
  const width = builder.head.width + builder.sniffed.dialect.skipColumns + builder.sniffed.spare;
  const step = runner.rangeBytes(size);
  const tasks = Array.from({ length: Math.ceil((size - start) / step) }, (_, at): RangeTask => {
    const range = {
      path,
      syntax,
      rules,
      width,
      bufferBytes: runner.bufferBytes,
      start: start + at * step,
      end: Math.min(size, start + (at + 1) * step),
      exact: at === 0,
    };
    return { range, builder, formats, file, nulls, examples, ignore };
  });

  // A copy, since the table goes on with its own tail if the ranges fail.
  const total = { ...top, repeatedHeaders: structuredClone(top.repeatedHeaders) };
  let [offset, line, failed] = [start, rest.line, false];
  await runner.ranges(tasks, (guessed, task) => {
    onBytes?.(task.range.end - task.range.start);
    if (offset >= task.range.end) return true;
    const result =
      guessed?.start === offset || task.range.exact
        ? guessed
        : surveyRange({ ...task, range: { ...task.range, start: offset, exact: true } });
    if (!result) return !(failed = true);
    append(total, fromPortable<Counts>(result), line, examples);
    const repeats = total.repeatedHeaders;
    repeats.count += result.repeatedHeaders.count;
    repeats.lines.push(
      ...result.repeatedHeaders.lines.slice(0, LINES_KEPT - repeats.lines.length).map((each) => line + each),
    );
    if (!result.ascii) total.encoding = "utf-8";
    [offset, line] = [result.end, line + result.lines];
    return true;
  });
  return failed ? undefined : total;
}
