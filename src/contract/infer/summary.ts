import { compareText } from "../../findings/words.js";
import { formatsTerm } from "../../values/format.js";
import { COLUMN_TYPES, widest, type ColumnType } from "../../values/types.js";
import { settle, type SettleContext } from "./choose-formats.js";
import type { ColumnSurvey } from "../../stats/counts.js";

/** What a column's cells show. Inference is a pure function of this. */
export interface ColumnEvidence {
  rows_observed: number;
  null_count: number;
  /** How many cells are of each type. */
  type_evidence: Partial<Record<ColumnType, number>>;
  /** The spellings in use, when any is not the plain one. */
  formats?: string[];
  /** How many of the nulls are cells that a short row lacks. */
  missing_count?: number;
  /** How many values have leading zeros, in a column that would otherwise be numbers. */
  leading_zeros?: number;
  /** Well-known words for "missing", in a column that would otherwise have a narrower type. */
  possible_null_tokens?: string[];
  /** 16 when a whole number has that many digits or more, and 19 when one has that many. */
  integer_digits?: 16 | 19;
  /** Whether one cell of a file, and no more, reads like "Total". */
  possible_total_row?: boolean;
}

export function typesSeen(evidence: ColumnEvidence["type_evidence"]): ColumnType[] {
  return COLUMN_TYPES.filter((type) => (evidence[type] ?? 0) > 0);
}

export function evidenceOf({ nulls, missing, shapes }: ColumnSurvey, context: SettleContext): ColumnEvidence {
  const { types, formats } = settle(shapes, context);
  const counts = Object.fromEntries(COLUMN_TYPES.map((type) => [type, 0])) as Record<ColumnType, number>;
  for (const { shape, count } of shapes) counts[types.get(shape)!] += count;
  const evidence: ColumnEvidence = {
    rows_observed: shapes.reduce((sum, { count }) => sum + count, nulls.count + missing.count),
    null_count: nulls.count + missing.count,
    type_evidence: counts,
  };
  if (missing.count > 0) evidence.missing_count = missing.count;

  const values = shapes.filter(({ shape }) => shape.mark !== "token");
  const type = values
    .map(({ shape }) => types.get(shape)!)
    .reduce<ColumnType | undefined>((a, b) => widest(a ?? b, b), undefined);
  const patterns = type && formatsTerm(type, formats);
  if (patterns) evidence.formats = patterns;

  const zeros = values.reduce((sum, { shape, count }) => sum + (shape.mark === "zeros" ? count : 0), 0);
  const allDigits = values.every(({ shape }) => shape.readings.some(({ format }) => format.kind === "number"));
  if (zeros > 0 && allDigits) evidence.leading_zeros = zeros;

  const tokens = [...new Set(shapes.flatMap(({ shape }) => shape.token ?? []))].sort(compareText);
  if (tokens.length > 0 && (type !== "string" || evidence.leading_zeros)) evidence.possible_null_tokens = tokens;
  const marks = new Set(shapes.map(({ shape }) => shape.mark));
  if (marks.has("huge") || marks.has("large")) evidence.integer_digits = marks.has("huge") ? 19 : 16;
  const totals = shapes.filter(({ shape }) => shape.mark === "total");
  if (totals.length > 0 && totals.every(({ count }) => count === 1)) evidence.possible_total_row = true;
  return evidence;
}
