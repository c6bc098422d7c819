// Rules need typed values, and the types are certain only once every row is read. A good guess saves a second pass.
import type { Declarations } from "../contract/declarations.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import type { FileStats } from "../input/format.js";
import { readsAsReference } from "../input/reference.js";
import { declaredRules } from "../rules/declared.js";
import type { Dataset } from "./dataset.js";
import { sizeOf } from "./files.js";
import { emptyFile } from "./no-data.js";
import { scanFile } from "./scan-file.js";

const MOST_FILES = 8;
const ROWS_A_FILE = 5000;
/** No further file is opened after this much, since detecting the dialect of a large one takes long. */
const MOST_BYTES = 2 << 20;
/** With less data, a second pass costs no more than a trial draft at every check. */
const LEAST_BYTES = 1 << 20;

function declaresRules(declarations: Declarations): boolean {
  const { columnLists, columnOptions } = declaredRules(declarations);
  const { checks = [], overrides = [] } = declarations;
  const hasConstraints = overrides.some(({ set }) => columnOptions.some((option) => option in set));
  return hasConstraints || columnLists.length + checks.length > 0;
}

/** The stats of the first rows of a few files, from the first file to the last. */
async function sampleFiles({ declarations, inputs }: Dataset): Promise<FileStats[]> {
  const count = Math.min(MOST_FILES, inputs.length);
  const files: FileStats[] = [];
  for (let [nth, bytes] = [0, 0]; nth < count && bytes < MOST_BYTES; nth++) {
    const input = inputs[Math.round((nth * (inputs.length - 1)) / Math.max(1, count - 1))]!;
    const basis = { declarations, previous: undefined, examples: 1 };
    const outcome = await scanFile(basis, input, { first: files[0], maxRows: ROWS_A_FILE }).catch(onlyFileError);
    if (!(outcome instanceof FileError)) files.push(outcome);
    bytes += sizeOf([input]);
  }
  return files;
}

/**
 * Stats from which to draft a guess at the contract: a sample or, where there is a contract, no rows, which keeps its
 * types under today's rules. Empty when a guess would gain nothing.
 */
export async function statsForGuess(dataset: Dataset): Promise<FileStats[]> {
  const { declarations, previous, inputs, referenced = [] } = dataset;
  if (readsAsReference() || (referenced.length === 0 && !declaresRules(declarations))) return [];
  if (previous) return inputs.length > MOST_FILES || sizeOf(inputs) >= LEAST_BYTES ? [emptyFile(previous)] : [];
  // A pipe can be read only once.
  return inputs.every(({ randomAccess }) => randomAccess) ? sampleFiles(dataset) : [];
}
