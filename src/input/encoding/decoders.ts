import { isUtf8 } from "node:buffer";

interface DecodedChunk {
  text: Buffer;
  /** When false, `text` stops on the line of the first bad byte. */
  valid: boolean;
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

function decodedUpTo(text: string, bad: number): DecodedChunk {
  return { text: Buffer.from(bad < 0 ? text : text.slice(0, bad)), valid: bad < 0 };
}

export function utf8Decoder(): Decoder {
  return bufferedDecoder(completeUtf8Length, (bytes) => {
    if (isUtf8(bytes)) return { text: bytes, valid: true };
    // A round trip changes only the bad bytes, which tells them from a U+FFFD that the file really holds.
    const roundTrip = Buffer.from(bytes.toString());
    const bad = bytes.findIndex((byte, at) => byte !== roundTrip[at]);
    return { text: bytes.subarray(0, bad), valid: false };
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
    return decodedUpTo(text, text.search(/\p{Surrogate}/u));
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
    write(chunk: Buffer): DecodedChunk {
      const text = decoder.write(chunk);
      return decodedUpTo(text, text.indexOf("\uFFFD"));
    },
    end: (): boolean => !decoder.end(),
  };
}
