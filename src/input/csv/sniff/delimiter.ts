import { isTable, splitsEvenly } from "./is-table.js";
import { judgeHeader, knownHeaderAt } from "./header.js";
import { kindOf } from "./cell-kind.js";
import { chooseQuoting, type Priors } from "./quoting.js";
import { filledWidth, share, usualWidth } from "./measures.js";
import type { Trial, Sample, SampleRecord } from "./sample.js";

const RECORDS_COMPARED = 200;
const RECORDS_IN_QUICK_CHECK = 20;
const CELLS_RATED = 1500;
const COMMENT = /^(?:#|\/\/)/;

/** The possible delimiters, each with a weight that multiplies its score. */
const CANDIDATES = new Map<string, number>([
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
/** The least weight of a delimiter that splits every record evenly. */
const EVEN_WEIGHT = 0.88;
const BY_EXTENSION: Readonly<Record<string, string>> = { tsv: "\t", tab: "\t", psv: "|" };

function isBalanced(cell: string): boolean {
  const count = (brackets: RegExp): number => cell.match(brackets)?.length ?? 0;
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
  if (/[^\s#]#[^\s#][^#]*#\S/.test(cell)) return 0.45;
  // Prose puts a space after its commas; a delimiter that was missed has none.
  const mark = /\t|[;|^~]|,(?! )/.exec(cell.replaceAll("; ", " "))?.[0];
  if (mark === undefined) return /\S {2,}\S|\d \d|; /.test(cell) ? 0.65 : 0.9;
  const kinds = cell.split(mark).map(kindOf);
  const isList = mark !== "\t" && kinds.every((part) => part === kinds[0]);
  return isList ? (kinds.length > 2 ? 0.65 : 0.45) : 0.2;
}

function meanCellRating(records: SampleRecord[]): number {
  let [sum, count] = [0, 0];
  for (const record of records) {
    const quoted = new Set(record.quoted);
    const cells = record.cells.slice(0, CELLS_RATED / 5);
    cells.forEach((cell, column) => (sum += quoted.has(column) ? 1 : rateCell(cell)));
    count += cells.length;
    if (count > CELLS_RATED) break;
  }
  return sum / Math.max(1, count);
}

/** Drops the lines that look like comments, unless they fit the table or nothing else is left. */
function uncommentedRecords({ records }: Trial): SampleRecord[] {
  const kept = records.filter((record) => !COMMENT.test(record.raw));
  if (kept.length === 0) return records;
  const width = usualWidth(kept);
  return records.filter((record) => kept.includes(record) || (width > 1 && record.cells.length === width));
}

/** Whether the commas are those of sentences, in records that all have a likelier delimiter. */
function cutsSentences(records: SampleRecord[]): boolean {
  const afterCommas = records.slice(0, RECORDS_IN_QUICK_CHECK).flatMap(({ cells }) => cells.slice(1));
  return (
    share(afterCommas, (cell) => /^ \p{L}/u.test(cell)) >= 0.9 &&
    records.every(({ cells, quoted }) => quoted.length === 0 && /[|;\t]\S/.test(cells[0]!))
  );
}

/** How much a trial looks like a table; 0 when it does not. `trusted` skips the `isTable` test. */
function score(trial: Trial, trusted: boolean): number {
  const records = uncommentedRecords(trial);
  const width = usualWidth(records);
  if (width === 1 || !(trusted || isTable(records, trial.delimiter))) return 0;
  const start = records.findIndex((record) => record.cells.length > 1);
  const split = records.filter((record) => record.cells.length > 1);
  // Titles count for half, and so do ragged rows.
  const usual = split.filter((record) => record.cells.length === width).length;
  const consistency = (usual + (split.length - usual + start) / 2) / records.length;
  // Unsplit lines with no header below them suggest that the real header has another delimiter.
  const { verdict } = judgeHeader(split);
  const headerFactor = verdict === "header" ? (consistency > 0.95 ? 1.25 : 1) : start > 0 ? 0.7 : 1;
  const damage = Math.min(0.3, trial.broken / records.length);
  // A character that only appears at the ends of lines is probably padding.
  const onlyTrails = split.every((record) => filledWidth(record.cells) < 2);
  // In a header, `a||b` suggests the delimiter `||`. In data, `1||2` may be `|` around an empty cell.
  const doubled = trial.delimiter.length > 1 && verdict !== "data";
  const factors = headerFactor * (onlyTrails ? 0.3 : 1) * (doubled ? 1.1 : 1) * (1 - damage);
  const proseFactor = trial.delimiter === "," && cutsSentences(split) ? 0.7 : 1;
  return consistency * meanCellRating(split) * (1 - 0.25 / width) * factors * proseFactor;
}

function weightOf(trial: Trial): number {
  const weight = CANDIDATES.get(trial.delimiter)!;
  const isRare = weight < EVEN_WEIGHT && trial.delimiter.length === 1;
  return isRare && splitsEvenly(uncommentedRecords(trial), trial.delimiter) ? EVEN_WEIGHT : weight;
}

/** A column of `2,49` under a one-cell header, which a comma would cut in two. */
function isDecimalCommaColumn({ records: [first, ...rest] }: Trial): boolean {
  const decimal = (record: SampleRecord): boolean =>
    /^-?(?:\d+|\d{1,3}(?:\.\d{3})+)(?:,\d+)?(?: ?[%€])?$/.test(record.raw);
  const named = first?.cells.length === 1 && kindOf(first.raw) === "text";
  return named && rest.every(decimal) && share(rest, (record) => record.cells.length === 2) >= 0.5;
}

/** The common delimiter of a table that starts below more lines of text than are compared. */
function delimiterBelowText({ text, complete }: Sample, priors: Priors): string | undefined {
  const lines = text.split(/\r\n?|\n/);
  if (lines.length < RECORDS_COMPARED + RECORDS_IN_QUICK_CHECK) return undefined;
  const end = { text: lines.slice(-RECORDS_IN_QUICK_CHECK).join("\n"), complete };
  return ["\t", ";", ",", "|"].find((mark) => {
    if (lines.slice(0, RECORDS_COMPARED / 2).every((line) => line.includes(mark))) return false;
    const trial = chooseQuoting(end, mark, priors, RECORDS_COMPARED);
    const width = usualWidth(trial.records);
    return width > 2 && trial.records.every(({ cells }) => cells.length === width) && score(trial, false) > 0.8;
  });
}

/** The delimiter of a sample, and whether it splits the sample into several columns. */
export function chooseDelimiter(sample: Sample, file: string, priors: Priors): { delimiter: string; splits: boolean } {
  const { options, recorded } = priors;
  const known = options.delimiter === undefined ? (recorded.delimiter ?? []) : [options.delimiter];
  const byExtension = BY_EXTENSION[/\.(\w+)(?:\.gz|\.zst)?$/.exec(file.toLowerCase())?.[1] ?? ""] ?? ",";
  const rate = (delimiter: string): { delimiter: string; trial: Trial; score: number } => {
    const trial = chooseQuoting(sample, delimiter, priors, RECORDS_COMPARED);
    const trusted = known.includes(delimiter) && !CANDIDATES.has(delimiter);
    const expected = known.includes(delimiter) && usualWidth(trial.records) === recorded.width;
    const weight = known.includes(delimiter) ? (expected ? 1.8 : 1.3) : weightOf(trial);
    const tieBreak = delimiter === byExtension ? 1.02 : 1;
    return { delimiter, trial, score: score(trial, trusted || expected) * weight * tieBreak };
  };

  // The common case: the one known delimiter gives the recorded header, so no other needs a score.
  if (known.length === 1) {
    const { records } = chooseQuoting(sample, known[0]!, priors, RECORDS_IN_QUICK_CHECK);
    const usual =
      records.length > 0 &&
      records.every((record) => record.cells.length === recorded.width && !COMMENT.test(record.raw));
    if (usual && recorded.width! > 1 && knownHeaderAt(records, recorded) === 0)
      return { delimiter: known[0]!, splits: true };
  }
  const ratedKnown = known.map(rate).sort((a, b) => b.score - a.score);
  const confirmed = ratedKnown.find(({ trial }) => knownHeaderAt(trial.records, recorded) >= 0);
  if (confirmed) return { delimiter: confirmed.delimiter, splits: confirmed.score > 0 };
  if (options.delimiter !== undefined) {
    const declared = ratedKnown[0]!;
    return { delimiter: options.delimiter, splits: declared.score > 0 || score(declared.trial, true) > 0.5 };
  }

  const taken = [...known, options.quote, options.escape, options.commentPrefix];
  const others = [...CANDIDATES.keys()].filter((mark) => !taken.includes(mark) && sample.text.includes(mark));
  const rated = [...ratedKnown, ...others.map(rate)].sort((a, b) => b.score - a.score);
  if (rated.some(({ delimiter, trial }) => delimiter === "," && isDecimalCommaColumn(trial))) {
    return { delimiter: known.find((mark) => mark !== ",") ?? ";", splits: false };
  }
  const best = rated[0];
  const topIsText = known.length === 0 && (!best || best.score === 0 || best.delimiter === " ");
  const further = topIsText ? delimiterBelowText(sample, priors) : undefined;
  if (further !== undefined) return { delimiter: further, splits: true };
  // One column always scores 0, so a delimiter needs a high score to overrule a contract with one column.
  const threshold = recorded.width === 1 && known.length > 0 ? 0.65 : 0.15;
  if (best && best.score > threshold) return { delimiter: best.delimiter, splits: true };
  return { delimiter: known.includes(",") ? "," : (known[0] ?? ","), splits: false };
}
