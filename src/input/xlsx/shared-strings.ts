// Most text in a workbook is kept in one list, which cells refer to by index. It grows with the rows when texts differ,
// so all but its start goes to a temporary file.
import { TemporaryFile } from "../seekable.js";
import { CellText } from "./cell-text.js";
import { damaged, pastLimit } from "./errors.js";
import { MOST_SHARED_STRING_BYTES } from "./limits.js";
import { finish, parseXml, type Part } from "./xml.js";

const HELD_BYTES = 4 * 1024 * 1024;
const BLOCK_BYTES = 2048;
const OFFSET_BYTES = 4;
const BLOCKS_CACHED = 16;

/** Where each string starts, where the last ends, and then their UTF-8. As bytes, they do not make the heap grow. */
function packed(strings: string[]): Buffer {
  let end = OFFSET_BYTES * (strings.length + 1);
  const block = Buffer.allocUnsafe(strings.reduce((size, text) => size + Buffer.byteLength(text), end));
  block.writeUInt32LE(end, 0);
  for (const [at, text] of strings.entries())
    block.writeUInt32LE((end += block.write(text, end)), OFFSET_BYTES * (at + 1));
  return block;
}

function stringIn(block: Buffer, at: number): string {
  return block.toString("utf8", block.readUInt32LE(OFFSET_BYTES * at), block.readUInt32LE(OFFSET_BYTES * (at + 1)));
}

export class SharedStrings {
  private count = 0;
  /** The last strings, which do not fill a block yet. */
  private unpacked: string[] = [];
  private unpackedSize = 0;
  /** For each block, the index of its first string. */
  private readonly firsts: number[] = [];
  /** The first blocks. The strings that many cells use are nearly always in them. */
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private readonly file: TemporaryFile;
  /** Where each of the other blocks starts in the file, and where the last ends. */
  private readonly offsets: number[] = [0];
  private readonly cached: { block: number; bytes: Buffer }[] = [];
  /** So that the cells that repeat a long string share one copy of it. */
  private lastLong: { index: number; text: string } | undefined;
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
    if (index === this.lastLong?.index) return this.lastLong.text;
    const { firsts } = this;
    const firstUnpacked = this.count - this.unpacked.length;
    if (index >= firstUnpacked) return this.unpacked[index - firstUnpacked]!;
    let [low, high] = [0, firsts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (firsts[middle]! <= index) low = middle;
      else high = middle - 1;
    }
    const text = stringIn(this.held[low] ?? this.load(low - this.held.length), index - firsts[low]!);
    if (text.length > BLOCK_BYTES) this.lastLong = { index, text };
    return text;
  }

  async close(): Promise<void> {
    this.file.close();
    await this.parse?.return(undefined);
  }

  private add(text: string): void {
    this.count++;
    this.unpacked.push(text);
    if ((this.unpackedSize += text.length + OFFSET_BYTES) < BLOCK_BYTES) return;
    const block = packed(this.unpacked);
    this.firsts.push(this.count - this.unpacked.length);
    [this.unpacked, this.unpackedSize] = [[], 0];
    if (this.heldBytes < HELD_BYTES) {
      this.held.push(block);
      this.heldBytes += block.length;
    } else {
      this.file.append(block);
      this.offsets.push(this.file.size());
    }
  }

  private load(block: number): Buffer {
    const slot = block % BLOCKS_CACHED;
    if (this.cached[slot]?.block !== block) {
      const start = this.offsets[block]!;
      const { buffer, byteOffset, length } = this.file.read(start, this.offsets[block + 1]! - start);
      this.cached[slot] = { block, bytes: Buffer.from(buffer, byteOffset, length) };
    }
    return this.cached[slot]!.bytes;
  }
}
