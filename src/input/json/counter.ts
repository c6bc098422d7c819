// Counts the cells of records from their tokens. It makes a string only of a cell that its kind does not settle.
import {
  classNumber,
  FIRST_CLASS,
  MISSING,
  NULL as NULL_CELL,
  RowCounter,
  type CountOptions,
} from "../../stats/counter.js";
import { nullsAt } from "../../stats/nulls.js";
import { classifyTyped, WORDS } from "../../values/cell-class.js";
import type { RawCell } from "../../values/cell.js";
import type { Native } from "../../values/native.js";
import type { ColumnType } from "../../values/types.js";
import { typeOfString } from "./cells.js";
import { ValueKinds } from "./natives.js";
import { BOOLEAN, END, INTEGER, LIST, NULL, NUMBER, START, STRING, type Tape } from "./tape.js";

/** A record whose values have been put into columns. */
export interface Placed {
  /** For each column, a token, or -1 for no value. */
  slots: Int32Array;
  cell(tape: Tape, column: number): RawCell;
  addKinds(tape: Tape, column: number, kinds: ValueKinds): boolean;
}

const kindOfType = (type: ColumnType): number => FIRST_CLASS + classNumber(classifyTyped({ type, text: "0" }));
const [TEXT_CELL, INTEGER_CELL, NUMBER_CELL, BOOLEAN_CELL, DATE_CELL, DATETIME_CELL, TIME_CELL] = (
  ["string", "integer", "number", "boolean", "date", "datetime", "time"] as const
).map(kindOfType) as [number, number, number, number, number, number, number];
/** A longer integer may have a cell class of its own. */
const SHORT_INTEGER = 15;
const UNSETTLED = -1;

function wordHash(bytes: Uint8Array, start: number, end: number): number {
  return (bytes[start]! * 961 + bytes[end - 1]! * 31 + end - start) & 0xffff;
}

/** Rules out most strings from being one of the words that have a cell class of their own, such as `N/A`. */
const MAY_BE_WORD = new Uint8Array(0x10000);
for (const word of WORDS.keys()) MAY_BE_WORD[wordHash(Buffer.from(word), 0, Buffer.byteLength(word))] = 1;

function usualKind(tape: Tape, token: number): number {
  const { bytes, tokens } = tape;
  const kind = tokens[token];
  if (kind === STRING) {
    const type = typeOfString(tape, token);
    if (type !== "string") return type === "date" ? DATE_CELL : type === "datetime" ? DATETIME_CELL : TIME_CELL;
    const start = tokens[token + START]! + 1;
    const end = tokens[token + END]! - 1;
    const mayBeBlank = start === end || bytes[start]! <= 32;
    return mayBeBlank || MAY_BE_WORD[wordHash(bytes, start, end)] ? UNSETTLED : TEXT_CELL;
  }
  if (kind === INTEGER) return tokens[token + END]! - tokens[token + START]! > SHORT_INTEGER ? UNSETTLED : INTEGER_CELL;
  if (kind === NUMBER) return NUMBER_CELL;
  if (kind === BOOLEAN) return BOOLEAN_CELL;
  return kind === NULL ? NULL_CELL : kind! >= LIST ? TEXT_CELL : UNSETTLED;
}

export class RecordCounter extends RowCounter {
  private readonly kinds: ValueKinds[];
  private readonly steps: Native["steps"][] = [];
  /** 1 for each column that has null tokens or formats, which need the text of every cell. */
  private readonly needsText: Uint8Array;

  constructor(width: number, options: CountOptions) {
    super(width, options);
    this.kinds = Array.from({ length: width }, () => new ValueKinds());
    this.needsText = Uint8Array.from({ length: width }, (_, at) =>
      Number(nullsAt(options.nulls, at).tokens.length > 0 || !!options.formats?.[at]?.some(({ plain }) => !plain)),
    );
  }

  get natives(): (Native | undefined)[] {
    return this.kinds.map((kinds, at) =>
      kinds.hasContainers ? { name: kinds.name, type: "string", steps: this.steps[at] } : undefined,
    );
  }

  /** Like `add`, for a record that is as wide as the table. It calls no visitor. */
  take(tape: Tape, record: Placed, line: number): void {
    const { width, needsText } = this;
    const { slots } = record;
    const { examples } = this.options;
    this.rows++;
    for (let column = 0; column < width; column++) {
      const token = slots[column]!;
      let kind = token < 0 ? MISSING : needsText[column] ? UNSETTLED : usualKind(tape, token);
      if (kind === UNSETTLED) kind = this.kindOf(record.cell(tape, column) ?? null, column);
      if (kind >= FIRST_CLASS) this.noteKind(tape, record, column, line);
      const slot = this.slotOf(kind, column);
      if (this.counts[slot]!++ < examples) this.locate(slot, line, record.cell(tape, column));
    }
  }

  noteKind(tape: Tape, record: Placed, column: number, line: number): void {
    const kinds = this.kinds[column]!;
    const kind = tape.tokens[record.slots[column]!]!;
    if (kind >= LIST ? record.addKinds(tape, column, kinds) : kinds.addKind(kind))
      (this.steps[column] ??= []).push({ name: kinds.hasContainers ? kinds.name : undefined, line, row: this.rows });
  }
}
