// In a file that does not quote, `"Open road` and a later `12"` pair up, and the rows between them become one cell.
import { isValue, kindOf } from "../sniff/cell-kind.js";

/** How a table's records are cut into cells. */
export interface Grid {
  delimiter: string;
  quote: string | null;
  /** How many cells a usual record has. */
  width: number;
}

/** `likely` is enough in a file with no other sign of quoting. `sure` is enough in any file. */
export type Fusion = "sure" | "likely";

const LINE_END = /\r\n?|\n/;
const LINES_COMPARED = 50;
/** The share of lines that must be whole rows. The others may be the bad data that a check is there to find. */
export const MOST: number = 0.6;

/** Whether sentences, addresses and JSON are full of this delimiter. */
export function occursInText(delimiter: string): boolean {
  return [",", ";", ":", " "].includes(delimiter);
}

/** A record with fewer delimiters, in and out of quotes, is never fused rows. The fast readers count on it. */
export function fewestFusedDelimiters({ delimiter, width }: Grid): number {
  return occursInText(delimiter) ? 2 * width - (width > 3 ? 3 : 2) : width;
}

function cellsOf(line: string, delimiter: string): string[] {
  return delimiter === " " ? line.trim().split(/ +/) : line.split(delimiter);
}

/** How many columns hold the same kind of value in most lines, and how many hold a value in one end line alone. */
function compareColumns(lines: string[][]): { alike: number; unlike: number } {
  const kinds = lines.slice(0, LINES_COMPARED).map((cells) => cells.map(kindOf));
  let [alike, unlike] = [0, 0];
  for (const [column, top] of kinds[0]!.entries()) {
    const ends = [top, kinds.at(-1)![column] ?? "empty"].filter(isValue);
    const most = Math.max(0, ...ends.map((kind) => kinds.filter((line) => line[column] === kind).length));
    if (most >= Math.max(2, kinds.length / 2)) alike++;
    else if (most === 1) unlike++;
  }
  return { alike, unlike };
}

/** Whether a cell is a table by itself: its first and last lines are as wide as the rest, with no cells beside them. */
function isEmbeddedTable(cell: string, { delimiter, width }: Grid): boolean {
  const lines = cell.trim().split(LINE_END);
  return lines.length > 1 && lines.every((line) => cellsOf(line, delimiter).length === width);
}

/** The lines of a record that are not blank, each cut into cells as if the quotes around its line breaks were text. */
function linesOf(cells: string[], delimiter: string): string[][] {
  const text = cells.map((cell) => (LINE_END.test(cell) ? cell : cell.replaceAll(delimiter, "_"))).join(delimiter);
  return text
    .split(LINE_END)
    .filter((line) => line.trim() !== "")
    .map((line) => cellsOf(line, delimiter));
}

/** Whether lines that have the table's width are rows, and not text that happens to have that many delimiters. */
function areRows(whole: string[][], cell: string, { delimiter, width }: Grid): boolean {
  const { alike, unlike } = compareColumns(whole);
  const isIndented = width === 2 && whole.slice(1).every(([first]) => /^\s|^$/.test(first!));
  const isProse = occursInText(delimiter) && cell.includes(delimiter === " " ? " " : `${delimiter} `);
  if (isIndented || isProse) return alike > unlike;
  if (!occursInText(delimiter)) return true;
  return alike >= unlike && (alike > 0 || width > 2 || whole.length > 2);
}

/** Whether lines are rows although up to half of them are ragged. Their values must then agree. */
function areRaggedRows(lines: string[][], { delimiter, width }: Grid): boolean {
  if (lines.filter((line) => line.length === width).length < lines.length / 2) return false;
  const close = occursInText(delimiter)
    ? width > 3 && lines.every((line) => Math.abs(line.length - width) < 2)
    : lines.every((line) => line.length > 1);
  const { alike, unlike } = compareColumns(lines);
  return close && alike > 0 && alike >= unlike;
}

/** Whether a record is really several rows: read with quotes as text, its lines are whole rows that look alike. */
export function fusionOf(cells: string[], grid: Grid): Fusion | undefined {
  const { delimiter, quote, width } = grid;
  const opening = cells.findIndex((cell) => LINE_END.test(cell));
  if (opening < 0 || quote === null || width < 2) return undefined;
  const cell = cells[opening]!;
  if (cells.length === width && isEmbeddedTable(cell, grid)) return undefined;
  const lines = linesOf(cells, delimiter);
  const whole = lines.filter((line) => line.length === width);
  const wholeEnds = [lines[0], lines.at(-1)].filter((line) => line?.length === width).length;
  if (lines.length < 2 || wholeEnds === 0) return undefined;
  if (whole.length < Math.max(2, MOST * lines.length)) return areRaggedRows(lines, grid) ? "likely" : undefined;
  if (!areRows(whole, cell, grid)) return undefined;

  // The parser keeps the opening quote when text follows the closing one, which no program that quotes would write.
  if (cell.startsWith(quote)) return "sure";
  // A last cell that is a line of text and then pasted rows looks the same as fused rows.
  if (wholeEnds < 2 || opening === width - 1) return "likely";
  const fitsClosely = whole.length > 2 ? width > 2 : width > 3 && compareColumns(whole).alike > 0;
  return fitsClosely ? "sure" : "likely";
}
