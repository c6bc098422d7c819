// The keys of rows as packed entries. An entry is the key's text. If the cells are written otherwise, as `1.50` is,
// they follow it after a byte that UTF-8 never has.
import { NULL, READ, type ColumnVector } from "../rows/vector.js";
import type { TypedBatch, TypedRow } from "../rule.js";
import { keyParts, keyText } from "./key-set.js";
import { keyLength, THEN_CELLS } from "./key-words.js";
import { HEAD_WORDS, type PackedEntries } from "./packed.js";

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

/** Whether a cell is its own value, and has as many bytes as characters, which `keyText` counts. */
function isPlainPart({ kinds, places, valueEnds }: ColumnVector, bytes: Uint8Array, at: number): boolean {
  if (kinds[at] !== READ || valueEnds[at] !== places.ends[at]) return false;
  for (let offset = places.starts[at]!; offset < valueEnds[at]!; offset++) if (bytes[offset]! > 127) return false;
  return true;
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
    if (vectors.length === 1 && kinds[at] === READ) {
      entries.put(view, starts[at]!, valueEnds[at]!);
      if (valueEnds[at] !== ends[at]) {
        entries.putByte(THEN_CELLS);
        entries.put(view, starts[at]!, ends[at]!);
      }
    } else if (vectors.length > 1 && vectors.every((each) => isPlainPart(each, bytes, at))) {
      for (const { places: part } of vectors) {
        entries.putInteger(part.ends[at]! - part.starts[at]!);
        entries.putByte(COLON);
        entries.put(view, part.starts[at]!, part.ends[at]!);
      }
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
  const key = bytes.toString("utf8", 0, middle);
  return { key, cells: middle === end ? key : bytes.toString("utf8", middle + 1) };
}

/** A key's cells as a finding shows them. */
export function shownCells(cells: string, columns: readonly number[]): string {
  return keyParts(cells, columns.length).join(", ");
}
