// Reads the cells of one column in two versions, so that equal values give equal texts however they are written.
import { isUndecided, nullsOf, type Column, type Contract } from "../../contract/document.js";
import { cellReader, fitTest } from "../../contract/fit.js";
import type { ClassTally } from "../../stats/counts.js";
import { nullTest, type NullPolicy } from "../../stats/nulls.js";
import { conventionsOf, formatsOf, type Convention } from "../../values/format.js";
import { widest } from "../../values/types.js";
import { textOf, type FilledCell } from "../../values/cell.js";

/** How the cells of one column of one file become values. It is plain data: equal ones read a cell alike. */
export interface CellReading {
  nulls: NullPolicy;
  /** Tried in order. A cell that fits none is compared as text. */
  types: (Pick<Column, "type" | "formats" | "overrides"> & { convention?: Convention })[];
}

/** A text that does not fit its column stays apart from any value, which never starts with this. */
const UNFIT = "'";

function rivalsOf({ type, formats }: Column): Convention[] {
  return conventionsOf(formatsOf(type, formats));
}

/** Of a column's rival readings, the one that fits most of a file. Among equals, the other version may have decided. */
function conventionOf(column: Column, other: Column, classes: readonly ClassTally[]): Convention | undefined {
  if (!isUndecided(column)) return undefined;
  const rivals = rivalsOf(column);
  const fitting = rivals.map((convention) => {
    const fits = fitTest(column, convention);
    return classes.reduce((sum, { cellClass, count }) => sum + (fits(cellClass) ? count : 0), 0);
  });
  const best = rivals.filter((_, at) => fitting[at] === Math.max(...fitting));
  return best.find((convention) => !isUndecided(other) && rivalsOf(other).includes(convention)) ?? best[0];
}

/**
 * The types to try on a cell of one version. The other version's type comes next, so that a column which one stray
 * word widened to `string` is still compared as numbers. `classes` are those of the column in this file, if known.
 */
export function typesFor(
  pair: readonly [before: Column, after: Column],
  side: 0 | 1,
  classes: readonly ClassTally[] = [],
): CellReading["types"] {
  const [own, other] = [pair[side], pair[1 - side]!];
  // A text can fit two unrelated types, as 20240322 does. Both versions must then read it in the same one.
  const order = widest(own.type, other.type) === "string" ? [pair[1], pair[0]] : [own, other];
  const types = order
    .filter(({ type }) => type !== "string")
    .map((column) => {
      const { type, formats, overrides } = column;
      return { type, formats, overrides, convention: conventionOf(column, column === own ? other : own, classes) };
    });
  return JSON.stringify(types[0]) === JSON.stringify(types[1]) ? types.slice(0, 1) : types;
}

/** What is null in each version of a column. Declaring a null token changes no row, so the earlier has the later's too. */
export function nullsFor(before: Contract, after: Contract, pair: readonly [Column, Column]): [NullPolicy, NullPolicy] {
  const [was, now] = [nullsOf(before, pair[0]), nullsOf(after, pair[1])];
  return [{ empty: was.empty || now.empty, tokens: [...new Set([...now.tokens, ...was.tokens])] }, now];
}

/** Gives a cell's value, or null. A cell that the row lacks is null too. */
export function valueReaderOf({ nulls, types }: CellReading): (cell: FilledCell | null) => string | null {
  const isNull = nullTest(nulls);
  const readers = types.map((column) => cellReader(column, column.convention));
  return (cell) => {
    if (cell === null || isNull(cell)) return null;
    for (const read of readers) {
      const value = read(cell);
      if (value !== undefined) return value;
    }
    const text = textOf(cell);
    // Converting a file's line endings, as Git does on checkout, also converts those inside its cells.
    const lines = text.includes("\r") ? text.replaceAll("\r\n", "\n") : text;
    return readers.length > 0 ? UNFIT + lines : lines;
  };
}
