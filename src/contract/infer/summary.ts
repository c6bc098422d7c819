import { compareText } from "../../findings/words.js";
import type { ColumnCounts } from "../../stats/counts.js";
import { formatsTerm } from "../../values/format.js";
import { COLUMN_TYPES, widest, type ColumnType } from "../../values/types.js";
import { chooseFormats, type ColumnCells, type FormatContext } from "./choose-formats.js";

/** A column's counts, by type rather than by cell class. Inference is a pure function of this. */
export interface ColumnSummary {
  rows_observed: number;
  null_count: number;
  /** How many cells are of each type. */
  type_evidence: Partial<Record<ColumnType, number>>;
  /** The formats in use, when any is not the plain one. */
  formats?: string[];
  /** How many of the nulls are cells that a short row lacks. */
  missing_count?: number;
  /** How many records lack its key. They are not among `rows_observed`. */
  absent_count?: number;
  /** How many values have leading zeros, in a column that would otherwise be numbers. */
  leading_zeros?: number;
  /** Whether some of that column's values are not whole. */
  padded_decimals?: boolean;
  /** Well-known words for "missing", in a column that would otherwise have a narrower type. */
  possible_null_tokens?: string[];
  /** 16 when a whole number has that many digits or more, and 19 when one has that many. */
  integer_digits?: 16 | 19;
  /** Whether one cell of a file, and no more, reads like "Total". */
  possible_total_row?: boolean;
  /** Whether every decimal is like `1,3`, in a file that suggests a decimal point. They may be lists. */
  possible_lists?: boolean;
}

export function typesSeen(summary: ColumnSummary["type_evidence"]): ColumnType[] {
  return COLUMN_TYPES.filter((type) => (summary[type] ?? 0) > 0);
}

export function summarizeColumn(
  cells: ColumnCounts & Omit<ColumnCells, "classes">,
  context: FormatContext = {},
): ColumnSummary {
  const { nulls, missing, classes } = cells;
  const { types, formats } = chooseFormats(cells, context);
  const counts = Object.fromEntries(COLUMN_TYPES.map((type) => [type, 0])) as Record<ColumnType, number>;
  for (const { cellClass, count } of classes) counts[types.get(cellClass)!] += count;
  const summary: ColumnSummary = {
    rows_observed: classes.reduce((sum, { count }) => sum + count, nulls.count + missing.count),
    null_count: nulls.count + missing.count,
    type_evidence: counts,
  };
  if (missing.count > 0) summary.missing_count = missing.count;
  if (cells.absent?.count) summary.absent_count = cells.absent.count;

  const values = classes.filter(({ cellClass }) => cellClass.mark !== "token");
  const valueTypes = values.map(({ cellClass }) => types.get(cellClass)!);
  const type = valueTypes.length > 0 ? valueTypes.reduce(widest) : undefined;
  const hasNaN = classes.some(({ cellClass }) => cellClass.mark === "token" && types.get(cellClass) === "number");
  const patterns = type && formatsTerm(hasNaN ? widest(type, "number") : type, formats);
  if (patterns) summary.formats = patterns;

  const zeros = values.reduce((sum, { cellClass, count }) => sum + (cellClass.mark === "zeros" ? count : 0), 0);
  const allDigits = values.every(({ cellClass }) => cellClass.readings.some(({ format }) => format.kind === "number"));
  if (zeros > 0 && allDigits) summary.leading_zeros = zeros;
  if (
    summary.leading_zeros &&
    values.some(({ cellClass }) => cellClass.readings.every((each) => each.type !== "integer"))
  )
    summary.padded_decimals = true;

  const tokens = [...new Set(classes.flatMap(({ cellClass }) => cellClass.token ?? []))].sort(compareText);
  if (tokens.length > 0 && (type !== "string" || summary.leading_zeros)) summary.possible_null_tokens = tokens;
  const marks = new Set(classes.map(({ cellClass }) => cellClass.mark));
  if (marks.has("huge") || marks.has("large")) summary.integer_digits = marks.has("huge") ? 19 : 16;
  const totals = classes.filter(({ cellClass }) => cellClass.mark === "total");
  if (totals.length > 0 && totals.every(({ count }) => count === 1)) summary.possible_total_row = true;
  const decimals = values.filter(({ cellClass }) => types.get(cellClass) === "number");
  const onlyPairs = type === "number" && decimals.every(({ cellClass }) => cellClass.mark === "pair");
  if (onlyPairs && cells.likelyDecimalMarks.includes("point")) summary.possible_lists = true;
  return summary;
}
