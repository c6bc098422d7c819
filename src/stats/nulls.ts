import type { RawCell } from "../values/cell.js";

export interface NullOptions {
  /** Whether an empty cell is null. Default: true. */
  nullEmpty?: boolean;
  /** Other texts that mean null, compared exactly. */
  nullTokens?: string[];
}

export interface NullPolicy {
  empty: boolean;
  tokens: readonly string[];
}

/** What is null in each column of one file. It is plain data. */
export interface FileNulls extends NullPolicy {
  /** By index in the file, the lists that replace `tokens`. */
  own?: readonly (readonly string[] | undefined)[];
}

export function nullsAt({ empty, tokens, own }: FileNulls, index: number): NullPolicy {
  return { empty, tokens: own?.[index] ?? tokens };
}

export function nullPolicy({ nullEmpty = true, nullTokens = [] }: NullOptions): NullPolicy {
  return { empty: nullEmpty, tokens: [...new Set(nullTokens)].sort() };
}

export type NullTest = (cell: RawCell) => boolean;

/** A format that has a null of its own keeps it apart from the empty string, so `empty` is for delimited text alone. */
export function nullTest({ empty, tokens }: NullPolicy): NullTest {
  if (tokens.length === 0) return (cell) => (typeof cell === "string" ? empty && cell === "" : !cell);
  const words = new Set(tokens);
  return (cell) =>
    typeof cell === "string" ? (empty && cell === "") || words.has(cell) : !cell || words.has(cell.text);
}

/** A `nullTest` for each of a file's columns. */
export function nullTests(nulls: FileNulls, width: number): NullTest[] {
  const usual = nullTest(nulls);
  return Array.from({ length: width }, (_, index) => (nulls.own?.[index] ? nullTest(nullsAt(nulls, index)) : usual));
}
