/** Bytes with a name. */
export interface Input {
  /** The file as messages name it. Its extension is a tie-break for the delimiter, and no more. */
  name: string;
  /** Set when the bytes are a regular file on disk. */
  path?: string;
  /** The bytes as stored (gzip is undone by the reader). Each call starts from the top, except on a pipe. */
  open(): AsyncIterable<Uint8Array>;
}

/** How a table is laid out in its file. */
export interface Dialect {
  /** One or more characters. `" "` means a run of spaces. */
  delimiter: string;
  /** `null` when quotes are ordinary text. */
  quote: string | null;
  /** What escapes a quote inside a quoted cell; `null` when the quote is doubled. */
  escape: string | null;
  /** Whether spaces and tabs around each cell are dropped. */
  trim: boolean;
  hasHeader: boolean;
  /** Physical lines above the header. Blank lines directly above it, and a `sep=` line, need not be counted. */
  skipRows: number;
  skipRowsAfterHeader: number;
  skipFooterRows: number;
  skipColumns: number;
  commentPrefix: string | null;
}

/** What the user configured. It is never second-guessed; whatever is absent is detected or has its default. */
export interface ReadOptions extends Partial<Dialect> {
  encoding?: string;
  mode?: "relaxed" | "strict";
  /** Default: 64 MiB. */
  maxRecordBytes?: number;
  /** Default: 20,000. */
  maxColumns?: number;
}

/** What a contract says of its files. Each value is tried first, and kept unless the file clearly contradicts it. */
export type Recorded = { [Term in keyof Dialect]?: Dialect[Term][] } & {
  encoding?: string[];
  /** The header texts that the contract knows; empty when it has none. */
  headers?: string[];
  /** How many columns the contract has. */
  width?: number;
};

/** One data row. It may be shorter or longer than the table is wide. */
export interface DataRow {
  cells: string[];
  /** The physical line where the record starts, from 1. */
  line: number;
  /** The record as it is written, without its line end. Only on request: see `ExactSyntax`. */
  text?: string;
}

export interface TableHead {
  dialect: Dialect;
  /** The header texts in NFC and without U+FEFF, blanks and duplicates as they are; `null` when there is none. */
  header: string[] | null;
  /** The line of the header, or else of the first row. */
  line: number;
  /** The header's width, or else the first row's. */
  width: number;
  /** Whether `hasHeader` was detected on evidence that is not conclusive. A detected lack of a header never is. */
  headerUncertain: boolean;
}

/** What is known only once every row has been read. */
export interface TableTail {
  /** A lower-case WHATWG name such as `utf-8`, `utf-16le` or `windows-1252`; `ascii` when no byte said more. */
  encoding: string;
  /** Whether that is a legacy code page that the user did not configure. */
  encodingGuessed: boolean;
  /** Whether the user configured a code page, and the bytes are UTF-8 beyond ASCII. */
  looksLikeUtf8?: boolean;
  /** Rows that repeat the header and were left out: how many, and the lines of the first 10,000. */
  repeatedHeaders: { count: number; lines: number[] };
}

export interface OpenRequest {
  options: ReadOptions;
  recorded?: Recorded;
  /** Told the size of each chunk of stored bytes as it is consumed. */
  onBytes?: (count: number) => void;
}
