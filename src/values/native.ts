import type { ColumnType } from "./types.js";

/** A column's type in its own format, such as `int32`, `decimal(10,2)` or `list<integer>`. */
export interface Native {
  name: string;
  /** The column type that holds its values. Absent for a type that has none, such as Parquet's `null`. */
  type?: ColumnType;
}
