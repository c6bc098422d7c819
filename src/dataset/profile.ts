import { example } from "../findings/tally.js";
import { VERSION } from "../findings/version.js";
import { fileInput } from "../input/input.js";
import { openTable } from "../input/csv/table.js";
import type { ReadOptions, Input } from "../input/format.js";
import { codePoints } from "../values/text.js";
import { summarizeColumn, type ColumnSummary } from "../contract/infer/summary.js";
import { factsOf, type DetectedSource } from "../input/csv/dialect.js";
import { nullTest, type NullPolicy } from "../stats/nulls.js";
import { surveyTable } from "../input/csv/scan.js";

export interface NullOptions {
  /** Whether an empty cell is null. Default: true. */
  nullEmpty?: boolean;
  /** Other texts that mean null, compared exactly. */
  nullTokens?: string[];
}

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

export interface RaggedExample {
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

export function nullPolicy({ nullEmpty = true, nullTokens = [] }: NullOptions): NullPolicy {
  return { empty: nullEmpty, tokens: [...new Set(nullTokens)].sort() };
}

export async function profileSource(
  source: Input,
  options: Omit<ProfileOptions, "path">,
  onBytes?: (count: number) => void,
): Promise<Profile> {
  const { exampleCap = 10, maxErrors = 1000 } = options;
  const nulls = nullPolicy(options);
  const isNull = nullTest(nulls);
  const table = await openTable(source, { options, onBytes });
  const texts = Array.from({ length: table.width }, () => ({ min: Infinity, max: -1, samples: new Set<string>() }));
  const [shortExamples, longExamples]: [RaggedExample[], RaggedExample[]] = [[], []];

  const visit = (cells: readonly string[], _line: number, row: number): void => {
    const ragged = cells.length < table.width ? shortExamples : cells.length > table.width ? longExamples : undefined;
    if (ragged && ragged.length < exampleCap) ragged.push({ row_number: row, width: cells.length });
    for (let index = 0; index < texts.length && index < cells.length; index++) {
      const [column, text] = [texts[index]!, cells[index]!];
      if (isNull(text)) continue;
      const length = codePoints(text);
      column.min = Math.min(column.min, length);
      column.max = Math.max(column.max, length);
      if (column.samples.size < exampleCap && !column.samples.has(text)) column.samples.add(example(text));
    }
  };
  const survey = await surveyTable(table, { file: source.name, nulls, examples: 0, maxErrors, visit });

  return {
    report_version: 1,
    generated_at: new Date().toISOString(),
    node_version: process.version,
    module_version: VERSION,
    path: source.name,
    source: factsOf(survey),
    null_empty: nulls.empty,
    null_tokens: [...nulls.tokens],
    header: survey.header,
    rows: survey.rows,
    truncated: survey.truncated,
    expected_width: survey.width,
    ragged: {
      short_rows: survey.short.count,
      long_rows: survey.long.count,
      short_examples: shortExamples,
      long_examples: longExamples,
    },
    columns: texts.map(({ min, max, samples }, index) => ({
      index,
      name: survey.header?.[index] ?? null,
      ...summarizeColumn(survey.columns[index]!, { delimiters: [survey.dialect.delimiter] }),
      min_length: max < 0 ? null : min,
      max_length: max < 0 ? null : max,
      sample_values: [...samples],
    })),
  };
}

/** Reads a file once, in flat memory, and sums up each column. */
export function profileFile(options: ProfileOptions): Promise<Profile> {
  return profileSource(fileInput(options.path), options);
}
