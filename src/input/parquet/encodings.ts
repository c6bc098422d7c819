// The ways in which a page holds its levels and values. Each decoder throws where the bytes run out.
import type { DataReader, Encoding, SchemaElement } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readPlain } from "hyparquet/src/plain.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { readerOf } from "./buffers.js";
import { pageTooLarge, unsupported } from "./errors.js";
import { MOST_PAGE_BYTES } from "./limits.js";
import type { Stored } from "./value-types.js";

/** Gives a page's values by their place among those that are not null. */
export type Values = (at: number) => Stored;

const INT96_BYTES = 12;

function need(condition: boolean): void {
  if (!condition) throw new RangeError("The values do not fit the page.");
}

/**
 * Fills `output` from runs of equal numbers and groups of packed ones. hyparquet's own decoder believes the length of
 * a run, so that one damaged byte costs seconds or gigabytes.
 */
export function decodeRuns<Output extends Uint8Array | Uint32Array>(
  bytes: Buffer,
  bits: number,
  output: Output,
): Output {
  need(bits <= 32);
  if (bits === 0) return output;
  const reader = readerOf(bytes);
  const [valueBytes, mask] = [Math.ceil(bits / 8), 2 ** bits - 1];
  for (let done = 0; done < output.length;) {
    const header = readVarInt(reader) >>> 0;
    const isPacked = (header & 1) === 1;
    const end = Math.min(output.length, done + (header >>> 1) * (isPacked ? 8 : 1));
    if (!isPacked) {
      output.fill(bytes.readUIntLE(reader.offset, valueBytes), done, end);
      reader.offset += valueBytes;
      done = end;
      continue;
    }
    // The last group may lack its padding.
    need(reader.offset + ((end - done) * bits) / 8 <= bytes.length);
    for (let bit = 8 * reader.offset; done < end; bit += bits) {
      const [at, shift] = [bit >>> 3, bit & 7];
      let word = bytes[at]! >>> shift;
      for (let taken = 8 - shift, next = at + 1; taken < bits; taken += 8) word |= bytes[next++]! << taken;
      output[done++] = word & mask;
    }
    reader.offset += (header >>> 1) * bits;
  }
  return output;
}

/** The oldest encoding of levels: packed from the highest bit down, with no runs. */
export function decodePackedLevels(bytes: Buffer, bits: number, output: Uint8Array): Uint8Array {
  need(output.length * bits <= 8 * bytes.length);
  for (let bit = 0; bit < output.length * bits; bit++) {
    const at = Math.floor(bit / bits);
    output[at] = (output[at]! << 1) | ((bytes[bit >>> 3]! >> (7 - (bit & 7))) & 1);
  }
  return output;
}

function plainByteArrays(bytes: Buffer, count: number): Values {
  need(4 * count <= bytes.length);
  const ends = new Uint32Array(count + 1);
  for (let at = 0; at < count; at++) {
    const end = ends[at]! + 4 + bytes.readUInt32LE(ends[at]);
    need(end <= bytes.length);
    ends[at + 1] = end;
  }
  return (at) => bytes.subarray(ends[at]! + 4, ends[at + 1]);
}

function plainValues(bytes: Buffer, count: number, { type, type_length: length }: SchemaElement): Values {
  if (type === "BYTE_ARRAY") return plainByteArrays(bytes, count);
  if (type === "BOOLEAN") {
    need(count <= 8 * bytes.length);
    return (at) => (bytes[at >>> 3]! >> (at & 7)) & 1;
  }
  if (type === "INT96" || type === "FIXED_LEN_BYTE_ARRAY") {
    const width = type === "INT96" ? INT96_BYTES : length!;
    need(count * width <= bytes.length);
    return (at) => bytes.subarray(at * width, (at + 1) * width);
  }
  need(count * (type === "INT32" || type === "FLOAT" ? 4 : 8) <= bytes.length);
  const values = readPlain(readerOf(bytes), type!, count, undefined);
  return (at) => values[at] as Stored;
}

/** The first byte of every value comes first, then every second byte, and so on. */
function joinedStreams(bytes: Buffer, count: number, { type, type_length: length }: SchemaElement): Buffer {
  const width = type === "FIXED_LEN_BYTE_ARRAY" ? length! : type === "INT32" || type === "FLOAT" ? 4 : 8;
  need(count * width <= bytes.length);
  const joined = Buffer.allocUnsafeSlow(count * width);
  for (let stream = 0, from = 0; stream < width; stream++)
    for (let to = stream; to < joined.length; to += width) joined[to] = bytes[from++]!;
  return joined;
}

function deltas<Output extends Int32Array | BigInt64Array>(reader: DataReader, output: Output): Output {
  deltaBinaryUnpack(reader, output.length, output);
  return output;
}

/** All the lengths, and then all the bytes. With `sharesPrefixes`, a value may start with part of the one before. */
function deltaByteArrays(bytes: Buffer, count: number, sharesPrefixes: boolean, fixedLength?: number): Values {
  const reader = readerOf(bytes);
  const prefixes = sharesPrefixes ? deltas(reader, new Int32Array(count)) : undefined;
  const suffixes = deltas(reader, new Int32Array(count));
  const ends = new Uint32Array(count + 1);
  let storedEnd = reader.offset;
  for (let at = 0, lastLength = 0; at < count; at++) {
    const [prefix, suffix] = [prefixes?.[at] ?? 0, suffixes[at]!];
    need(prefix >= 0 && prefix <= lastLength && suffix >= 0 && (storedEnd += suffix) <= bytes.length);
    lastLength = prefix + suffix;
    need(lastLength === (fixedLength ?? lastLength));
    if (ends[at]! + lastLength > MOST_PAGE_BYTES) throw pageTooLarge(`${MOST_PAGE_BYTES >> 20} MiB`);
    ends[at + 1] = ends[at]! + lastLength;
  }
  const joined = prefixes ? Buffer.allocUnsafeSlow(ends[count]!) : bytes.subarray(reader.offset);
  for (let at = 0, from = reader.offset; prefixes && at < count; at++) {
    if (at > 0) joined.copyWithin(ends[at]!, ends[at - 1]!, ends[at - 1]! + prefixes[at]!);
    bytes.copy(joined, ends[at]! + prefixes[at]!, from, (from += suffixes[at]!));
  }
  return (at) => joined.subarray(ends[at], ends[at + 1]);
}

/** For every encoding but those that refer to a dictionary. */
export function decodeValues(bytes: Buffer, count: number, encoding: Encoding, element: SchemaElement): Values {
  const { type, type_length: length } = element;
  const listed =
    (values: ArrayLike<Stored>): Values =>
    (at) =>
      values[at]!;
  switch (encoding) {
    case "PLAIN":
      return plainValues(bytes, count, element);
    case "RLE":
      need(type === "BOOLEAN");
      // The runs follow their length.
      return listed(decodeRuns(bytes.subarray(4), 1, new Uint8Array(count)));
    case "BYTE_STREAM_SPLIT":
      return plainValues(joinedStreams(bytes, count, element), count, element);
    case "ALP":
      return listed(alpDecode(readerOf(bytes), count, type!));
    case "DELTA_BINARY_PACKED":
      need(type === "INT32" || type === "INT64");
      return listed(deltas(readerOf(bytes), type === "INT32" ? new Int32Array(count) : new BigInt64Array(count)));
    case "DELTA_LENGTH_BYTE_ARRAY":
    case "DELTA_BYTE_ARRAY":
      need(type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY");
      return deltaByteArrays(bytes, count, encoding === "DELTA_BYTE_ARRAY", type === "BYTE_ARRAY" ? undefined : length);
    default:
      throw unsupported(`the encoding ${encoding}`);
  }
}
