// Reads the pages of one chunk in order, so that memory holds one page of each leaf, however large a row group is.
import type { Encoding, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { plural, quoted } from "../../findings/words.js";
import type { TypedCell } from "../../values/cell.js";
import type { RandomAccess } from "../input.js";
import { crc32 } from "../zip/crc32.js";
import { bufferOf, readerOf } from "./buffers.js";
import type { Decompress } from "./codecs.js";
import { decodePackedLevels, decodeRuns, decodeValues, type Values } from "./encodings.js";
import { asRefusal, damaged, pageTooLarge, unsupported } from "./errors.js";
import { MOST_PAGE_BYTES, MOST_PAGE_VALUES } from "./limits.js";
import type { Chunk } from "./row-groups.js";
import type { Leaf } from "./schema.js";

/** The part of a file that holds pages. */
export interface PageArea {
  bytes: RandomAccess;
  end: number;
  decompress: Decompress;
}

/** A page has an entry for each value, null and empty list. Levels are undefined where they can only be 0. */
export interface Page {
  entries: number;
  definitions: Uint8Array | undefined;
  repetitions: Uint8Array | undefined;
  /** Decodes the values, which counting nulls does not need. */
  cells(): (at: number) => TypedCell;
}

/** Pages may be tiny, and each read opens the file. */
const READ_BYTES = 64 * 1024;
/** A header is a few dozen bytes, unless its statistics hold long values. */
const HEADER_BYTES = [256, 64 * 1024, 16 << 20];

function bitsFor(highest: number): number {
  return 32 - Math.clz32(highest);
}

export class PageReader {
  private offset: number;
  private entriesLeft: number;
  private held: { start: number; bytes: Buffer };
  private dictionary: ((at: number) => TypedCell) | undefined;

  constructor(
    private readonly area: PageArea,
    private readonly chunk: Chunk,
    private readonly leaf: Leaf,
  ) {
    this.offset = chunk.start;
    this.entriesLeft = chunk.entries;
    this.held = { start: chunk.start, bytes: Buffer.alloc(0) };
  }

  /** The next page that has entries, or undefined after the last. */
  next(): Page | undefined {
    // The chunk's size cannot tell its end, since old writers leave the dictionary's header out of it.
    while (this.entriesLeft > 0) {
      const page = this.decoding(() => this.readPage());
      if (page?.entries) return page;
    }
    return undefined;
  }

  private decoding<Result>(decode: () => Result): Result {
    try {
      return decode();
    } catch (error) {
      throw asRefusal(error, `a page of the column ${quoted(this.leaf.column)}`);
    }
  }

  /** Up to `length` bytes from the current offset. */
  private peek(length: number): Buffer {
    const { offset, area, chunk } = this;
    const end = Math.min(offset + length, area.end);
    if (end > this.held.start + this.held.bytes.length) {
      const ahead = Math.min(offset + READ_BYTES, chunk.start + chunk.storedBytes);
      this.held = { start: offset, bytes: bufferOf(area.bytes.read(offset, Math.max(end, ahead) - offset)) };
    }
    return this.held.bytes.subarray(offset - this.held.start, end - this.held.start);
  }

  private readHeader(): PageHeader {
    for (const length of HEADER_BYTES) {
      try {
        const reader = readerOf(this.peek(length));
        const header = parquetHeader(reader);
        this.offset += reader.offset;
        return header;
      } catch {
        // It may go on past these bytes.
      }
    }
    throw new RangeError("The page has no header.");
  }

  private readBody(header: PageHeader): Buffer {
    const { compressed_page_size: stored, uncompressed_page_size: size, crc } = header;
    const details = header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header;
    const values = details ? details.num_values : 0;
    const areCounts = [stored, size, values].every((count) => Number.isInteger(count) && count >= 0);
    if (!areCounts || this.offset + stored > this.area.end) throw new RangeError("The page runs past the file.");
    if (Math.max(stored, size) > MOST_PAGE_BYTES) throw pageTooLarge(`${MOST_PAGE_BYTES >> 20} MiB`);
    if (values > MOST_PAGE_VALUES) throw pageTooLarge(plural(MOST_PAGE_VALUES, "value"));
    const body = this.peek(stored);
    this.offset += stored;
    if (crc !== undefined && crc32(body) !== crc >>> 0)
      throw damaged(`a page of the column ${quoted(this.leaf.column)} does not match its checksum`);
    return body;
  }

  private readPage(): Page | undefined {
    const header = this.readHeader();
    const body = this.readBody(header);
    if (header.type === "DATA_PAGE") return this.firstVersionPage(header, body);
    if (header.type === "DATA_PAGE_V2") return this.secondVersionPage(header, body);
    if (header.type === "DICTIONARY_PAGE") this.dictionary = this.dictionaryOf(header, body);
    else if (header.type !== "INDEX_PAGE") throw new RangeError("The page is of no known kind.");
    return undefined;
  }

  private cellOf(values: Values, at: number): TypedCell {
    return { type: this.leaf.native.type ?? "string", text: this.leaf.text(values(at)) };
  }

  private dictionaryOf(header: PageHeader, body: Buffer): (at: number) => TypedCell {
    const count = header.dictionary_page_header!.num_values;
    let opened: { values: Values; cells: (TypedCell | undefined)[] } | undefined;
    const open = (): NonNullable<typeof opened> => {
      const bytes = this.area.decompress(this.chunk.codec, body, header.uncompressed_page_size);
      return { values: decodeValues(bytes, count, "PLAIN", this.leaf.element), cells: new Array<undefined>(count) };
    };
    return (at) => {
      if (at >= count) throw damaged(`a page of the column ${quoted(this.leaf.column)} does not fit its dictionary`);
      opened ??= this.decoding(open);
      return (opened.cells[at] ??= this.cellOf(opened.values, at));
    };
  }

  /** Its levels are compressed with its values, and each kind follows its length. */
  private firstVersionPage(header: PageHeader, body: Buffer): Page {
    const { num_values: entries, encoding, ...encodings } = header.data_page_header!;
    this.take(entries);
    let rest = this.area.decompress(this.chunk.codec, body, header.uncompressed_page_size);
    const levels = (highest: number, how: Encoding): Uint8Array | undefined => {
      if (highest === 0 || entries === 0) return undefined;
      const [bytes, bits, output] = [rest, bitsFor(highest), new Uint8Array(entries)];
      const end = how === "BIT_PACKED" ? Math.ceil((entries * bits) / 8) : 4 + bytes.readUInt32LE(0);
      rest = bytes.subarray(end);
      return how === "BIT_PACKED"
        ? decodePackedLevels(bytes, bits, output)
        : decodeRuns(bytes.subarray(4, end), bits, output);
    };
    const repetitions = levels(this.leaf.repetitions, encodings.repetition_level_encoding);
    const definitions = levels(this.leaf.definedAt, encodings.definition_level_encoding);
    return this.pageOf({ entries, repetitions, definitions }, encoding, () => rest);
  }

  /** Its levels come first and are not compressed. */
  private secondVersionPage(header: PageHeader, body: Buffer): Page {
    const { num_values: entries, encoding, is_compressed: isCompressed, ...lengths } = header.data_page_header_v2!;
    this.take(entries);
    const middle = lengths.repetition_levels_byte_length;
    const end = middle + lengths.definition_levels_byte_length;
    if (!(middle >= 0 && middle <= end && end <= body.length)) throw new RangeError("The levels run past the page.");
    const levels = (highest: number, bytes: Buffer): Uint8Array | undefined =>
      highest === 0 ? undefined : decodeRuns(bytes, bitsFor(highest), new Uint8Array(entries));
    const repetitions = levels(this.leaf.repetitions, body.subarray(0, middle));
    const definitions = levels(this.leaf.definedAt, body.subarray(middle, end));
    const [stored, size] = [body.subarray(end), header.uncompressed_page_size - end];
    const values = (): Buffer =>
      isCompressed === false ? stored : this.area.decompress(this.chunk.codec, stored, size);
    return this.pageOf({ entries, repetitions, definitions }, encoding, values);
  }

  private take(entries: number): void {
    if ((this.entriesLeft -= entries) < 0) throw new RangeError("The page has more entries than its chunk.");
  }

  private pageOf(levels: Omit<Page, "cells">, encoding: Encoding | undefined, valueBytes: () => Buffer): Page {
    const { entries, definitions } = levels;
    const { definedAt, element } = this.leaf;
    let count = entries;
    for (let at = 0; definitions && at < entries; at++) {
      if (definitions[at]! < definedAt) count--;
      else if (definitions[at]! > definedAt) throw new RangeError("A level is higher than the schema allows.");
    }
    const cells = (): ((at: number) => TypedCell) => {
      if (!encoding) throw unsupported("an unknown encoding");
      const [bytes, dictionary] = [valueBytes(), this.dictionary];
      if (encoding !== "PLAIN_DICTIONARY" && encoding !== "RLE_DICTIONARY") {
        const values = decodeValues(bytes, count, encoding, element);
        return (at) => this.cellOf(values, at);
      }
      if (!dictionary) throw new RangeError("The chunk has no dictionary.");
      const places = decodeRuns(bytes.subarray(1), bytes.readUInt8(0), new Uint32Array(count));
      return (at) => dictionary(places[at]!);
    };
    return { ...levels, cells: () => this.decoding(cells) };
  }
}
