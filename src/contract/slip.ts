// A short or long row is broken when its cells have slipped into columns that they do not fit.
import type { ColumnCounts, TableStats } from "../stats/counts.js";
import type { Layout } from "../stats/headers.js";
import { nullTest } from "../stats/nulls.js";
import { classifier, classify, type CellClass } from "../values/cell-class.js";
import { formatsOf } from "../values/format.js";
import { locate, nullsOf, type Column, type Contract } from "./document.js";
import { fitTest } from "./fit.js";

type Cells = readonly string[];

/** For each column of a file, whether a cell can belong to it. Undefined where any cell can. */
export type CellTests = (((text: string) => boolean) | undefined)[];

/** A cell passes if it fits any of `versions(column)`. Nulls always pass, since they show nothing of a slip. */
export function cellTests(
  contract: Contract,
  file: Layout,
  versions: (column: Column) => Column[] = (column): Column[] => [column],
): CellTests {
  const tests: CellTests = Array.from({ length: file.width }, () => undefined);
  for (const [index, place] of locate(contract, file).entries()) {
    const columns = versions(contract.columns[index]!);
    if (place < 0 || columns.length === 0 || columns.some(({ type }) => type === "string")) continue;
    const classOf = classifier(columns.flatMap(({ type, formats }) => formatsOf(type, formats)));
    const isNull = nullTest(nullsOf(contract, contract.columns[index]));
    const fits = columns.map((column) => fitTest(column));
    tests[place] = (text): boolean => isNull(text) || fits.some((test) => test(classOf(text)));
  }
  return tests;
}

function isText({ readings, mark }: CellClass): boolean {
  return readings.length === 0 && (mark === undefined || mark === "blank");
}

function textAndTyped({ classes }: ColumnCounts): { text: number; typed: number } {
  const total = (has: (cellClass: CellClass) => boolean): number =>
    classes.reduce((sum, { cellClass, count }) => sum + (has(cellClass) ? count : 0), 0);
  return { text: total(isText), typed: total(({ readings }) => readings.length > 0) };
}

/** Fewer values than this do not show that a column never has text. */
const ENOUGH_VALUES = 10;

/**
 * `tests`, made to refuse text in the string columns that have none in `wholeRows`, such as a column of numbers that
 * once had an `N/A`. A column that the config declares a string may hold anything.
 */
export function refusingNewText(tests: CellTests, contract: Contract, wholeRows: TableStats): CellTests {
  const stricter = [...tests];
  for (const [index, place] of locate(contract, wholeRows).entries()) {
    const { type, overrides } = contract.columns[index]!;
    if (place < 0 || type !== "string" || overrides?.type) continue;
    const { text, typed } = textAndTyped(wholeRows.columns[place]!);
    const isNull = nullTest(nullsOf(contract, contract.columns[index]));
    if (text === 0 && typed >= ENOUGH_VALUES)
      stricter[place] = (cell): boolean => isNull(cell) || !isText(classify(cell));
  }
  return stricter;
}

export function isBroken(cells: Cells, tests: CellTests): boolean {
  return cells.length !== tests.length && cells.some((text, at) => tests[at]?.(text) === false);
}

/**
 * The column at which a broken row most likely gains or loses its cells: the cells before it fit when counted from
 * the left, and the others when counted from the right. The first cell that does not fit can be much further on, as
 * when a number slips along a run of number columns. `columns` are the file's counts.
 */
export function slipStart(cells: Cells, tests: CellTests, columns: readonly ColumnCounts[]): number {
  const isMostlyText = columns.map((column) => {
    const { text, typed } = textAndTyped(column);
    return text >= typed;
  });
  const surplus = cells.length - tests.length;
  const doubt = (text: string, at: number): number => {
    if (tests[at]) return tests[at](text) ? 0 : 2;
    return text === "" || isText(classify(text)) === isMostlyText[at] ? 0 : 1;
  };
  const firstMisfit = cells.findIndex((text, at) => tests[at]?.(text) === false);
  let [best, least, total] = [0, 0, 0];
  for (let at = 0; at < firstMisfit; at++) {
    // Starting one column later moves one cell from the right-hand count to the left-hand one.
    const fromRight = surplus > 0 ? doubt(cells[at + surplus]!, at) : doubt(cells[at]!, at - surplus);
    total += doubt(cells[at]!, at) - fromRight;
    if (total <= least) [best, least] = [at + 1, total];
  }
  return best;
}
