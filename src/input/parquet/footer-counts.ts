// What the footer tells of one column in one row group, so that its pages need not be read.
import { classifyTyped, TEXT, type CellClass } from "../../values/cell-class.js";
import type { Chunk, RowGroup } from "./footer.js";
import type { Column, Leaf } from "./schema.js";

/**
 * The writers that count as null every entry of a nested leaf that has no value. Others have left out those whose
 * struct or list is null.
 */
const COUNTS_NESTED_NULLS =
  /^(?:parquet-mr version 1\.\d\d|parquet-cpp-arrow|DuckDB version v(?:1\.[5-9]|1\.\d\d|[2-9]))/;
/** No integer with this many digits has a cell class of its own. */
const USUAL_DIGITS = 15;

function nullsInHistogram({ size_statistics: sizes, num_values: entries }: Chunk, level: number): number | undefined {
  const counts = sizes?.definition_level_histogram?.map(Number) ?? [];
  const sum = (some: number[]): number => some.reduce((total, count) => total + count, 0);
  return counts.length > level && sum(counts) === Number(entries) ? sum(counts.slice(0, level)) : undefined;
}

/** Undefined when the footer does not say, or cannot be believed. */
export function nullsInFooter({ shape, leaves }: Column, group: RowGroup, writer: string): number | undefined {
  if (shape.definedAt === 0) return 0;
  for (const leaf of leaves) {
    const chunk = group.chunks[leaf.index]!;
    const count = Number(chunk.statistics?.null_count);
    const isTrusted = chunk.path_in_schema.length === 1 || COUNTS_NESTED_NULLS.test(writer);
    // Inside a list, the count also has null items and empty lists.
    const nulls = isTrusted && (leaf === shape || count === 0) && count >= 0 ? count : undefined;
    const found = nullsInHistogram(chunk, shape.definedAt) ?? nulls;
    if (found !== undefined && found >= 0 && found <= group.rows) return found;
  }
  return undefined;
}

/** The least and greatest values, where they are exactly known. */
function integerBounds({ native }: Leaf, { statistics = {} }: Chunk): string[] | undefined {
  // The older pair of fields is in signed order, whatever the type.
  const older = native.name === "int64" ? statistics : {};
  const bounds = [statistics.min_value ?? older.min, statistics.max_value ?? older.max];
  // hyparquet gives the bounds of a decimal as doubles.
  const isExact = bounds.every((bound) => typeof bound === "bigint" || Number.isSafeInteger(bound));
  const [least, greatest] = bounds as (number | bigint)[];
  if (!isExact || least! > greatest!) return undefined;
  return [String(least), String(greatest)];
}

/**
 * The cell class to count all the values as, which is that of the longest for integers. A contract records only that a
 * long integer occurs. Undefined when the footer does not say.
 */
export function classInFooter({ shape, native }: Column, group: RowGroup): CellClass | undefined {
  const { name, type = "string" } = native;
  if (shape.kind !== "leaf" || type === "string") return TEXT;
  const digits = name.endsWith("int64") ? Infinity : Number(/^decimal\((\d+),0\)$/.exec(name)?.[1] ?? 0);
  if (digits <= USUAL_DIGITS) return classifyTyped({ type, text: "" });
  const bounds = integerBounds(shape, group.chunks[shape.index]!)?.map((text) => text.replace("-", ""));
  return bounds && classifyTyped({ type, text: bounds.reduce((a, b) => (b.length > a.length ? b : a)) });
}

/** Whether the footer shows a value of a text column that is no well-known word for "missing". */
export function showsOrdinaryText({ shape }: Column, group: RowGroup): boolean {
  if (shape.kind !== "leaf" || !shape.isText) return true;
  const { statistics = {} } = group.chunks[shape.index]!;
  const bounds = [statistics.min_value ?? statistics.min, statistics.max_value ?? statistics.max];
  return bounds.some((text) => typeof text === "string" && !classifyTyped({ type: "string", text }).token);
}
