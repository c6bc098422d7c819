import type { Recorded } from "../../format.js";
import { judgeFirstRow, knownHeaderAt, MOST_TITLE_ROWS } from "./header.js";
import { commonest, isValue, kindOf, share } from "./cell-kind.js";
import { filled, reach, usualWidth, type SampleRow } from "./sample.js";

const MOST_CAPTIONS = 12;

function gapAfter(rows: SampleRow[], at: number): boolean {
  return rows[at + 1] !== undefined && rows[at + 1]!.line > rows[at]!.line + 1 && !/[\r\n]/.test(rows[at]!.raw);
}

/** A sentence that its commas happen to split, unlike a row of the table. */
function isProse(row: SampleRow, sibling: SampleRow): boolean {
  const spaced = (text: string): boolean => /[,;] \S/.test(text);
  return row.quoted.length === 0 && spaced(row.raw) && !spaced(sibling.raw);
}

/** A label and its value, such as `Account:,123`. */
function isLabelled(row: SampleRow): boolean {
  return /:\s*$|: /.test(row.cells[0]!) || filled(row).some((cell) => isValue(kindOf(cell)));
}

function isProvenHeader(rows: SampleRow[]): boolean {
  const { verdict, doubtful } = judgeFirstRow(rows);
  return verdict === "header" && !doubtful;
}

/** A one-column file can have a title only when a phrase, a gap, a name and values follow each other. */
function oneColumnStart(rows: SampleRow[]): number {
  const titled = rows.length > 3 && gapAfter(rows, 0) && rows[0]!.raw.trim().includes(" ");
  return titled && isProvenHeader(rows.slice(1)) ? 1 : 0;
}

/** What the rows of a table look like, taken from well below any titles. */
interface Body {
  width: number;
  /** The width without trailing delimiters. */
  used: number;
  /** Whether a row has a single filled cell, as a title that a spreadsheet padded does. */
  lone(row: SampleRow): boolean;
  /** Whether a row is wide and full enough to belong to the table. */
  spans(row: SampleRow): boolean;
}

function bodyOf(rows: SampleRow[]): Body {
  const body = rows.slice(Math.min(MOST_TITLE_ROWS, Math.floor(rows.length / 2)), 4 * MOST_TITLE_ROWS);
  const width = usualWidth(body);
  const used = body.reduce((most, row) => Math.max(most, Math.min(width, reach(row.cells))), 0);
  const typical = commonest(body.map((row) => filled(row).length)) ?? 0;
  const lone = (row: SampleRow): boolean => filled(row).length === 1 && (used > 3 || reach(row.cells) === 1);
  const spans = (row: SampleRow): boolean =>
    row.cells.length >= used && !lone(row) && filled(row).length * 2 > Math.min(typical, used);
  return { width, used, lone, spans };
}

/** A header under captions that are as wide as the table or wider, so that only their wording gives them away. */
function startUnderCaptions(rows: SampleRow[], { width, lone, spans }: Body): number | undefined {
  for (let at = 1; at < Math.min(MOST_CAPTIONS, rows.length - 1); at++) {
    const [row, above] = [rows[at]!, rows.slice(0, at)];
    if (row.cells.length !== width || !spans(row) || isProse(row, rows.at(-1)!)) continue;
    const apart = gapAfter(rows, at - 1) && !gapAfter(rows, at);
    const sentence = (title: SampleRow): boolean => isProse(title, row) && (apart || /^[^,;]+ |\d/.test(title.raw));
    const misfit = (title: SampleRow): boolean => title.cells.length !== width && title.raw.includes(" ");
    const caption = (title: SampleRow): boolean => lone(title) || sentence(title) || (apart && isLabelled(title));
    if (above.every((title) => caption(title) || misfit(title)) && isProvenHeader(rows.slice(at))) return at;
    const dated = above.some((title) => sentence(title) && (apart || /\d{4}|: /.test(title.raw)));
    if (dated && above.every(caption) && judgeFirstRow(rows.slice(at)).verdict === "text") return at;
  }
  return undefined;
}

/** The first row that is no title, where titles are narrower or emptier than the table. */
function startUnderTitles(rows: SampleRow[], { used, lone, spans }: Body): number {
  const full = rows.slice(0, MOST_TITLE_ROWS).findIndex(spans);
  if (full <= 0) return 0;
  if (isProvenHeader(rows.slice(full))) return full;

  const headless = judgeFirstRow(rows.slice(full)).verdict === "data";
  const isTitle = (row: SampleRow, at: number): boolean => {
    if (row.cells.length === 1) return true;
    if (headless && !lone(row)) return at > 0 && isProse(row, rows[full]!);
    if (headless) return kindOf(filled(row)[0]!) === "text" && (at < full - 1 || gapAfter(rows, at));
    if (rows.slice(at, full).some((_, offset) => gapAfter(rows, at + offset))) return true;
    return lone(row) ? used > 2 || row.raw.includes(" ") : isProse(row, rows[full]!) || isLabelled(row);
  };
  // One name directly above values, or above prose, is a header that is narrower than its rows.
  const named = full === 1 && rows[0]!.cells.length === 1 && !gapAfter(rows, 0);
  const prose = used < 4 && share(rows.slice(1), (row) => isProse(row, rows[0]!)) > 0.8;
  if (named && (prose || (headless && !rows[0]!.raw.includes(" ")))) return 0;
  return rows.findIndex((row, at) => at === full || !isTitle(row, at));
}

function detectedStart(rows: SampleRow[]): number {
  const body = bodyOf(rows);
  return body.used < 2 ? 0 : (startUnderCaptions(rows, body) ?? startUnderTitles(rows, body));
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
