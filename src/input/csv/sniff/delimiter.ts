import { isTable } from "./is-table.js";
import { judgeFirstRow, knownHeaderAt } from "./header.js";
import { kindOf, share } from "./cell-kind.js";
import { chooseQuoting, type Priors } from "./quoting.js";
import { reach, usualWidth, type Reading, type Sample, type SampleRow } from "./sample.js";

const ROWS_COMPARED = 200;
const ROWS_GLANCED = 20;
const CELLS_RATED = 1500;

/** How readily each mark is believed to be the delimiter. */
const CANDIDATES: ReadonlyMap<string, number> = new Map([
  [",", 1],
  [";", 0.99],
  ["\t", 1.1],
  ["|", 0.88],
  ...["\x01", "\x1f", "\x1e", "¦", "，", "~|~", "|~|"].map((mark) => [mark, 0.9] as const),
  ["||", 0.85],
  ...["^", "~", "§", "::"].map((mark) => [mark, 0.75] as const),
  [":", 0.62],
  [" ", 0.62],
  ...["#", "=", "!", "*", "$", "@", "&"].map((mark) => [mark, 0.5] as const),
]);
const BY_EXTENSION: Readonly<Record<string, string>> = { tsv: "\t", tab: "\t", psv: "|" };

function isBalanced(cell: string): boolean {
  const count = (marks: RegExp): number => cell.match(marks)?.length ?? 0;
  return count(/[([{]/g) === count(/[)\]}]/g);
}

/** How much an unquoted cell looks like one whole value, from 0 to 1. */
function rateCell(raw: string): number {
  const kind = kindOf(raw);
  if (kind !== "text") return kind === "empty" ? 0.8 : 1;
  const cell = raw.trim().slice(0, 1000);
  if (cell.length < 1000 && !isBalanced(cell)) return 0.15;
  if (/^[[{].*[\]}]$|^\w+ ?\(.*\)$/.test(cell)) return 0.9;
  if (/"[,;\t|:]|[,;\t|:]"/.test(cell) || /^"[^"]*$|^[^"]*[^"\d]"$/.test(cell)) return 0.1;
  // Prose puts a space after its commas; a delimiter that was missed has none.
  const mark = /\t|[;|^~]|,(?! )/.exec(cell.replaceAll("; ", " "))?.[0];
  if (mark === undefined) return /\S {2,}\S|\d \d|; /.test(cell) ? 0.65 : 0.9;
  const kinds = cell.split(mark).map(kindOf);
  const isList = mark !== "\t" && kinds.every((part) => part === kinds[0]);
  return isList ? (kinds.length > 2 ? 0.65 : 0.45) : 0.2;
}

function cleanliness(rows: SampleRow[]): number {
  let [sum, count] = [0, 0];
  for (const row of rows) {
    const quoted = new Set(row.quoted);
    const cells = row.cells.slice(0, CELLS_RATED / 5);
    cells.forEach((cell, column) => (sum += quoted.has(column) ? 1 : rateCell(cell)));
    count += cells.length;
    if (count > CELLS_RATED) break;
  }
  return sum / Math.max(1, count);
}

/** Comment lines say nothing of the delimiter, unless they are all there is. */
function withoutComments({ rows }: Reading): SampleRow[] {
  const kept = rows.filter((row) => !/^(?:#|\/\/)/.test(row.raw));
  if (kept.length === 0) return rows;
  const width = usualWidth(kept);
  return rows.filter((row) => kept.includes(row) || (width > 1 && row.cells.length === width));
}

/** How well a reading makes a table, or 0 when it makes none. */
function score(reading: Reading, trusted: boolean): number {
  const rows = withoutComments(reading);
  const width = usualWidth(rows);
  if (width === 1 || !(trusted || isTable(rows, reading.delimiter))) return 0;
  const start = rows.findIndex((row) => row.cells.length > 1);
  const split = rows.filter((row) => row.cells.length > 1);
  // Titles count for half, and so do ragged rows.
  const usual = split.filter((row) => row.cells.length === width).length;
  const consistency = (usual + (split.length - usual + start) / 2) / rows.length;
  // A first line that another mark splits is likelier a header than a title, when no other header follows it.
  const { verdict } = judgeFirstRow(split);
  const heading = verdict === "header" ? (consistency > 0.95 ? 1.25 : 1) : start > 0 ? 0.7 : 1;
  const damage = Math.min(0.3, reading.broken / rows.length);
  // A mark that only ever ends lines is padding, if any other splits them.
  const onlyTrails = split.every((row) => reach(row.cells) < 2);
  // `a||b` has no nameless column in the middle, but `1||2` may well have an empty one.
  const doubled = reading.delimiter.length > 1 && verdict !== "data";
  const signs = heading * (onlyTrails ? 0.3 : 1) * (doubled ? 1.1 : 1) * (1 - damage);
  return consistency * cleanliness(split) * (1 - 0.25 / width) * signs;
}

/** A column of `2,49` under a one-cell header, which a comma would cut in two. */
function isDecimalCommaColumn({ rows: [first, ...rest] }: Reading): boolean {
  const decimal = (row: SampleRow): boolean => /^-?(?:\d+|\d{1,3}(?:\.\d{3})+)(?:,\d+)?(?: ?[%€])?$/.test(row.raw);
  const named = first?.cells.length === 1 && kindOf(first.raw) === "text";
  return named && rest.every(decimal) && share(rest, (row) => row.cells.length === 2) >= 0.5;
}

/** The delimiter of a sample, and whether it makes more than one column of it. */
export function chooseDelimiter(sample: Sample, file: string, priors: Priors): { delimiter: string; splits: boolean } {
  const { options, recorded } = priors;
  const known = options.delimiter === undefined ? (recorded.delimiter ?? []) : [options.delimiter];
  const favourite = BY_EXTENSION[/\.(\w+)(?:\.gz)?$/.exec(file.toLowerCase())?.[1] ?? ""] ?? ",";
  const rate = (delimiter: string): { delimiter: string; reading: Reading; score: number } => {
    const reading = chooseQuoting(sample, delimiter, priors, ROWS_COMPARED);
    const trusted = known.includes(delimiter) && !CANDIDATES.has(delimiter);
    const expected = known.includes(delimiter) && usualWidth(reading.rows) === recorded.width;
    const belief = known.includes(delimiter) ? (expected ? 1.8 : 1.3) : CANDIDATES.get(delimiter)!;
    const tieBreak = delimiter === favourite ? 1.02 : 1;
    return { delimiter, reading, score: score(reading, trusted || expected) * belief * tieBreak };
  };

  // The usual day: the one recorded delimiter shows the recorded header, and nothing needs rating.
  if (known.length === 1) {
    const { rows } = chooseQuoting(sample, known[0]!, priors, ROWS_GLANCED);
    const usual =
      rows.length > 0 && rows.every((row) => row.cells.length === recorded.width && !/^(?:#|\/\/)/.test(row.raw));
    if (usual && recorded.width! > 1 && knownHeaderAt(rows, recorded) === 0)
      return { delimiter: known[0]!, splits: true };
  }
  const held = known.map(rate).sort((a, b) => b.score - a.score);
  const settled = held.find(({ reading }) => knownHeaderAt(reading.rows, recorded) >= 0);
  if (settled) return { delimiter: settled.delimiter, splits: settled.score > 0 };
  if (options.delimiter !== undefined) {
    return { delimiter: options.delimiter, splits: held[0]!.score > 0 || score(held[0]!.reading, true) > 0.5 };
  }

  const taken = [...known, options.quote, options.escape, options.commentPrefix];
  const marks = [...CANDIDATES.keys()].filter((mark) => !taken.includes(mark) && sample.text.includes(mark));
  const rated = [...held, ...marks.map(rate)].sort((a, b) => b.score - a.score);
  if (rated.some(({ delimiter, reading }) => delimiter === "," && isDecimalCommaColumn(reading))) {
    return { delimiter: known.find((mark) => mark !== ",") ?? ";", splits: false };
  }
  const best = rated[0];
  // A recorded single column has no score to defend itself with.
  const least = recorded.width === 1 && known.length > 0 ? 0.65 : 0.15;
  if (best && best.score > least) return { delimiter: best.delimiter, splits: true };
  return { delimiter: known.includes(",") ? "," : (known[0] ?? ","), splits: false };
}
