import { headerText } from "../header-text.js";
import type { Recorded } from "../../format.js";
import { isValue, kindOf } from "./cell-kind.js";
import { commonest, filledCells, filledWidth, share } from "./measures.js";
import { isSeries, numberedColumns } from "./numbered-header.js";
import type { SampleRecord } from "./sample.js";
import { judgeWording } from "./text-header.js";
import { readsAsReference } from "../../reference.js";

const CELLS_JUDGED = 6000;
const COLUMNS_JUDGED = 300;
/** How far down a header is looked for. */
export const MOST_TITLES: number = 120;

interface Judgement {
  /** `text`: the record is all words, but so are the columns below it, so it could be either. */
  verdict: "header" | "text" | "data";
  doubtful: boolean;
  /** How many columns indicate a header. Counting may stop at two. */
  headerVotes: number;
}

function isYear(cell: string): boolean {
  return /^\s*(?:1[89]|2[01])\d\d\s*$/.test(cell);
}

/** What one cell of the first record looks like, given the cells under it. */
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

/** Whether the first record names the columns of the rest. */
export function judgeHeader(records: SampleRecord[]): Judgement {
  const first = records[0]?.cells.slice(0, COLUMNS_JUDGED) ?? [];
  const body = records.slice(1, 1 + Math.ceil(CELLS_JUDGED / (first.length + 1)));
  const others = body.filter((record) => first.some((cell, at) => cell !== record.cells[at]));
  const columnAt = (at: number): string[] => others.map((record) => record.cells[at] ?? "");
  // Words above two columns of values are a header, whatever the other columns hold.
  if (!readsAsReference() && !first.some((cell) => isValue(kindOf(cell)))) {
    let named = 0;
    if (first.some((cell, at) => vote(cell, columnAt(at)) === "name" && ++named === 2))
      return { verdict: "header", doubtful: false, headerVotes: named };
  }
  const columns = first.map((_, at) => columnAt(at));
  const votes = first.map((cell, at) => vote(cell, columns[at]!));
  const [names = [], years = [], values = []] = ["name", "year", "value"].map((wanted) =>
    first.filter((_, at) => votes[at] === wanted),
  );
  const judged = (verdict: Judgement["verdict"], doubtful: boolean): Judgement => ({
    verdict,
    doubtful,
    headerVotes: names.length + years.length,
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
  const numbering = numbers.every(isYear) ? undefined : numberedColumns(first, others);
  if (numbering) return judged("header", numbering === "likely");
  // Years above counts that happen to look like years, or the 0, 1, 2 of an unnamed data frame.
  const yearSeries = numbers.length > 2 && numbers.every(isYear) && isSeries(numbers) && !isYear(first[0]!);
  const numbered = first.length > 2 && first.every((cell, at) => cell === String(at));
  const hasNonIntegerColumn = columns.some(
    (column) => column.length > 0 && !column.some((cell) => /^-?\d+$/.test(cell)),
  );
  return judged(yearSeries || (numbered && hasNonIntegerColumn) ? "header" : "data", true);
}

/** Whether a record has exactly the contract's headers, in their order. */
export function isRecordedHeader({ cells }: SampleRecord, { headers = [] }: Recorded): boolean {
  const text = (names: string[]): string =>
    names
      .slice(0, filledWidth(names))
      .map((name) => headerText(name).trim())
      .join("\n");
  return headers.length > 0 && text(cells) === text(headers);
}

/** The index of the record that has the most of the contract's headers, or -1 when none has half of them. */
export function knownHeaderAt(records: SampleRecord[], recorded: Recorded): number {
  const known = new Set((recorded.headers ?? []).map((header) => header.trim()).filter(Boolean));
  if (known.size === 0) return -1;
  // The sample cuts a cell such as `"a,b" c` at its delimiter, which the real parser does not.
  const halfQuoted = [...known].filter((header) => header.startsWith('"'));
  let [best, most] = [-1, 0];
  for (let at = 0; at < Math.min(records.length, MOST_TITLES) && most < known.size; at++) {
    const cells = new Set(filledCells(records[at]!).map((cell) => headerText(cell).trim()));
    for (const header of halfQuoted) if (records[at]!.raw.includes(header)) cells.add(header);
    const shown = [...cells].filter((cell) => known.has(cell)).length;
    if (shown > most && shown >= Math.min(2, known.size) && shown * 2 >= Math.min(known.size, cells.size))
      [best, most] = [at, shown];
  }
  return best;
}

/** Whether the first record is a header. The contract's answer is kept unless the record clearly contradicts it. */
export function chooseHeader(records: SampleRecord[], recorded: Recorded): { hasHeader: boolean; uncertain: boolean } {
  const { verdict, doubtful, headerVotes } = judgeHeader(records);
  const [hadHeader, hadNone] = [true, false].map((value) => recorded.hasHeader?.includes(value));
  const wording = verdict === "text" ? judgeWording(records.map(({ cells }) => cells)) : "header";
  const uncertain = doubtful || wording !== "header";
  if (hadHeader && knownHeaderAt(records.slice(0, 1), recorded) === 0) {
    return { hasHeader: true, uncertain: uncertain || verdict === "data" };
  }
  let hasHeader = verdict !== "data" && wording !== "data";
  if (hadNone && hasHeader) {
    // One word in a column of numbers is a bad value, not a new header, unless every cell is in snake_case.
    const snakeCase =
      records.length > 2 && records[0]!.cells.length > 1 && records[0]!.cells.every((cell) => /^[a-z_]+$/.test(cell));
    hasHeader = verdict === "header" && !doubtful && (headerVotes > 1 || snakeCase);
  } else if (hadHeader && verdict === "text" && doubtful) hasHeader = false;
  return { hasHeader, uncertain: uncertain || !hasHeader };
}
