import { example } from "../../findings/tally.js";

const FIRST_ROWS = 50;
const [MOST_SAMPLED, LEAST_SAMPLED, SAMPLED_CELLS] = [1000, 100, 100_000];
/** V8 copies a slice that is shorter than this, and lets a longer one point into the text that it was cut from. */
const SHORTEST_SLICE = 13;

export interface SampledRow {
  /** Of its primary key, or with no key of all its cells. */
  hash: number;
  line: number;
  row: number;
  /** Long ones are cut short. */
  cells: string[];
}

/** A cell as a sample keeps it. */
export function shortCopy(text: string): string {
  return text.length < SHORTEST_SLICE ? text : example(text);
}

/** The first rows of a file, and of the others those with the lowest hashes. A hash is kept once, with its first row. */
export class RowSample {
  /** Every hash below this that was offered is in the sample. */
  below: number;
  private readonly size: number;
  private readonly first = new Map<number, SampledRow>();
  private readonly lowest = new Map<number, SampledRow>();

  /** A part is given the file's `below` so far. It keeps more rows, since some may be among the file's first. */
  constructor(width: number, belowInFile?: number) {
    const size = Math.max(LEAST_SAMPLED, Math.min(MOST_SAMPLED, Math.floor(SAMPLED_CELLS / width)));
    this.size = belowInFile === undefined ? size : size + FIRST_ROWS + 1;
    this.below = belowInFile ?? Infinity;
  }

  wants(hash: number, row: number): boolean {
    return (row <= FIRST_ROWS || hash < this.below) && !this.first.has(hash) && !this.lowest.has(hash);
  }

  add(row: SampledRow): void {
    (row.row <= FIRST_ROWS ? this.first : this.lowest).set(row.hash, row);
    if (this.lowest.size >= 1.25 * this.size) this.thin();
  }

  /** In the file's order. */
  rows(): SampledRow[] {
    if (this.lowest.size > this.size) this.thin();
    return [...this.first.values(), ...this.lowest.values()].sort((a, b) => a.row - b.row);
  }

  private thin(): void {
    const dropped = Float64Array.from(this.lowest.keys()).sort().subarray(this.size);
    this.below = dropped[0]!;
    for (const hash of dropped) this.lowest.delete(hash);
  }
}
