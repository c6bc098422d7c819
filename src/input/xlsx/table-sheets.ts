// Which sheets of a workbook hold a table, and not notes, a cover page or nothing.
import { textOf } from "../../values/cell.js";
import { share } from "../csv/sniff/measures.js";
import type { Row, TableHead } from "../format.js";
import type { Input } from "../input.js";
import { openTable } from "./table.js";
import { defaultSheet, findSheet, openWorkbook, type Sheet, type Workbook } from "./workbook.js";

const ROWS_JUDGED = 100;
const MOST_WORDS_IN_A_NAME = 5;
const ABOUT_THE_WORKBOOK =
  /^\W*(?:notes?|read ?me|about|cover(?: page| sheet)?|instructions?|intro(?:duction)?|info(?:rmation)?|(?:table of )?contents|meta ?data|help|disclaimer|licen[cs]e)\W*$/i;
const LABEL_OF_A_FACT =
  /^(?:title|report|author|owner|contact|date|period|version|source|description|purpose|notes?|(?:last )?(?:prepared|created|generated|exported|updated|modified|published)(?: (?:by|on|at|for))?)$|:$/i;

export interface TableSheet {
  name: string;
  /** Whether it is the sheet that is read when `sheet` is not set. */
  isDefault: boolean;
}

/** Which sheets to look at. */
export interface SheetChoice {
  /** Values of the option `sheet`, whose sheets are left out. */
  except?: readonly (string | undefined)[];
  isWanted?: (name: string) => boolean;
}

function isProse(text: string): boolean {
  const words = text.trim().split(/\s+/, MOST_WORDS_IN_A_NAME + 1).length;
  return words > MOST_WORDS_IN_A_NAME || (words > 2 && /[.!?。]$/.test(text)) || text.endsWith(":");
}

function holdsTable({ header, width, source, sheet }: TableHead, rows: Row[]): boolean {
  const names = new Set(header?.filter((name) => name.trim() !== "" && !isProse(name)));
  if (names.size > 2 && names.size * 2 > width) return true;
  if (rows.length === 0) return names.size === 2 && width === 2 && !ABOUT_THE_WORKBOOK.test(sheet!.name);
  const filled = rows.map(({ cells }) => cells.filter((cell) => cell !== null)).filter((cells) => cells.length > 0);
  const firstTexts = filled.map(([first]) => textOf(first));
  if (width <= 2 && ABOUT_THE_WORKBOOK.test(sheet!.name)) return false;
  if (width === 1) return filled.length > 1 && (!header || names.size === 1) && share(firstTexts, isProse) < 0.3;
  // A list of labels and their values, such as an author and a date, has such labels, or values of many types.
  const labels = [header?.[0] ?? "", ...firstTexts].filter((text) => LABEL_OF_A_FACT.test(text.trim()));
  if (labels.length > 1 && new Set(labels).size * 2 >= filled.length) return false;
  if (names.size === 2 && width === 2 && !source.header_uncertain) return true;
  const valueTypes = new Set(
    filled
      .map((cells) => cells[1])
      .flatMap((cell) => (typeof cell === "object" ? cell.type.replace("integer", "number") : [])),
  );
  if (width === 2 && valueTypes.size > 2) return false;
  return share(filled, (cells) => cells.length > 1) >= 0.5 && (header !== null || rows.length > 1);
}

async function isTableSheet(workbook: Workbook, sheet: Sheet): Promise<boolean> {
  const table = await openTable(workbook, sheet, { options: {} });
  if (!table) return false;
  try {
    const rows: Row[] = [];
    for await (const batch of table.rows()) if (rows.push(...batch.slice(0, ROWS_JUDGED)) >= ROWS_JUDGED) break;
    return holdsTable(table.head, rows);
  } finally {
    await table.close();
  }
}

/** The visible sheets that hold a table, in the workbook's order. It reads only their tops. Throws a `FileError`. */
export async function tableSheets(input: Input, { except = [], isWanted }: SheetChoice = {}): Promise<TableSheet[]> {
  const workbook = await openWorkbook(input);
  try {
    const found: TableSheet[] = [];
    const leftOut = new Set(except.map((name) => findSheet(workbook, name)));
    for (const sheet of workbook.sheets) {
      if (leftOut.has(sheet) || isWanted?.(sheet.name) === false) continue;
      if (sheet.visible && sheet.hasCells && (await isTableSheet(workbook, sheet)))
        found.push({ name: sheet.name, isDefault: sheet === defaultSheet(workbook) });
    }
    return found;
  } finally {
    workbook.close();
  }
}
