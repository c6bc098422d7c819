// Writes the Parquet files that DuckDB will not: old layouts, wrong statistics and impossible sizes.
import { slowCrc32 } from "../../src/input/zip/crc32.js";

/** Thrift's compact protocol. A struct has the numbers of its fields as keys. A bigint is an i64. */
type Thrift = boolean | number | bigint | string | Uint8Array | Thrift[] | Struct;
export interface Struct {
  [field: number]: Thrift | undefined;
}

export function varint(value: number | bigint): number[] {
  const rest = BigInt(value) >> 7n;
  return rest > 0n ? [Number(BigInt(value) & 127n) | 128, ...varint(rest)] : [Number(value)];
}

function kindOf(value: Thrift | undefined) {
  if (typeof value === "boolean") return value ? 1 : 2;
  if (typeof value === "string" || value instanceof Uint8Array) return 8;
  return typeof value === "number" ? 5 : typeof value === "bigint" ? 6 : Array.isArray(value) ? 9 : 12;
}

function encoded(value: Thrift): number[] {
  if (typeof value === "boolean") return [];
  if (typeof value === "number" || typeof value === "bigint")
    return varint((BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
  if (typeof value === "string" || value instanceof Uint8Array)
    return [...varint(Buffer.from(value).length), ...Buffer.from(value)];
  if (Array.isArray(value)) return [0xf0 | kindOf(value[0]), ...varint(value.length), ...value.flatMap(encoded)];
  const fields = (Object.entries(value) as [string, Thrift | undefined][]).filter(([, each]) => each !== undefined);
  return [...fields.flatMap(([id, each]) => [kindOf(each), ...encoded(Number(id)), ...encoded(each!)]), 0];
}

const TYPES = ["BOOLEAN", "INT32", "INT64", "INT96", "FLOAT", "DOUBLE", "BYTE_ARRAY", "FIXED"];
const REPETITIONS = ["required", "optional", "repeated"];
export const CONVERTED = { UTF8: 0, MAP: 1, MAP_KEY_VALUE: 2, LIST: 3, DECIMAL: 5 };

/** From a line such as `optional INT32 id`, or `repeated 2 pair` for a group of two fields. */
export function field(line: string, converted?: number, more: Struct = {}): Struct {
  const [repetition, type, name] = line.split(" ") as [string, string, string];
  const kind = TYPES.includes(type) ? { 1: TYPES.indexOf(type) } : { 5: Number(type) };
  return { ...kind, 3: REPETITIONS.indexOf(repetition), 4: name, 6: converted, ...more };
}

export const int32s = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);

/** Each level as a run of one. */
export const levels = (...each: number[]) =>
  Buffer.concat([int32s(2 * each.length), Buffer.from(each.flatMap((level) => [2, level]))]);

/** A chunk of one page. */
export interface HandChunk {
  entries: number;
  body: Buffer[];
  /** Fields that replace those of the page's header, of its data header, and of the chunk in the footer. */
  page?: Struct;
  data?: Struct;
  chunk?: Struct;
  isEncrypted?: boolean;
}

/** A file of one row group, whose pages have checksums. `fields` are below the root, which has `width` of them. */
export function byHand(rows: number, fields: Struct[], chunks: HandChunk[], width = 1) {
  let bytes = Buffer.from("PAR1");
  const leaves = fields.filter((each) => each[1] !== undefined);
  const columns = chunks.map(({ entries, body: parts, page, data, chunk, isEncrypted }, at) => {
    const [body, start] = [Buffer.concat(parts), BigInt(bytes.length)];
    const dataHeader = { 1: entries, 2: 0, 3: 3, 4: 3, ...data };
    const header = encoded({ 1: 0, 2: body.length, 3: body.length, 4: slowCrc32(body) | 0, 5: dataHeader, ...page });
    bytes = Buffer.concat([bytes, Buffer.from(header), body]);
    const [size, { 1: type, 4: name }] = [BigInt(bytes.length) - start, leaves[at]!];
    return {
      2: start,
      8: isEncrypted ? { 1: {} } : undefined,
      3: { 1: type, 2: [0], 3: [name!], 4: 0, 5: BigInt(entries), 6: size, 7: size, 9: start, ...chunk },
    };
  });
  const groups = rows === 0 ? [] : [{ 1: columns, 2: 0n, 3: BigInt(rows) }];
  const footer = encoded({ 1: 1, 2: [{ 4: "root", 5: width }, ...fields], 3: BigInt(rows), 4: groups });
  return Buffer.concat([bytes, Buffer.from(footer), int32s(footer.length), Buffer.from("PAR1")]);
}
