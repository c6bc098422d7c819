import type { Contract } from "../../contract/document.js";
import { summarizeColumn, type ColumnSummary } from "../../contract/infer/summary.js";
import { VERSION } from "../../findings/version.js";
import type { DetectedSource } from "../../input/csv/dialect.js";
import type { ReadOptions, ScanRequest, TableHead } from "../../input/format.js";
import { scanInput } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import type { RowVisitor } from "../../stats/visitor.js";
import { nullPolicy, type NullOptions } from "../../stats/nulls.js";
import { RangeFinder, type Ranges } from "./ranges.js";
import { TextFinder, type RaggedExample } from "./texts.js";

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
  /** Its type in the file's own format, such as `int32`. */
  native?: string;
  /** In code points, nulls aside; `null` when there are no values. */
  min_length: number | null;
  max_length: number | null;
  /** The first distinct values. */
  sample_values: string[];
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

type Sharing = Pick<ScanRequest, "threads" | "onBytes">;

function scanRequest(options: Omit<ProfileOptions, "path">, sharing: Sharing): ScanRequest {
  // The kernel takes over a cell class once that has its examples, so it needs one.
  return { ...sharing, options, nulls: nullPolicy(options), examples: 1, maxErrors: options.maxErrors ?? 1000 };
}

export async function profileInput(
  input: Input,
  options: Omit<ProfileOptions, "path">,
  sharing: Sharing = {},
): Promise<Profile> {
  const nulls = nullPolicy(options);
  let finder: TextFinder | undefined;
  const visitor = ({ width }: TableHead): RowVisitor =>
    (finder = new TextFinder({ kind: "texts", width, nulls, most: options.exampleCap ?? 10 })).visit;
  const stats = await scanInput(input, { ...scanRequest(options, sharing), visitor });
  const { columns: texts, short, long } = finder!.result();
  const examples = { short_examples: short, long_examples: long };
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
      ...(stats.natives?.[index] && { native: stats.natives[index].name }),
      ...summarizeColumn({ ...stats.columns[index]!, likelyDecimalMarks }),
      min_length: max < 0 ? null : min,
      max_length: max < 0 ? null : max,
      sample_values: [...samples],
    })),
  };
}

/** A second pass, over the same rows. Ranges compare typed values, and the types are known only after the first. */
export async function findRanges(
  input: Input,
  options: Omit<ProfileOptions, "path">,
  contract: Contract,
  sharing: Sharing = {},
): Promise<Ranges> {
  const finder = new RangeFinder({ kind: "ranges", contract });
  if (finder.visit.columns!.length > 0)
    await scanInput(input, { ...scanRequest(options, sharing), visitor: () => finder.visit });
  return finder.result();
}
