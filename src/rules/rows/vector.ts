// Reads one column of a batch straight from its bytes, once for all the rules that need it. For a cell that it leaves
// unsettled, a rule asks `cellReader`, which is the definition.
import { isUndecided, type Column } from "../../contract/document.js";
import { hasPlainFormat } from "../../contract/fit.js";
import type { NullPolicy } from "../../stats/nulls.js";
import type { CellBatch, CellPlaces } from "../../stats/visitor.js";
import { formatsOf, suits } from "../../values/format.js";
import { daysIn } from "../../values/moment.js";
import { isNumeric, isTemporal } from "../../values/types.js";
import { momentReaders, twoDigits } from "./moments.js";
import { NULL, AS_WRITTEN, UNSETTLED, type OrderReader } from "./order.js";
import { numberReaders } from "./styled-numbers.js";

const MINUS = 45;
const COLON = 58;
const LETTER_T = 84;
const LETTER_Z = 90;

/** Whether a vector gives the column's cells order numbers. */
export function hasOrderNumbers(column: Column): boolean {
  return (isNumeric(column.type) || isTemporal(column.type)) && !isUndecided(column);
}

export class ColumnVector {
  /** What is known of each cell, as order.ts lists. */
  readonly kinds: Uint8Array;
  /** Where the value of a cell that is `AS_WRITTEN` ends. */
  readonly valueEnds: Int32Array;
  /** The order numbers. */
  readonly numbers: Float64Array;
  /** By first byte, a bit for the length of each null token, up to 31. */
  private readonly tokenLengths: Int32Array | undefined;
  private readonly emptyKind: number;
  private readonly isPlain: boolean;
  /** For the cells that are not written as their value is. */
  private readonly readers: OrderReader[];

  constructor(
    readonly column: Column,
    nulls: NullPolicy,
    readonly places: CellPlaces,
    capacity: number,
  ) {
    this.kinds = new Uint8Array(capacity);
    this.valueEnds = new Int32Array(capacity);
    this.numbers = new Float64Array(capacity);
    this.emptyKind = nulls.empty ? NULL : UNSETTLED;
    for (const token of nulls.tokens.filter(Boolean).map((text) => Buffer.from(text)))
      (this.tokenLengths ??= new Int32Array(256))[token[0]!]! |= 1 << Math.min(31, token.length);
    const formats = hasOrderNumbers(column)
      ? formatsOf(column.type, column.formats).filter((format) => suits(format, column.type))
      : [];
    this.isPlain = hasPlainFormat(column);
    this.readers = isNumeric(column.type) ? numberReaders(formats) : momentReaders(formats);
  }

  load(batch: CellBatch): void {
    const { kinds, numbers, valueEnds, tokenLengths, emptyKind, isPlain } = this;
    const { bytes, count } = batch;
    const { starts, ends } = this.places;
    const { type } = this.column;
    const isText = type === "string";
    if (isText) valueEnds.set(ends.subarray(0, count));
    else if (isPlain && isNumeric(type)) batch.readNumbers(this.places, type === "number", numbers, valueEnds);
    else if (isPlain && (type === "date" || type === "datetime")) this.readMoments(bytes, count, type === "datetime");
    else numbers.fill(NaN, 0, count);
    for (let at = 0; at < count; at++) {
      const start = starts[at]!;
      const length = ends[at]! - start;
      if (length === 0) kinds[at] = emptyKind;
      else if (start < 0 || (tokenLengths && (tokenLengths[bytes[start]!]! >>> Math.min(31, length)) & 1))
        kinds[at] = UNSETTLED;
      else
        kinds[at] =
          isText || !Number.isNaN(numbers[at]) ? AS_WRITTEN : this.readOtherwise(bytes, start, start + length, at);
    }
  }

  private readOtherwise(bytes: Uint8Array, start: number, end: number, at: number): number {
    const { readers, numbers } = this;
    let kind = UNSETTLED;
    for (let nth = 0; nth < readers.length && kind === UNSETTLED; nth++)
      kind = readers[nth]!(bytes, start, end, numbers, at);
    return kind;
  }

  /** `2024-01-31`, and `2024-01-31T12:30:00` with a `Z` or none. Any other cell gets NaN. */
  private readMoments(bytes: Uint8Array, count: number, allowsTime: boolean): void {
    const { valueEnds, numbers } = this;
    const { starts, ends } = this.places;
    for (let at = 0; at < count; at++) {
      const start = starts[at]!;
      const length = ends[at]! - start;
      numbers[at] = NaN;
      if (start < 0) continue;
      const hasTime = allowsTime && (length === 19 || (length === 20 && bytes[start + 19] === LETTER_Z));
      if ((length !== 10 && !hasTime) || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) continue;
      const century = twoDigits(bytes, start);
      const year = twoDigits(bytes, start + 2);
      const month = twoDigits(bytes, start + 5);
      const day = twoDigits(bytes, start + 8);
      if (century > 99 || year > 99 || month < 1 || month > 12 || day < 1 || day > daysIn(month, century * 100 + year))
        continue;
      let time = 0;
      if (hasTime) {
        const hour = twoDigits(bytes, start + 11);
        const minute = twoDigits(bytes, start + 14);
        const second = twoDigits(bytes, start + 17);
        const hasMarks = bytes[start + 10] === LETTER_T && bytes[start + 13] === COLON && bytes[start + 16] === COLON;
        if (!hasMarks || hour > 23 || minute > 59 || second > 59) continue;
        time = hour * 10_000 + minute * 100 + second;
      }
      numbers[at] = (century * 1e6 + year * 10_000 + month * 100 + day) * 1e6 + time;
      // Midnight's value is its date.
      valueEnds[at] = start + (time === 0 ? 10 : 19);
    }
  }
}
