// What every format shows of a dataset's changed rows.
import type { DatasetSummary, Location } from "../../findings/finding.js";
import {
  locationOf,
  type ChangedRow,
  type RowChanges,
  type ShownCell,
  type ShownRow,
} from "../../findings/row-changes.js";
import { digits, listed, plural } from "../../findings/words.js";
import { clipped } from "../grid.js";

/** The first rows of one kind. */
export interface RowTable {
  title: string;
  /** The names over `cells`. */
  header: string[];
  /** A changed row takes a line for each cell that differs. Only the first of them has a `place`. */
  lines: { place?: Location; cells: string[] }[];
  /** What the table leaves out, if anything. */
  rest?: string;
}

const COLUMNS_NAMED = 5;
const COLUMNS_SHOWN = 12;
const CELL_WIDTH = 40;

/** `120 added, 3 removed, 14 changed (price 12, status 2)`. */
export function rowCounts({ added, removed, changed, columns }: RowChanges): string {
  const mostFirst = Object.entries(columns).sort(([, a], [, b]) => b - a);
  const named = mostFirst.slice(0, COLUMNS_NAMED).map(([name, count]) => `${short(name)} ${digits(count)}`);
  if (mostFirst.length > named.length) named.push(`and ${plural(mostFirst.length - named.length, "more column")}`);
  const where = named.length > 0 ? ` (${named.join(", ")})` : "";
  return `${digits(added)} added, ${digits(removed)} removed, ${digits(changed)} changed${where}`;
}

/** How rows were matched, which explains the counts. */
export function matchingNote({ row_changes: rows, row_examples: examples }: DatasetSummary): string {
  const key = examples?.key ?? [];
  const unchanged = `${digits(rows!.unchanged)} unchanged.`;
  if (key.length > 0) return `${unchanged} Rows are matched by ${listed(key.map(short))}.`;
  const mayBeEdits = rows!.added > 0 && rows!.removed > 0;
  return mayBeEdits ? `${unchanged} With no primary key, an edited row counts as removed and added.` : unchanged;
}

function short(text: string): string {
  return clipped(text, CELL_WIDTH);
}

/** Two cells side by side. Where they start alike for long, that part is cut, so that the difference shows. */
function sideBySide(from: string, to: string): string[] {
  const [was, now] = [[...from], [...to]];
  const same = was.findIndex((char, at) => char !== now[at]);
  const alike = same < 0 ? was.length : same;
  if (alike < CELL_WIDTH - 10 || Math.max(was.length, now.length) <= CELL_WIDTH) return [short(from), short(to)];
  return [was, now].map((chars) => short(`…${chars.slice(alike - 10).join("")}`));
}

/** A null is named, since it would otherwise look like empty text. */
const textOf = (value: ShownCell["value"]): string => (value === null ? "(null)" : (value ?? ""));
const cellText = ({ value }: ShownCell): string => short(textOf(value));
const more = (count: number, noun: string): string[] => (count > 0 ? [plural(count, `more ${noun}`)] : []);
const restOf = (parts: string[]): string | undefined => (parts.length > 0 ? `and ${parts.join(", and ")}` : undefined);

function wholeRows(title: string, rows: readonly ShownRow[], count: number): RowTable {
  // Under --redact no cell has a value, and the places are all that is left to show.
  const visible = ({ cells }: ShownRow): ShownCell[] => cells.filter(({ value }) => value !== undefined);
  const widest = rows.map(visible).reduce((most, cells) => (cells.length > most.length ? cells : most));
  const shown = widest.slice(0, COLUMNS_SHOWN);
  return {
    title,
    header: shown.map(({ column }) => short(column)),
    lines: rows.map((row) => ({
      place: locationOf(row),
      cells: shown.map((_, at) => short(textOf(row.cells[at]?.value))),
    })),
    rest: restOf([...more(count - rows.length, "row"), ...more(widest.length - shown.length, "column")]),
  };
}

function changedRows(rows: readonly ChangedRow[], count: number): RowTable {
  const isRedacted = rows[0]!.cells[0]!.to === undefined;
  const key = isRedacted ? [] : rows[0]!.key;
  const lines = rows.flatMap((row): RowTable["lines"] => {
    const shown = row.cells.slice(0, COLUMNS_SHOWN);
    const edits = [
      ...shown.map(({ column, from, to }) => [
        short(column),
        ...(isRedacted ? [] : sideBySide(textOf(from), textOf(to))),
      ]),
      ...more(row.cells.length - shown.length, "column").map((rest) => [`and ${rest}`]),
    ];
    return edits.map((edit, at) => ({
      place: at === 0 ? locationOf(row) : undefined,
      cells: [...key.map((_, part) => (at === 0 ? cellText(row.key[part]!) : "")), ...edit],
    }));
  });
  const header = [...key.map(({ column }) => short(column)), "column", ...(isRedacted ? [] : ["old", "new"])];
  return { title: "Changed", header, lines, rest: restOf(more(count - rows.length, "row")) };
}

export function rowTables({ row_changes: counts, row_examples: examples }: DatasetSummary): RowTable[] {
  if (!counts || !examples) return [];
  const { added, removed, changed } = examples;
  return [
    ...(added.length > 0 ? [wholeRows("Added", added, counts.added)] : []),
    ...(removed.length > 0 ? [wholeRows("Removed", removed, counts.removed)] : []),
    ...(changed.length > 0 ? [changedRows(changed, counts.changed)] : []),
  ];
}
