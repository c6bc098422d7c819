import type { Recorded } from "../../format.js";
import { judgeHeader, knownHeaderAt, MOST_TITLES } from "./header.js";
import { isValue, kindOf } from "./cell-kind.js";
import { commonest, filledCells, filledWidth, share, usualWidth } from "./measures.js";
import type { SampleRecord } from "./sample.js";

const MOST_CAPTIONS = 12;

function blankAfter(records: SampleRecord[], at: number): boolean {
  const [record, next] = [records[at]!, records[at + 1]];
  return next !== undefined && next.line > record.line + 1 && !/[\r\n]/.test(record.raw);
}

/** A sentence that its commas happen to split, unlike a row of the table. */
function isProse(record: SampleRecord, sibling: SampleRecord): boolean {
  const spaced = (text: string): boolean => /[,;] \S/.test(text);
  return record.quoted.length === 0 && spaced(record.raw) && !spaced(sibling.raw);
}

/** A label and its value, such as `Account:,123`. */
function isLabelled(record: SampleRecord): boolean {
  return /:\s*$|: /.test(record.cells[0]!) || filledCells(record).some((cell) => isValue(kindOf(cell)));
}

function isClearHeader(records: SampleRecord[]): boolean {
  const { verdict, doubtful } = judgeHeader(records);
  return verdict === "header" && !doubtful;
}

/** In a one-column file, a title is recognised only as a phrase, then a blank line, a header and values. */
function oneColumnStart(records: SampleRecord[]): number {
  const titled = records.length > 3 && blankAfter(records, 0) && records[0]!.raw.trim().includes(" ");
  return titled && isClearHeader(records.slice(1)) ? 1 : 0;
}

/** What the table's rows look like, measured well below any titles. */
interface Body {
  width: number;
  /** The width without trailing delimiters. */
  used: number;
  /** Whether a record has one filled cell, like a title that a spreadsheet padded with delimiters. */
  isLone(record: SampleRecord): boolean;
  /** Whether a record is wide and full enough to belong to the table. */
  fitsTable(record: SampleRecord): boolean;
}

function bodyOf(records: SampleRecord[]): Body {
  const body = records.slice(Math.min(MOST_TITLES, Math.floor(records.length / 2)), 4 * MOST_TITLES);
  const width = usualWidth(body);
  const used = body.reduce((most, record) => Math.max(most, Math.min(width, filledWidth(record.cells))), 0);
  const typical = commonest(body.map((record) => filledCells(record).length)) ?? 0;
  const isLone = (record: SampleRecord): boolean =>
    filledCells(record).length === 1 && (used > 3 || filledWidth(record.cells) === 1);
  const fitsTable = (record: SampleRecord): boolean =>
    record.cells.length >= used && !isLone(record) && filledCells(record).length * 2 > Math.min(typical, used);
  return { width, used, isLone, fitsTable };
}

/** Finds a header below captions: titles at least as wide as the table, which only their text identifies. */
function startUnderCaptions(records: SampleRecord[], { width, isLone, fitsTable }: Body): number | undefined {
  for (let at = 1; at < Math.min(MOST_CAPTIONS, records.length - 1); at++) {
    const [record, above] = [records[at]!, records.slice(0, at)];
    if (record.cells.length !== width || !fitsTable(record) || isProse(record, records.at(-1)!)) continue;
    const apart = blankAfter(records, at - 1) && !blankAfter(records, at);
    const sentence = (title: SampleRecord): boolean =>
      isProse(title, record) && (apart || /^[^,;]+ |\d/.test(title.raw));
    const wrongWidth = (title: SampleRecord): boolean => title.cells.length !== width && title.raw.includes(" ");
    const caption = (title: SampleRecord): boolean => isLone(title) || sentence(title) || (apart && isLabelled(title));
    if (above.every((title) => caption(title) || wrongWidth(title)) && isClearHeader(records.slice(at))) return at;
    const dated = above.some((title) => sentence(title) && (apart || /\d{4}|: /.test(title.raw)));
    if (dated && above.every(caption) && judgeHeader(records.slice(at)).verdict === "text") return at;
  }
  return undefined;
}

/** Finds the first record below titles that are narrower or emptier than the table. */
function startUnderTitles(records: SampleRecord[], { used, isLone, fitsTable }: Body): number {
  const full = records.slice(0, MOST_TITLES).findIndex(fitsTable);
  if (full <= 0) return 0;
  if (isClearHeader(records.slice(full))) return full;

  const headless = judgeHeader(records.slice(full)).verdict === "data";
  const isTitle = (record: SampleRecord, at: number): boolean => {
    if (record.cells.length === 1) return true;
    if (headless && !isLone(record)) return at > 0 && isProse(record, records[full]!);
    if (headless) return kindOf(filledCells(record)[0]!) === "text" && (at < full - 1 || blankAfter(records, at));
    if (records.slice(at, full).some((_, offset) => blankAfter(records, at + offset))) return true;
    return isLone(record)
      ? used > 2 || record.raw.includes(" ")
      : isProse(record, records[full]!) || isLabelled(record);
  };
  // One name directly above values, or above prose, is a header that is narrower than its rows.
  const named = full === 1 && records[0]!.cells.length === 1 && !blankAfter(records, 0);
  const prose = used < 4 && share(records.slice(1), (record) => isProse(record, records[0]!)) > 0.8;
  if (named && (prose || (headless && !records[0]!.raw.includes(" ")))) return 0;
  return records.findIndex((record, at) => at === full || !isTitle(record, at));
}

function detectedStart(records: SampleRecord[]): number {
  const body = bodyOf(records);
  return body.used < 2 ? 0 : (startUnderCaptions(records, body) ?? startUnderTitles(records, body));
}

/** The index of the record where the table starts, below any titles. `records` has no blank lines or comments. */
export function chooseStart(records: SampleRecord[], splits: boolean, recorded: Recorded): number {
  const detected = splits ? detectedStart(records) : oneColumnStart(records);
  const known = knownHeaderAt(records, recorded);
  const wasThere = recorded.skipRows?.includes((records[known]?.line ?? 0) - 1);
  // Further down, the recorded header is a repeat and not the top of the table.
  if (known >= 0 && (wasThere || known <= detected + 3)) return known;
  const wasHeadless = recorded.hasHeader?.includes(true) === false && recorded.skipRows?.includes(0);
  return wasHeadless && records[0]?.cells.length === recorded.width ? 0 : detected;
}
