import { isValue, kindOf } from "./cell-kind.js";
import { share } from "./measures.js";
import type { SampleRecord } from "./sample.js";
import { judgeWording } from "./text-header.js";

/** Whether numbers go up, or down, in equal steps, as numbered columns do. */
export function isSeries(cells: string[]): boolean {
  const steps = cells.slice(1).map((cell, at) => Number(cell) - Number(cells[at]));
  return steps.length > 0 && steps.every((step) => step !== 0 && step === steps[0]);
}

/** How surely a record such as `team,0,1,2` is labels and then numbered columns; undefined when it is not. */
export function numberedColumns(first: string[], body: SampleRecord[]): "sure" | "likely" | undefined {
  const labels = first.findLastIndex((cell) => kindOf(cell) !== "number") + 1;
  const numbers = first.slice(labels);
  const rows = body.map(({ cells }) => cells.slice(labels, first.length)).filter((row) => row.length > 0);
  if (labels === 0 || numbers.length < 2 || rows.length < 2) return undefined;
  const rises = numbers.every((cell, at) => at === 0 || Number(cell) > Number(numbers[at - 1]));
  if (!rises || first.slice(0, labels).some((cell) => isValue(kindOf(cell)))) return undefined;
  const isWhole = (cell: string): boolean => /^\s*-?\d+\s*$/.test(cell);
  const counts = Number(numbers[0]) <= 1 && numbers.every((cell, at) => Number(cell) === Number(numbers[0]) + at);
  const aboveFractions = numbers.every(isWhole) && share(rows.flat(), isWhole) < 0.25;
  if (aboveFractions && numbers.length > 2 && isSeries(numbers)) return "sure";
  if (share(rows, isSeries) > 0.25 && numbers.length > 2) return undefined;
  const labelRecords = [first, ...body.map(({ cells }) => cells)].map((cells) => cells.slice(0, labels));
  const isNamed = first[0] === "" || judgeWording(labelRecords) === "header";
  if (isNamed && (aboveFractions || counts || (numbers.length > 2 && isSeries(numbers)))) return "likely";
  if (aboveFractions && numbers.length > 2 && !rows.flat().some(isWhole)) return "likely";
  return (counts && aboveFractions) || (numbers.length > 4 && isSeries(numbers)) ? "likely" : undefined;
}
