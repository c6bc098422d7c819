import type { Column } from "../../contract/document.js";
import { ByteLog, type Entry } from "./byte-log.js";

export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/**
 * The keys seen so far, and where each was first seen. A `Set` ends at 16.7 million entries, so this is a hash
 * table in a typed array. The hash only finds candidates: the key's own text decides.
 */
export class KeySet {
  /** Pairs of a hash and its entry's address plus one; zero marks a free pair. */
  private slots = new Uint32Array(256);
  private size = 0;

  /** `columns` are those that the keys come from. */
  constructor(
    readonly columns: readonly Column[] = [],
    private readonly log: ByteLog = new ByteLog(),
  ) {}

  /** Adds a key, or returns its first occurrence when it is there already. */
  add(key: string, file: number, line: number, row: number): Entry | undefined {
    const hash = hashText(key);
    const found = this.find(key, hash);
    if (typeof found !== "number") return found;
    this.slots[found] = hash;
    this.slots[found + 1] = this.log.append(key, file, line, row) + 1;
    if (++this.size > this.slots.length * 0.4) this.grow();
    return undefined;
  }

  has(key: string): boolean {
    return typeof this.find(key, hashText(key)) !== "number";
  }

  close(): void {
    this.log.close();
    this.slots = new Uint32Array(2);
  }

  /** The key's entry, or else the free slot where it belongs. */
  private find(key: string, hash: number): Entry | number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let at = (hash << 1) & mask; ; at = (at + 2) & mask) {
      if (slots[at + 1] === 0) return at;
      if (slots[at] !== hash) continue;
      const entry = this.log.read(slots[at + 1]! - 1);
      if (entry.text === key) return entry;
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Uint32Array(old.length * 2));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from]! << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from]!;
      slots[at + 1] = old[from + 1]!;
    }
  }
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
