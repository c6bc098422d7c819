// The end of a file, which says what its columns are and where their values lie.
import type { FileMetaData } from "hyparquet";
import { parquetMetadata } from "hyparquet/src/metadata.js";
import { plural } from "../../findings/words.js";
import { DEFAULT_MAX_COLUMNS } from "../csv/options.js";
import type { ReadOptions } from "../format.js";
import type { RandomAccess } from "../input.js";
import { bufferOf, readerOf } from "./buffers.js";
import { asRefusal, damaged, encrypted, Refusal } from "./errors.js";
import { MOST_FOOTER_BYTES } from "./limits.js";
import { findRowGroups, readRowGroups, withoutRowGroups, type RowGroup } from "./row-groups.js";
import { columnsOf, type Column } from "./schema.js";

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
/** How large the indexes between a file's pages and its footer may be, for `isJoined` to find its start. */
const MOST_INDEX_BYTES = 1 << 20;
const END_OF_STRUCT = Buffer.of(0);

/** The bytes of the footer, and their offset. */
function readEnd(bytes: RandomAccess): { footer: Uint8Array; start: number } {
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
  return { footer: bytes.read(start, length), start };
}

/** All but the row groups, which start at `groupsAt`. `rest` is what follows them. */
function metadataOf(footer: Uint8Array, groupsAt: number, rest: Uint8Array): FileMetaData {
  const shortened = withoutRowGroups(footer, groupsAt, rest);
  const tail = Buffer.from(MAGIC.padStart(TAIL_BYTES));
  tail.writeUInt32LE(shortened.length);
  return parquetMetadata(Buffer.concat([shortened, tail]), { geoparquet: false });
}

/**
 * Whether several files were joined end to end. The footer is then the last one's, and its offsets point into the
 * first. So the pages seem to end early, by the length of the files before the last and of its own indexes.
 */
function isJoined(bytes: RandomAccess, groups: readonly RowGroup[], footerStart: number): boolean {
  const chunks = groups.flatMap((group) => group.chunks);
  const gap = footerStart - chunks.reduce((end, chunk) => Math.max(end, chunk.start + chunk.storedBytes), MAGIC.length);
  const from = Math.max(0, gap - MOST_INDEX_BYTES);
  return gap > TAIL_BYTES && bufferOf(bytes.read(from, gap + MAGIC.length - from)).includes(MAGIC + MAGIC);
}

function footerOf(bytes: RandomAccess, { invalidBytes, maxColumns = DEFAULT_MAX_COLUMNS }: ReadOptions): Footer {
  const { footer, start } = readEnd(bytes);
  const groupsAt = findRowGroups(footer);
  const { schema } = metadataOf(footer, groupsAt, END_OF_STRUCT);
  const columns = columnsOf(schema, invalidBytes === "replace");
  if (columns.length === 0) throw new Refusal("is a Parquet file with no columns", "Check the program that wrote it.");
  if (columns.length > maxColumns) {
    const hint = "If the table really is that wide, raise maxColumns.";
    throw new Refusal(`has more than the limit of ${plural(maxColumns, "column")}`, hint);
  }
  const leaves = columns.flatMap((column) => column.leaves);
  const reader = readerOf(footer, groupsAt);
  const groups = readRowGroups(reader, leaves, start);
  if (isJoined(bytes, groups, start))
    throw new Refusal(
      "is several Parquet files joined end to end",
      "Keep the parts as files, and name them with a glob.",
    );
  const metadata = metadataOf(footer, groupsAt, footer.subarray(reader.offset));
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
