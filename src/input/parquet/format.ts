// Parquet. hyparquet decodes the footer, the headers of pages and most encodings. Its own row reader is not used: that
// holds a whole row group, ignores checksums, and rounds decimals and timestamps.
import type { FileStats, InputFormat, ReadRequest, Row, ScanRequest } from "../format.js";
import type { Input } from "../input.js";
import { seekable } from "../seekable.js";
import { cellReader } from "./cells.js";
import { inFile } from "./errors.js";
import { scanTable } from "./scan.js";
import { openTable, storedSize, type Table } from "./table.js";

/** A batch ends at this much text, where each cell counts as a few characters more than it has. */
const BATCH_LENGTH = 128 * 1024;
const CELL_OVERHEAD = 8;

function* batchesOf({ groups, columns, source }: Table, { onBytes }: ReadRequest): Generator<Row[]> {
  let line = 0;
  for (const group of groups) {
    const readers = columns.map((column) => cellReader(source, group, column));
    let [batch, length] = [[] as Row[], 0];
    for (let done = 0; done < group.rows; done++) {
      if (length >= BATCH_LENGTH) {
        yield batch;
        [batch, length] = [[], 0];
      }
      const cells = readers.map((reader) => reader.next());
      for (const cell of cells) length += CELL_OVERHEAD + (cell?.text.length ?? 0);
      batch.push({ cells, line: ++line });
    }
    for (const reader of readers) reader.finish();
    onBytes?.(storedSize(group));
    yield batch;
  }
}

export const parquetFormat: InputFormat = {
  async scan(given: Input, request: ScanRequest): Promise<FileStats> {
    const { input, release } = await seekable(given);
    try {
      return await scanTable(await openTable(input, request), request);
    } catch (error) {
      throw inFile(error, given.name);
    } finally {
      release();
    }
  },

  async *rows(given: Input, request: ReadRequest): AsyncGenerator<Row[]> {
    const { input, release } = await seekable(given);
    try {
      yield* batchesOf(await openTable(input, request), request);
    } catch (error) {
      throw inFile(error, given.name);
    } finally {
      release();
    }
  },
};
