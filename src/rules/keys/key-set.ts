import type { Column } from "../../contract/document.js";
import { ByteLog, type Entry } from "./byte-log.js";
import { KeyOrder, type Rise } from "./key-order.js";
import { eachUnpacked, type Runs } from "./key-runs.js";
import { hashKey, keyLength } from "./key-words.js";
import { HEAD_WORDS, LINE, nextHead, packedAlone, ROW, wordsOf } from "./packed.js";

/** A table grows when 80% of its slots are taken. A slot is two numbers. */
const MOST_FULL = 0.4;

/** How many keys are looked for at once. */
const AT_ONCE = 64;
const [HASHES, LENGTHS] = [new Int32Array(AT_ONCE), new Int32Array(AT_ONCE)];

/** The keys of a part: as runs, or else as packed entries. It is plain data. */
export type PartKeys = Runs | { entries: Uint8Array; rise: Rise | undefined };

/** Takes the entry of a key that was in the set already, by the index of its first word. */
type RepeatReader = (words: Int32Array, head: number, earlier: Entry) => void;

interface Place {
  file: number;
  line: number;
  row: number;
}

/**
 * The keys seen so far, and where each was first seen. A `Set` ends at 16.7 million entries, so this is a hash table in
 * a typed array. A hash only finds candidates, and the key's own text decides, except where `hashKey` is sure to be
 * unique. Keys that arrive in order cannot repeat, so the table is made only when one does not, or a key is looked up.
 */
export class KeySet {
  /** Pairs of a hash and its entry's address plus one; zero marks a free pair. */
  private slots: Int32Array | undefined;
  private readonly order = new KeyOrder();
  /** The keys that came as runs. They move to the log when the table is made. */
  private readonly runs = new ByteLog();
  private count = 0;
  /** It is kept only so that the compiler keeps the reads of `prepare`. */
  protected fetched = 0;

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
    const words = packedAlone(key);
    if (this.addIfRising(words, 0, words[0]!, file, line, row)) return undefined;
    return this.addToTable(words, 0, words[0]!, hashKey(words, HEAD_WORDS, words[0]!), file, line, row);
  }

  /** Adds the keys of a part that lies at `place`. */
  addPart(keys: PartKeys, place: Place, onRepeat: RepeatReader): void {
    const words = wordsOf(keys.entries);
    if (words.length === 0) return;
    if ("rise" in keys) {
      const { entries, rise } = keys;
      if (this.slots || !rise || !this.order.continuesThrough(words, rise)) return this.addEach(words, place, onRepeat);
      this.log.appendPart(entries, place);
      this.count += rise.count;
    } else if (!this.slots && this.order.continuesAcross(keys.first, keys.last)) {
      this.runs.appendPart(keys.entries, place);
      this.count += keys.count;
    } else eachUnpacked(words, (packed) => this.addEach(wordsOf(packed), place, onRepeat));
  }

  has(key: string): boolean {
    const words = packedAlone(key);
    return this.table()[this.find(words, 0, words[0]!, hashKey(words, HEAD_WORDS, words[0]!)) + 1] !== 0;
  }

  /** Gives `onMissing` the first word of each packed entry whose key is not in the set. */
  eachMissing(words: Int32Array, onMissing: (head: number) => void): void {
    const slots = this.table();
    for (let head = 0; head < words.length;)
      for (let nth = 0, count = this.prepare(words, head); nth < count; nth++, head = nextHead(words, head))
        if (slots[this.find(words, head, LENGTHS[nth]!, HASHES[nth]!) + 1] === 0) onMissing(head);
  }

  close(): void {
    this.log.close();
    this.runs.close();
    this.slots = new Int32Array(2);
  }

  private addEach(words: Int32Array, place: Place, onRepeat: RepeatReader): void {
    const { file, line, row } = place;
    let head = 0;
    for (; head < words.length; head = nextHead(words, head)) {
      const length = keyLength(words, head + HEAD_WORDS, words[head]!);
      if (!this.addIfRising(words, head, length, file, line + words[head + LINE]!, row + words[head + ROW]!)) break;
    }
    while (head < words.length) {
      for (let nth = 0, count = this.prepare(words, head); nth < count; nth++, head = nextHead(words, head)) {
        const earlier = this.addToTable(
          words,
          head,
          LENGTHS[nth]!,
          HASHES[nth]!,
          file,
          line + words[head + LINE]!,
          row + words[head + ROW]!,
        );
        if (earlier) onRepeat(words, head, earlier);
      }
    }
  }

  /**
   * Fills HASHES and LENGTHS for the next few entries, and says how many. It also reads their slots, since the processor
   * fetches many from memory in the time of one, if nothing depends on them.
   */
  private prepare(words: Int32Array, first: number): number {
    let count = 0;
    for (let head = first; head < words.length && count < AT_ONCE; head = nextHead(words, head), count++) {
      const length = (LENGTHS[count] = keyLength(words, head + HEAD_WORDS, words[head]!));
      HASHES[count] = hashKey(words, head + HEAD_WORDS, length);
    }
    const slots = this.slots!;
    let fetched = 0;
    for (let nth = 0, mask = slots.length - 1; nth < count; nth++) fetched ^= slots[(HASHES[nth]! << 1) & mask]!;
    this.fetched = fetched;
    return count;
  }

  /** False, with nothing added, once a key has been out of order. From then on there is a table. */
  private addIfRising(
    words: Int32Array,
    head: number,
    length: number,
    file: number,
    line: number,
    row: number,
  ): boolean {
    if (this.slots || !this.order.continuesWith(words, head + HEAD_WORDS, length)) {
      this.table();
      return false;
    }
    this.log.appendWords(words, head + HEAD_WORDS, length, file, line, row);
    this.count++;
    return true;
  }

  private addToTable(
    words: Int32Array,
    head: number,
    length: number,
    hash: number,
    file: number,
    line: number,
    row: number,
  ): Entry | undefined {
    const slots = this.slots!;
    const at = this.find(words, head, length, hash);
    if (slots[at + 1] !== 0) return this.log.read((slots[at + 1]! >>> 0) - 1);
    slots[at] = hash;
    slots[at + 1] = this.log.appendWords(words, head + HEAD_WORDS, length, file, line, row) + 1;
    if (++this.count > slots.length * MOST_FULL) this.grow();
    return undefined;
  }

  /** The slot that has the key, or else the free one where it belongs. */
  private find(words: Int32Array, head: number, length: number, hash: number): number {
    const slots = this.slots!;
    const mask = slots.length - 1;
    for (let at = (hash << 1) & mask; ; at = (at + 2) & mask) {
      const address = slots[at + 1]!;
      if (address === 0) return at;
      if (slots[at] === hash && (hash < 0 || this.log.holds((address >>> 0) - 1, words, head + HEAD_WORDS, length)))
        return at;
    }
  }

  private table(): Int32Array {
    return this.slots ?? this.tableOfLog();
  }

  private tableOfLog(): Int32Array {
    let length = 256;
    while (this.count > length * MOST_FULL) length *= 2;
    const slots = (this.slots = new Int32Array(length));
    this.runs.eachChunk((words) => eachUnpacked(words, (packed) => this.log.appendPart(packed)));
    this.runs.close();
    this.log.eachChunk((words, first) => {
      for (let head = 0; head < words.length;)
        for (let nth = 0, count = this.prepare(words, head); nth < count; nth++, head = nextHead(words, head))
          putNew(slots, HASHES[nth]!, first + head + 1);
    });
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
