import { isUtf8 } from "node:buffer";

interface DecodedChunk {
  /** With U+FFFD for each invalid byte sequence. */
  text: Buffer;
  /** How many of those there are, and an offset in `text` on the line of the first. */
  invalid?: { count: number; at: number };
}

/** Converts chunks to UTF-8. A character that is split between two chunks comes out with the second. */
export interface Decoder {
  write(chunk: Buffer): DecodedChunk;
  /** Whether the input ended on a whole character. */
  end(): boolean;
}

const ICONV_NAMES: Readonly<Record<string, string>> = { "x-mac-cyrillic": "maccyrillic", "iso-8859-8-i": "iso-8859-8" };

/** The length of `bytes` without a UTF-8 sequence that is unfinished at its end. */
export function completeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function bufferedDecoder(completeLength: (bytes: Buffer) => number, convert: Decoder["write"]): Decoder {
  let pending: Buffer = Buffer.alloc(0);
  return {
    write(chunk: Buffer): DecodedChunk {
      const bytes = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
      const length = completeLength(bytes);
      pending = bytes.subarray(length);
      return convert(bytes.subarray(0, length));
    },
    end: (): boolean => pending.length === 0,
  };
}

/** `bad` matches what stands for invalid bytes in the text. A lone surrogate becomes U+FFFD in the buffer. */
function decodedChunk(text: string, bad: RegExp): DecodedChunk {
  const count = text.match(bad)?.length;
  const invalid = count ? { count, at: Buffer.byteLength(text.slice(0, text.search(bad))) } : undefined;
  return { text: Buffer.from(text), invalid };
}

function replacementsIn(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf("\uFFFD"); at >= 0; at = bytes.indexOf("\uFFFD", at + 1)) count++;
  return count;
}

export function utf8Decoder(): Decoder {
  return bufferedDecoder(completeUtf8Length, (bytes) => {
    if (isUtf8(bytes)) return { text: bytes };
    // A round trip changes only the bad bytes, which tells them from a U+FFFD that the file really holds.
    const roundTrip = Buffer.from(bytes.toString());
    const at = bytes.findIndex((byte, offset) => byte !== roundTrip[offset]);
    const count = replacementsIn(roundTrip) - replacementsIn(bytes);
    return { text: roundTrip, invalid: { count, at: at < 0 ? bytes.length : at } };
  });
}

export function utf16Decoder(bigEndian: boolean): Decoder {
  const completeLength = (bytes: Buffer): number => {
    const even = bytes.length - (bytes.length % 2);
    const high = bytes[even - (bigEndian ? 2 : 1)] ?? 0;
    return high >= 0xd8 && high <= 0xdb ? even - 2 : even;
  };
  return bufferedDecoder(completeLength, (bytes) => {
    const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
    return decodedChunk(text, /\p{Surrogate}/gu);
  });
}

/** iconv-lite's name for a WHATWG encoding. */
export function iconvName(encoding: string): string {
  return ICONV_NAMES[encoding] ?? encoding;
}

/** Not `TextDecoder`: some releases of Node read windows-1252 as Latin-1, and so lose `€` and curly quotes. */
export async function legacyDecoder(encoding: string): Promise<Decoder> {
  const { default: iconv } = await import("iconv-lite");
  const decoder = iconv.getDecoder(iconvName(encoding));
  return {
    write: (chunk: Buffer): DecodedChunk => decodedChunk(decoder.write(chunk), /\uFFFD/g),
    end: (): boolean => !decoder.end(),
  };
}
