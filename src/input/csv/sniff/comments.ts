import type { Recorded } from "../../format.js";
import { judgeFirstRow, knownHeaderAt } from "./header.js";
import { commonest } from "./cell-kind.js";
import { filled, reach, type SampleRow } from "./sample.js";

const COMMENT_PREFIXES: readonly string[] = ["#", "//"];

/**
 * Whether a row is a comment under a prefix that the user did not configure. One that fits the table, such as
 * `#fff,white`, is data: nothing may be dropped on a guess.
 */
export function looksLikeComment(cells: string[], prefix: string, width: number): boolean {
  const first = cells[0];
  if (!first?.startsWith(prefix)) return false;
  return cells.length < width || first[prefix.length] === " " || (width > 2 && reach(cells) === 1);
}

/** Whether the last prefixed line above `plain` is its header, as in `# x,y` or `# of items,name`. */
function isPrefixedHeader(last: SampleRow, plain: SampleRow[], prefix: string, width: number): boolean {
  if (last.cells.length !== width || filled(last).length * 2 <= width) return false;
  const { verdict } = judgeFirstRow(plain);
  const prose = last.raw[prefix.length] === " " && (width === 1 || /[,;] /.test(last.raw));
  return verdict === "data" || (verdict === "text" && !prose);
}

/** The rows that are not comments under a prefix that the user did not configure. */
export function withoutComments(rows: SampleRow[], prefix: string): SampleRow[] {
  const plain = rows.filter((row) => !row.raw.startsWith(prefix));
  if (plain.length === 0 || plain.length === rows.length) return rows;
  const width = commonest(plain.map((row) => row.cells.length))!;
  const isComment = (row: SampleRow): boolean =>
    row.raw.startsWith(prefix) && looksLikeComment(row.cells, prefix, width);
  const top = rows.slice(0, rows.indexOf(plain[0]!));
  const rest = rows.slice(top.length).filter((row) => !isComment(row));
  const last = top.at(-1);
  const topIsData = top.length > 1 && top.every((row) => row.cells.length === width && !isComment(row));
  if (topIsData) return [...top, ...rest];
  return last && isPrefixedHeader(last, plain, prefix, width) ? [last, ...rest] : rest;
}

/** The comment prefix that is recorded, or else one that some lines clearly have. */
export function chooseCommentPrefix(rows: SampleRow[], recorded: Recorded): string | null {
  const known = recorded.commentPrefix?.find((prefix) => prefix !== null);
  if (known || rows.length === 0) return known ?? null;
  const found = COMMENT_PREFIXES.find((prefix) => {
    const kept = new Set(withoutComments(rows, prefix));
    const width = commonest([...kept].map((row) => row.cells.length));
    // `# 1` may start a row, so a comment must open the file or break its shape.
    const opens = !kept.has(rows[0]!) && knownHeaderAt(rows.slice(0, 1), recorded) < 0;
    return opens || rows.some((row) => !kept.has(row) && row.cells.length === 1 && width !== 1);
  });
  return found ?? null;
}
