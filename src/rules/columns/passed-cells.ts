import type { TypedBatch } from "../rule.js";
import { NULL } from "../rows/order.js";

const SLOT_BITS = 12;
/** A slot has a cell's length, and then its bytes, four to a word. */
const SLOT_WORDS = 8;
const LONGEST = 4 * (SLOT_WORDS - 1);
/** At `LONGEST` plus the number of bytes that a cell has left: the mask of those that are in its next word. */
const MASKS = Int32Array.from({ length: 2 * LONGEST + 1 }, (_, at) =>
  at >= LONGEST + 4 ? -1 : (1 << (8 * Math.max(0, at - LONGEST))) - 1,
);

/** Four bytes of a cell, with zeros for those past its end. */
function wordAt(view: DataView, start: number, length: number, offset: number): number {
  return view.getInt32(start + offset, true) & MASKS[LONGEST + length - offset]!;
}

function mix(hash: number, word: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
}

/**
 * Tests each different cell of a column once. It remembers the bytes of short cells that passed, which settles most
 * rows of an enum or of any other column with few values, whatever its type and format.
 */
export class PassedCells {
  /** A newer cell takes an older one's slot. */
  private readonly slots = new Int32Array(SLOT_WORDS << SLOT_BITS);

  testBatch({ cells, vector, test }: TypedBatch, index: number): void {
    const { slots } = this;
    const { view, count } = cells;
    const { kinds, places } = vector(index);
    const { starts, ends } = places;
    for (let at = 0; at < count; at++) {
      if (kinds[at] === NULL) continue;
      const start = starts[at]!;
      const length = ends[at]! - start;
      if (start < 0 || length === 0 || length > LONGEST) {
        test(at);
        continue;
      }
      // Most cells end within three words, which spares a loop whose length the processor cannot foresee.
      const first = wordAt(view, start, length, 0);
      const second = wordAt(view, start, length, 4);
      const third = wordAt(view, start, length, 8);
      let hash = mix(mix(mix(length << 24, first), second), third);
      for (let offset = 12; offset < length; offset += 4) hash = mix(hash, wordAt(view, start, length, offset));
      const slot = (hash >>> (32 - SLOT_BITS)) * SLOT_WORDS;
      let differs =
        (slots[slot]! ^ length) | (slots[slot + 1]! ^ first) | (slots[slot + 2]! ^ second) | (slots[slot + 3]! ^ third);
      for (let offset = 12; offset < length; offset += 4)
        differs |= slots[slot + 1 + (offset >> 2)]! ^ wordAt(view, start, length, offset);
      if (differs === 0 || !test(at)) continue;
      slots[slot] = length;
      for (let offset = 0; offset < LONGEST; offset += 4)
        slots[slot + 1 + (offset >> 2)] = wordAt(view, start, length, offset);
    }
  }
}
