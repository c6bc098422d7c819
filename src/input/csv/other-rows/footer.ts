import { filledWidth } from "../sniff/measures.js";
import { filledTexts, fits, likeness, resemblesData, type Body } from "./body.js";
import type { EdgeRow } from "./edges.js";
import { isTotal, summaryLabel } from "./totals.js";

const MOST_FOOTER_ROWS = 100;
const MOST_LEGEND_VALUES = 8;
const MARKERS = [
  /^(?:[*=#_~+`-]{3}|[*†‡©]|\[\d+\] |<?(?:END|EOF|EOD|TRAILER|TRL|FOOTER)>?$)/,
  /^\W*(?:end of (?:the )?(?:file|report|data|export|list|table|statement)|trailer record|confidential|copyright)\b/i,
  /^\(?[\d,]+ (?:rows?|records?|row\(s\))(?:\W*$| (?:affected|selected|returned|exported|in set))/i,
  /^(?:(?:record|row|line) ?count|(?:number|no\.) of (?:records|rows)|records|rows)\b\W*\d*$/i,
  /^(?:(?:report |file )?(?:generated|exported|printed|downloaded|extracted|created)|last updated?)(?: (?:on|at|by|from)\b|:| \d)/i,
  /^(?:(?:data )?sources?|notes?|footnotes?|legend|key|disclaimer|quelle|fuente|fonte|bron)\s*:|^(?:footnotes|notes|legend)$/i,
  /^[a-z ]{0,20}\b(?:time|date|timestamp|count)[a-z ]{0,12}: *\d/i,
  /^[^:]+:$/,
];

export function isMarker(row: EdgeRow): boolean {
  const [first = ""] = filledTexts(row);
  return MARKERS.some((marker) => marker.test(first));
}

function isRule({ cells }: EdgeRow): boolean {
  return /^[-=_*]{3,}$/.test(cells[0] ?? "") && filledWidth(cells) === 1;
}

function wordsIn(text: string): number {
  return text.match(/\p{sc=Han}|\p{L}{2,}/gu)?.length ?? 0;
}

/** Whether a row is a marker or a sentence. One that could be the start of a row of data is neither. */
function isNote(row: EdgeRow, above: EdgeRow[], body: Body): boolean {
  if (body.width > 1 ? fits(row, body) : !body.kinds[0]) return false;
  const { values, labels } = likeness(row, body);
  const texts = filledTexts(row);
  const first = row.cells[0]?.trim() ?? "";
  const sparse = values <= 2 || row.cells.length < body.width;
  if (isMarker(row)) return sparse && !above.some((other) => isMarker(other) && fits(other, body));
  // A record type that only the last record has, with a count: T,000120 below rows of D.
  const type = above.at(-1)?.cells[0];
  const oneType = above.length > 1 && above.every(({ cells }) => cells[0] === type);
  if (oneType && /^[A-Z]{1,3}$/.test(first) && !type?.startsWith(first) && /^\d+$/.test(texts[1] ?? ""))
    return row.cells.length < body.width;
  const words = wordsIn(texts.join(" "));
  if (values > 0 || words < 3 || first === "") return false;
  const isData = (other: EdgeRow): boolean => resemblesData(other, body);
  // Directly below a row that is cut short or ends in prose, it may be the rest of a cell that lacks its quotes.
  const lastAt = above.findLastIndex(isData);
  const { cells: last = [] } = above[lastAt] ?? {};
  const adjoins = ![...above.slice(lastAt + 1), row].some(({ apart }) => apart);
  if (adjoins && row.cells.length < body.width && (last.length < body.width || wordsIn(last.at(-1)!) > 3)) return false;
  if (body.kinds[0]) return labels[0] === first && (texts.length === 1 || first.includes(" "));
  const longest = above.filter(isData).reduce((most, { cells }) => Math.max(most, cells[0]?.length ?? 0), 0);
  return words > 4 && first.length > 2 * longest && (texts.length === 1 || row.cells.length < body.width);
}

/** Whether a row is only the number of rows above it, and not the start of the next row in a numbered table. */
function isRowCount(row: EdgeRow, above: EdgeRow, firstLine: number, body: Body): boolean {
  const [count, previous] = [row, above].map(({ cells }) => Number(cells[0])) as [number, number];
  const isAlone = body.width > 1 && row.cells.length === 1;
  return isAlone && count === row.line - firstLine && !(Math.abs(count - previous) <= 1);
}

/** Whether the rows below a blank line or a rule explain the table, and do not continue it. */
function isLegend(block: EdgeRow[], body: Body): boolean {
  const [first] = block as [EdgeRow];
  const startsLikeData =
    body.kinds[0] && likeness({ ...first, cells: first.cells.slice(0, 1) }, body).labels.length === 0;
  if (startsLikeData && /^\d\S*$/.test(first.cells[0] ?? "")) return false;
  // A name alone may be a sparse row, and many rows of values are data of some kind.
  if (block.length === 1 && !body.kinds[0] && wordsIn(first.cells.join(" ")) < 3) return false;
  if (block.filter((row) => resemblesData(row, body)).length > MOST_LEGEND_VALUES) return false;
  return !resemblesData(first, body) && !block.some((row) => fits(row, body) && !summaryLabel(row) && !isMarker(row));
}

/** How many of the last rows are totals, notes, markers or a legend. `top` is undefined when `rows` are all there are. */
export function countFooterRows(rows: EdgeRow[], top: EdgeRow[] | undefined, body: Body): number {
  const sumsUp = (at: number): boolean => {
    const above = rows.slice(0, at);
    const known = top ? [...top.filter(({ line }) => line < rows[0]!.line), ...above] : above;
    return (
      isTotal(rows[at]!, known, body, !top) || (at > 1 && !!summaryLabel(rows[at]!) && at > least && sumsUp(at - 1))
    );
  };
  const least = Math.max(1, rows.length - MOST_FOOTER_ROWS);
  // Where blank lines part groups of data, one more says nothing.
  const isGrouped = (end: number): boolean => rows.slice(1, end).some((row) => row.apart && fits(row, body));
  let start = rows.length;
  if (start > 3 && isRowCount(rows.at(-1)!, rows.at(-2)!, (top?.[0] ?? rows[0]!).line, body)) start--;
  while (start > least) {
    const last = start - 1;
    const blank = rows.findLastIndex((row, at) => at <= last && (row.apart || isRule(row)));
    if (blank >= least && isLegend(rows.slice(blank, start), body) && !isGrouped(blank)) start = blank;
    else if (sumsUp(last) || isNote(rows[last]!, rows.slice(Math.max(0, last - 200), last), body)) start = last;
    else break;
  }
  return rows.length - start;
}
