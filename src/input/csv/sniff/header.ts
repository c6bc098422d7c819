import { headerText } from "../header-text.js";
import type { Recorded } from "../../format.js";
import { commonest, isValue, kindOf, share } from "./cell-kind.js";
import { filled, type SampleRow } from "./sample.js";

const CELLS_JUDGED = 6000;
const COLUMNS_JUDGED = 300;
/** How far down a header is looked for. */
export const MOST_TITLE_ROWS: number = 120;

export interface Judgement {
  /** `text` is a row of words with no column of values under it to prove it a header. */
  verdict: "header" | "text" | "data";
  doubtful: boolean;
  /** How many columns show the row to be a header. */
  proofs: number;
}

function isYear(cell: string): boolean {
  return /^\s*(?:1[89]|2[01])\d\d\s*$/.test(cell);
}

/** Whether numbers go up, or down, in equal steps, as the names of columns do. */
function isSeries(cells: string[]): boolean {
  const steps = cells.slice(1).map((cell, at) => Number(cell) - Number(cells[at]));
  return steps.length > 0 && steps.every((step) => step !== 0 && step === steps[0]);
}

/** What one cell of the first row is, given the cells under it. */
function vote(cell: string, column: string[]): "name" | "year" | "value" | undefined {
  const kind = kindOf(cell);
  if (kind === "empty" || kind === "missing") return undefined;
  const kinds = column.map(kindOf).filter((other) => other !== "empty" && other !== "missing");
  const usual = commonest(kinds.filter(isValue));
  if (kind === "text") return share(kinds, (other) => other === usual) >= 0.75 ? "name" : undefined;
  if (isYear(cell) && share(column, isYear) < 0.5) return "year";
  if (kinds.length === 0 || kinds.includes(kind)) return "value";
  // A date above amounts names a period.
  return kind === "moment" && usual === "number" ? "name" : undefined;
}

/** Whether the first of `rows` names the columns of the rest. */
export function judgeFirstRow(rows: SampleRow[]): Judgement {
  const first = rows[0]?.cells.slice(0, COLUMNS_JUDGED) ?? [];
  const body = rows.slice(1, 1 + Math.ceil(CELLS_JUDGED / (first.length + 1)));
  const others = body.filter((row) => first.some((cell, at) => cell !== row.cells[at]));
  const columns = first.map((_, at) => others.map((row) => row.cells[at] ?? ""));
  const votes = first.map((cell, at) => vote(cell, columns[at]!));
  const [names = [], years = [], values = []] = ["name", "year", "value"].map((wanted) =>
    first.filter((_, at) => votes[at] === wanted),
  );
  const judged = (verdict: Judgement["verdict"], doubtful: boolean): Judgement => ({
    verdict,
    doubtful,
    proofs: names.length + years.length,
  });

  if (values.length === 0) {
    if (names.length > 0 || years.length > 1) return judged("header", false);
    if (years.length === 1) return judged(first.length > 1 && !isYear(first[0]!) ? "header" : "data", true);
    const recurrences = first.map((cell, at) => (cell ? columns[at]!.filter((other) => other === cell).length : 0));
    return judged("text", recurrences.reduce((sum, count) => sum + count, 0) > 1);
  }
  if (names.length + (years.length > 1 ? years.length : 0) > values.length) return judged("header", false);
  const numbers = first.filter((cell) => isValue(kindOf(cell)));
  if (names.length > 0 && (names.length === values.length || isSeries(numbers))) return judged("header", true);
  // Years above counts that happen to look like years, or the 0, 1, 2 of an unnamed data frame.
  const yearSeries = numbers.length > 2 && numbers.every(isYear) && isSeries(numbers) && !isYear(first[0]!);
  const numbered = first.length > 2 && first.every((cell, at) => cell === String(at));
  const unlike = columns.some((column) => column.length > 0 && !column.some((cell) => /^-?\d+$/.test(cell)));
  return judged(yearSeries || (numbered && unlike) ? "header" : "data", true);
}

/** The index of the row that best shows the recorded headers, or -1 when none shows half of them. */
export function knownHeaderAt(rows: SampleRow[], recorded: Recorded): number {
  const known = new Set((recorded.headers ?? []).map((header) => header.trim()).filter(Boolean));
  if (known.size === 0) return -1;
  let [best, most] = [-1, 0];
  for (let at = 0; at < Math.min(rows.length, MOST_TITLE_ROWS) && most < known.size; at++) {
    const cells = new Set(filled(rows[at]!).map((cell) => headerText(cell).trim()));
    const shown = [...cells].filter((cell) => known.has(cell)).length;
    if (shown > most && shown >= Math.min(2, known.size) && shown * 2 >= Math.min(known.size, cells.size))
      [best, most] = [at, shown];
  }
  return best;
}

/** Whether the first of `rows` is a header: what is recorded stands unless the row clearly says otherwise. */
export function chooseHeader(rows: SampleRow[], recorded: Recorded): { hasHeader: boolean; uncertain: boolean } {
  const { verdict, doubtful, proofs } = judgeFirstRow(rows);
  const [was, wasNot] = [true, false].map((value) => recorded.hasHeader?.includes(value));
  if (was && knownHeaderAt(rows.slice(0, 1), recorded) === 0) {
    return { hasHeader: true, uncertain: doubtful || verdict === "data" };
  }
  let hasHeader = verdict !== "data";
  if (wasNot && hasHeader) {
    // One word in a column of numbers is a bad value, not a new header, unless the row is spelt like one.
    const spelt =
      rows.length > 2 && rows[0]!.cells.length > 1 && rows[0]!.cells.every((cell) => /^[a-z_]+$/.test(cell));
    hasHeader = verdict === "header" && !doubtful && (proofs > 1 || spelt);
  } else if (was && verdict === "text" && doubtful) hasHeader = false;
  return { hasHeader, uncertain: doubtful || !hasHeader };
}
