import { readFileSync } from "node:fs";
import { PACKAGE_ROOT } from "../../../findings/version.js";
import { FIRST_CLASS } from "../../../stats/counter.js";
import type { PartVisitor } from "../../../stats/visitor.js";
import { BACKSLASH } from "../quotes/doubts.js";
import { fewestFusedDelimiters } from "../quotes/fused-rows.js";
import type { RowBuilderState } from "../row-builder.js";
import type { Sniffed } from "../sniff/sniff.js";
import { NAMES, ON_SIGHT, WORD_LENGTHS } from "./byte-classifier.js";
import type { ByteCounter } from "./byte-counter.js";
import type { FileRange, Shortcut } from "./file-range.js";
import { KernelBatch, type Kernel } from "./kernel-batch.js";
import { DOUBLE_QUOTE, EQUALS, LONGEST_SCANNED, SLACK, type Scanner } from "./scanner.js";

// The types of WebAssembly come only with those of the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernel & Kernel["globals"] & { fillTables(): void } };
};

let kernel: Kernel | null | undefined;
let kindAt: (column: number, start: number, end: number) => number;

/** Null where WebAssembly or its SIMD is not available, which only costs time. */
function loadKernel(): Kernel | null {
  try {
    const module = new WebAssembly.Module(readFileSync(new URL("wasm/skim.wasm", PACKAGE_ROOT)));
    const { exports } = new WebAssembly.Instance(module, {
      skim: { kindAt: (column: number, start: number, end: number): number => kindAt(column, start, end) },
    });
    const { buffer } = exports.memory;
    new Uint16Array(buffer, exports.WORD_LENGTHS!.value).set(WORD_LENGTHS);
    new Uint8Array(buffer, exports.NAMES!.value).set(NAMES);
    exports.fillTables();
    const { memory, skim, readNumbers, follow } = exports;
    return { memory, skim, readNumbers, follow, globals: exports };
  } catch {
    return null;
  }
}

/** How the text is written, and the most bytes of it that the kernel is to hold. */
type TextLayout = Pick<FileRange, "syntax" | "limits" | "bufferBytes">;

type BatchVisitor = Pick<PartVisitor, "visitBatch">;

/** What the kernel must know of the top of a table. */
type TableTop = Omit<RowBuilderState, "sniffed"> & { sniffed: Pick<Sniffed, "dialect" | "trailing" | "watch"> };

/** Lets the WebAssembly kernel count the most ordinary rows of a range or a small file for a `ByteCounter`. A thread has one at a time. */
export class KernelCounter implements Shortcut {
  readonly bytes: Buffer;
  private readonly counts: Int32Array;
  private readonly opened: number[] = [];
  private readonly batch: KernelBatch | undefined;

  private constructor(
    private readonly kernel: Kernel,
    private readonly counter: ByteCounter,
    { syntax, limits }: TextLayout,
    { head, sniffed, guessedPrefix, firstHeaderCell }: TableTop,
    private readonly visitor: BatchVisitor | undefined,
  ) {
    const at = (name: string): number => kernel.globals[name]!.value;
    const memory = Buffer.from(kernel.memory.buffer);
    const view = new DataView(kernel.memory.buffer);
    this.bytes = memory.subarray(0, at("TEXT_BYTES"));
    this.counts = new Int32Array(kernel.memory.buffer, at("COUNTS"), at("SLOTS"));
    kindAt = (column, start, end): number =>
      memory[start] === EQUALS && memory[start + 1] === DOUBLE_QUOTE
        ? -1
        : counter.kindAt(memory, view, column, start, end);
    counter.onExamples = (slot): void => {
      if (slot < this.counts.length) this.counts[this.opened[this.opened.push(slot) - 1]!] = 1;
    };

    memory.fill(0, at("FIRSTS"), at("WORD_LENGTHS")).fill(0, at("WORDS"), at("OWN"));
    counter.tokens.forEach((tokens, byte) => tokens && (memory[at("FIRSTS") + byte] = counter.ownTokens ? 1 | 4 : 1));
    // So that the kernel asks about a cell such as `="007"`.
    memory[at("FIRSTS") + EQUALS]! |= 1;
    // Conflict markers, comments, and a header that is repeated with its byte-order mark.
    for (const start of ["<", ">", "\ufeff", guessedPrefix, syntax.commentPrefix])
      if (start) memory[at("FIRSTS") + Buffer.from(start)[0]!]! |= 2;
    for (const [index, { usual, usualIntegers, usualMoments }] of counter.readers.entries())
      memory[at("OWN") + index] = usual
        ? 0
        : at(usualIntegers ? "KEEPS_INTEGERS" : usualMoments ? "KEEPS_MOMENTS" : "KEEPS_NOTHING");

    if (visitor) {
      const watched = [...new Set(counter.visited)];
      this.batch = new KernelBatch(this.bytes, kernel, watched, syntax, limits);
      const lists = new Int32Array(kernel.memory.buffer, at("WATCHED"), head.width).fill(0);
      for (const column of watched) lists[column] = this.batch.places[column]!.starts.byteOffset - at("BATCH");
    }

    const header = Buffer.from(firstHeaderCell ?? "");
    const [delimiter, quote] = [syntax.delimiter.charCodeAt(0), syntax.quote?.charCodeAt(0) ?? -1];
    const settings = {
      ...Object.fromEntries(Object.entries(ON_SIGHT).map(([name, cellClass]) => [name, FIRST_CLASS + cellClass])),
      ...{ width: head.width, delimiter, quote, stray: limits.strict ? quote : delimiter, trailing: sniffed.trailing },
      longest: Math.min(LONGEST_SCANNED, limits.maxRecordBytes),
      fusedDelimiters: fewestFusedDelimiters(sniffed.watch),
      lastByte: sniffed.watch.unseen.includes("break") ? BACKSLASH : -1,
      headerLength: head.header ? header.length : -1,
      headerStart: Buffer.concat([header], 4).readInt32LE(),
      capacity: this.batch?.capacity ?? 0,
      empty: counter.emptyKinds[0]!,
      doubledText: counter.quotedIsText ? FIRST_CLASS + ON_SIGHT.text : -1,
    };
    for (const [name, value] of Object.entries(settings)) kernel.globals[name]!.value = value;
  }

  /** Undefined for a table that the kernel does not cover. */
  static of(
    counter: ByteCounter,
    range: TextLayout,
    state: TableTop,
    visitor?: BatchVisitor,
  ): KernelCounter | undefined {
    const { head, sniffed, firstHeaderCell = "" } = state;
    const { trim, skipColumns, quote } = sniffed.dialect;
    const plainHeader =
      !head.header || (head.header[0] === firstHeaderCell && !firstHeaderCell.includes(quote ?? "\0"));
    if (
      trim ||
      skipColumns > 0 ||
      !plainHeader ||
      head.width >= range.limits.maxColumns ||
      new Set(counter.emptyKinds).size > 1
    )
      return undefined;
    if (kernel === undefined) kernel = loadKernel();
    const fits =
      kernel &&
      head.width <= kernel.globals.MOST_COLUMNS!.value &&
      range.bufferBytes + SLACK < kernel.globals.TEXT_BYTES!.value;
    return fits ? new KernelCounter(kernel!, counter, range, state, visitor) : undefined;
  }

  advance(scanner: Scanner, until: number, limit: number): void {
    const { globals } = this.kernel;
    const { batch, counter } = this;
    let rows: number;
    do {
      scanner.at = this.kernel.skim(scanner.at, until, limit);
      rows = globals.rows!.value;
      if (batch && rows > 0) {
        batch.load(rows, counter.rows + 1, scanner.nextLine, scanner.at);
        this.visitor!.visitBatch(batch);
      }
      scanner.nextLine += globals.lines!.value;
      counter.rows += rows;
    } while (rows === batch?.capacity);
  }

  /** Hands the counts to the `ByteCounter`, and leaves the kernel clean. */
  close(): void {
    for (const slot of this.opened) {
      this.counter.addTo(slot, this.counts[slot]! - 1);
      this.counts[slot] = 0;
    }
  }
}
