/*
 * Compares the rows of two versions of a dataset. Each file is read once, and memory stays bounded.
 *
 * Rows pair up in three rounds, and each round takes those that the one before left alone:
 *
 * 1. By their cells as written. This settles most rows, and spares them the parsing of numbers and dates.
 * 2. By their typed values. These rows are unchanged too.
 * 3. By their primary key. These rows are changed.
 *
 * What is then left of the earlier version was removed, and what is left of the later one was added.
 */
import type { RowDiff } from "../../findings/row-changes.js";
import { hashText } from "../../values/hash.js";
import { compareColumns, nameAt } from "./columns.js";
import { examplesOf, FirstRows, type Edit } from "./examples.js";
import { Matcher, type BucketLimit, type Candidate } from "./matcher.js";
import { readFile, type Placer, type RowVersion } from "./read.js";
import { textOf } from "../../values/cell.js";
import { keyedRow, typedRow, valuesOf, writtenRow, type Texts, type Written } from "./rows.js";
import { nullsFor, valueReaderOf, type CellReading } from "./values.js";

export type { RowVersion };

interface RowDiffOptions {
  /** How many rows of each kind to show. */
  examples: number;
  /** For each later column, the index of the earlier one or -1. Default: as the contracts' own diff pairs them. */
  partners?: readonly number[];
  onBytes?: (count: number) => void;
  bucketLimit?: BucketLimit;
}

type RowReader = (cells: Written) => Texts;

/** The distinct ways in which files are read, each with a number. */
class Readings {
  private readonly numbers = new Map<string, number>();
  private readonly readers: RowReader[] = [];
  private readonly byFile: RowReader[] = [];

  register(file: number, columns: readonly CellReading[]): number {
    const text = JSON.stringify(columns);
    if (!this.numbers.has(text)) {
      const cellReaders = columns.map(valueReaderOf);
      this.numbers.set(text, this.readers.length);
      this.readers.push((cells) =>
        cells.map((cell, at) => (at < cellReaders.length ? cellReaders[at]!(cell) : textOf(cell))),
      );
    }
    const number = this.numbers.get(text)!;
    this.byFile[file] = this.readers[number]!;
    return number;
  }

  of(file: number): RowReader {
    return this.byFile[file]!;
  }
}

/** The indexes at which the values of two rows differ. The cells past the last column count as one. */
function differences(was: Texts, now: Texts, width: number): number[] {
  const differing: number[] = [];
  for (let at = 0; at < width; at++) if (was[at] !== now[at]) differing.push(at);
  if (was.length !== now.length || was.some((value, at) => at >= width && value !== now[at])) differing.push(width);
  return differing;
}

/** Throws a `FileError` when a file cannot be read. */
export async function diffRows(before: RowVersion, after: RowVersion, options: RowDiffOptions): Promise<RowDiff> {
  const columns = compareColumns(before.contract, after.contract, options.partners);
  const firstLater = before.files.length;
  const counts = { added: 0, removed: 0, changed: 0, unchanged: 0 };
  let editsHash = 0;
  const byColumn = new Map<number, number>();
  const [added, removed] = [new FirstRows<Candidate>(options.examples), new FirstRows<Candidate>(options.examples)];
  const changed = new FirstRows<Edit>(options.examples);

  const countUnchanged = (): void => void counts.unchanged++;
  const countAlone = (row: Candidate): void => {
    counts[row.file < firstLater ? "removed" : "added"]++;
    (row.file < firstLater ? removed : added).add(row);
  };
  const countChanged = (old: Candidate, now: Candidate): void => {
    const values = valuesOf(now);
    const differing = differences(valuesOf(old), values, columns.shared.length);
    editsHash = (editsHash + hashText(values.join())) >>> 0;
    for (const at of differing) byColumn.set(at, (byColumn.get(at) ?? 0) + 1);
    counts.changed++;
    changed.add({ file: now.file, line: now.line, before: old, after: now, differing });
  };

  const round = (): Matcher => new Matcher(firstLater, options.bucketLimit);
  const [asWritten, byValue, byKey] = [round(), round(), round()];
  const readings = new Readings();
  // With no column in common, every row would equal every other.
  const canPair = columns.shared.length > 0 && firstLater > 0 && after.files.length > 0;
  const nulls = columns.shared.map((pair) => nullsFor(before.contract, after.contract, pair));
  const files = [
    ...before.files.map((each) => ({ ...each, version: before, side: 0 as const })),
    ...after.files.map((each) => ({ ...each, version: after, side: 1 as const })),
  ];
  const placers: Placer[] = [];
  try {
    for (const [file, each] of files.entries()) {
      placers[file] = await readFile(each, {
        ...each,
        columns,
        nulls: nulls.map((pair) => pair[each.side]),
        onBytes: options.onBytes,
        start(cellReadings) {
          const reading = readings.register(file, cellReadings);
          const take = canPair ? (row: Candidate): void => asWritten.add(row) : countAlone;
          return (cells, line): void => take(writtenRow(cells, reading, file, line));
        },
      });
    }
    asWritten.match({ paired: countUnchanged, alone: (row) => byValue.add(typedRow(row, readings.of(row.file))) });
    byValue.match({
      paired: countUnchanged,
      alone(row) {
        const keyed = keyedRow(row, columns.key);
        if (keyed) byKey.add(keyed);
        else countAlone(row);
      },
    });
    byKey.match({ paired: countChanged, alone: countAlone });
  } finally {
    for (const matcher of [asWritten, byValue, byKey]) matcher.close();
  }

  const mostFirst = [...byColumn].sort(([a, inA], [b, inB]) => inB - inA || a - b);
  return {
    changes: { ...counts, columns: Object.fromEntries(mostFirst.map(([at, count]) => [nameAt(columns, at), count])) },
    examples: examplesOf(columns, placers, { added: added.rows(), removed: removed.rows(), changed: changed.rows() }),
    editsHash,
  };
}
