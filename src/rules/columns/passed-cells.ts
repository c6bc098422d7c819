import type { TypedBatch } from "../rule.js";
import { NULL } from "../rows/vector.js";

const SLOTS = 4096;
const LONGEST = 31;

/**
 * Tests each different cell of a column once. It remembers the bytes of short cells that passed, which settles most
 * rows of an enum or of any other column with few values, whatever its type and format.
 */
export class PassedCells {
  /** For each slot, the length of a cell and then its bytes. A newer cell takes an older one's slot. */
  private readonly slots = new Uint8Array(SLOTS * (LONGEST + 1));

  testBatch({ cells, vector, test }: TypedBatch, index: number): void {
    const { slots } = this;
    const { bytes, count } = cells;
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
      let hash = length;
      for (let nth = 0; nth < length; nth++) hash = Math.imul(hash ^ bytes[start + nth]!, 0x9e3779b1);
      const slot = (hash >>> 20) * (LONGEST + 1);
      let same = slots[slot] === length ? 0 : -1;
      while (same >= 0 && same < length && slots[slot + 1 + same] === bytes[start + same]) same++;
      if (same === length || !test(at)) continue;
      slots[slot] = length;
      for (let nth = 0; nth < length; nth++) slots[slot + 1 + nth] = bytes[start + nth]!;
    }
  }
}
