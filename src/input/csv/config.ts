import * as z from "zod";

const count = z.int().min(0);

const options = {
  /** What separates cells: one or more characters. `" "` means a run of spaces. Default: detected. */
  delimiter: z.string().optional(),
  /** The quote character, or `null` when quotes are ordinary text. Default: detected. */
  quote: z.string().nullable().optional(),
  /** What escapes a quote inside a quoted cell, or `null` when the quote is doubled. Default: detected. */
  escape: z.string().nullable().optional(),
  /** The text encoding, such as `"utf-8"` or `"windows-1252"`. Default: detected. */
  encoding: z.string().optional(),
  /** `"replace"` reads bytes that the encoding cannot decode as U+FFFD, and counts them. Default: `"error"`. */
  invalidBytes: z.enum(["error", "replace"]).optional(),
  /** Whether to drop the spaces and tabs around each cell, before nulls are matched. Default: detected. */
  trim: z.boolean().optional(),
  /** Whether the first row names the columns. Default: detected. */
  hasHeader: z.boolean().optional(),
  /** Whether the header is one cell short because the first column has no name, as R writes it. Default: detected. */
  rowNames: z.boolean().optional(),
  /** How many lines to skip above the header. Default: detected. */
  skipRows: count.optional(),
  /** How many rows to skip below the header, such as a row of units. Default: 0. */
  skipRowsAfterHeader: count.optional(),
  /** How many rows to skip at the end, such as totals. Default: 0. */
  skipFooterRows: count.optional(),
  /** How many columns to skip on the left. Default: 0. */
  skipColumns: count.optional(),
  /** Lines that start with this are skipped. `null` means that no line is a comment. */
  commentPrefix: z.string().nullable().optional(),
  /** The largest record allowed, in bytes, so that an unclosed quote cannot fill memory. Default: 64 MiB. */
  maxRecordBytes: z.int().min(1).optional(),
  /** The most columns allowed. Default: 20,000. */
  maxColumns: z.int().min(1).optional(),
  /** `"relaxed"` (default) reads any dialect. `"strict"` asks for RFC 4180, UTF-8, commas and no ragged rows. */
  mode: z.enum(["relaxed", "strict"]).optional(),
};

/** The options of delimited files in a config. Their doc comments are what an editor shows. */
export const csvOptions: typeof options = options;
