import { isUndecided, type Column } from "./document.js";
import { impliedType } from "./declared-values.js";
import { listed, plural, quoted, digits } from "../findings/words.js";
import { follows } from "./infer/conventions.js";
import type { ClassTally } from "../stats/counts.js";
import { conventionsOf, formatsOf, type Convention } from "../values/format.js";
import type { CellClass } from "../values/cell-class.js";
import { holds, isNumeric, type ColumnType } from "../values/types.js";

/** Whether cells of a shape are of a column's type, in one of its formats. */
export function fitTest(column: Column, convention?: Convention): (cellClass: CellClass) => boolean {
  if (column.type === "string") return () => true;
  const formats = formatsOf(column.type, column.formats);
  // Leading zeros mark a code, unless the config says that the column holds numbers.
  const padded = impliedType(column.overrides ?? {}) !== undefined;
  return (cellClass) =>
    cellClass.readings.some(
      (reading) =>
        formats.includes(reading.format) &&
        holds(column.type, reading.type) &&
        (!convention || follows(reading, convention)) &&
        (padded || cellClass.mark !== "zeros" || reading.format.kind !== "number"),
    );
}

/** A file must follow one of a column's rival readings throughout: the one that its first telling cell does. */
export function conventionIn(column: Column, classes: readonly ClassTally[]): Convention | undefined {
  if (!isUndecided(column)) return undefined;
  let open = conventionsOf(formatsOf(column.type, column.formats));
  for (const { cellClass } of classes.toSorted((a, b) => (a.locations[0]?.row ?? 0) - (b.locations[0]?.row ?? 0))) {
    const left = open.filter((convention) => fitTest(column, convention)(cellClass));
    if (left.length > 0) open = left;
  }
  return open[0];
}

/** The cells of one file that do not fit a column. */
export function mismatchedClasses(column: Column, classes: readonly ClassTally[]): ClassTally[] {
  const fits = fitTest(column, conventionIn(column, classes));
  return classes.filter(({ cellClass }) => !fits(cellClass));
}

const NOUNS: Record<ColumnType, string> = {
  boolean: "a boolean",
  integer: "an integer",
  number: "a number",
  string: "a string",
  date: "a date",
  datetime: "a datetime",
  time: "a time",
};

/** `3 of 1,204 values are not integers`, with the formats when the column has its own. */
export function mismatchSentence(column: Column, count: number, total: number): string {
  const spelling = column.formats
    ? ` written ${column.formats.join(isUndecided(column) ? " throughout, or " : " or ")}`
    : "";
  const verb = count === 1 ? `is not ${NOUNS[column.type]}` : `are not ${column.type}s`;
  return `${digits(count)} of ${plural(total, "value")} ${verb}${spelling}`;
}

/** The config line that would make odd cells fit, where their shapes suggest one. `place` is the dataset's entry. */
export function mismatchHint(
  column: Column,
  odd: readonly ClassTally[],
  tokens: readonly string[],
  place: string,
): string | undefined {
  const words = [...new Set(odd.flatMap(({ cellClass }) => cellClass.token ?? []))].sort();
  if (words.length > 0) {
    const line = `nullTokens: [${[...tokens, ...words].map(quoted).join(", ")}]`;
    return `If ${listed(words.map(quoted))} ${words.length === 1 ? "means" : "mean"} missing, add ${line} to ${place}.`;
  }
  if (odd.some(({ cellClass }) => cellClass.mark === "total"))
    return `If the last row holds totals, add skipFooterRows: 1 to ${place}.`;
  if (odd.some(({ cellClass }) => cellClass.mark === "padded"))
    return `If the spaces around values mean nothing, add trim: true to ${place}.`;
  if (isNumeric(column.type) && !column.overrides?.type && odd.some(({ cellClass }) => cellClass.mark === "zeros")) {
    const target =
      column.name === null ? `columnIndex: ${column.index}` : `column: ${quoted(column.header ?? column.name)}`;
    return `Leading zeros mark a code. If they are only padding, add the override { ${target}, set: { type: "${column.type}" } } to ${place}.`;
  }
  return undefined;
}
