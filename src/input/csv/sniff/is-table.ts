import { judgeFirstRow } from "./header.js";
import { isValue, kindOf, share } from "./cell-kind.js";
import { usualWidth, type SampleRow } from "./sample.js";

/** Marks that seldom turn up in text in every row by chance. */
// eslint-disable-next-line no-control-regex -- these are delimiters
const DELIBERATE = /[,;\t|¦\x01\x1e\x1f]/;
/** Values that hold colons and other rare marks of their own: times, addresses and hardware numbers. */
const COMPOUNDS =
  /\b\d\d?:\d\d(?::\d\d)?\b|\b[a-z]+:\/\/\S+|\b(?:[\da-f]{2}:){5}[\da-f]{2}\b|\b[\da-f]{4}:[\da-f:]{3,}|@[\w-]+\.\w+|\b[a-z]:\\/gi;

interface RowStats {
  rows: SampleRow[];
  width: number;
  /** The rows of that width. */
  usual: SampleRow[];
  /** Their share of the rows from the first of them on. */
  steadiness: number;
  /** How many columns hold numbers, dates or the like. */
  valueColumns: number;
  /** Whether the first of them is text above such a column. */
  headed: boolean;
}

function measureRows(rows: SampleRow[]): RowStats {
  const width = usualWidth(rows);
  const usual = rows.filter((row) => row.cells.length === width);
  const body = usual.length > 1 ? usual.slice(1, 30) : usual;
  const holdsValues = (_: string, column: number): boolean =>
    share(body, (row) => isValue(kindOf(row.cells[column]!))) >= 0.75;
  return {
    rows,
    width,
    usual,
    steadiness: usual.length / (rows.length - rows.indexOf(usual[0]!)),
    valueColumns: usual[0]!.cells.slice(0, 100).filter(holdsValues).length,
    headed: judgeFirstRow(usual.slice(0, 30)).verdict === "header",
  };
}

function deliberateTable({ rows, width, usual, steadiness, valueColumns, headed }: RowStats): boolean {
  const splitting = share(rows, (row) => row.cells.length > 1);
  if (rows[0]!.cells.length > 1 && (splitting >= 0.5 || (width > 2 && usual[0] === rows[0]))) return true;
  if (usual.length < 2) return false;
  // One name above lists of varying length is a single column.
  const underOneName = rows[0]!.cells.length === 1 && rows[1]!.cells.length > 1 && rows[1]!.line === rows[0]!.line + 1;
  if (steadiness >= 0.9) return usual.length > 2 || headed || splitting > 0.5;
  return headed || (splitting >= 0.5 && (width > 5 || (width > 2 && valueColumns > 0 && !underOneName)));
}

function rareTable(rowStats: RowStats, delimiter: string): boolean {
  const { rows, width, usual, steadiness, valueColumns, headed } = rowStats;
  if (!usual[0]!.raw.replace(COMPOUNDS, "").includes(delimiter)) return false;
  if (share(rows, (row) => isValue(kindOf(row.raw))) >= 0.5) return false;
  // A prefix or suffix, as in `#tag` or `$5`, leaves one filled cell.
  if (usual[0]!.cells.filter((cell) => cell !== "").length < 2 || steadiness < 0.7) return false;
  if (usual.length === 1) return rows.length === 1 && width > 2;
  if (usual[0] !== rows[0]) return headed || (width > 3 && usual.length > 2 && rows.indexOf(usual[0]!) > 1);
  // `Note: text` is a phrase, and so is a list of `a:b` with one prefix.
  const phrases = share(usual, (row) => /[^ ]$/.test(row.cells[0]!) && row.cells[1]!.startsWith(" ")) > 0.5;
  const onePrefix = usual.every((row) => row.cells[0] === usual[0]!.cells[0]);
  return headed || width > 2 || (steadiness === 1 && !onePrefix && (!phrases || valueColumns > 0));
}

/** Words are split by spaces too, so more is asked: aligned columns, quoted cells or columns of values. */
function spacedTable({ rows, width, usual, steadiness, valueColumns, headed }: RowStats): boolean {
  if (share(rows, (row) => isValue(kindOf(row.raw))) > 0.5) return false;
  const first = rows[0]!;
  const fromTop = usual[0] === first;
  const quoting = share(rows, (row) => row.quoted.length > 0 && row.cells.length > 1) >= 0.5;
  if (steadiness === 1 && fromTop && usual.length > 2 && rows.some((row) => row.quoted.length > 0)) return true;
  if (quoting && (fromTop || first.cells.length > 3 || headed)) return true;
  if (usual.length === 1 && rows.length === 1) return width > 2 && valueColumns === width;
  const aligned = share(usual, (row) => /\S {2,}\S/.test(row.raw)) >= 0.5 && usual.length > 1;
  if (aligned && steadiness >= 0.5 && (first.cells.length > 1 || valueColumns > 1)) return true;
  if (usual.length < 2 || steadiness < (width > 4 ? 0.5 : 0.8)) return false;
  const decimals = share(usual, (row) => /\d\.\d+ +-?\d/.test(row.raw)) >= 0.75;
  if (!fromTop && headed) return valueColumns > 1 || (usual.length > 2 && first.cells.length > 1);
  if (!fromTop) return width > 2 && (decimals || (width > 5 && valueColumns > 2));
  // `Product name` above `Item 1`, `Item 2`.
  if (/^\p{Lu}\p{Ll}+(?: \p{Ll}+)+$/u.test(first.raw) && valueColumns < 2) return false;
  if (width === 2) {
    const pairs = steadiness === 1 && usual.length > 2 && usual.every((row) => kindOf(row.cells[1]!) === "number");
    const oneWord = usual.length > 2 && usual.slice(1).every((row) => row.cells[0] === usual[1]!.cells[0]);
    return (
      valueColumns === 2 || ((headed || pairs) && !oneWord) || (steadiness === 1 && /^\w+_\w+ \w+$/.test(first.raw))
    );
  }
  if (headed || valueColumns * 2 >= width || (width > 3 && valueColumns > 0)) return true;
  return steadiness === 1 && usual.length * width >= 18 && valueColumns === 0;
}

/** Whether rows that split at `delimiter` are a table, and not one column of text that happens to hold it. */
export function isTable(rows: SampleRow[], delimiter: string): boolean {
  const rowStats = measureRows(rows);
  if (DELIBERATE.test(delimiter)) return deliberateTable(rowStats);
  return delimiter === " " ? spacedTable(rowStats) : rareTable(rowStats, delimiter);
}
