// The keys of rows as packed entries. An entry is the key's text. If the cells may be written otherwise, as `1.50` is,
// they follow it after a byte that UTF-8 never has.
import { EXACT, NULL, AS_WRITTEN } from "../rows/order.js";
import type { ColumnVector } from "../rows/vector.js";
import type { TypedBatch, TypedRow } from "../rule.js";
import { keyParts, keyText } from "./key-set.js";
import { keyLength, THEN_CELLS } from "./key-words.js";
import { HEAD_WORDS, type PackedEntries } from "./packed.js";
import { isTemporal } from "../../values/types.js";
import { momentValue } from "../rows/moments.js";
import { readText } from "../../values/utf8.js";

const COLON = 58;

/** A row's key as one text. Undefined when one of its columns has no value. */
export function keyOf({ values }: TypedRow, columns: readonly number[]): string | undefined {
  if (columns.length === 1) return values[columns[0]!];
  const parts = columns.map((at) => values[at]);
  return parts.includes(undefined) ? undefined : keyText(parts as string[]);
}

export function cellsText({ texts }: TypedRow, columns: readonly number[]): string {
  return columns.length === 1 ? texts[columns[0]!]! : keyText(columns.map((at) => texts[at]!));
}

export function packKey(entries: PackedEntries, key: string, row: TypedRow, columns: readonly number[]): void {
  const cells = cellsText(row, columns);
  entries.putText(key);
  if (cells !== key) {
    entries.putByte(THEN_CELLS);
    entries.putText(cells);
  }
  entries.finish(row.file, row.line, row.row);
}

/** Whether the bytes of a cell give its value, with as many bytes as characters, which `keyText` counts. */
function isSettled({ kinds, places, column }: ColumnVector, bytes: Uint8Array, at: number): boolean {
  if (kinds[at] !== AS_WRITTEN) return kinds[at] === EXACT && isTemporal(column.type);
  if (column.type === "string")
    for (let offset = places.starts[at]!, end = places.ends[at]!; offset < end; offset++)
      if (bytes[offset]! > 127) return false;
  return true;
}

/** Puts the key of a row whose cells are all settled, and then its cells unless they are the same. */
function putSettled(entries: PackedEntries, view: DataView, vectors: readonly ColumnVector[], at: number): void {
  let isAsWritten = true;
  for (const { kinds, places, valueEnds, numbers, column } of vectors) {
    const moment = kinds[at] === AS_WRITTEN ? undefined : momentValue(numbers[at]!, column.type !== "time");
    if (vectors.length > 1) putLength(entries, moment?.length ?? valueEnds[at]! - places.starts[at]!);
    if (moment) entries.putText(moment);
    else entries.put(view, places.starts[at]!, valueEnds[at]!);
    isAsWritten &&= !moment && valueEnds[at] === places.ends[at];
  }
  if (isAsWritten) return;
  entries.putByte(THEN_CELLS);
  for (const { places } of vectors) {
    if (vectors.length > 1) putLength(entries, places.ends[at]! - places.starts[at]!);
    entries.put(view, places.starts[at]!, places.ends[at]!);
  }
}

function putLength(entries: PackedEntries, length: number): void {
  entries.putInteger(length);
  entries.putByte(COLON);
}

/** Like `packKey` for each row of a batch, `from` on. A row that its bytes do not settle goes to the check's own `test`. */
export function packKeys(
  entries: PackedEntries,
  { cells, vector, test }: TypedBatch,
  columns: readonly number[],
  from: number = 0,
): void {
  const { bytes, view, count, firstRow } = cells;
  const vectors = columns.map((index) => vector(index));
  const { kinds, places, valueEnds } = vectors[0]!;
  const { starts, ends } = places;
  for (let at = from; at < count; at++) {
    if (kinds[at] === NULL) continue;
    if (vectors.length === 1 && kinds[at] === AS_WRITTEN && valueEnds[at] === ends[at])
      entries.put(view, starts[at]!, ends[at]!);
    else if (vectors.every((each) => isSettled(each, bytes, at))) {
      putSettled(entries, view, vectors, at);
    } else {
      test(at);
      continue;
    }
    entries.finish(0, cells.lineOf(at), firstRow + at);
  }
}

export function unpackKey(words: Int32Array, head: number): { key: string; cells: string } {
  const [from, end] = [head + HEAD_WORDS, words[head]!];
  const [bytes, middle] = [Buffer.from(words.buffer, words.byteOffset + 4 * from, end), keyLength(words, from, end)];
  const key = readText(bytes, 0, middle);
  return { key, cells: middle === end ? key : readText(bytes, middle + 1, end) };
}

/** A key's cells as a finding shows them. */
export function shownCells(cells: string, columns: readonly number[]): string {
  return keyParts(cells, columns.length).join(", ");
}
