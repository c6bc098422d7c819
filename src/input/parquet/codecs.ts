import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { CompressionCodec } from "hyparquet";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { bufferOf } from "./buffers.js";
import { unsupported } from "./errors.js";
import { decodeLegacyLz4, decodeLz4Block } from "./lz4.js";

/** It never gives more than `length` bytes. */
type Decoder = (input: Buffer, length: number) => Buffer;

function filling(decode: (input: Buffer, output: Buffer) => void): Decoder {
  return (input, length) => {
    const output = Buffer.allocUnsafeSlow(length);
    decode(input, output);
    return output;
  };
}

const DECODERS: Partial<Record<CompressionCodec, Decoder>> = {
  UNCOMPRESSED: (input) => input,
  SNAPPY: filling(snappyUncompress),
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length }),
  LZ4: filling(decodeLegacyLz4),
  LZ4_RAW: filling(decodeLz4Block),
};

/** Throws unless `input` holds exactly `length` bytes. */
export type Decompress = (codec: CompressionCodec, input: Buffer, length: number) => Buffer;

async function zstdDecoder(): Promise<Decoder> {
  const decode = await (await import("../zstd.js")).loadZstdDecompress();
  return (input, length) => bufferOf(decode(input, length));
}

/** Refuses a codec that cannot be read at once, so that a file is not refused only when it gets its first rule. */
export async function decompressorFor(codecs: ReadonlySet<CompressionCodec>): Promise<Decompress> {
  const decoders = codecs.has("ZSTD") ? { ...DECODERS, ZSTD: await zstdDecoder() } : DECODERS;
  for (const codec of codecs) if (!decoders[codec]) throw unsupported(`${codec} compression`);
  return (codec, input, length) => {
    // A page of nulls may have no bytes at all, which most codecs do not accept.
    const output = length === 0 ? input.subarray(0, 0) : decoders[codec]!(input, length);
    if (output.length !== length) throw new RangeError("The page has another length.");
    return output;
  };
}
