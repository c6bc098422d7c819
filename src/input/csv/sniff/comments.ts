import type { Recorded } from "../../format.js";
import { judgeHeader, knownHeaderAt } from "./header.js";
import { commonest, filledCells, filledWidth } from "./measures.js";
import type { SampleRecord } from "./sample.js";
import { judgeWording } from "./text-header.js";

const COMMENT_PREFIXES = ["#", "//"];

/**
 * Whether a record is a comment, given a prefix that was guessed and not declared. One that fits the table, such as
 * `#fff,white`, counts as data, so that a wrong guess loses no row.
 */
export function looksLikeComment(cells: string[], prefix: string, width: number): boolean {
  const first = cells[0];
  if (!first?.startsWith(prefix)) return false;
  return cells.length < width || first[prefix.length] === " " || (width > 2 && filledWidth(cells) === 1);
}

/** Whether the last prefixed line above the table is its header, as in `# x,y` or `# of items,name`. */
function isPrefixedHeader(last: SampleRecord, unprefixed: SampleRecord[], prefix: string, width: number): boolean {
  if (last.cells.length !== width || filledCells(last).length * 2 <= width) return false;
  const { verdict } = judgeHeader(unprefixed);
  const prose = last.raw[prefix.length] === " " && (width === 1 || /[,;] /.test(last.raw));
  if (verdict !== "text") return verdict === "data";
  const rows = unprefixed.map(({ cells }) => cells);
  if (!prose) return true;
  // A sentence has commas and spaces too, so the rows must be spaced alike, and have no header of their own.
  const names = last.cells.map((cell, at) => (at === 0 ? cell.slice(prefix.length) : cell).trim());
  const spacedAlike = width > 1 && /[,;] /.test(unprefixed[0]!.raw);
  const areShort = names.every((name) => name.split(" ").length < 3);
  return spacedAlike && areShort && judgeWording(rows) !== "header" && judgeWording([names, ...rows]) === "header";
}

/** Whether prefixed lines as wide as the table describe its columns, above a header of its own. */
function isMetadata(top: SampleRecord[], unprefixed: SampleRecord[]): boolean {
  const { verdict, doubtful } = judgeHeader(unprefixed);
  if (doubtful || judgeHeader([top[0]!, ...unprefixed.slice(1)]).verdict === "data") return false;
  if (verdict !== "text") return verdict === "header";
  return unprefixed.length > 1 && judgeWording(unprefixed.map(({ cells }) => cells)) === "header";
}

/** Drops the comments, given a prefix that was guessed and not declared. */
export function withoutComments(records: SampleRecord[], prefix: string, recorded: Recorded): SampleRecord[] {
  const unprefixed = records.filter((record) => !record.raw.startsWith(prefix));
  if (unprefixed.length === 0 || unprefixed.length === records.length) return records;
  const width = commonest(unprefixed.map((record) => record.cells.length))!;
  const isComment = (record: SampleRecord): boolean =>
    record.raw.startsWith(prefix) && looksLikeComment(record.cells, prefix, width);
  const top = records.slice(0, records.indexOf(unprefixed[0]!));
  const rest = records.slice(top.length).filter((record) => !isComment(record));
  const last = top.at(-1);
  // The contract's header settles which lines are comments.
  const known = knownHeaderAt([unprefixed[0]!, ...top.toReversed()], recorded);
  if ((known === 0 || known === 1) && recorded.commentPrefix?.includes(prefix))
    return [...top.slice(top.length - known), ...rest];
  const fitsTable = top.length > 1 && top.every((record) => record.cells.length === width && !isComment(record));
  if (fitsTable) return known <= 0 && isMetadata(top, unprefixed) ? rest : [...top, ...rest];
  return last && isPrefixedHeader(last, unprefixed, prefix, width) ? [last, ...rest] : rest;
}

/** The comment prefix that is recorded, or else one that some lines clearly have. */
export function chooseCommentPrefix(records: SampleRecord[], delimiter: string, recorded: Recorded): string | null {
  const known = recorded.commentPrefix?.find((prefix) => prefix !== null);
  if (known || records.length === 0) return known ?? null;
  const found = COMMENT_PREFIXES.find((prefix) => {
    if (prefix === delimiter || !records.some(({ raw }) => raw.startsWith(prefix))) return false;
    const kept = new Set(withoutComments(records, prefix, recorded));
    const width = commonest([...kept].map((record) => record.cells.length));
    // `# 1` may start a row, so a comment must be the first line, or one cell in a wider table.
    const opens = !kept.has(records[0]!) && knownHeaderAt(records.slice(0, 1), recorded) < 0;
    return opens || records.some((record) => !kept.has(record) && record.cells.length === 1 && width !== 1);
  });
  return found ?? null;
}
