// Puts the cells of a column together from the entries of its leaves.
import { quoted } from "../../findings/words.js";
import type { TypedCell } from "../../values/cell.js";
import { damaged, Refusal } from "./errors.js";
import type { RowGroup } from "./row-groups.js";
import { PageReader, type Page, type PageArea } from "./pages.js";
import { leavesOf, type Column, type Leaf, type Shape } from "./schema.js";

/** What is needed to read the cells of any column. */
export interface CellSource extends PageArea {
  /** The longest text of a cell. */
  mostLength: number;
}

/** Reads one column of one row group, a row at a time. */
export interface CellReader {
  next(): TypedCell | null;
  /** Passes a row without decoding its values, and tells whether it is null. */
  skip(): boolean;
  /** Call it after the last row. It throws if entries are left, since the rows may then have been cut wrongly. */
  finish(): void;
}

const NO_PAGE: Page = { entries: 0, definitions: undefined, repetitions: undefined, cells: () => () => undefined! };

function unevenRows(leaf: Leaf): Refusal {
  return damaged(`the column ${quoted(leaf.column)} does not have as many rows as the table`);
}

/** A place among the entries of one leaf. */
class Cursor {
  private readonly pages: PageReader;
  private page = NO_PAGE;
  private cells: ((at: number) => TypedCell) | undefined;
  private entry = 0;
  private value = 0;

  constructor(
    area: PageArea,
    group: RowGroup,
    private readonly leaf: Leaf,
  ) {
    this.pages = new PageReader(area, group.chunks[leaf.index]!, leaf);
  }

  definition(): number {
    if (!this.hasEntry()) throw unevenRows(this.leaf);
    return this.page.definitions?.[this.entry] ?? 0;
  }

  /** It is 0 at the start of a row, and after the last. */
  repetition(): number {
    return this.hasEntry() ? (this.page.repetitions?.[this.entry] ?? 0) : 0;
  }

  take(): TypedCell | null {
    const isNull = this.definition() < this.leaf.definedAt;
    this.entry++;
    return isNull ? null : (this.cells ??= this.page.cells())(this.value++);
  }

  pass(): void {
    if (this.definition() === this.leaf.definedAt) this.value++;
    this.entry++;
  }

  passRow(): void {
    do this.pass();
    while (this.leaf.repetitions > 0 && this.repetition() > 0);
  }

  finish(): void {
    if (this.hasEntry()) throw unevenRows(this.leaf);
  }

  private hasEntry(): boolean {
    if (this.entry < this.page.entries) return true;
    this.page = this.pages.next() ?? NO_PAGE;
    this.cells = undefined;
    this.entry = this.value = 0;
    return this.page !== NO_PAGE;
  }
}

function tooLong(column: string, mostLength: number): Refusal {
  const hint = "If its values really are that large, raise maxRecordBytes.";
  return new Refusal(`has a value in the column ${quoted(column)} that is larger than ${mostLength} bytes`, hint);
}

/** Numbers keep every digit. JSON has no NaN or infinity, so those are strings, as dates are. */
function jsonOf(cell: TypedCell | null): string {
  if (!cell) return "null";
  const { type, text } = cell;
  const isBare = type === "boolean" || type === "integer" || (type === "number" && !/^-?[NI]/.test(text));
  return isBare ? text : JSON.stringify(text);
}

/** Gives a function that reads the next value of a shape as JSON text. `grow` hears of each piece of that text. */
function jsonReader(shape: Shape, cursorOf: (leaf: Leaf) => Cursor, grow: (length: number) => void): () => string {
  const cursors = leavesOf(shape).map(cursorOf);
  const first = cursors[0]!;
  const counted = (text: string): string => (grow(text.length + 1), text);
  if (shape.kind === "leaf") return () => counted(jsonOf(first.take()));
  // A null or an empty list has one entry in each leaf below it.
  const passing = (text: string): string => {
    for (const cursor of cursors) cursor.pass();
    return counted(text);
  };
  if (shape.kind === "struct") {
    const fields = shape.fields.map((field) => {
      const [label, read] = [`${JSON.stringify(field.name)}:`, jsonReader(field.shape, cursorOf, grow)];
      return (): string => counted(label) + read();
    });
    return () => (first.definition() < shape.definedAt ? passing("null") : `{${fields.map((read) => read()).join()}}`);
  }
  const [key, value] = [shape.key && jsonReader(shape.key, cursorOf, grow), jsonReader(shape.item, cursorOf, grow)];
  const asName = (json: string): string => (json.startsWith('"') ? json : JSON.stringify(json));
  const item = key ? (): string => `${asName(key())}:${value()}` : value;
  const [open, close] = key ? ["{", "}"] : ["[", "]"];
  return () => {
    const level = first.definition();
    if (level <= shape.definedAt) return passing(level < shape.definedAt ? "null" : open + close);
    // Joined in runs, since a string for each item takes many times the memory of its text.
    const [runs, items] = [[] as string[], [] as string[]];
    do if (items.push(item()) === 4096) runs.push(items.splice(0).join());
    while (first.repetition() === shape.repeatsAt);
    return open + runs.concat(items).join() + close;
  };
}

function leafReader(source: CellSource, group: RowGroup, leaf: Leaf): CellReader {
  const cursor = new Cursor(source, group, leaf);
  return {
    next(): TypedCell | null {
      const cell = cursor.take();
      if (cell && cell.text.length > source.mostLength) throw tooLong(leaf.column, source.mostLength);
      return cell;
    },
    skip(): boolean {
      const isNull = cursor.definition() < leaf.definedAt;
      cursor.pass();
      return isNull;
    },
    finish: () => cursor.finish(),
  };
}

function nestedReader(source: CellSource, group: RowGroup, { shape, leaves, header }: Column): CellReader {
  const cursors = new Map(leaves.map((leaf) => [leaf, new Cursor(source, group, leaf)]));
  // Any leaf tells where the nulls are. The others catch up only when a value is asked for.
  const sizeOf = (leaf: Leaf): number => group.chunks[leaf.index]!.unpackedBytes;
  const lead = cursors.get(leaves.reduce((a, b) => (sizeOf(b) < sizeOf(a) ? b : a)))!;
  const others = [...cursors.values()].filter((cursor) => cursor !== lead);
  let [skipped, length] = [0, 0];
  const grow = (more: number): void => {
    if ((length += more) > source.mostLength) throw tooLong(header, source.mostLength);
  };
  const read = jsonReader(shape, (leaf) => cursors.get(leaf)!, grow);
  return {
    next(): TypedCell | null {
      for (; skipped > 0; skipped--) for (const cursor of others) cursor.passRow();
      length = 0;
      const text = read();
      for (const [leaf, cursor] of cursors) if (cursor.repetition() > 0) throw unevenRows(leaf);
      return text === "null" ? null : { type: "string", text };
    },
    skip(): boolean {
      const isNull = lead.definition() < shape.definedAt;
      lead.passRow();
      skipped++;
      return isNull;
    },
    finish(): void {
      for (const cursor of skipped > 0 ? [lead] : cursors.values()) cursor.finish();
    },
  };
}

/** It reads nothing until it is asked for a row. */
export function cellReader(source: CellSource, group: RowGroup, column: Column): CellReader {
  return column.shape.kind === "leaf" ? leafReader(source, group, column.shape) : nestedReader(source, group, column);
}
