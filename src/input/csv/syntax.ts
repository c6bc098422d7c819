import type { TextRow } from "../format.js";
import type { Dialect } from "./dialect.js";

/** The cells of one record, which may be a header, a title or a row. */
export interface CsvRecord extends TextRow {
  /** The record as it is written, without its line end. Only on request: see `ExactSyntax`. */
  text?: string;
}

/** Where the grammar of CSVW differs. */
interface ExactSyntax {
  lineTerminators: string[];
  /** Whether white space before a cell is dropped even without `trim`. */
  trimStart: boolean;
  /** How many of the first records come with their `text`. */
  withText: number;
}

export interface Syntax extends Pick<Dialect, "delimiter" | "quote" | "escape" | "trim" | "commentPrefix"> {
  /** Whether `escape` also makes a line end text, as in the dumps of MySQL and PostgreSQL. */
  escapedBreaks?: boolean;
  exact?: ExactSyntax;
}

export interface SplitLimits {
  strict: boolean;
  maxRecordBytes: number;
  maxColumns: number;
}

export interface SplitOptions extends SplitLimits {
  /** The file as messages name it. */
  file: string;
  /** The physical line on which the chunks start. */
  firstLine: number;
}
