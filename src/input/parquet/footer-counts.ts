// What the footer tells of one column in one row group, so that its pages need not be read.
import { classifyTyped, TEXT, type CellClass } from "../../values/cell-class.js";
import type { Chunk, RowGroup } from "./row-groups.js";
import type { Column } from "./schema.js";

/**
 * The writers that count as null every entry of a nested leaf that has no value. Another may leave out those whose
 * struct or list is null.
 */
const COUNTS_NESTED_NULLS =
  /^(?:parquet-mr version 1\.\d\d|parquet-cpp-arrow|DuckDB version v(?:1\.[5-9]|1\.\d\d|[2-9]))/;
/** No integer with this many digits has a cell class of its own. */
const USUAL_DIGITS = 15;

function entriesBelow({ levelCounts = [], entries }: Chunk, level: number): number | undefined {
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  return levelCounts.length > level && sum(levelCounts) === entries ? sum(levelCounts.slice(0, level)) : undefined;
}

/** Undefined when the footer does not say, or cannot be believed. */
export function nullsInFooter({ shape, leaves }: Column, group: RowGroup, writer: string): number | undefined {
  if (shape.definedAt === 0) return 0;
  for (const leaf of leaves) {
    const chunk = group.chunks[leaf.index]!;
    const isTrusted = !leaf.isNested || COUNTS_NESTED_NULLS.test(writer);
    // Inside a list, the count also has null items and empty lists.
    const counted = isTrusted && (leaf === shape || chunk.nulls === 0) ? chunk.nulls : undefined;
    const nulls = entriesBelow(chunk, shape.definedAt) ?? counted;
    if (nulls !== undefined && nulls >= 0 && nulls <= group.rows) return nulls;
  }
  return undefined;
}

/**
 * The cell class to count all the values as, which is that of the longest for integers. A contract records only that a
 * long integer occurs. Undefined when the footer does not say.
 */
export function classInFooter({ shape, native }: Column, group: RowGroup): CellClass | undefined {
  const { name, type = "string" } = native;
  if (shape.kind !== "leaf" || type === "string") return TEXT;
  const allowed = name.endsWith("int64") ? Infinity : Number(/^decimal\((\d+),0\)$/.exec(name)?.[1] ?? 0);
  const digits = allowed <= USUAL_DIGITS ? allowed : group.chunks[shape.index]!.mostDigits;
  return digits === undefined ? undefined : classifyTyped({ type, text: "1".repeat(digits) });
}

/** Whether the footer shows a value of a text column that is no well-known word for "missing". */
export function showsOrdinaryText({ shape }: Column, group: RowGroup): boolean {
  return shape.kind !== "leaf" || !shape.isText || group.chunks[shape.index]!.hasOrdinaryText;
}
