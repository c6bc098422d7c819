import type { Column } from "../../contract/document.js";
import { encoded, encodeText } from "../../values/utf8.js";
import { ByteLog, type Entry } from "./byte-log.js";
import { KeyOrder, type Rise } from "./key-order.js";

/** A table grows when it has this many keys for each of its numbers, which is 80% of its pairs. */
const MOST_FULL = 0.4;

function mixed(fnv: number): number {
  let hash = Math.imul(fnv ^ (fnv >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mixed(hash) >>> 0;
}

/** A short whole number has a negative hash that no other key has, so finding it needs no look at the log. */
function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  if (end > start && end - start <= 9 && bytes[start] !== 48) {
    let number = 0;
    let at = start;
    for (; at < end && (bytes[at]! - 48) >>> 0 <= 9; at++) number = number * 10 + bytes[at]! - 48;
    // Both steps are one to one on 31 bits.
    const spread = Math.imul(number, 0x9e3779b1) & 0x7fffffff;
    if (at === end) return spread ^ (spread >>> 15) ^ -0x80000000;
  }
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return mixed(hash) & 0x7fffffff;
}

/**
 * The keys seen so far, and where each was first seen. A `Set` ends at 16.7 million entries, so this is a hash
 * table in a typed array. The hash only finds candidates: the key's own text decides. Keys that arrive in order cannot
 * repeat, so the table is made only when one does not, or a key is looked up.
 */
export class KeySet {
  /** Pairs of a hash and its entry's address plus one; zero marks a free pair. */
  private slots: Int32Array | undefined;
  private readonly order = new KeyOrder();
  private count = 0;

  /** `columns` are those that the keys come from. */
  constructor(
    readonly columns: readonly Column[] = [],
    private readonly log: ByteLog = new ByteLog(),
  ) {}

  get size(): number {
    return this.count;
  }

  /** Adds a key, or returns its first occurrence when it is there already. */
  add(key: string, file: number, line: number, row: number): Entry | undefined {
    const length = encodeText(key);
    return this.addBytes(encoded(), 0, length, file, line, row);
  }

  /** Like `add`, for a key in UTF-8. */
  addBytes(bytes: Uint8Array, start: number, end: number, file: number, line: number, row: number): Entry | undefined {
    if (!this.slots && this.order.continuesWith(bytes, start, end)) {
      this.log.appendBytes(bytes, start, end, file, line, row);
      this.count++;
      return undefined;
    }
    const hash = hashBytes(bytes, start, end);
    const at = this.find(hash, bytes, start, end);
    const slots = this.slots!;
    if (slots[at + 1] !== 0) return this.log.read((slots[at + 1]! >>> 0) - 1);
    slots[at] = hash;
    slots[at + 1] = this.log.appendBytes(bytes, start, end, file, line, row) + 1;
    if (++this.count > slots.length * MOST_FULL) this.grow();
    return undefined;
  }

  /** Adds all the keys of a part at once, if they continue the order. Otherwise it adds none, and returns false. */
  addRising(packed: Uint8Array, rise: Rise, place: { file: number; line: number; row: number }): boolean {
    if (this.slots || !this.order.continuesThrough(rise)) return false;
    this.log.appendPart(packed, place);
    this.count += rise.count;
    return true;
  }

  has(key: string): boolean {
    const length = encodeText(key);
    return this.hasBytes(encoded(), 0, length);
  }

  hasBytes(bytes: Uint8Array, start: number, end: number): boolean {
    const at = this.find(hashBytes(bytes, start, end), bytes, start, end);
    return this.slots![at + 1] !== 0;
  }

  close(): void {
    this.log.close();
    this.slots = new Int32Array(2);
  }

  /** The slot that has the key, or else the free one where it belongs. */
  private find(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const slots = (this.slots ??= this.tableOfLog());
    const mask = slots.length - 1;
    for (let at = (hash << 1) & mask; ; at = (at + 2) & mask) {
      const address = slots[at + 1]!;
      if (address === 0 || (slots[at] === hash && (hash < 0 || this.log.holds((address >>> 0) - 1, bytes, start, end))))
        return at;
    }
  }

  private tableOfLog(): Int32Array {
    let length = 256;
    while (this.count > length * MOST_FULL) length *= 2;
    const slots = new Int32Array(length);
    this.log.forEach(
      (first) =>
        (bytes, start, end, _words, head): void =>
          putNew(slots, hashBytes(bytes, start, end), first + head + 1),
    );
    return slots;
  }

  private grow(): void {
    const old = this.slots!;
    const slots = (this.slots = new Int32Array(old.length * 2));
    for (let from = 0; from < old.length; from += 2) if (old[from + 1] !== 0) putNew(slots, old[from]!, old[from + 1]!);
  }
}

/** Puts a key that is known to be new into a table. */
function putNew(slots: Int32Array, hash: number, address: number): void {
  const mask = slots.length - 1;
  let at = (hash << 1) & mask;
  while (slots[at + 1] !== 0) at = (at + 2) & mask;
  slots[at] = hash;
  slots[at + 1] = address;
}

/** One text for the values of a key. Lengths keep `("a,b", "c")` apart from `("a", "b,c")`. */
export function keyText(values: readonly string[]): string {
  return values.length === 1 ? values[0]! : values.map((value) => `${value.length}:${value}`).join("");
}

/** The `count` values that `keyText` joined. */
export function keyParts(text: string, count: number): string[] {
  if (count === 1) return [text];
  let end = 0;
  return Array.from({ length: count }, () => {
    const start = text.indexOf(":", end) + 1;
    end = start + Number(text.slice(end, start - 1));
    return text.slice(start, end);
  });
}
