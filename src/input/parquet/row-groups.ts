// Nearly all of a large footer is its list of row groups. Decoded at once it takes forty times its size, so each
// group is decoded alone and only the few numbers that are needed are kept.
import type { CompressionCodec, DataReader } from "hyparquet";
import { CompressionCodecs, ParquetTypes } from "hyparquet/src/constants.js";
import { deserializeTCompactProtocol, readVarInt, readZigZag, readZigZagBigInt } from "hyparquet/src/thrift.js";
import { classifyTyped } from "../../values/cell-class.js";
import { bufferOf, readerOf } from "./buffers.js";
import { damaged, encrypted, unsupported } from "./errors.js";
import type { Leaf } from "./schema.js";

/** The values of one leaf in one row group. */
export interface Chunk {
  /** The offset of its first page. */
  start: number;
  storedBytes: number;
  unpackedBytes: number;
  codec: CompressionCodec;
  /** One for each value, null and empty list. */
  entries: number;
  /** The entries that have no value, as its writer counts them. */
  nulls: number | undefined;
  /** For a nested leaf, how many entries have each definition level. */
  levelCounts: number[] | undefined;
  /** For integers, the digits of the longest. */
  mostDigits: number | undefined;
  /** For text, whether its least or greatest value is anything but a well-known word for "missing". */
  hasOrdinaryText: boolean;
}

export interface RowGroup {
  rows: number;
  /** By the index of a leaf. */
  chunks: Chunk[];
}

// The structs of parquet.thrift, as hyparquet gives them.
interface StoredStatistics {
  /** The older greatest and least values, which are in signed order whatever the type. */
  field_1?: Uint8Array;
  field_2?: Uint8Array;
  field_3?: bigint;
  field_5?: Uint8Array;
  field_6?: Uint8Array;
}

interface StoredChunk {
  field_1: number;
  field_4: number;
  field_5: bigint;
  field_6: bigint;
  field_7: bigint;
  field_9: bigint;
  field_11?: bigint;
  field_12?: StoredStatistics;
  field_16?: { field_3?: bigint[] };
}

interface StoredGroup {
  field_1: { field_1?: Uint8Array; field_3?: StoredChunk; field_8?: object }[];
  field_3: bigint;
}

const ROW_GROUPS_FIELD = 4;
/** Thrift's kinds of field. */
const [I32, I64, BINARY, LIST, STRUCT] = [5, 6, 8, 9, 12];
/** No well-known word for "missing" is longer. */
const LONGEST_TOKEN = 16;

function* structsInList(reader: DataReader): Generator<unknown> {
  const short = reader.view.getUint8(reader.offset++) >> 4;
  for (let left = short === 15 ? readVarInt(reader) : short; left > 0; left--)
    yield deserializeTCompactProtocol(reader);
}

/** It knows the kinds that a footer has at its top level. */
function skipField(reader: DataReader, kind: number): void {
  if (kind === I32 || kind === I64) readZigZagBigInt(reader);
  else if (kind === BINARY) reader.offset = (readVarInt(reader) >>> 0) + reader.offset;
  else if (kind === STRUCT) deserializeTCompactProtocol(reader);
  else if (kind === LIST) for (const structs = structsInList(reader); !structs.next().done;);
  else throw new RangeError("The footer has no row groups.");
}

/** The offset in a footer of its list of row groups. */
export function findRowGroups(footer: Uint8Array): number {
  const reader = readerOf(footer);
  for (let field = 0; ;) {
    const header = reader.view.getUint8(reader.offset++);
    field = header >> 4 ? field + (header >> 4) : readZigZag(reader);
    if (field === ROW_GROUPS_FIELD && (header & 15) === LIST) return reader.offset;
    skipField(reader, header & 15);
  }
}

/** A footer's bytes up to its row groups, with an empty list for them, and then `rest`. */
export function withoutRowGroups(footer: Uint8Array, at: number, rest: Uint8Array): Buffer {
  return Buffer.concat([footer.subarray(0, at), Buffer.of(STRUCT), rest]);
}

function mostDigitsIn(statistics: StoredStatistics, { native, element, text }: Leaf): number | undefined {
  if (native.type !== "integer" || element.type === "INT32") return undefined;
  const older = native.name === "int64" ? statistics : {};
  const [least, greatest] = [statistics.field_6 ?? older.field_2, statistics.field_5 ?? older.field_1].map((bound) => {
    if (!bound || (element.type === "INT64" && bound.length !== 8)) return undefined;
    return text(element.type === "INT64" ? bufferOf(bound).readBigInt64LE() : bufferOf(bound));
  });
  if (!least || !greatest || BigInt(least) > BigInt(greatest)) return undefined;
  return Math.max(least.replace("-", "").length, greatest.replace("-", "").length);
}

function isOrdinaryText(bound: Uint8Array | undefined): boolean {
  if (!bound) return false;
  return bound.length > LONGEST_TOKEN || !classifyTyped({ type: "string", text: bufferOf(bound).toString() }).token;
}

function chunkOf(stored: StoredChunk, leaf: Leaf): Chunk {
  const { field_12: statistics = {}, field_9: firstData, field_11: dictionary } = stored;
  const codec = CompressionCodecs[stored.field_4];
  if (!codec) throw unsupported("an unknown compression");
  const bounds = [statistics.field_6 ?? statistics.field_2, statistics.field_5 ?? statistics.field_1];
  return {
    // Some writers give 0 for a page that they did not write.
    start: Math.min(...[dictionary, firstData].map(Number).filter((offset) => offset > 0)),
    storedBytes: Number(stored.field_7),
    unpackedBytes: Number(stored.field_6),
    codec,
    entries: Number(stored.field_5),
    nulls: statistics.field_3 === undefined ? undefined : Number(statistics.field_3),
    levelCounts: leaf.isNested ? stored.field_16?.field_3?.map(Number) : undefined,
    mostDigits: mostDigitsIn(statistics, leaf),
    hasOrdinaryText: leaf.isText === true && bounds.some(isOrdinaryText),
  };
}

function groupOf({ field_1: parts, field_3: count }: StoredGroup, leaves: readonly Leaf[], end: number): RowGroup {
  const rows = Number(count);
  if (parts.some((part) => part.field_8)) throw encrypted();
  if (rows === 0) return { rows, chunks: [] };
  if (!Number.isSafeInteger(rows) || rows < 0 || parts.length !== leaves.length)
    throw damaged("a row group does not fit its schema");
  const chunks = parts.map(({ field_1: otherFile, field_3: stored }, index): Chunk => {
    const leaf = leaves[index]!;
    if (otherFile?.length) throw unsupported("values that lie in other files");
    if (!stored || ParquetTypes[stored.field_1] !== leaf.element.type)
      throw damaged("a row group does not fit its schema");
    const chunk = chunkOf(stored, leaf);
    if (leaf.repetitions === 0 && chunk.entries !== rows) throw damaged("its counts of rows disagree");
    if (!(chunk.start + chunk.storedBytes <= end)) throw damaged("some of its pages are missing");
    return chunk;
  });
  return { rows, chunks };
}

/** Those that have rows. `reader` moves past the list. `end` is the offset in the file at which the pages end. */
export function readRowGroups(reader: DataReader, leaves: readonly Leaf[], end: number): RowGroup[] {
  const groups = Array.from(structsInList(reader), (stored) => groupOf(stored as StoredGroup, leaves, end));
  return groups.filter(({ rows }) => rows > 0);
}
