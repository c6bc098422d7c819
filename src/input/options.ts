export const INPUT_FORMAT_NAMES = ["csv", "jsonl", "json", "parquet", "xlsx"] as const;

export type InputFormatName = (typeof INPUT_FORMAT_NAMES)[number];

export function isJson(format: InputFormatName | undefined): boolean {
  return format === "json" || format === "jsonl";
}

/** What the `line` of a row counts in a format. */
export function unitOf(format: InputFormatName | undefined): "line" | "row" {
  return format === "parquet" || format === "xlsx" ? "row" : "line";
}

/** The options that say what kind of file an input is, and where in it the table lies. */
export interface FormatOptions {
  /** Default: detected from the bytes. */
  inputFormat?: InputFormatName;
  /** A workbook's sheet, by name. Default: the first visible one. */
  sheet?: string;
  /** A JSON Pointer to the array of records. Default: the root, or the one array of objects directly under it. */
  recordsAt?: string;
  /** A path or glob inside a zip. Default: its one table. */
  member?: string;
}

/** `FormatOptions` under their stored names. Each is absent at its default. */
export interface FormatTerms {
  format?: InputFormatName;
  /** Only when it is configured, since a drop's first sheet is often named after its date. */
  sheet?: string;
  records_at?: string;
  /** Only when it is configured. */
  member?: string;
}

/** The stored name of each option. */
export const FORMAT_TERMS = {
  inputFormat: "format",
  sheet: "sheet",
  recordsAt: "records_at",
  member: "member",
} as const satisfies Record<keyof FormatOptions, keyof FormatTerms>;
