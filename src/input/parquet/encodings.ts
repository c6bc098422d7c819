// The ways in which a page holds its levels and values. Each decoder throws where the bytes run out.
import type { DataReader, Encoding, SchemaElement } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from "hyparquet/src/delta.js";
import { byteStreamSplit } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { unsupported } from "./errors.js";
import { bufferOf } from "./footer.js";
import type { Stored } from "./value-types.js";

/** Gives a page's values by their place among those that are not null. */
export type Values = (at: number) => Stored;

const INT96_BYTES = 12;

export function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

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

function unpacked(reader: DataReader, count: number, encoding: Encoding, element: SchemaElement): ArrayLike<unknown> {
  const { type, type_length: length } = element;
  switch (encoding) {
    case "BYTE_STREAM_SPLIT":
      need(count * (type === "FIXED_LEN_BYTE_ARRAY" ? length! : 4) <= reader.view.byteLength);
      return byteStreamSplit(reader, count, type!, length);
    case "ALP":
      return alpDecode(reader, count, type!);
    case "DELTA_BINARY_PACKED": {
      need(type === "INT32" || type === "INT64");
      const values = type === "INT32" ? new Int32Array(count) : new BigInt64Array(count);
      deltaBinaryUnpack(reader, count, values);
      return values;
    }
    case "DELTA_LENGTH_BYTE_ARRAY":
    case "DELTA_BYTE_ARRAY": {
      need(type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY");
      const values: Uint8Array[] = [];
      (encoding === "DELTA_BYTE_ARRAY" ? deltaByteArray : deltaLengthByteArray)(reader, count, values);
      need(reader.offset <= reader.view.byteLength);
      need(type === "BYTE_ARRAY" || values.every((value) => value.length === length));
      return values;
    }
    default:
      throw unsupported(`the encoding ${encoding}`);
  }
}

/** For every encoding but those that refer to a dictionary. */
export function decodeValues(bytes: Buffer, count: number, encoding: Encoding, element: SchemaElement): Values {
  if (encoding === "PLAIN") return plainValues(bytes, count, element);
  if (encoding === "RLE") {
    need(element.type === "BOOLEAN");
    // The runs follow their length.
    const flags = decodeRuns(bytes.subarray(4), 1, new Uint8Array(count));
    return (at) => flags[at]!;
  }
  const values = unpacked(readerOf(bytes), count, encoding, element);
  return (at) => (values[at] instanceof Uint8Array ? bufferOf(values[at]) : (values[at] as Stored));
}
