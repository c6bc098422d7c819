// Lines up the sampled rows of two versions of a file, so that their columns can be compared value by value.
import { labelOf, layoutOf, locate, nullsOf, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Digest } from "../../rules/guards/digest.js";
import { normalHeader } from "../../stats/headers.js";
import { nullTest } from "../../stats/nulls.js";

/** A number, or the plain text of any other value. Undefined is null. */
export type Value = string | number | undefined;

/** For each column of a contract, its sampled values. None for a column that the file lacks. */
export type Sample = Value[][];

/** A column's index, or a row's, in the earlier version and in the later one. */
export type Pair = [before: number, after: number];

export const FEWEST_VALUES = 3;
const ENOUGH_ROWS = 20;
const MOST_ROWS = 500;
/** Rows are matched by the columns at the front, where those that identify a row usually are. */
const MOST_ANCHORS = 20;
/** A longer run of digits would lose some of them as a number. */
const NUMBER = /^-?(\d{1,15}|\d+\.\d+)(e[-+]?\d+)?$/i;

export function sampleOf(contract: Contract, { stats, sample }: Digest): Sample {
  const [places, headers] = [locate(contract, stats), layoutOf(contract).header];
  return contract.columns.map((column) => {
    const place = places[column.index]!;
    const [found, wanted] = [stats.header?.[place], headers?.[column.index]];
    // A column that was found by position may be another one under a new header.
    if (found === undefined || wanted === undefined || normalHeader(found) !== normalHeader(wanted)) return [];
    const [read, isNull] = [cellReader(column), nullTest(nullsOf(contract, column))];
    return sample.map(({ cells }): Value => {
      const text = cells[place]!;
      if (isNull(text)) return undefined;
      const value = read(text) ?? text;
      return NUMBER.test(value) ? Number(value) : value;
    });
  });
}

function rowCount(sample: Sample): number {
  return sample.reduce((most, values) => Math.max(most, values.length), 0);
}

/** Each row by its values in some columns. Values that several rows have lead to -1. */
function rowsBy(sample: Sample, columns: readonly number[]): Map<string, number> {
  const rows = new Map<string, number>();
  for (let row = rowCount(sample) - 1; row >= 0; row--) {
    const key = JSON.stringify(columns.map((at) => sample[at]![row]));
    rows.set(key, rows.has(key) ? -1 : row);
  }
  return rows;
}

/** The rows that the columns of `anchor` match one to one. None when they are too few to stand for the file. */
function matchBy(before: Sample, after: Sample, anchor: readonly Pair[]): Pair[] {
  const [earlier, later] = [before, after].map((sample, side) =>
    rowsBy(
      sample,
      anchor.map((pair) => pair[side]!),
    ),
  );
  const rows = [...later!]
    .map(([key, row]): Pair => [earlier!.get(key) ?? -1, row])
    .filter((pair) => !pair.includes(-1));
  const half = Math.min(rowCount(before), rowCount(after)) / 2;
  return rows.length >= Math.max(FEWEST_VALUES, Math.min(ENOUGH_ROWS, half)) ? rows : [];
}

/** Sets of columns that may identify a row where no key is declared: each by itself, and the first few together. */
function anchorsAmong(columns: readonly Pair[], { columns: today }: Contract): Pair[][] {
  const labels = columns.filter(([, after]) => today[after]!.type !== "number");
  return [...labels.flatMap((pair, at) => (at === 0 ? [[pair]] : [[pair], labels.slice(0, at + 1)])), [...columns]];
}

/**
 * Rows that are the same row in both versions: by the primary key, or else by the columns under which the most cells
 * agree. `partners` gives, for each column of `to`, the earlier column that it continues.
 */
export function matchedRows(before: Sample, after: Sample, to: Contract, partners: readonly number[]): Pair[] {
  const paired = partners
    .map((old, now): Pair => [old, now])
    .filter(([old, now]) => before[old]?.length && after[now]!.length);
  const key = paired.filter(([, now]) => to.primary_key?.includes(labelOf(to.columns[now]!)));
  let rows = key.length === to.primary_key?.length ? matchBy(before, after, key) : [];
  if (rows.length === 0) {
    const columns = paired.slice(0, MOST_ANCHORS);
    let mostAgreeing = 0;
    for (const anchor of anchorsAmong(columns, to)) {
      const matched = matchBy(before, after, anchor);
      const agreeing = columns.reduce(
        (sum, [old, now]) => sum + matched.filter(([was, is]) => before[old]![was] === after[now]![is]).length,
        0,
      );
      if (agreeing > mostAgreeing) [rows, mostAgreeing] = [matched, agreeing];
    }
  }
  return rows.slice(-MOST_ROWS);
}
