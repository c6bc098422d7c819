// Apart from decode.ts, since the published types reach it and must not need Node's own types.

/** Filled in during decoding, and final only once all chunks are read. */
export interface EncodingVerdict {
  /** A lower-case WHATWG name such as `utf-8`, `utf-16le` or `windows-1252`; `ascii` for plain ASCII text. */
  encoding: string;
  /** Whether that is a legacy code page that the user did not configure. */
  encodingGuessed: boolean;
  /** Whether the user configured a code page, and the bytes are UTF-8 beyond ASCII. */
  looksLikeUtf8?: boolean;
  /** Whether invalid bytes become U+FFFD, rather than an error. */
  replaces?: boolean;
  /** How many invalid byte sequences became U+FFFD, and the line of the first. */
  replaced?: { count: number; line: number };
}
