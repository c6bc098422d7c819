// The XML of a sheet → its records. The `dimension` that it declares is ignored, since it is often wrong or huge.
import { digits, quoted } from "../../findings/words.js";
import type { TypedCell } from "../../values/cell.js";
import { recordTooLong } from "../csv/record-errors.js";
import { CellText } from "./cell-text.js";
import { cellValue } from "./cell-value.js";
import { damaged, pastLimit } from "./errors.js";
import { CHARACTERS_PER_VALUE, FREE_CHARACTERS, MOST_COLUMNS, MOST_ROWS } from "./limits.js";
import { SharedStrings } from "./shared-strings.js";
import type { Uncalculated } from "./uncalculated.js";
import type { Sheet, Workbook } from "./workbook.js";
import { parseXml, type Attributes, type XmlHandler } from "./xml.js";

/** A batch ends at about this `size`, since a few bytes of a sheet can stand for a long shared string. */
const BATCH_SIZE = 256 * 1024;

/**
 * A row of a sheet that has a value. Empty cells are left out, whatever their formatting.
 *
 * It is a class, and its lists are copies, because V8 watches each literal: once all that one has made are alive, as in
 * a batch, it puts the later ones in the old heap. Their cells then outlive them there, and memory grows by half.
 */
export class SheetRecord<Cell = TypedCell> {
  constructor(
    /** Its number in the sheet, from 1. */
    readonly line: number,
    readonly cells: Cell[],
    /** The column of each cell, in rising order. Column A is 0. */
    readonly columns: number[],
    /** About how many characters it would take as delimited text. */
    readonly size: number,
  ) {}
}

/** A number is the index of a shared string. */
type ParsedCell = TypedCell | number;

/** The column of a reference such as `C7`, or -1. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < reference.length; at++) {
    const letter = (reference.charCodeAt(at) | 0x20) - 0x60;
    if (letter >= 1 && letter <= 26) column = column * 26 + letter;
    else if (reference[at] !== "$") break;
  }
  return column - 1;
}

class SheetParser implements XmlHandler {
  readonly records: SheetRecord<ParsedCell>[] = [];
  lastSharedString = -1;
  private readonly cellText: CellText;
  private isInRow = false;
  /** The values of the open row. */
  private readonly cells: ParsedCell[] = [];
  private readonly columns: number[] = [];
  private size = 0;
  private hasLine = false;
  private line = 0;
  private lineAbove = 0;
  /** The attributes of the open cell. */
  private cell: Attributes | undefined;
  private column = -1;
  /** Whether the open cell has a formula, and whether it has an element for a value, which may be empty. */
  private hasFormula = false;
  private hasValue = false;
  /** The columns of the open row that have a formula and no value. */
  private readonly formulas: number[] = [];

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: string,
    private readonly maxRecordBytes: number,
    private readonly uncalculated: Uncalculated,
  ) {
    this.cellText = new CellText(workbook.file);
  }

  open(name: string, attributes: Attributes, parent: string | undefined): void {
    if (this.cell) {
      // An inline string replaces any value beside it.
      if (name === "is") this.cellText.take();
      if (name === "f") this.hasFormula = true;
      else this.hasValue = true;
      this.cellText.open(name, parent);
    } else if (name === "c" && this.isInRow) this.openCell(attributes);
    else if (name === "row" && parent === "sheetData") {
      this.line = attributes.r === undefined ? this.line + 1 : Number(attributes.r);
      this.hasLine = attributes.r !== undefined;
      this.isInRow = true;
      this.column = -1;
    }
  }

  text(text: string): void {
    this.cellText.add(text);
  }

  close(name: string): void {
    if (this.cell && name === "c") this.closeCell(this.cell);
    else if (this.cell) this.cellText.close();
    else if (this.isInRow && name === "row") this.closeRow();
  }

  /** A row or a cell with no reference follows the one before it. */
  private openCell(attributes: Attributes): void {
    const { r: reference } = attributes;
    this.cell = attributes;
    this.hasFormula = this.hasValue = false;
    this.column = reference === undefined ? this.column + 1 : columnOf(reference);
    if (reference === undefined || this.hasLine) return;
    this.line = Number(/^\D*(\d+)$/.exec(reference)?.[1] ?? this.line);
    this.hasLine = true;
  }

  private closeCell({ t: type = "n", s: style = "0" }: Attributes): void {
    const text = this.cellText.take();
    const { file, styles, from1904 } = this.workbook;
    this.cell = undefined;
    const isText = type === "str" || type === "inlineStr";
    if (text === "" || (!isText && text.trim() === "")) {
      // A formula that gave "" was saved as text, with an empty value.
      const isUncalculated = this.hasFormula && !(isText && this.hasValue);
      if (isUncalculated && this.formulas.length < MOST_COLUMNS) this.formulas.push(this.column);
      return;
    }
    if (this.column >= MOST_COLUMNS) throw pastLimit(file, `the sheet ${this.sheet} has a cell beyond column XFD`);
    if (this.column < 0) throw damaged(file, `the sheet ${this.sheet} has a cell with no column`);
    if ((this.size += text.length + 1) > this.maxRecordBytes)
      throw recordTooLong({ file, maxRecordBytes: this.maxRecordBytes }, this.line, false);
    this.place(
      type === "s" ? this.sharedString(text) : cellValue(type, text, styles[Number(style)] ?? "number", from1904),
    );
  }

  private sharedString(text: string): number {
    const index = Number(text);
    // Infinity is an index that no list has.
    this.lastSharedString = Math.max(this.lastSharedString, Number.isInteger(index) && index >= 0 ? index : Infinity);
    return index;
  }

  private place(cell: ParsedCell): void {
    const { cells, columns, column } = this;
    if (columns.length === 0 || columns[columns.length - 1]! < column) {
      cells.push(cell);
      columns.push(column);
      return;
    }
    const at = columns.findIndex((other) => other >= column);
    if (columns[at] === column)
      throw damaged(this.workbook.file, `row ${this.line} of the sheet ${this.sheet} has two values for one cell`);
    cells.splice(at, 0, cell);
    columns.splice(at, 0, column);
  }

  private closeRow(): void {
    const { line, sheet, workbook } = this;
    this.isInRow = false;
    if (this.formulas.length > 0) this.uncalculated.addRow(line, this.formulas.splice(0));
    if (this.cells.length === 0) return;
    if (line > MOST_ROWS) throw pastLimit(workbook.file, `the sheet ${sheet} has a row beyond ${digits(MOST_ROWS)}`);
    if (!Number.isInteger(line) || line <= this.lineAbove)
      throw damaged(workbook.file, `the rows of the sheet ${sheet} are not numbered in order`);
    this.records.push(new SheetRecord(line, this.cells.splice(0), this.columns.splice(0), this.size));
    this.lineAbove = line;
    this.size = 0;
  }
}

function withSharedStrings(
  parsed: SheetRecord<ParsedCell>,
  strings: SharedStrings,
  file: string,
  maxRecordBytes: number,
): SheetRecord | undefined {
  let size = 0;
  const cells = parsed.cells.map((value): TypedCell => {
    const cell: TypedCell = typeof value === "number" ? { type: "string", text: strings.at(value) } : value;
    if ((size += cell.text.length + 1) > maxRecordBytes)
      throw recordTooLong({ file, maxRecordBytes }, parsed.line, false);
    return cell;
  });
  return only(new SheetRecord(parsed.line, cells, parsed.columns, size), ({ text }) => text !== "");
}

/** The records of a sheet in order, in batches. Throws a `FileError`. */
export async function* sheetRecords(
  workbook: Workbook,
  sheet: Sheet,
  maxRecordBytes: number,
  uncalculated: Uncalculated,
): AsyncGenerator<SheetRecord[]> {
  const { file } = workbook;
  if (!sheet.part) throw damaged(file, `it lacks the cells of the sheet ${quoted(sheet.name)}`);
  const parser = new SheetParser(workbook, quoted(sheet.name), maxRecordBytes, uncalculated);
  const strings = new SharedStrings(file, workbook.sharedStrings);
  const parse = parseXml(sheet.part, parser);
  let charactersLeft = FREE_CHARACTERS;
  try {
    while (!(await parse.next()).done) {
      await strings.loadThrough(parser.lastSharedString);
      let [batch, size] = [[] as SheetRecord[], 0];
      for (const parsed of parser.records.splice(0)) {
        const record = withSharedStrings(parsed, strings, file, maxRecordBytes);
        if (!record) continue;
        if ((charactersLeft += record.cells.length * CHARACTERS_PER_VALUE - record.size) < 0)
          throw pastLimit(
            file,
            `the sheet ${quoted(sheet.name)} repeats long shared strings to more than 1 GiB of text`,
          );
        batch.push(record);
        if ((size += record.size) < BATCH_SIZE) continue;
        yield batch;
        [batch, size] = [[], 0];
      }
      if (batch.length > 0) yield batch;
    }
    if (parser.lastSharedString >= 0) await strings.verify();
  } finally {
    await Promise.all([parse.return(undefined), strings.close()]);
  }
}

/** A record with only the cells that pass, or undefined when none does. */
export function only(
  record: SheetRecord,
  passes: (cell: TypedCell, column: number) => boolean,
): SheetRecord | undefined {
  const isKept = (_: unknown, at: number): boolean => passes(record.cells[at]!, record.columns[at]!);
  if (record.cells.every(isKept)) return record;
  const cells = record.cells.filter(isKept);
  return cells.length === 0
    ? undefined
    : new SheetRecord(record.line, cells, record.columns.filter(isKept), record.size);
}
