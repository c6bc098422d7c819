import type { Temporal } from "temporal-polyfill";

/** A number that a JavaScript number cannot hold digit for digit is a string of its digits. */
export type Scalar = string | number | boolean | null;

/** An array in a column that has a `separator`. */
export type CellValue = Scalar | Scalar[];

export type Inflated =
  | Scalar
  | bigint
  | Temporal.PlainDate
  | Temporal.PlainTime
  | Temporal.PlainDateTime
  | Temporal.ZonedDateTime
  | Temporal.PlainMonthDay
  | Temporal.PlainYearMonth
  | Temporal.Duration;

export interface Cell {
  /** The text in the file. */
  readonly rawValue: string;
  /** Normalised: dates and times are ISO 8601. A value that has an error stays a string. */
  readonly value: CellValue;
  /** As `value`, with Temporal objects for dates, times and durations, and a bigint for a big integer. */
  readonly inflatedValue: Inflated | Inflated[];
  readonly rowNumber: number;
  /** From 1. */
  readonly colNumber: number;
  /** The name of its column's built-in datatype, such as `integer`. */
  readonly datatype: string;
}

export interface Row {
  /** The texts in the file, however many the row has. */
  readonly rawValues: string[];
  /** One for each column. */
  readonly values: CellValue[];
  /** One for each column. */
  readonly cells: Cell[];
  /** From 1. The header and skipped rows do not count. */
  readonly rowNumber: number;
  /** Equal for rows whose primary keys are equal; undefined when the schema has none. */
  readonly keyString: string | undefined;
  readonly errors: string[];
  /** The value in the column with this name or title; undefined when there is no such column. */
  get(name: string): CellValue | undefined;
  /** Like `get`, for the whole cell. */
  cell(name: string): Cell | undefined;
}

export interface TableColumn {
  readonly name: string;
  readonly titles: string[];
  /** The name of a built-in datatype, such as `integer`. */
  readonly datatype: string;
  readonly required: boolean;
}

/** A path, a stream of bytes or text, or the text itself. */
export type TableInput = string | AsyncIterable<Uint8Array | string> | { text: string };

type Records = Iterable<readonly string[]> | AsyncIterable<readonly string[]>;

export interface TableOptions<Input extends TableInput = TableInput> {
  /** CSVW metadata, or a bare `{ columns }`: an object, JSON text or a path. Without it every column is a string. */
  schema?: object | string;
  input: Input;
  /** Default: what the schema's dialect says, or else true. */
  hasHeader?: boolean;
  /** Replaces the CSV parser. It is given `input`, and gives every row, the header included. */
  reader?(input: Input): Records | Promise<Records>;
  /** Rows above the header. Default: what the schema's dialect says, or else 0. */
  skipRows?: number;
  skipRowsAfterHeader?: number;
}
