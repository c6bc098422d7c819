// Works on keys in UTF-8 four bytes at a time, which is several times as fast as one. A key is `length` bytes that start
// at the word `from`. Its first byte is the lowest of that word, and the bytes past its end may be anything.

/** UTF-8 never has this byte, so it can end the key of an entry that also has its cells. */
export const THEN_CELLS = 0xff;
const LONGEST_NUMBER = 9;

/** A word of a key that has `left` bytes from there on, with zeros for those past its end. */
function trimmed(word: number, left: number): number {
  return left >= 4 ? word : word & ((1 << (left << 3)) - 1);
}

/** The index of the lowest byte that is not zero. */
function lowestByte(word: number): number {
  return (31 - Math.clz32(word & -word)) >> 3;
}

/** How many of an entry's `length` bytes are its key. */
export function keyLength(words: Int32Array, from: number, length: number): number {
  for (let at = 0; at < length; at += 4) {
    const word = words[from + (at >> 2)]!;
    // Only in a byte of all ones does adding one to the low seven bits meet a high bit.
    const marks = ((word & 0x7f7f7f7f) + 0x01010101) & word & 0x80808080;
    if (marks !== 0) return Math.min(length, at + lowestByte(marks));
  }
  return length;
}

/** Compares the first `length` bytes of two keys: negative, zero or positive. */
export function compareKeys(
  one: Int32Array,
  oneFrom: number,
  other: Int32Array,
  otherFrom: number,
  length: number,
): number {
  for (let at = 0; at < length; at += 4) {
    const a = one[oneFrom + (at >> 2)]!;
    const b = other[otherFrom + (at >> 2)]!;
    const differences = trimmed(a ^ b, length - at);
    if (differences === 0) continue;
    const shift = lowestByte(differences) << 3;
    return ((a >>> shift) & 0xff) - ((b >>> shift) & 0xff);
  }
  return 0;
}

/** The whole number that a short key spells, or -1. */
function shortNumber(words: Int32Array, from: number, length: number): number {
  if (length === 0 || length > LONGEST_NUMBER || (words[from]! & 0xff) === 48) return -1;
  let number = 0;
  for (let at = 0; at < length; at++) {
    const digit = ((words[from + (at >> 2)]! >>> ((at & 3) << 3)) & 0xff) - 48;
    if (digit >>> 0 > 9) return -1;
    number = (number * 10 + digit) | 0;
  }
  return number;
}

/** A short whole number has a negative hash that no other key has, so two such keys are equal if their hashes are. */
export function hashKey(words: Int32Array, from: number, length: number): number {
  const number = shortNumber(words, from, length);
  if (number >= 0) {
    // Both steps are one to one on 31 bits.
    const spread = Math.imul(number, 0x9e3779b1) & 0x7fffffff;
    return spread ^ (spread >>> 15) ^ -0x80000000;
  }
  let hash = Math.imul(length, 0x9e3779b1);
  for (let at = 0; at < length; at += 4) {
    hash = Math.imul(hash ^ trimmed(words[from + (at >> 2)]!, length - at), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash & 0x7fffffff;
}
