// Reads one column of a batch straight from its bytes, once for all the rules that need it. It settles only cells
// that are written as their value is. For any other, a rule asks `cellReader`, which is the definition.
import type { Column } from "../../contract/document.js";
import { hasPlainFormat } from "../../contract/fit.js";
import type { NullPolicy } from "../../stats/nulls.js";
import type { CellBatch, CellPlaces } from "../../stats/visitor.js";
import { daysIn } from "../../values/moment.js";

/** What a vector knows of a cell. `READ` means that its value is the bytes from its start to its `valueEnds`. */
export const UNSETTLED = 0;
export const NULL = 1;
export const READ = 2;

const MINUS = 45;
const COLON = 58;
const LETTER_T = 84;
const LETTER_Z = 90;
/** Decimals of up to 15 digits that differ are different doubles. */
const MOST_DIGITS = 15;

/** The number in two digits, or else one that no field of a date can have. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at]! - 48;
  const ones = bytes[at + 1]! - 48;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : 1000;
}

/** Whether a vector reads the column's cells to `numbers`. */
export function hasOrderNumbers(column: Column): boolean {
  return ["integer", "number", "date", "datetime"].includes(column.type) && hasPlainFormat(column);
}

/** The number that a vector would give for a value, or NaN if a vector never gives that value. */
export function orderNumber({ type }: Column, value: string): number {
  if (type === "date" || type === "datetime")
    return /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d)?$/.test(value) ? Number(value.replace(/\D/g, "").padEnd(14, "0")) : NaN;
  return /^-?[\d.]+$/.test(value) && value.replace(/\D/g, "").length <= MOST_DIGITS ? Number(value) : NaN;
}

export class ColumnVector {
  readonly kinds: Uint8Array;
  readonly valueEnds: Int32Array;
  /** For numbers, dates and datetimes that were `READ`: doubles that are in exactly the order of the values. */
  readonly numbers: Float64Array;
  /** By first byte, a bit for the length of each null token, up to 31. */
  private readonly tokenLengths = new Int32Array(256);
  private readonly emptyKind: number;

  constructor(
    private readonly column: Column,
    nulls: NullPolicy,
    readonly places: CellPlaces,
    capacity: number,
  ) {
    [this.kinds, this.valueEnds, this.numbers] = [
      new Uint8Array(capacity),
      new Int32Array(capacity),
      new Float64Array(capacity),
    ];
    this.emptyKind = nulls.empty ? NULL : UNSETTLED;
    for (const token of nulls.tokens.filter(Boolean).map((text) => Buffer.from(text)))
      this.tokenLengths[token[0]!]! |= 1 << Math.min(31, token.length);
  }

  load(batch: CellBatch): void {
    const { bytes, count } = batch;
    const { kinds, tokenLengths, emptyKind } = this;
    const { starts, ends } = this.places;
    const { type } = this.column;
    for (let at = 0; at < count; at++) {
      const start = starts[at]!;
      const length = ends[at]! - start;
      if (length === 0) kinds[at] = emptyKind;
      else kinds[at] = start < 0 || (tokenLengths[bytes[start]!]! >>> Math.min(31, length)) & 1 ? UNSETTLED : READ;
    }
    if (type === "string") this.valueEnds.set(ends.subarray(0, count));
    else if (!hasOrderNumbers(this.column)) for (let at = 0; at < count; at++) kinds[at]! &= NULL;
    else if (type === "integer" || type === "number") this.readNumbers(batch, type === "number");
    else this.readMoments(bytes, count, type === "datetime");
  }

  private readNumbers(batch: CellBatch, allowsFraction: boolean): void {
    const { kinds, numbers } = this;
    const { count } = batch;
    batch.readNumbers(this.places, allowsFraction, numbers, this.valueEnds);
    for (let at = 0; at < count; at++) if (Number.isNaN(numbers[at])) kinds[at]! &= NULL;
  }

  /** `2024-01-31`, and `2024-01-31T12:30:00` with a `Z` or none. */
  private readMoments(bytes: Uint8Array, count: number, allowsTime: boolean): void {
    const { kinds, valueEnds, numbers } = this;
    const { starts, ends } = this.places;
    for (let at = 0; at < count; at++) {
      if (kinds[at] !== READ) continue;
      const start = starts[at]!;
      const length = ends[at]! - start;
      kinds[at] = UNSETTLED;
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
      kinds[at] = READ;
      numbers[at] = (century * 1e6 + year * 10_000 + month * 100 + day) * 1e6 + time;
      // Midnight's value is its date.
      valueEnds[at] = start + (time === 0 ? 10 : 19);
    }
  }
}
