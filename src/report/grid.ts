import { codePoints } from "../values/text.js";
import { escapeCiCommands, visible } from "./escape.js";

/** Text cut to `width` code points. */
export function clipped(text: string, width: number): string {
  if (codePoints(text) <= width) return text;
  return `${[...text].slice(0, width - 1).join("")}…`;
}

/** Joins blocks of lines into printable text, with a blank line between blocks. Empty blocks are left out. */
export function paragraphs(blocks: readonly string[][]): string {
  const texts = blocks.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return escapeCiCommands(`${texts.join("\n\n")}\n`);
}

/** Rows of cells as lines, with the columns lined up. */
export function gridLines(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(visible));
  const widths = (cells[0] ?? []).map((_, at) =>
    cells.reduce((most, row) => Math.max(most, codePoints(row[at] ?? "")), 0),
  );
  const padded = (cell: string, at: number): string => cell + " ".repeat(widths[at]! - codePoints(cell));
  return cells.map((row) => row.map(padded).join("  ").trimEnd());
}
