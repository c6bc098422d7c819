// Most text in a workbook is kept in one list, which cells refer to by index. It grows with the rows when texts differ,
// so all but its start goes to a temporary file.
import { TemporaryFile } from "../seekable.js";
import { CellText } from "./cell-text.js";
import { damaged, pastLimit } from "./errors.js";
import { MOST_SHARED_STRING_BYTES } from "./limits.js";
import { finish, parseXml, type Part } from "./xml.js";

/** Sizes are in characters, and each string counts as this many more, which is about what it takes to hold one. */
const STRING_OVERHEAD = 32;
const HELD_SIZE = 4 * 1024 * 1024;
const BLOCK_SIZE = 4096;
const CACHED_SIZE = 2 * 1024 * 1024;
const BLOCKS_PER_WRITE = 32;

export class SharedStrings {
  private count = 0;
  /** The first strings. Those that many cells use are nearly always among them. */
  private readonly held: string[] = [];
  private heldSize = 0;
  /** The last strings, which do not fill a block yet. */
  private block: string[] = [];
  private blockSize = 0;
  /** For each block, the index of its first string, and where it starts in the file. `offsets` ends with its size. */
  private readonly firsts: number[] = [];
  private readonly offsets: number[] = [0];
  private readonly unwritten: Buffer[] = [];
  private readonly file: TemporaryFile;
  private readonly cached = new Map<number, string[]>();
  private cachedSize = 0;
  private readonly parse: AsyncGenerator<void> | undefined;

  /** A workbook with no text may lack the part. */
  constructor(
    private readonly workbook: string,
    part: Part | undefined,
  ) {
    if (part && part.size > MOST_SHARED_STRING_BYTES)
      throw pastLimit(workbook, "its shared strings take more than 1 GiB");
    this.file = new TemporaryFile(workbook);
    const text = new CellText(workbook);
    this.parse =
      part &&
      parseXml(part, {
        open: (name, _, parent) => text.open(name, parent),
        text: (more) => text.add(more),
        close: (name) => (name === "si" ? this.add(text.take()) : text.close()),
      });
  }

  /** Reads only as far as `index`, so that a look at the top of a large sheet is quick. */
  async loadThrough(index: number): Promise<void> {
    while (index >= this.count) {
      const isDone = !this.parse || (await this.parse.next()).done;
      if (isDone) throw damaged(this.workbook, "a cell refers to a shared string that is not there");
    }
  }

  /** Reads the rest, since only the checksum at the end shows that the strings were intact. */
  async verify(): Promise<void> {
    if (this.parse) await finish(this.parse);
  }

  /** The string must have been loaded. */
  at(index: number): string {
    if (index < this.held.length) return this.held[index]!;
    const { firsts } = this;
    const firstOpen = this.count - this.block.length;
    if (index >= firstOpen) return this.block[index - firstOpen]!;
    let [low, high] = [0, firsts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (firsts[middle]! <= index) low = middle;
      else high = middle - 1;
    }
    return (this.cached.get(low) ?? this.load(low))[index - firsts[low]!]!;
  }

  async close(): Promise<void> {
    this.file.close();
    await this.parse?.return(undefined);
  }

  private add(text: string): void {
    this.count++;
    this.block.push(text);
    if ((this.blockSize += text.length + STRING_OVERHEAD) < BLOCK_SIZE) return;
    const json = JSON.stringify(this.block);
    if (this.heldSize < HELD_SIZE) {
      // These are copies. The parser's strings are slices, which would keep all the XML around them alive.
      this.held.push(...(JSON.parse(json) as string[]));
      this.heldSize += this.blockSize;
    } else {
      const bytes = Buffer.from(json);
      this.firsts.push(this.count - this.block.length);
      this.offsets.push(this.offsets.at(-1)! + bytes.length);
      if (this.unwritten.push(bytes) >= BLOCKS_PER_WRITE || bytes.length > 4 * BLOCK_SIZE) this.write();
    }
    [this.block, this.blockSize] = [[], 0];
  }

  private write(): void {
    this.file.append(Buffer.concat(this.unwritten.splice(0)));
  }

  private load(block: number): string[] {
    const [start, end] = [this.offsets[block]!, this.offsets[block + 1]!];
    if (end > this.file.size()) this.write();
    const strings = JSON.parse(new TextDecoder().decode(this.file.read(start, end - start))) as string[];
    if (this.cachedSize > CACHED_SIZE) {
      this.cached.clear();
      this.cachedSize = 0;
    }
    this.cached.set(block, strings);
    this.cachedSize += end - start + strings.length * STRING_OVERHEAD;
    return strings;
  }
}
