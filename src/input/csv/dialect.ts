import type { EncodingVerdict } from "../encoding/verdict.js";
import type { FormatOptions, FormatTerms, InputFormatName } from "../options.js";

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
  /** Whether the header is one cell short because the first column has no name, as R writes it. */
  rowNames: boolean;
  /** Physical lines above the header. Blank lines directly above it, and a `sep=` line, need not be counted. */
  skipRows: number;
  skipRowsAfterHeader: number;
  skipFooterRows: number;
  skipColumns: number;
  commentPrefix: string | null;
}

/** What the user configured. It is never overruled; whatever is absent is detected or has its default. */
export interface ReadOptions extends Partial<Dialect>, FormatOptions {
  encoding?: string;
  /** Whether bytes that the encoding cannot decode are an error (the default), or become U+FFFD. */
  invalidBytes?: "error" | "replace";
  mode?: "relaxed" | "strict";
  /** Default: 64 MiB. */
  maxRecordBytes?: number;
  /** Default: 20,000. */
  maxColumns?: number;
}

/** What a contract says of a column that has a header. */
export interface RecordedColumn {
  header: string;
  native?: string;
  optional?: boolean;
  provisional?: boolean;
}

/** What a contract says of its files. Each value is tried first, and kept unless the file clearly contradicts it. */
export type Recorded = { [Term in keyof Dialect]?: Dialect[Term][] } & {
  encoding?: string[];
  inputFormat?: InputFormatName[];
  recordsAt?: (string | null)[];
  /** The header texts that the contract knows; empty when it has none. */
  headers?: string[];
  /** For a format whose records name their own columns. */
  columns?: RecordedColumn[];
  /** How many columns the contract has. */
  width?: number;
};

/** A dialect under its stored names. */
type DialectTerms = { [Option in keyof Dialect as (typeof DIALECT_TERMS)[Option]]: Dialect[Option] };

/** How one file was read, under the names that a contract's `source` block and a profile use. */
export interface DetectedSource extends DialectTerms, FormatTerms {
  /** `ascii` for plain ASCII text. */
  encoding: string;
  encoding_guessed: boolean;
  looks_like_utf8?: boolean;
  /** Absent at its default. */
  invalid_bytes?: "replace";
  replaced_bytes?: EncodingVerdict["replaced"];
  header_uncertain: boolean;
  repeated_headers: number;
}

/** The stored name of each option of a dialect. */
export const DIALECT_TERMS = {
  delimiter: "delimiter",
  quote: "quote",
  escape: "escape",
  trim: "trim",
  hasHeader: "has_header",
  rowNames: "row_names",
  skipRows: "skip_rows",
  skipRowsAfterHeader: "skip_rows_after_header",
  skipFooterRows: "skip_footer_rows",
  skipColumns: "skip_columns",
  commentPrefix: "comment_prefix",
} as const satisfies Record<keyof Dialect, string>;
const DIALECT_OPTIONS = Object.keys(DIALECT_TERMS) as (keyof Dialect)[];

/** What is known of a delimited file's syntax once its first row is found. */
export interface DetectedDialect {
  dialect: Dialect;
  /** Whether `hasHeader` was detected and could be wrong. That always holds for a detected lack of a header. */
  headerUncertain: boolean;
}

/** What is known only once every row has been read. */
export interface TableTail extends EncodingVerdict {
  /** Rows that repeat the header and were left out: how many, and the lines of the first 10,000. */
  repeatedHeaders: { count: number; lines: number[] };
}

export function detectedSource({ dialect, headerUncertain }: DetectedDialect, tail: TableTail): DetectedSource {
  const terms: Record<string, unknown> = {};
  for (const option of DIALECT_OPTIONS) terms[DIALECT_TERMS[option]] = dialect[option];
  return {
    encoding: tail.encoding,
    ...(terms as DialectTerms),
    encoding_guessed: tail.encodingGuessed,
    ...(tail.looksLikeUtf8 && { looks_like_utf8: true }),
    ...(tail.replaces && { invalid_bytes: "replace" }),
    ...(tail.replaced && { replaced_bytes: tail.replaced }),
    header_uncertain: headerUncertain,
    repeated_headers: tail.repeatedHeaders.count,
  };
}

/** An ordinary file, for callers that have none to read. */
export const USUAL_SOURCE: DetectedSource = {
  ...{ encoding: "utf-8", delimiter: ",", quote: '"', escape: null, trim: false, has_header: true, row_names: false },
  ...{ skip_rows: 0, skip_rows_after_header: 0, skip_footer_rows: 0, skip_columns: 0, comment_prefix: null },
  ...{ encoding_guessed: false, header_uncertain: false, repeated_headers: 0 },
};
