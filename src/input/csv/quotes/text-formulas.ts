// Programs write `="007"` so that a spreadsheet keeps the cell as text. Its value is what the quotes hold.

/** A formula that is one string. It has no line break, and its own quotes are doubled. */
export const TEXT_FORMULA: RegExp = /="((?:[^"\r\n]|""){0,32767})"/;
const WHOLE_CELL = new RegExp(`^${TEXT_FORMULA.source}$`);

/** The text of a cell that is such a formula, or else the cell. */
export function formulaText(cell: string): string {
  return cell[0] === "=" ? (WHOLE_CELL.exec(cell)?.[1]!.replaceAll('""', '"') ?? cell) : cell;
}

/** Replaces each formula by its text. The parser has cut up those that hold a delimiter, so they are joined first. */
export function withoutTextFormulas(cells: string[], delimiter: string): string[] {
  if (!cells.some((cell) => cell.startsWith('="'))) return cells;
  const texts: string[] = [];
  for (let at = 0; at < cells.length; at++) {
    let [joined, last] = [cells[at]!, at];
    while (joined.startsWith('="') && !joined.replaceAll('""', "").slice(2).includes('"') && last + 1 < cells.length) {
      if (WHOLE_CELL.test(joined)) break;
      joined += delimiter + cells[++last]!;
    }
    if (last > at && WHOLE_CELL.test(joined)) at = last;
    else joined = cells[at]!;
    texts.push(formulaText(joined));
  }
  return texts;
}
