import { DEFAULT_MAX_RECORD_BYTES } from "../csv/options.js";
import type { ReadRequest, TableHead } from "../format.js";
import type { SeekableInput } from "../seekable.js";
import { sourceFor } from "../typed-table.js";
import type { CellSource } from "./cells.js";
import { decompressorFor } from "./codecs.js";
import { readFooter, type Footer } from "./footer.js";
import type { RowGroup } from "./row-groups.js";

/** A file whose footer has been read. */
export interface Table extends Footer {
  name: string;
  head: TableHead;
  source: CellSource;
}

export async function openTable({ name, randomAccess: bytes }: SeekableInput, request: ReadRequest): Promise<Table> {
  const { options } = request;
  const footer = readFooter(bytes, options);
  const decompress = await decompressorFor(
    new Set(footer.groups.flatMap(({ chunks }) => chunks.map(({ codec }) => codec))),
  );
  const head: TableHead = {
    header: footer.columns.map(({ header }) => header),
    width: footer.columns.length,
    line: 1,
    source: sourceFor("parquet", options),
    natives: footer.columns.map(({ native }) => native),
  };
  await request.onHead?.(head);
  const source = {
    bytes,
    end: footer.start,
    decompress,
    mostLength: options.maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES,
  };
  return { ...footer, name, head, source };
}

export function storedSize({ chunks }: RowGroup): number {
  return chunks.reduce((sum, chunk) => sum + chunk.storedBytes, 0);
}
