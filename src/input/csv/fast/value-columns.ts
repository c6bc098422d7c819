import { COLUMNS_JUDGED } from "../other-rows/body.js";
import { isValue, kindOf, type Kind } from "../sniff/cell-kind.js";
import type { Scanner } from "./scanner.js";

/** Columns may prove to have nulls. Those of numbers are cheap to watch, so more of them are spare. */
const SPARE_NUMBERS = 5;
const LONGEST_NUMBER = 40;
const MINUS = 45;
const POINT = 46;

/** Whether the bytes are like `-12.5`, which `kindOf` is sure to call a number. */
function isPlainNumber(bytes: Uint8Array, start: number, end: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let points = 0;
  for (let at = first; at < end; at++)
    if ((bytes[at]! - 48) >>> 0 > 9 && (bytes[at] !== POINT || at === first || points++ > 0)) return false;
  return end > first && end - first <= LONGEST_NUMBER;
}

/**
 * Columns in which every row has a value of one kind. One of them is enough for `chooseHeader` to be sure, and for no
 * row to be blank, a note, or the header of another table. `countHeaderRows` needs one for every four cells of text.
 */
export class ValueColumns {
  private readonly needed: number;
  private columns: { index: number; kind: Kind }[];

  constructor(firstRow: string[]) {
    const kinds = firstRow.slice(0, COLUMNS_JUDGED).map((cell, index) => ({ index, kind: kindOf(cell) }));
    this.needed = 1 + Math.floor(kinds.filter(({ kind }) => kind === "text").length / 4);
    const numbers = kinds.filter(({ kind }) => kind === "number").slice(0, this.needed + SPARE_NUMBERS);
    const others = kinds.filter(({ kind }) => kind !== "number" && isValue(kind));
    this.columns = [...numbers, ...others.slice(0, Math.max(0, this.needed + 2 - numbers.length))];
  }

  areEnoughWith(scanner: Scanner): boolean {
    const { bytes, starts, ends } = scanner;
    for (const column of this.columns) {
      const { index, kind } = column;
      if (kind === "number" && isPlainNumber(bytes, starts[index]!, ends[index]!)) continue;
      if (kindOf(scanner.text(index)) !== kind) this.columns = this.columns.filter((other) => other !== column);
    }
    return this.columns.length >= this.needed;
  }
}
