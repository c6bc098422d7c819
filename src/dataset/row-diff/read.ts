import { locate, type Contract } from "../../contract/document.js";
import { recordedOf } from "../../contract/source.js";
import { onlyFileError } from "../../findings/errors.js";
import type { RowPlace } from "../../findings/row-changes.js";
import type { ReadOptions, ReadRequest, TableHead } from "../../input/format.js";
import { inputRows } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import type { TableStats } from "../../stats/counts.js";
import type { NullPolicy } from "../../stats/nulls.js";
import { cellName } from "../../input/xlsx/cell-name.js";
import type { ComparedColumns } from "./columns.js";
import type { Cells } from "./rows.js";
import { typesFor, type CellReading } from "./values.js";
import type { FilledCell, RawCell } from "../../values/cell.js";

/** One version of a dataset's rows. */
export interface RowVersion {
  /** It describes these files: their columns, formats and nulls, and the dialect to try first. */
  contract: Contract;
  /** What the config says of the dialect. */
  options?: ReadOptions;
  /** Each is read once. `stats` decide between rival formats, such as day first and month first. */
  files: readonly { input: Input; stats?: TableStats }[];
}

interface FileRead extends Pick<ReadRequest, "onBytes"> {
  version: RowVersion;
  side: 0 | 1;
  columns: ComparedColumns;
  /** For each shared column. */
  nulls: NullPolicy[];
  /** Called before the first row with how each shared column is read. It returns what to call with each row. */
  start(readings: CellReading[]): (cells: Cells, line: number) => void;
}

/** Gives the place of a row, from the `line` with which it was visited. */
export type Placer = (line: number) => RowPlace;

function placerOf(file: string, { sheet, source, line: first }: TableHead, isOneLine: boolean): Placer {
  if (sheet) return (line) => ({ file, line, cell: cellName(sheet.name, sheet.firstColumn, line) });
  if (isOneLine) return (row) => ({ file, line: first, row });
  return source.format === "parquet"
    ? (line): RowPlace => ({ file, line, row: line })
    : (line): RowPlace => ({ file, line });
}

/** Reads a file by its own header and dialect. An empty file has no rows, and any other fault is a `FileError`. */
export async function readFile({ input, stats }: RowVersion["files"][number], read: FileRead): Promise<Placer> {
  const { version, side, columns, nulls, onBytes } = read;
  const { contract, options = {} } = version;
  let visit: (cells: RawCell[], line: number) => void;
  let found: TableHead | undefined;
  let isOneLine: boolean | undefined;
  let rows = 0;
  const onHead = (head: TableHead): void => {
    found = head;
    const places = locate(contract, head);
    const sharedAt = columns.shared.map((pair) => places[pair[side].index]!);
    const ownAt = columns.own[side].map(({ index }) => places[index]!);
    const take = read.start(
      columns.shared.map((pair, at) => ({
        nulls: nulls[at]!,
        types: typesFor(pair, side, stats?.columns[sharedAt[at]!]?.classes),
      })),
    );
    visit = (cells, line): void => {
      const cellAt = (at: number): FilledCell | null => (at < 0 ? null : (cells[at] ?? null));
      const shared = sharedAt.map(cellAt);
      // A trailing delimiter adds an empty cell, which holds nothing.
      let end = cells.length;
      while (end > head.width && cells[end - 1] === "") end--;
      for (let at = head.width; at < end; at++) shared.push(cells[at]!);
      take({ shared, own: ownAt.map(cellAt) }, line);
    };
  };
  try {
    for await (const batch of inputRows(input, { options, recorded: recordedOf(contract), onHead, onBytes })) {
      if (batch.length > 0)
        isOneLine ??= found!.source.format === "json" && batch.length > 1 && batch.at(-1)!.line === found!.line;
      for (const { cells, line } of batch) visit!(cells, isOneLine ? ++rows : line);
    }
  } catch (error) {
    if (!onlyFileError(error).empty) throw error;
  }
  return found ? placerOf(input.name, found, isOneLine ?? false) : (line): RowPlace => ({ file: input.name, line });
}
