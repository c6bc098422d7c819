import type { Dialect } from "../format.js";
import type { FileStats } from "../../stats/counts.js";

/** How a file was read, in the spelling of stored documents. */
export interface DetectedSource {
  /** `ascii` when no byte said more. */
  encoding: string;
  delimiter: string;
  quote: string | null;
  escape: string | null;
  trim: boolean;
  has_header: boolean;
  skip_rows: number;
  skip_rows_after_header: number;
  skip_footer_rows: number;
  skip_columns: number;
  comment_prefix: string | null;
  encoding_guessed: boolean;
  looks_like_utf8?: boolean;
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
  skipRows: "skip_rows",
  skipRowsAfterHeader: "skip_rows_after_header",
  skipFooterRows: "skip_footer_rows",
  skipColumns: "skip_columns",
  commentPrefix: "comment_prefix",
} as const satisfies Record<keyof Dialect, keyof DetectedSource>;

export function factsOf(survey: FileStats): DetectedSource {
  const terms = Object.entries(DIALECT_TERMS).map(([option, term]) => [term, survey.dialect[option as keyof Dialect]]);
  return {
    encoding: survey.encoding,
    ...(Object.fromEntries(terms) as Pick<DetectedSource, (typeof DIALECT_TERMS)[keyof Dialect]>),
    encoding_guessed: survey.encodingGuessed,
    ...(survey.looksLikeUtf8 && { looks_like_utf8: true }),
    header_uncertain: survey.headerUncertain,
    repeated_headers: survey.repeatedHeaders.count,
  };
}
