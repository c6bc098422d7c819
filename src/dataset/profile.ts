import { summarizeColumn, type ColumnSummary } from "../contract/infer/summary.js";
import { example } from "../findings/tally.js";
import { VERSION } from "../findings/version.js";
import type { DetectedSource } from "../input/csv/dialect.js";
import type { ReadOptions, TableHead } from "../input/format.js";
import { scanInput } from "../input/formats.js";
import { fileInput, type Input } from "../input/input.js";
import type { RowVisitor } from "../stats/visitor.js";
import { nullPolicy, nullTest, type NullOptions } from "../stats/nulls.js";
import { codePoints } from "../values/text.js";

export interface ProfileOptions extends ReadOptions, NullOptions {
  path: string;
  /** How many sample values and ragged rows to list. Default: 10. */
  exampleCap?: number;
  /** How many ragged rows end the pass. Default: 1000. */
  maxErrors?: number;
}

export interface ProfileColumn extends ColumnSummary {
  index: number;
  /** The header text; `null` when the file has no header. */
  name: string | null;
  /** In code points, nulls aside; `null` when there are no values. */
  min_length: number | null;
  max_length: number | null;
  /** The first distinct values. */
  sample_values: string[];
}

interface RaggedExample {
  row_number: number;
  width: number;
}

export interface Profile {
  report_version: 1;
  generated_at: string;
  node_version: string;
  module_version: string;
  path: string;
  source: DetectedSource;
  null_empty: boolean;
  null_tokens: string[];
  header: string[] | null;
  rows: number;
  /** Whether the pass stopped at `maxErrors`, before the end of the file. */
  truncated: boolean;
  expected_width: number;
  ragged: { short_rows: number; long_rows: number; short_examples: RaggedExample[]; long_examples: RaggedExample[] };
  columns: ProfileColumn[];
}

export async function profileInput(
  input: Input,
  options: Omit<ProfileOptions, "path">,
  onBytes?: (count: number) => void,
): Promise<Profile> {
  const { exampleCap = 10, maxErrors = 1000 } = options;
  const nulls = nullPolicy(options);
  const isNull = nullTest(nulls);
  let texts: { min: number; max: number; samples: Set<string> }[] = [];
  const examples = { short_examples: [] as RaggedExample[], long_examples: [] as RaggedExample[] };
  const visit: RowVisitor = (cells, _line, row) => {
    const ragged = cells.length < texts.length ? examples.short_examples : examples.long_examples;
    if (cells.length !== texts.length && ragged.length < exampleCap)
      ragged.push({ row_number: row, width: cells.length });
    for (let index = 0; index < texts.length && index < cells.length; index++) {
      const [column, text] = [texts[index]!, cells[index]!];
      if (isNull(text)) continue;
      const length = codePoints(text);
      column.min = Math.min(column.min, length);
      column.max = Math.max(column.max, length);
      if (column.samples.size < exampleCap && !column.samples.has(text)) column.samples.add(example(text));
    }
  };
  const visitor = ({ width }: TableHead): RowVisitor => {
    texts = Array.from({ length: width }, () => ({ min: Infinity, max: -1, samples: new Set() }));
    return visit;
  };
  const stats = await scanInput(input, { options, nulls, examples: 0, maxErrors, visitor, onBytes });
  const likelyDecimalMarks = stats.likelyDecimalMark ? [stats.likelyDecimalMark] : [];
  return {
    report_version: 1,
    generated_at: new Date().toISOString(),
    node_version: process.version,
    module_version: VERSION,
    path: input.name,
    source: stats.source,
    null_empty: nulls.empty,
    null_tokens: [...nulls.tokens],
    header: stats.header,
    rows: stats.rows,
    truncated: stats.truncated,
    expected_width: stats.width,
    ragged: { short_rows: stats.short.count, long_rows: stats.long.count, ...examples },
    columns: texts.map(({ min, max, samples }, index) => ({
      index,
      name: stats.header?.[index] ?? null,
      ...summarizeColumn({ ...stats.columns[index]!, likelyDecimalMarks }),
      min_length: max < 0 ? null : min,
      max_length: max < 0 ? null : max,
      sample_values: [...samples],
    })),
  };
}

/** Reads a file once, in flat memory, and sums up each column. */
export function profileFile(options: ProfileOptions): Promise<Profile> {
  return profileInput(fileInput(options.path), options);
}
