// The end of a file, which says what its columns are and where their values lie.
import type { ColumnMetaData, FileMetaData, RowGroup as StoredGroup } from "hyparquet";
import { parquetMetadata } from "hyparquet/src/metadata.js";
import { plural } from "../../findings/words.js";
import { DEFAULT_MAX_COLUMNS } from "../csv/options.js";
import type { ReadOptions } from "../format.js";
import type { RandomAccess } from "../input.js";
import { asRefusal, damaged, Refusal, unsupported } from "./errors.js";
import { MOST_FOOTER_BYTES } from "./limits.js";
import { columnsOf, type Column, type Leaf } from "./schema.js";

/** The values of one leaf in one row group. */
export interface Chunk extends ColumnMetaData {
  /** The offset of its first page. */
  start: number;
}

export interface RowGroup {
  rows: number;
  /** By the index of a leaf. */
  chunks: Chunk[];
}

export interface Footer {
  columns: Column[];
  /** Those that have rows. */
  groups: RowGroup[];
  /** The program that wrote the file, in its own words. */
  writer: string;
  /** The offset at which the pages end and the footer starts. */
  start: number;
}

const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";
/** The footer's length, and the magic. */
const TAIL_BYTES = 8;

function encrypted(): Refusal {
  return new Refusal("is an encrypted Parquet file", "Check a decrypted copy.");
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function readMetadata(bytes: RandomAccess): { metadata: FileMetaData; start: number } {
  const size = bytes.size();
  const magic = bufferOf(bytes.read(0, MAGIC.length)).toString("latin1");
  if (magic === ENCRYPTED_MAGIC) throw encrypted();
  if (magic !== MAGIC) throw new Refusal("is not a Parquet file", "Check the file, or remove inputFormat.");
  const tail = bufferOf(bytes.read(Math.max(0, size - TAIL_BYTES), TAIL_BYTES));
  if (tail.toString("latin1", 4) !== MAGIC) throw damaged("its end is missing");
  const length = tail.readUInt32LE(0);
  const start = size - TAIL_BYTES - length;
  if (start < MAGIC.length) throw damaged("its footer is longer than the file");
  if (length > MOST_FOOTER_BYTES) {
    const hint = "Write it with larger row groups, or as several files.";
    throw new Refusal(`has a footer larger than the limit of ${MOST_FOOTER_BYTES >> 20} MiB`, hint);
  }
  return { metadata: parquetMetadata(bytes.read(start, length + TAIL_BYTES), { geoparquet: false }), start };
}

function groupOf(group: StoredGroup, leaves: readonly Leaf[], end: number): RowGroup {
  const rows = Number(group.num_rows);
  if (!Number.isSafeInteger(rows) || rows < 0 || group.columns.length !== leaves.length)
    throw damaged("a row group does not fit its schema");
  const chunks = group.columns.map(({ meta_data: chunk, file_path: otherFile }, index): Chunk => {
    const leaf = leaves[index]!;
    if (otherFile) throw unsupported("values that lie in other files");
    if (!chunk || chunk.type !== leaf.element.type) throw damaged("a row group does not fit its schema");
    if (leaf.repetitions === 0 && Number(chunk.num_values) !== rows) throw damaged("its counts of rows disagree");
    // Some writers give 0 for a page that they did not write.
    const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number).filter((offset) => offset > 0);
    const start = Math.min(...offsets);
    if (!(start + Number(chunk.total_compressed_size) <= end)) throw damaged("some of its pages are missing");
    return Object.assign(chunk, { start });
  });
  return { rows, chunks };
}

function footerOf(bytes: RandomAccess, { invalidBytes, maxColumns = DEFAULT_MAX_COLUMNS }: ReadOptions): Footer {
  const { metadata, start } = readMetadata(bytes);
  if (metadata.row_groups.some((group) => group.columns.some((chunk) => chunk.crypto_metadata))) throw encrypted();
  const columns = columnsOf(metadata.schema, invalidBytes === "replace");
  if (columns.length === 0) throw new Refusal("is a Parquet file with no columns", "Check the program that wrote it.");
  if (columns.length > maxColumns) {
    const hint = "If the table really is that wide, raise maxColumns.";
    throw new Refusal(`has more than the limit of ${plural(maxColumns, "column")}`, hint);
  }
  const leaves = columns.flatMap((column) => column.leaves);
  const groups = metadata.row_groups
    .filter((group) => group.num_rows !== 0n)
    .map((each) => groupOf(each, leaves, start));
  // Some writers leave the total at 0.
  const total = Number(metadata.num_rows);
  if (total !== 0 && total !== groups.reduce((sum, { rows }) => sum + rows, 0))
    throw damaged("its counts of rows disagree");
  return { columns, groups, writer: metadata.created_by ?? "", start };
}

export function readFooter(bytes: RandomAccess, options: ReadOptions): Footer {
  try {
    return footerOf(bytes, options);
  } catch (error) {
    throw asRefusal(error, "its footer");
  }
}
