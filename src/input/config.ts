import * as z from "zod";
import { csvOptions } from "./csv/config.js";
import { INPUT_FORMAT_NAMES } from "./options.js";

const options = {
  /** The kind of file: `"csv"`, `"jsonl"`, `"json"`, `"parquet"` or `"xlsx"`. Default: detected from its bytes. */
  inputFormat: z.enum(INPUT_FORMAT_NAMES).optional(),
  /** A workbook's sheet, by name. Default: the first visible one. */
  sheet: z.string().min(1).optional(),
  /** A JSON Pointer to the array of records, such as `"/data"`. Default: the root, or the one array of objects under it. */
  recordsAt: z.string().optional(),
  /** A path or glob inside a zip. Default: its one table. */
  member: z.string().min(1).optional(),
  ...csvOptions,
};

/** The options in a config that say how files are read. Their doc comments are what an editor shows. */
export const readingOptions: typeof options = options;
