import type { Recorded } from "../../format.js";
import { isRecordedHeader, judgeHeader, knownHeaderAt, MOST_TITLES } from "./header.js";
import { isValue, kindOf } from "./cell-kind.js";
import { commonest, filledCells, filledWidth, share, usualWidth } from "./measures.js";
import type { SampleRecord } from "./sample.js";
import { readsAsReference } from "../../reference.js";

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

/** Whether the first record describes the device that wrote the file, above the names and their units. */
function isDeviceLine(records: SampleRecord[], { used }: Body): boolean {
  const [first, names] = records;
  if (!first || !names) return false;
  // Campbell Scientific loggers start with the name of their format.
  if (/^(?:TOA5|TOACI1)$/.test(first.cells[0]!)) return true;
  const cells = filledCells(names);
  const allNames = new Set(cells).size === used && cells.every((cell) => kindOf(cell) === "text");
  if (!allNames || filledWidth(first.cells) <= used || !isLabelled(first)) return false;
  return judgeHeader([names, ...records.slice(Math.min(5, records.length - 1))]).headerVotes > 1;
}

/** Whether a record names the columns that the one below leaves blank, as questions do above their choices. */
function completesHeader(records: SampleRecord[], at: number): boolean {
  const [upper, lower] = [records[at], records[at + 1]];
  if (!upper || lower?.cells.length !== upper.cells.length || blankAfter(records, at) || isLabelled(upper))
    return false;
  const blanks = lower.cells.slice(0, filledWidth(upper.cells)).flatMap((cell, column) => (cell.trim() ? [] : column));
  return filledWidth(upper.cells) > 2 && blanks.length > 0 && blanks.every((column) => upper.cells[column]!.trim());
}

function detectedStart(records: SampleRecord[]): number {
  const body = bodyOf(records);
  if (body.used < 2) return 0;
  if (isDeviceLine(records, body)) return 1;
  const start = startUnderCaptions(records, body) ?? startUnderTitles(records, body);
  return completesHeader(records, start - 1) ? start - 1 : start;
}

/** Whether a record has values where the rows have them, so that skipping it could lose a row. */
function isLikeRow({ cells }: SampleRecord, rows: SampleRecord[]): boolean {
  const kinds = cells.map(kindOf);
  return rows.some((row) => {
    const others = row.cells.map(kindOf);
    const sameValues = others.every((kind, at) => (isValue(kind) || isValue(kinds[at]!) ? kinds[at] === kind : true));
    const filled = filledWidth(cells) === filledWidth(row.cells);
    return cells.length === row.cells.length && filled && sameValues;
  });
}

/** Whether the contract has titles above its header, and this is that header with only titles above it. */
export function isBelowKnownTitles(records: SampleRecord[], at: number, recorded: Recorded): boolean {
  if (at < 1 || !recorded.skipRows?.some((count) => count > 0)) return false;
  if (knownHeaderAt(records.slice(at, at + 1), recorded) !== 0) return false;
  // A blank line parts titles from the table, so a title of the table's shape above one is no row.
  const adjoining = records.slice(0, at).findLastIndex((_, each) => blankAfter(records, each)) + 1;
  const rows = records.slice(at + 1, at + 21);
  const suspects = records.slice(records[at]!.cells.length > 2 ? 0 : adjoining, at);
  return !suspects.some((record) => !/:\s*$/.test(record.cells[0]!) && isLikeRow(record, rows));
}

/** The index of the record where the table starts, below any titles. `records` has no blank lines or comments. */
export function chooseStart(records: SampleRecord[], splits: boolean, recorded: Recorded): number {
  const known = knownHeaderAt(records, recorded);
  const wasThere = recorded.skipRows?.includes((records[known]?.line ?? 0) - 1);
  // The contract's header is on the one line that the contract has for it, so no other need be looked for.
  if (wasThere && recorded.skipRows!.length === 1 && !readsAsReference()) return known;
  const detected = splits ? detectedStart(records) : oneColumnStart(records);
  // A title may have the header's words too, so the header is first looked for where it was.
  const isUnmoved = recorded.skipRows?.includes((records[detected]?.line ?? 0) - 1);
  if (isUnmoved && isRecordedHeader(records[detected]!, recorded)) return detected;
  // Further down, the recorded header is a repeat and not the top of the table.
  if (known >= 0 && (wasThere || known <= detected + 3 || isBelowKnownTitles(records, known, recorded))) return known;
  const wasHeadless = recorded.hasHeader?.includes(true) === false && recorded.skipRows?.includes(0);
  return wasHeadless && records[0]?.cells.length === recorded.width ? 0 : detected;
}
