import type { ClassTally } from "../stats/counts.js";
import { classifier, type CellClass, type Reading } from "../values/cell-class.js";
import { textOf, type FilledCell } from "../values/cell.js";
import { quickDecimal } from "../values/decimal.js";
import { conventionsOf, formatsOf, suits, type Convention, type Format } from "../values/format.js";
import { distantMoment, isCanonicalDate } from "../values/moment.js";
import { INFINITY, NOT_A_NUMBER } from "../values/named-formats.js";
import { holds, isNumeric, isTemporal, PLAIN } from "../values/types.js";
import { impliedType } from "./declared-values.js";
import { isUndecided, type Column } from "./document.js";
import { readsAsReference } from "../input/reference.js";

export function follows(reading: Reading, convention: Convention): boolean {
  return (reading.format.convention ?? convention) === convention;
}

type TypedColumn = Pick<Column, "type" | "formats" | "overrides">;

/**
 * The one definition of "this cell fits": the format in which cells of a class are of the column's type, if there is
 * one. It is not for strings, which every cell fits.
 */
export function formatFinder(
  column: TypedColumn,
  convention?: Convention,
): (cellClass: CellClass) => Format | undefined {
  const formats = formatsOf(column.type, column.formats);
  // Leading zeros mark a code, unless the config says that the column holds numbers.
  const zerosArePadding = impliedType(column.overrides ?? {}) !== undefined;
  const accepts = (reading: Reading, { mark }: CellClass): boolean =>
    holds(column.type, reading.type) &&
    (!convention || follows(reading, convention)) &&
    (zerosArePadding || mark !== "zeros" || reading.format.kind !== "number");
  const keepsItsType = ({ typed, type }: Reading): boolean =>
    !!typed && holds(column.type, type) && (type !== "boolean" || column.type === "boolean");
  return (cellClass) =>
    cellClass.readings.find(keepsItsType)?.format ??
    formats.find((format) => cellClass.readings.some((each) => each.format === format && accepts(each, cellClass)));
}

/** Whether a column's values are written only in the plain format of its type. */
export function hasPlainFormat({ formats = [] }: TypedColumn): boolean {
  return formats.every((format) => format === PLAIN);
}

/** Whether the cells of a class fit a column. */
export function fitTest(column: TypedColumn, convention?: Convention): (cellClass: CellClass) => boolean {
  const formatFor = formatFinder(column, convention);
  return (cellClass) => column.type === "string" || formatFor(cellClass) !== undefined;
}

type ValueReader = (cell: FilledCell) => string | undefined;

/**
 * The class of a text has each of a column's dates and times that the text fits, and no mark rules one out. So these
 * can be tried directly, which spares the guesses at other formats that take ten times as long.
 */
function momentReader(column: TypedColumn, convention: Convention | undefined, byClass: ValueReader): ValueReader {
  const formats = formatsOf(column.type, column.formats).filter(
    (format) => suits(format, column.type) && (!convention || (format.convention ?? convention) === convention),
  );
  return (cell) => {
    if (typeof cell !== "string") return byClass(cell);
    let value: string | undefined;
    for (let at = 0; at < formats.length && value === undefined; at++) value = formats[at]!.value(cell);
    return value;
  };
}

/** Reads a column's cells to their values, as texts that are equal for equal values. One that does not fit has none. */
export function cellReader(column: TypedColumn, convention?: Convention): (cell: FilledCell) => string | undefined {
  if (column.type === "string") return textOf;
  const [classify, formatFor] = [classifier(formatsOf(column.type, column.formats)), formatFinder(column, convention)];
  const found = new Map<CellClass, Format | undefined>();
  const byClass = (cell: FilledCell): string | undefined => {
    const cellClass = classify(cell);
    if (!found.has(cellClass)) found.set(cellClass, formatFor(cellClass));
    const format = found.get(cellClass);
    if (typeof cell === "string" || !format) return format?.value(textOf(cell));
    // A typed cell may hold what no plain format writes, such as infinity or a year of five digits.
    const { text } = cell;
    return format.value(text) ?? INFINITY.value(text) ?? NOT_A_NUMBER.value(text) ?? distantMoment(text) ?? text;
  };
  const read = isTemporal(column.type) && !readsAsReference() ? momentReader(column, convention, byClass) : byClass;
  // With one plain format there is nothing to choose, and most cells are written just as their value is.
  if (!hasPlainFormat(column) || convention) return read;
  const ownText = (cell: FilledCell): string =>
    typeof cell === "string" ? cell : holds(column.type, cell.type) ? cell.text : "";
  if (column.type === "date") return (cell) => (isCanonicalDate(ownText(cell)) ? textOf(cell) : read(cell));
  if (!isNumeric(column.type)) return read;
  const allowsFraction = column.type === "number";
  return (cell) => quickDecimal(ownText(cell), allowsFraction) ?? read(cell);
}

/** Those of a column's rival readings that fit the most of a file's cells. None if the column has no rivals. */
export function bestConventions(column: Column, classes: readonly ClassTally[]): Convention[] {
  if (!isUndecided(column)) return [];
  const rivals = conventionsOf(formatsOf(column.type, column.formats));
  const fitting = rivals.map((convention) => {
    const fits = fitTest(column, convention);
    return classes.reduce((sum, { cellClass, count }) => sum + (fits(cellClass) ? count : 0), 0);
  });
  return rivals.filter((_, at) => fitting[at] === Math.max(...fitting));
}

/** A file must follow one of a column's rival readings throughout: the one that fits the most of its cells. */
export function conventionIn(column: Column, classes: readonly ClassTally[]): Convention | undefined {
  return bestConventions(column, classes)[0];
}

/** The cells of one file that do not fit a column. */
export function mismatchedClasses(column: Column, classes: readonly ClassTally[]): ClassTally[] {
  const fits = fitTest(column, conventionIn(column, classes));
  return classes.filter(({ cellClass }) => !fits(cellClass));
}
