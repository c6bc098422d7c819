import { encoded, encodeText } from "../../values/utf8.js";

/** Hashes the cells of a row to 64 bits, as UTF-8. The two halves are fields, so that hashing allocates nothing. */
export class RowHash {
  high = 0;
  low = 0;

  /** 53 of the bits, as a number. */
  get value(): number {
    return (this.high >>> 0) * 2 ** 21 + (this.low >>> 11);
  }

  /** Call this, then one of the `add` methods for each cell, and then `finish`. */
  start(): void {
    this.high = 0x811c9dc5 | 0;
    this.low = 0x2545f491;
  }

  addBytes(bytes: Uint8Array, start: number, end: number): void {
    let { high, low } = this;
    // The last round takes a number that no byte has, which keeps ("ab", "c") apart from ("a", "bc").
    for (let at = start; at <= end; at++) {
      const unit = at < end ? bytes[at]! : 0x100;
      high = Math.imul(high ^ unit, 0x9e3779b1);
      high ^= high >>> 15;
      low = Math.imul(low + unit, 0x85ebca6b);
      low ^= low >>> 13;
    }
    this.high = high;
    this.low = low;
  }

  addText(text: string): void {
    const length = encodeText(text);
    this.addBytes(encoded(), 0, length);
  }

  finish(): void {
    this.high = Math.imul(this.high ^ (this.high >>> 16), 0xc2b2ae35);
    this.low = Math.imul(this.low ^ (this.low >>> 16), 0x27d4eb2f);
  }
}

/** The hashes of the rows seen so far. It takes 12 bytes a slot, however wide the rows are. */
export class SeenRows {
  /** The two halves of a hash, and then its first line. A line of zero marks a free slot. */
  private slots = new Int32Array(3 * 256);
  private size = 0;

  /** Adds a row, or returns the line of the first one that has its hash. */
  add(high: number, low: number, line: number): number | undefined {
    const at = this.find(high, low);
    if (this.slots[at + 2] !== 0) return this.slots[at + 2];
    this.put(at, high, low, line);
    if (++this.size > this.slots.length / 4) this.grow();
    return undefined;
  }

  private find(high: number, low: number): number {
    const { slots } = this;
    const mask = slots.length / 3 - 1;
    for (let slot = (high ^ (low >>> 11)) & mask; ; slot = (slot + 1) & mask) {
      const at = slot * 3;
      if (slots[at + 2] === 0 || (slots[at] === high && slots[at + 1] === low)) return at;
    }
  }

  private put(at: number, high: number, low: number, line: number): void {
    this.slots[at] = high;
    this.slots[at + 1] = low;
    this.slots[at + 2] = line;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 3)
      if (old[at + 2] !== 0) this.put(this.find(old[at]!, old[at + 1]!), old[at]!, old[at + 1]!, old[at + 2]!);
  }
}
