// Guards judge a version by its own values, and not by the type that the contract has widened to.
import type { Column } from "../../contract/document.js";
import type { ClassTally, ColumnCounts } from "../../stats/counts.js";
import { formatsOf, type Format } from "../../values/format.js";

/** Whether the cells are well-known words for "missing", or empty or only spaces. */
export function isBlank({ cellClass, locations }: ClassTally): boolean {
  if (cellClass.mark === "token" || cellClass.mark === "blank") return true;
  return cellClass.mark === "padded" && locations.every(({ value }) => value?.trim() === "");
}

export function total(tallies: readonly { count: number }[]): number {
  return tallies.reduce((sum, { count }) => sum + count, 0);
}

/**
 * Reads one version's cells of a column to their values, as texts that are equal for equal values. It tries first the
 * format that fits the most cells. A cell that fits none is its own value.
 */
export function valueReader({ classes }: ColumnCounts, column: Column): (text: string) => string {
  const fitting = new Map<Format, number>();
  for (const { cellClass, count } of classes)
    for (const { format } of cellClass.readings) fitting.set(format, (fitting.get(format) ?? 0) + count);
  const recorded = formatsOf(column.type, column.formats);
  const rank = (format: Format): number => fitting.get(format)! + (recorded.includes(format) ? 0.5 : 0);
  const formats = [...fitting.keys()].filter(({ kind }) => kind !== "boolean").sort((a, b) => rank(b) - rank(a));
  return (text) => {
    for (const format of formats) {
      const value = format.value(text);
      if (value !== undefined) return value;
    }
    return text;
  };
}
