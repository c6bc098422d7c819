import { CODES, type Code } from "../findings/codes.js";
import type { Finding, Level } from "../findings/finding.js";
import { emptyTally, example, type Tally } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import type { CellError } from "./datatypes/facets.js";

export interface Cause extends CellError {
  column?: string;
}

export interface Place {
  line: number;
  /** The row's number in its table. */
  number: number;
}

const HINTS: Partial<Record<Code, string>> = {
  type_mismatch: 'Fix the values, list words for "missing" in `null`, or change `datatype` in the metadata.',
  null_not_allowed: "Fill in the values, or change `required` in the metadata.",
  length_violation: "Fix the values, or change the datatype's length in the metadata.",
  pattern_violation: "Fix the values, or change the datatype's `format` in the metadata.",
  foreign_key_violation: "Correct the rows, or make each referenced row occur exactly once.",
};

/** The violations in the rows of one table, counted by cause and column. */
export class Violations {
  private readonly tallies = new Map<string, Cause & Tally & { lastRow: number }>();

  constructor(
    readonly file: string,
    private readonly examples: number,
  ) {}

  /** Counts a row once for each cause, however many items of a list share it. */
  add(cause: Cause, { line, number }: Place, value?: string): void {
    const key = `${cause.code}\0${cause.column}\0${cause.message}`;
    let tally = this.tallies.get(key);
    if (!tally) this.tallies.set(key, (tally = { ...cause, ...emptyTally(), lastRow: 0 }));
    if (tally.lastRow === number) return;
    tally.lastRow = number;
    if (tally.count++ >= this.examples) return;
    tally.locations.push({ file: this.file, line, row: number, ...(value !== undefined && { value: example(value) }) });
  }

  findings(level: Level): Finding[] {
    return [...this.tallies.values()].map(({ code, column, message, count, locations }) => ({
      code,
      level,
      dataset: this.file,
      column,
      message: `${column === undefined ? "" : `${column}: `}${message} (${plural(count, "row")})`,
      hint: HINTS[code] ?? CODES[code].remedy,
      count,
      locations,
    }));
  }
}
