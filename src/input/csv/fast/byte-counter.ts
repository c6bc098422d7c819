import { FIRST_CLASS, NULL, RowCounter, type CountOptions } from "../../../stats/counter.js";
import type { FilledCell } from "../../../values/cell.js";
import { readsAsReference } from "../../reference.js";
import type { Dialect } from "../dialect.js";
import { ByteClassifier, TEXT_NUMBER, UNSETTLED } from "./byte-classifier.js";
import { SLACK, type Scanner } from "./scanner.js";

const LF = 10;
const LONGEST_COPIED = 64;
const COPY = Buffer.alloc(LONGEST_COPIED + 1 + SLACK);
const COPY_VIEW = new DataView(COPY.buffer, COPY.byteOffset, COPY.length);

/** By first byte, the null tokens that start with it. */
type TokenTable = (Buffer[] | undefined)[];

function tokenTable(tokens: readonly string[]): TokenTable {
  const table: TokenTable = new Array<undefined>(256).fill(undefined);
  for (const token of tokens.filter(Boolean).map((text) => Buffer.from(text))) (table[token[0]!] ??= []).push(token);
  return table;
}

/** A counter that also takes rows straight from the scanner's bytes, with the same result as from their texts. */
export class ByteCounter extends RowCounter {
  readonly readers: ByteClassifier[];
  /** The null tokens of all the columns together. */
  readonly tokens: TokenTable;
  /** For each column, its own null tokens. Undefined when no column has any. */
  readonly ownTokens: TokenTable[] | undefined;
  /** For each column, the kind of an empty cell. */
  readonly emptyKinds: Int32Array;
  /** Whether a cell with a quote in it can only be text. */
  readonly quotedIsText: boolean;
  private readonly hasTokens: boolean;
  private readonly copiesTexts = !readsAsReference();
  /** The columns that the visitor looks at, and the list of cells that it is shown. */
  readonly visited: readonly number[];
  private readonly shown: string[];
  private scanner: Scanner | undefined;
  private readonly cellAt = (index: number): string => this.scanner!.text(this.dialect.skipColumns + index);

  constructor(
    width: number,
    private readonly dialect: Pick<Dialect, "quote" | "skipColumns">,
    options: CountOptions,
  ) {
    super(width, options);
    const { nulls, formats, visit } = options;
    const usual = new ByteClassifier([]);
    this.readers = Array.from({ length: width }, (_, index) =>
      formats?.[index]?.length ? new ByteClassifier(formats[index]) : usual,
    );
    const tokens = [...new Set([...nulls.tokens, ...(nulls.own ?? []).flatMap((own) => own ?? [])])];
    const shared = nulls.own && tokenTable(nulls.tokens);
    this.tokens = tokenTable(tokens);
    this.ownTokens = shared && this.readers.map((_, at) => (nulls.own![at] ? tokenTable(nulls.own![at]) : shared));
    this.hasTokens = tokens.length > 0;
    this.emptyKinds = Int32Array.from(this.readers, (_, index) => this.kindOf("", index));
    this.quotedIsText = dialect.quote === '"' && !tokens.some((token) => token.includes('"'));
    this.visited = visit
      ? (visit.columns?.filter((index) => index >= 0 && index < width) ?? this.readers.map((_, index) => index))
      : [];
    this.shown = Array.from({ length: visit ? width : 0 }, () => "");
  }

  /** Like `add`, for the scanner's current record, which has the table's width. */
  take(scanner: Scanner): void {
    const { width, readers, emptyKinds, visited, shown } = this;
    const { bytes, view, starts, ends, doubled } = scanner;
    const { examples, visit } = this.options;
    const skipped = this.dialect.skipColumns;
    let { counts } = this;
    this.rows++;
    for (let index = 0; index < width; index++) {
      const start = starts[skipped + index]!;
      const end = ends[skipped + index]!;
      let kind = -1;
      if (start === end) kind = emptyKinds[index]!;
      else if (doubled[skipped + index] === 0) kind = this.kindAt(bytes, view, index, start, end);
      else if (this.quotedIsText && readers[index]!.usual) kind = FIRST_CLASS + TEXT_NUMBER;
      if (kind < 0) kind = super.kindOf(scanner.text(skipped + index), index);
      const slot = kind * width + index;
      if (slot >= counts.length) counts = this.grown(kind);
      if (counts[slot]!++ < examples) this.locate(slot, scanner.line, scanner.text(skipped + index, false));
    }
    if (!visit) return;
    for (const index of visited) shown[index] = scanner.text(skipped + index);
    this.scanner = scanner;
    visit(shown, scanner.line, this.rows, this.cellAt);
  }

  /** The kind of a cell that is not empty and has no doubled quote, if its bytes settle it; else -1. */
  kindAt(bytes: Buffer, view: DataView, index: number, start: number, end: number): number {
    if (this.hasTokens && this.tokens[bytes[start]!] !== undefined && this.isToken(bytes, index, start, end))
      return NULL;
    const cellClass = this.readers[index]!.read(bytes, start, end, view);
    return cellClass === UNSETTLED ? -1 : FIRST_CLASS + cellClass;
  }

  addTo(slot: number, count: number): void {
    this.counts[slot]! += count;
  }

  /** Even with the copy, a short ASCII text is classified faster from its bytes. */
  protected override kindOf(cell: FilledCell | null, index: number): number {
    if (!this.copiesTexts || typeof cell !== "string" || cell === "" || cell.length > LONGEST_COPIED)
      return super.kindOf(cell, index);
    let all = 0;
    for (let at = 0; at < cell.length; at++) all |= COPY[at] = cell.charCodeAt(at);
    COPY[cell.length] = LF;
    const kind = all < 0x80 ? this.kindAt(COPY, COPY_VIEW, index, 0, cell.length) : -1;
    return kind < 0 ? super.kindOf(cell, index) : kind;
  }

  private isToken(bytes: Buffer, index: number, start: number, end: number): boolean {
    for (const token of (this.ownTokens?.[index] ?? this.tokens)[bytes[start]!] ?? []) {
      let at = 1;
      while (token.length === end - start && at < token.length && token[at] === bytes[start + at]) at++;
      if (at === token.length && at === end - start) return true;
    }
    return false;
  }
}
