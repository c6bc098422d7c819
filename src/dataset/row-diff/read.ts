import { locate, type Contract } from "../../contract/document.js";
import { recordedOf } from "../../contract/source.js";
import { onlyFileError } from "../../findings/errors.js";
import type { ReadOptions, ReadRequest, TableHead } from "../../input/format.js";
import { inputRows } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import type { TableStats } from "../../stats/counts.js";
import type { NullPolicy } from "../../stats/nulls.js";
import type { ComparedColumns } from "./columns.js";
import type { Cells } from "./rows.js";
import { typesFor, type CellReading } from "./values.js";
import { type FilledCell, type RawCell } from "../../values/cell.js";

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

/** Reads a file by its own header and dialect. An empty file has no rows, and any other fault is a `FileError`. */
export async function readFile({ input, stats }: RowVersion["files"][number], read: FileRead): Promise<void> {
  const { version, side, columns, nulls, onBytes } = read;
  const { contract, options = {} } = version;
  let visit: (cells: RawCell[], line: number) => void;
  const onHead = (head: TableHead): void => {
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
    for await (const batch of inputRows(input, { options, recorded: recordedOf(contract), onHead, onBytes }))
      for (const { cells, line } of batch) visit!(cells, line);
  } catch (error) {
    if (!onlyFileError(error).empty) throw error;
  }
}
