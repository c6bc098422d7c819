import type { CellBatch, CellPlaces } from "../../../stats/visitor.js";
import type { Syntax, SplitLimits } from "../syntax.js";
import { Scanner } from "./scanner.js";

/** The exports of wasm/skim.ts. */
export interface Kernel {
  memory: { buffer: ArrayBuffer };
  skim(from: number, until: number, limit: number): number;
  readNumbers(starts: number, ends: number, count: number, allowsFraction: number): void;
  follow(starts: number, ends: number, count: number, first: number): void;
  globals: Record<string, { value: number }>;
}

/** Enough to make a call worth its cost, and few enough that a batch's arrays stay in the processor's cache. */
const MOST_ROWS = 2000;
/** One text for a whole batch would be a large object to V8, which frees those late. */
const ROWS_A_TEXT = 16;

/**
 * The rows that the kernel has just counted. The kernel writes a table of lists, each `capacity` long: the rows' lines,
 * their offsets, and then the starts and the ends of each watched column.
 */
export class KernelBatch implements CellBatch {
  readonly capacity: number;
  readonly places: (CellPlaces | undefined)[] = [];
  readonly view: DataView;
  count = 0;
  firstRow = 0;
  private firstLine = 0;
  private end = 0;
  private readonly lines: Int32Array;
  private readonly offsets: Int32Array;
  private readonly numbers: Float64Array;
  private readonly valueEnds: Int32Array;
  private readonly states: Uint16Array;
  private readonly transitions: Uint16Array;
  private readonly scanner: Scanner;
  /** Runs of rows as one character a byte, made when first needed, from which ASCII cells are cut. */
  private latin: (string | undefined)[] = [];

  constructor(
    readonly bytes: Buffer,
    private readonly kernel: Kernel,
    watched: readonly number[],
    private readonly syntax: Syntax,
    limits: SplitLimits,
  ) {
    const { buffer } = kernel.memory;
    const at = (name: string): number => kernel.globals[name]!.value;
    const table = new Int32Array(buffer, at("BATCH"), at("BATCH_NUMBERS"));
    this.view = new DataView(buffer);
    this.numbers = new Float64Array(buffer, at("NUMBERS"), MOST_ROWS);
    this.valueEnds = new Int32Array(buffer, at("VALUE_ENDS"), MOST_ROWS);
    this.states = new Uint16Array(buffer, at("STATES"), MOST_ROWS);
    this.transitions = new Uint16Array(buffer, at("TRANSITIONS"));
    this.capacity = Math.min(MOST_ROWS, Math.floor(table.length / (2 + 2 * watched.length)));
    const list = (nth: number): Int32Array => table.subarray(nth * this.capacity, (nth + 1) * this.capacity);
    [this.lines, this.offsets] = [list(0), list(1)];
    for (const [nth, column] of watched.entries())
      this.places[column] = { starts: list(2 + 2 * nth), ends: list(3 + 2 * nth) };
    this.scanner = new Scanner(syntax, { ...limits, firstLine: 0 });
  }

  /** `end` is the offset just past the last row. */
  load(count: number, firstRow: number, firstLine: number, end: number): void {
    [this.count, this.firstRow, this.firstLine, this.end, this.latin] = [
      count,
      firstRow,
      firstLine,
      end,
      new Array<undefined>(Math.ceil(count / ROWS_A_TEXT)),
    ];
  }

  lineOf(at: number): number {
    return this.firstLine + this.lines[at]!;
  }

  text(at: number, column: number, many: boolean = true): string {
    const { bytes } = this;
    const { starts, ends } = this.places[column]!;
    const start = starts[at]!;
    const end = ends[at]!;
    const { quote } = this.syntax;
    if (start < 0) return bytes.toString("utf8", ~start, end).replaceAll(quote! + quote!, () => quote!);
    if (!many) return bytes.toString("utf8", start, end);
    for (let offset = start; offset < end; offset++)
      if (bytes[offset]! >= 0x80) return bytes.toString("utf8", start, end);
    const run = Math.floor(at / ROWS_A_TEXT);
    const next = (run + 1) * ROWS_A_TEXT;
    const first = this.offsets[run * ROWS_A_TEXT]!;
    const text = (this.latin[run] ??= bytes.toString(
      "latin1",
      first,
      next < this.count ? this.offsets[next] : this.end,
    ));
    return text.slice(start - first, end - first);
  }

  readNumbers(
    { starts, ends }: CellPlaces,
    allowsFraction: boolean,
    numbers: Float64Array,
    valueEnds: Int32Array,
  ): void {
    this.kernel.readNumbers(starts.byteOffset, ends.byteOffset, this.count, Number(allowsFraction));
    numbers.set(this.numbers.subarray(0, this.count));
    valueEnds.set(this.valueEnds.subarray(0, this.count));
  }

  follow({ starts, ends }: CellPlaces, transitions: Uint16Array, first: number): Uint16Array {
    this.transitions.set(transitions);
    this.kernel.follow(starts.byteOffset, ends.byteOffset, this.count, first);
    return this.states;
  }

  cellsOf(at: number): string[] {
    const { scanner } = this;
    scanner.load(this.bytes, this.offsets[at]!, at + 1 < this.count ? this.offsets[at + 1]! : this.end);
    scanner.run(undefined);
    return scanner.cells();
  }
}
