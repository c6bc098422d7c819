/*
 * Remembers what a function gave for a cell, by the cell's signature: its bytes, with each run of digits reduced
 * to its length and to the class of its value. The classes are cut wherever a calendar, a clock, a zone or a
 * leading zero makes a difference, so cells with one signature have one cell class. A million timestamps then take
 * a few hundred calls of the parsers, which stay the only authority on what a value is.
 */

export const LONGEST_SIGNED: number = 80;
const COLON = 58;
const SLOTS = 1 << 16;
const STORE = 1 << 20;

function classes(...firsts: number[]): Uint8Array {
  return Uint8Array.from({ length: 100 }, (_, value) => firsts.filter((first) => value >= first).length);
}

const ANYWHERE: Uint8Array = classes(1, 2, 13, 14, 15, 24, 29, 32, 48, 60);
const AFTER_COLON: Uint8Array = classes(1, 13, 24, 60);

export class SignatureTable {
  private readonly symbols = new Uint16Array(LONGEST_SIGNED + 1);
  /** Where each slot's entry is in `store`: its result, its length, then its symbols. Zero marks a free slot. */
  private readonly slots = new Int32Array(SLOTS);
  private readonly store = new Uint16Array(STORE);
  private used = 1;
  private entries = 0;
  private length = 0;
  private slot = 0;

  /** The result kept for the signature of `bytes[start, end)` under `salt`, or -1. */
  find(bytes: Uint8Array, start: number, end: number, salt: number): number {
    const { symbols, slots, store } = this;
    symbols[0] = salt;
    // Whether a month has a 29th, 30th or 31st depends on which month it is, and in which year.
    if (this.sign(bytes, start, end, false)) this.sign(bytes, start, end, true);
    const { length } = this;
    let hash = length;
    for (let at = 0; at < length; at++) hash = Math.imul(hash ^ symbols[at]!, 0x01000193);
    for (let slot = (hash ^ (hash >>> 15)) & (SLOTS - 1); ; slot = (slot + 1) & (SLOTS - 1)) {
      const entry = slots[slot]!;
      if (entry === 0) {
        this.slot = slot;
        return -1;
      }
      if (store[entry + 1] !== length) continue;
      let at = 0;
      while (at < length && store[entry + 2 + at] === symbols[at]) at++;
      if (at === length) return store[entry]!;
    }
  }

  /** Keeps a result for the signature that `find` has just missed. */
  keep(result: number): void {
    const { length, store, used } = this;
    if (++this.entries > SLOTS / 2 || used + length + 2 > STORE || result > 0xffff) {
      this.slots.fill(0);
      [this.used, this.entries] = [1, 0];
      return;
    }
    store[used] = result;
    store[used + 1] = length;
    store.set(this.symbols.subarray(0, length), used + 2);
    this.slots[this.slot] = used;
    this.used += length + 2;
  }

  /** Writes the symbols, and says whether a number from 29 to 31 could be a day. */
  private sign(bytes: Uint8Array, start: number, end: number, exact: boolean): boolean {
    const { symbols } = this;
    let length = 1;
    let monthEnd = false;
    // A leading zero matters only in the first run of digits, however much stands in front of it.
    let zero = 128;
    for (let at = start; at < end;) {
      const first = bytes[at]!;
      if ((first - 48) >>> 0 > 9) {
        symbols[length++] = first;
        at++;
        continue;
      }
      const from = at;
      let value = 0;
      let nonZero = 0;
      for (let digit: number; at < end && (digit = (bytes[at]! - 48) >>> 0) <= 9; at++) {
        value = (value * 10 + digit) | 0;
        nonZero |= digit;
      }
      const digits = at - from;
      let kind = 0;
      // A fraction of zeros makes a whole float.
      if (digits > 2 && nonZero === 0) kind = 8;
      else if (digits > 4) kind = 0;
      else if (digits > 2) {
        // A year, or a zone of hours and minutes.
        const leap = exact && value % 4 === 0 && (value % 100 !== 0 || value % 400 === 0);
        kind = (value % 100 > 59 ? 1 : 0) | (value > 1400 ? 2 : 0) | (leap ? 4 : 0);
      } else if (from > start && bytes[from - 1] === COLON) kind = AFTER_COLON[value]!;
      else {
        monthEnd ||= value >= 29 && value <= 31;
        kind = exact ? 16 + value : ANYWHERE[value]!;
      }
      symbols[length++] = (digits << 8) | (first === 48 ? zero : 0) | kind;
      zero = 0;
    }
    this.length = length;
    return monthEnd;
  }
}
