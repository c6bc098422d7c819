import { judgeHeader } from "./header.js";
import { isValue, kindOf } from "./cell-kind.js";
import { filledCells, share, usualWidth } from "./measures.js";
import type { SampleRecord } from "./sample.js";

/** Characters that are most likely delimiters when every line has them. */
// eslint-disable-next-line no-control-regex -- these are delimiters
const COMMON_DELIMITER = /[,;\t|¦\x01\x1e\x1f]/;
/** Values that contain a rare delimiter: times, URLs, MAC and IPv6 addresses, emails and Windows paths. */
const COMPOUNDS =
  /(?:\b|(?<=\dT))\d\d?:\d\d(?::\d\d)?(?:\b|Z)|\b[a-z]+:\/\/\S+|\b(?:[\da-f]{2}:){5}[\da-f]{2}\b|\b[\da-f]{4}:[\da-f:]{3,}|@[\w-]+\.\w+|\b[a-z]:\\/gi;

interface Layout {
  records: SampleRecord[];
  width: number;
  /** The records of that width. */
  usual: SampleRecord[];
  /** Their share of all records, counted from the first of them. */
  steadiness: number;
  /** How many columns hold numbers, dates or the like. */
  valueColumns: number;
  /** Whether the first record in `usual` looks like a header. */
  hasHeader: boolean;
}

function measureLayout(records: SampleRecord[]): Layout {
  const width = usualWidth(records);
  const usual = records.filter((record) => record.cells.length === width);
  const body = usual.length > 1 ? usual.slice(1, 30) : usual;
  const holdsValues = (_: string, column: number): boolean =>
    share(body, (record) => isValue(kindOf(record.cells[column]!))) >= 0.75;
  return {
    records,
    width,
    usual,
    steadiness: usual.length / (records.length - records.indexOf(usual[0]!)),
    valueColumns: usual[0]!.cells.slice(0, 100).filter(holdsValues).length,
    hasHeader: judgeHeader(usual.slice(0, 30)).verdict === "header",
  };
}

function isTableWithCommonDelimiter({ records, width, usual, steadiness, valueColumns, hasHeader }: Layout): boolean {
  const splitting = share(records, (record) => record.cells.length > 1);
  if (records[0]!.cells.length > 1 && (splitting >= 0.5 || (width > 2 && usual[0] === records[0]))) return true;
  if (usual.length < 2) return false;
  // One name above lists of varying length is a single column.
  const underOneName =
    records[0]!.cells.length === 1 && records[1]!.cells.length > 1 && records[1]!.line === records[0]!.line + 1;
  if (steadiness >= 0.9) return usual.length > 2 || hasHeader || splitting > 0.5;
  return hasHeader || (splitting >= 0.5 && (width > 5 || (width > 2 && valueColumns > 0 && !underOneName)));
}

function isTableWithRareDelimiter(layout: Layout, delimiter: string): boolean {
  const { records, width, usual, steadiness, valueColumns, hasHeader } = layout;
  if (!usual[0]!.raw.replace(COMPOUNDS, "").includes(delimiter)) return false;
  if (share(records, (record) => isValue(kindOf(record.raw))) >= 0.5) return false;
  // A prefix or suffix, as in `#tag` or `$5`, leaves one filled cell.
  const padsTitles = width > 3 && share(usual, (record) => filledCells(record).length > 2) >= 0.3;
  if (filledCells(usual[0]!).length < 2 && !padsTitles) return false;
  // Below a header, some rows may be ragged or hold line breaks.
  if (steadiness < (hasHeader && usual[0] === records[0] && usual.length > 2 ? 0.4 : 0.7)) return false;
  if (usual.length === 1) return records.length === 1 && width > 2;
  if (usual[0] !== records[0]) return hasHeader || (width > 3 && usual.length > 2 && records.indexOf(usual[0]!) > 1);
  // `Note: text` is a phrase, and so is a list of `a:b` with one prefix.
  const phrases = share(usual, (record) => /[^ ]$/.test(record.cells[0]!) && record.cells[1]!.startsWith(" ")) > 0.5;
  const onePrefix = usual.every((record) => record.cells[0] === usual[0]!.cells[0]);
  return hasHeader || width > 2 || (steadiness === 1 && !onePrefix && (!phrases || valueColumns > 0));
}

/** Spaces also split prose, so a table needs more signs: aligned columns, quoted cells or columns of values. */
function isTableWithSpaces({ records, width, usual, steadiness, valueColumns, hasHeader }: Layout): boolean {
  if (share(records, (record) => isValue(kindOf(record.raw))) > 0.5) return false;
  const first = records[0]!;
  const fromTop = usual[0] === first;
  const quoting = share(records, (record) => record.quoted.length > 0 && record.cells.length > 1) >= 0.5;
  if (steadiness === 1 && fromTop && usual.length > 2 && records.some((record) => record.quoted.length > 0))
    return true;
  const allQuoted = first.quoted.length === first.cells.length && first.cells.length === width - 1;
  if (quoting && (fromTop || first.cells.length > 3 || hasHeader || (allQuoted && steadiness === 1))) return true;
  if (usual.length === 1 && records.length === 1) return width > 2 && valueColumns >= Math.max(3, width - 1);
  const aligned = share(usual, (record) => /\S {2,}\S/.test(record.raw)) >= 0.5 && usual.length > 1;
  if (aligned && steadiness >= 0.5 && (first.cells.length > 1 || valueColumns > 1)) return true;
  const isNumbers = ({ raw }: SampleRecord): boolean => /^(?: *-?(?:0|[1-9]\d*)(?:\.\d+)?(?!\S))+ *$/.test(raw);
  if (records.length > 4 && records.every(isNumbers) && share(records, ({ cells }) => cells.length > 3) >= 0.5)
    return true;
  if (usual.length < 2 || steadiness < (width > 4 ? 0.5 : 0.8)) return false;
  const decimals = share(usual, (record) => /\d\.\d+ +-?\d/.test(record.raw)) >= 0.75;
  // R's header, which has no cell for the row names.
  if (first.cells.length === width - 1 && usual[0] === records[1] && valueColumns > 2) return true;
  if (!fromTop && hasHeader) return valueColumns > 1 || (usual.length > 2 && first.cells.length > 1);
  if (!fromTop) return width > 2 && (decimals || (width > 5 && valueColumns > 2));
  // `Product name` above `Item 1`, `Item 2`.
  if (/^\p{Lu}\p{Ll}+(?: \p{Ll}+)+$/u.test(first.raw) && valueColumns < 2) return false;
  if (width === 2) {
    const pairs =
      steadiness === 1 && usual.length > 2 && usual.every((record) => kindOf(record.cells[1]!) === "number");
    const oneWord = usual.length > 2 && usual.slice(1).every((record) => record.cells[0] === usual[1]!.cells[0]);
    return (
      valueColumns === 2 || ((hasHeader || pairs) && !oneWord) || (steadiness === 1 && /^\w+_\w+ \w+$/.test(first.raw))
    );
  }
  if (hasHeader || valueColumns * 2 >= width || (width > 3 && valueColumns > 0)) return true;
  return steadiness === 1 && usual.length * width >= 18 && valueColumns === 0;
}

/** Whether records that split at `delimiter` are a table, and not one column of text that happens to hold it. */
export function isTable(records: SampleRecord[], delimiter: string): boolean {
  const layout = measureLayout(records);
  if (COMMON_DELIMITER.test(delimiter)) return isTableWithCommonDelimiter(layout);
  return delimiter === " " ? isTableWithSpaces(layout) : isTableWithRareDelimiter(layout, delimiter);
}

/**
 * Whether a rare delimiter cuts every record into the same several cells, which a mark inside values seldom does. Spaces
 * must also set off quoted cells, or numbers with decimal commas.
 */
export function splitsEvenly(records: SampleRecord[], delimiter: string): boolean {
  const width = usualWidth(records);
  if (width < 3 || records.length < 2 || share(records, ({ cells }) => cells.length === width) < 0.95) return false;
  if (delimiter === " ") {
    const hasComma = (cell: string): boolean => cell.includes(",");
    const isClear = ({ cells, quoted }: SampleRecord): boolean =>
      quoted.length > 0 || (cells.every((cell) => isValue(kindOf(cell))) && share(cells, hasComma) > 0.5);
    return share(records, isClear) >= 0.75;
  }
  // `a::b` has a longer delimiter, and `1 2:5 3:7` is a list of pairs.
  const cutsWrongly = ({ cells }: SampleRecord): boolean =>
    cells.every((cell, at) => at % 2 === 0 || cell === "") || cells.some((cell) => /^[\d.]+ \d+$/.test(cell));
  if (share(records, cutsWrongly) > 0.5) return false;
  const marks = (record: SampleRecord): number => record.raw.replace(COMPOUNDS, "").split(delimiter).length - 1;
  return share(records.slice(0, 30), (record) => marks(record) >= (records.length < 5 ? 3 : 2)) >= 0.75;
}
