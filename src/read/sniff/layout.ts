import type { Recorded } from "../types.js";
import { judgeFirstRow, knownHeaderAt, MOST_TITLE_ROWS } from "./header.js";
import { commonest, isValue, kindOf, share } from "./kinds.js";
import { filled, usualWidth, type SampleRow } from "./sample.js";

const COMMENT_PREFIXES: readonly string[] = ["#", "//"];

/** The width of a row without the empty cells at its end. */
export function reach(cells: string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

/**
 * Whether a row is a comment under a prefix that the user did not configure. One that fits the table, such as
 * `#fff,white`, is data: nothing may be dropped on a guess.
 */
export function looksLikeComment(cells: string[], prefix: string, width: number): boolean {
  const first = cells[0];
  if (!first?.startsWith(prefix)) return false;
  return cells.length < width || first[prefix.length] === " " || (width > 2 && reach(cells) === 1);
}

/** The rows that are not comments. `# x,y` directly above the data is their header. */
export function withoutComments(rows: SampleRow[], prefix: string): SampleRow[] {
  const plain = rows.filter((row) => !row.raw.startsWith(prefix));
  if (plain.length === 0 || plain.length === rows.length) return rows;
  const width = commonest(plain.map((row) => row.cells.length))!;
  const top = rows.indexOf(plain[0]!);
  const last = rows[top - 1];
  const fits = last?.cells.length === width && filled(last).length * 2 > width;
  const verdict = judgeFirstRow(plain).verdict;
  const prose = last?.raw[prefix.length] === " " && (width === 1 || /[,;] /.test(last.raw));
  const heads =
    fits && (verdict === "data" ? width > 1 || /^\S+( of)? ?\S*$/.test(last.raw) : verdict === "text" && !prose);
  const leading = (at: number): boolean => at < top && (at < top - 1 || !heads);
  const isData = top > 1 && rows.slice(0, top).every((row) => !looksLikeComment(row.cells, prefix, width));
  return rows.filter((row, at) => {
    if (at < top) return isData || !leading(at);
    return !row.raw.startsWith(prefix) || !looksLikeComment(row.cells, prefix, width);
  });
}

/** The comment prefix that is recorded, or else one that some lines clearly have. */
export function chooseCommentPrefix(rows: SampleRow[], recorded: Recorded): string | null {
  const known = recorded.commentPrefix?.find((prefix) => prefix !== null);
  if (known) return known;
  const found = COMMENT_PREFIXES.find((prefix) => {
    const kept = new Set(withoutComments(rows, prefix));
    const width = commonest([...kept].map((row) => row.cells.length));
    // `# 1` may start a row, so a comment must open the file or break its shape.
    const opens = !kept.has(rows[0]!) && knownHeaderAt(rows.slice(0, 1), recorded) < 0;
    return opens || rows.some((row) => !kept.has(row) && row.cells.length === 1 && width !== 1);
  });
  return rows.length > 0 ? (found ?? null) : null;
}

function gapAfter(rows: SampleRow[], at: number): boolean {
  return rows[at + 1] !== undefined && rows[at + 1]!.line > rows[at]!.line + 1 && !/[\r\n]/.test(rows[at]!.raw);
}

/** A sentence that its commas happen to split, or a label and its value. */
function isCaption(row: SampleRow, table: SampleRow): boolean {
  const prose = (text: string): boolean => /[,;] \S/.test(text);
  const labelled = /:\s*$|: /.test(row.cells[0]!) || filled(row).some((cell) => isValue(kindOf(cell)));
  return labelled || (row.quoted.length === 0 && prose(row.raw) && !prose(table.raw));
}

/** A one-column file can have a title only when a phrase, a gap, a name and values follow each other. */
function oneColumnStart(rows: SampleRow[]): number {
  const titled = rows.length > 3 && gapAfter(rows, 0) && rows[0]!.raw.trim().includes(" ");
  return titled && judgeFirstRow(rows.slice(1)).verdict === "header" ? 1 : 0;
}

function detectedStart(rows: SampleRow[]): number {
  const body = rows.slice(Math.min(MOST_TITLE_ROWS, Math.floor(rows.length / 2)), 4 * MOST_TITLE_ROWS);
  const width = Math.min(usualWidth(body), usualWidth(rows));
  const used = body.reduce((most, row) => Math.max(most, Math.min(width, reach(row.cells))), 0);
  if (used < 2) return 0;
  const typical = commonest(body.map((row) => filled(row).length))!;
  const lone = (row: SampleRow): boolean => filled(row).length === 1 && (used > 3 || reach(row.cells) === 1);
  const spans = (row: SampleRow): boolean =>
    row.cells.length >= used && !lone(row) && filled(row).length * 2 > Math.min(typical, used);

  const top = rows.slice(0, MOST_TITLE_ROWS);
  // A caption can be as wide as a narrow table; then a gap and a proven header give it away.
  const gap = top.findIndex(
    (row, at) => !(lone(row) || isCaption(row, body.at(-1)!)) || (spans(row) && gapAfter(top, at)),
  );
  const captioned = gap >= 0 && gap < 6 && gapAfter(top, gap) && isCaption(top[gap]!, top[gap + 1]!);
  if (captioned && spans(top[gap + 1]!) && judgeFirstRow(rows.slice(gap + 1)).verdict === "header") return gap + 1;

  const full = top.findIndex(spans);
  if (full < 0) return 0;
  const { verdict, doubtful } = judgeFirstRow(rows.slice(full));
  const proven = verdict === "header" && !doubtful;
  if (full === 0) {
    const sentence = rows.length > 2 && /^[^,]+ [^,]+, /.test(top[0]!.raw) && isCaption(top[0]!, top[1]!);
    return sentence && judgeFirstRow(rows.slice(1)).verdict === "header" ? 1 : 0;
  }
  if (proven) return full;

  const isTitle = (row: SampleRow, at: number): boolean => {
    if (row.cells.length === 1) return true;
    if (verdict === "data")
      return lone(row) && kindOf(filled(row)[0]!) === "text" && (at < full - 1 || gapAfter(top, at));
    const apart = top.slice(at, full).some((_, offset) => gapAfter(top, at + offset));
    return apart || (lone(row) ? used > 2 || row.raw.includes(" ") : isCaption(row, top[full]!));
  };
  const start = top.findIndex((row, at) => at === full || !isTitle(row, at));
  // One name directly above values, or above prose, is a header that is narrower than its rows.
  const named = start === 1 && top[0]!.cells.length === 1 && !gapAfter(top, 0);
  const prose = share(rows.slice(1), (row) => row.quoted.length === 0 && /, /.test(row.raw)) > 0.8;
  return named && ((verdict === "data" && !top[0]!.raw.includes(" ")) || (prose && used < 4)) ? 0 : start;
}

/** The index of the row where the table starts, under any titles. `rows` has no empty rows and no comments. */
export function chooseStart(rows: SampleRow[], splits: boolean, recorded: Recorded): number {
  const detected = splits ? detectedStart(rows) : oneColumnStart(rows);
  const known = knownHeaderAt(rows, recorded);
  const wasThere = recorded.skipRows?.includes((rows[known]?.line ?? 0) - 1);
  // Further down, the recorded header is a repeat and not the top of the table.
  if (known >= 0 && (wasThere || known <= detected + 3)) return known;
  const wasHeadless = recorded.hasHeader?.includes(true) === false && recorded.skipRows?.includes(0);
  return wasHeadless && rows[0]?.cells.length === recorded.width ? 0 : detected;
}
