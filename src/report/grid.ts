import { codePoints } from "../values/text.js";
import { visible } from "./escape.js";

/** Text cut to `width` code points. */
export function clipped(text: string, width: number): string {
  return codePoints(text) <= width
    ? text
    : `${Array.from(text)
        .slice(0, width - 1)
        .join("")}…`;
}

/** Rows of cells as lines, with the columns lined up. */
export function gridLines(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(visible));
  const widths = (cells[0] ?? []).map((_, at) =>
    cells.reduce((most, row) => Math.max(most, codePoints(row[at] ?? "")), 0),
  );
  return cells.map((row) =>
    row
      .map((cell, at) => cell + " ".repeat(widths[at]! - codePoints(cell)))
      .join("  ")
      .trimEnd(),
  );
}
