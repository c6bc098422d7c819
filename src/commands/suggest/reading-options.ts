import type { Declarations } from "../../contract/declarations.js";
import { draftContract, type Draft } from "../../contract/infer/draft.js";
import { openCaches } from "../../dataset/cache/open.js";
import { scanFiles, type ScanContext } from "../../dataset/scan.js";
import type { DatasetRun } from "../../dataset/steps.js";
import { FileError, type SettlingOptions } from "../../findings/errors.js";
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";

/** One option can uncover the need for another, as a row of totals does once the notes below it are skipped. */
const MOST_ROUNDS = 5;

interface Reading {
  options: SettlingOptions;
  /** Absent when some file cannot be read. */
  draft?: Draft;
}

/** The options that the errors or the issues of one reading ask for. */
async function optionsAskedFor(root: string, run: DatasetRun, context: ScanContext): Promise<Reading> {
  const { declarations, inputs, examples } = run;
  // `generate` then finds the stats of a large file in the cache, and does not read it again.
  await openCaches(root, [run]);
  const basis = { declarations, previous: undefined, examples };
  const outcomes = await scanFiles(basis, inputs, { ...context, cache: run.cache });
  const errors = outcomes.filter((outcome) => outcome instanceof FileError);
  if (errors.length > 0) return { options: Object.assign({}, ...errors.map(({ set }) => set)) };
  const draft = draftContract({ ...basis, files: outcomes as FileStats[] });
  if ("lost" in draft) return { options: {} };
  return { options: Object.assign({}, ...draft.contract.issues.map(({ details }) => details.set)), draft };
}

/** The options that read a dataset's files correctly where detection alone cannot be sure, and the draft under them. */
export async function readingOptions(
  root: string,
  dataset: Declarations,
  inputs: readonly Input[],
  context: ScanContext,
): Promise<Reading> {
  let options: SettlingOptions = {};
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const declarations = { ...dataset, ...options };
    const run = { declarations, inputs, previous: undefined, examples: DEFAULT_EXAMPLES, place: "", findings: [] };
    const { options: asked, draft } = await optionsAskedFor(root, run, context);
    if (Object.entries(asked).every(([option, value]) => options[option] === value)) return { options, draft };
    options = { ...options, ...asked };
  }
  return { options };
}
