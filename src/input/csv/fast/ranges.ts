import { FileError } from "../../../findings/errors.js";
import type { CountOptions } from "../../../stats/counter.js";
import { appendCounts, type Counts } from "../../../stats/counts.js";
import { fromPortable, toPortable, type Portable } from "../../../stats/portable.js";
import type { PartVisitor, Shift } from "../../../stats/visitor.js";
import { formatById } from "../../../values/format.js";
import type { FilePart, ReadRequest, Threads } from "../../format.js";
import type { Input } from "../../input.js";
import type { TableTail } from "../dialect.js";
import { doubtAbout } from "../quotes/doubts.js";
import { LINES_KEPT, RowBuilder, type RowBuilderState } from "../row-builder.js";
import type { SplitLimits, Syntax } from "../syntax.js";
import { ByteCounter } from "./byte-counter.js";
import { offsetOfLine, scanRange, type FileRange, type ScannedRange } from "./file-range.js";
import { KernelCounter } from "./kernel.js";

/** The size of the range that holds a footer. Its rows are read as strings, so it is small. */
const FOOTER_BYTES = 256 * 1024;

/** Where the unread part of a table starts, and how to read on from there. */
export interface TableRest {
  line: number;
  syntax: Syntax;
  limits: SplitLimits;
  builder: RowBuilderState;
}

export interface CountedRows {
  counts: Counts;
  tail: TableTail;
  /** When the file was read in ranges: the line on which a further record would start. */
  nextLine?: number;
}

/** One range of a file to count. */
interface RangePart extends FilePart, Pick<CountOptions, "file" | "nulls" | "examples" | "ignore" | "maxErrors"> {
  range: FileRange;
  builder: RowBuilderState;
  /** By id. */
  formats: string[][];
}

/** Lines count from 0 and rows from 1, within the range. */
type RangeResult =
  (Portable<Counts> & ScannedRange & Pick<TableTail, "repeatedHeaders"> & { visited: unknown }) | undefined;

function hasFooter({ sniffed }: RowBuilderState): boolean {
  return sniffed.dialect.skipFooterRows > 0;
}

function withoutFooter(state: RowBuilderState): RowBuilderState {
  return { ...state, sniffed: { ...state.sniffed, dialect: { ...state.sniffed.dialect, skipFooterRows: 0 } } };
}

/** Undefined when the range has anything that only a read from the top can explain. */
export function countRange(
  { range, builder: state, formats, ...options }: RangePart,
  visitor?: PartVisitor,
): RangeResult {
  const builder = RowBuilder.resume(options.file, state);
  const counter = new ByteCounter(state.head.width, state.sniffed.dialect, {
    ...options,
    formats: formats.map((ids) => ids.map(formatById)),
    visit: visitor?.visit,
  });
  const kernel = hasFooter(state) ? undefined : KernelCounter.of(counter, range, state, visitor);
  let scanned: ScannedRange | undefined;
  try {
    scanned = scanRange(
      range,
      (scanner) => builder.isPlainRow(scanner) && (counter.take(scanner), true),
      (scanner) => {
        const record = { cells: scanner.cells(), line: scanner.line };
        if (doubtAbout(record.cells, state.sniffed.watch)) return false;
        for (const rows of builder.rowsOf([record])) for (const { cells, line } of rows) counter.add(cells, line);
        return true;
      },
      kernel,
    );
  } catch (error) {
    if (!(error instanceof FileError || (error as NodeJS.ErrnoException).syscall)) throw error;
  } finally {
    kernel?.close();
  }
  // Otherwise the footer starts in an earlier range, which has counted it.
  if (!builder.holdsFooter) return undefined;
  return (
    scanned && {
      ...toPortable(counter.finish()),
      ...scanned,
      repeatedHeaders: builder.repeatedHeaders,
      visited: visitor?.result(),
    }
  );
}

/** The rest of a file as ranges. Undefined when it is not a plain file on disk, or is too small. */
export function cutIntoRanges(
  { path, randomAccess }: Input,
  { line, syntax, limits, builder }: TableRest,
  { file, nulls, examples, ignore, maxErrors, visit, formats: extras = [] }: CountOptions,
  threads: Threads,
): RangePart[] | undefined {
  if (path === undefined || !randomAccess) return undefined;
  const size = randomAccess.size();
  const sizes = threads.partSizes(size);
  const first = sizes && offsetOfLine(randomAccess, line);
  // Only a read from the top drops NUL padding.
  if (first === undefined || randomAccess.read(size - 1, 1)[0] === 0) return undefined;
  const { partBytes, bufferBytes } = sizes!;
  const formats = Array.from(extras, (list) => list?.map(({ id }) => id) ?? []);
  const width = builder.head.width + builder.sniffed.dialect.skipColumns + builder.sniffed.spare;
  const footer = hasFooter(builder) ? Math.max(first, size - Math.min(partBytes, FOOTER_BYTES)) : size;
  const starts = Array.from({ length: Math.ceil((footer - first) / partBytes) }, (_, at) => first + at * partBytes);
  if (footer < size) starts.push(footer);
  return starts.map((start, at) => {
    const end = starts[at + 1] ?? size;
    const range = { path, syntax, limits, width, bufferBytes, start, end, exact: at === 0 };
    const state = end === size ? builder : withoutFooter(builder);
    return {
      format: "csv",
      range,
      builder: state,
      formats,
      file,
      nulls,
      examples,
      ignore,
      maxErrors,
      visitor: visit?.parts?.request,
    };
  });
}

/**
 * Adds the counts of the ranges to those of a table's first rows. A range guesses where its first record starts. The
 * guess stands only if the range before ended exactly there; otherwise the range is read again. Undefined when the
 * file has to be read in order after all. `onVisited` gets what the visitor of each range made, once no later range
 * can show that some of those rows are the footer, and the number of the range's last row.
 */
export async function countRanges(
  parts: RangePart[],
  top: CountedRows,
  rest: TableRest,
  threads: Threads,
  onBytes: ReadRequest["onBytes"],
  onVisited: (result: unknown, shift: Shift, lastRow: number) => void,
): Promise<CountedRows | undefined> {
  // Copies, since the table goes on from the originals if the ranges fail.
  const [counts, tail] = [fromPortable<Counts>(structuredClone(toPortable(top.counts))), structuredClone(top.tail)];
  let [offset, line, failed] = [parts[0]?.range.start ?? 0, rest.line, false];
  const held: Parameters<typeof onVisited>[] = [];
  const release = (upToRow: number): void => {
    while (held.length > 0 && held[0]![2] <= upToRow) onVisited(...held.shift()!);
  };
  await threads.scanParts(parts, async (guessed: RangeResult, part) => {
    const { range } = part;
    onBytes?.(range.end - range.start);
    if (offset >= range.end) return !(failed = hasFooter(part.builder));
    const result =
      guessed?.start === offset || range.exact
        ? guessed
        : ((await threads.scanHere({
            ...part,
            range: { ...range, start: offset, exact: true },
          } as RangePart)) as RangeResult);
    if (!result) return !(failed = true);
    // Only a read in order stops at the very row that makes too many.
    const ragged = counts.short.count + counts.long.count + result.short.count + result.long.count;
    if (ragged >= Math.max(1, part.maxErrors ?? Infinity)) return !(failed = true);
    if (part.visitor) held.push([result.visited, { line, row: counts.rows }, counts.rows + result.rows]);
    appendCounts(counts, fromPortable<Counts>(result), line, part.examples);
    const [repeats, more] = [tail.repeatedHeaders, result.repeatedHeaders];
    repeats.count += more.count;
    repeats.lines.push(...more.lines.slice(0, LINES_KEPT - repeats.lines.length).map((each) => line + each));
    if (!result.ascii) tail.encoding = "utf-8";
    [offset, line] = [result.end, line + result.lines];
    release(counts.rows - rest.builder.sniffed.dialect.skipFooterRows);
    return true;
  });
  if (!failed) release(Infinity);
  return failed ? undefined : { counts, tail, nextLine: line };
}
