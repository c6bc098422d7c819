import { FileError, onlyFileError } from "../findings/errors.js";
import type { FileStats } from "../input/format.js";
import type { Input } from "../input/input.js";
import type { RowChecker } from "../rules/row-checker.js";
import type { DatasetCache } from "./cache/dataset.js";
import { sizeOf, type Progress } from "./files.js";
import { scanFile, type ScanBasis } from "./scan-file.js";
import type { Pool } from "./threads/pool.js";

export interface ScanContext {
  pool?: Pool;
  progress?: Progress;
}

/**
 * The one loop over a dataset's files: each one's stats, or why it cannot be read. Rules need the files in order.
 * Without them, the cache may have a file's stats, and threads take whole files.
 */
export async function scanFiles(
  basis: ScanBasis,
  inputs: readonly Input[],
  { pool, progress, checker, cache }: ScanContext & { checker?: RowChecker; cache?: DatasetCache },
): Promise<(FileStats | FileError)[]> {
  const outcomes = new Map<Input, FileStats | FileError>();
  const anyOrder = !checker || checker.isEmpty;
  let first: FileStats | undefined;
  const fromCache = (input: Input): boolean => {
    const stats = anyOrder ? cache?.stats(input, first) : undefined;
    if (stats) outcomes.set(input, stats);
    first ??= stats;
    return stats !== undefined;
  };
  const keep = (input: Input, outcome: FileStats | FileError): void => {
    outcomes.set(input, outcome);
    if (outcome instanceof FileError) return;
    cache?.keepStats(input, first, outcome);
    first ??= outcome;
  };

  // The other files' entries depend on the first one's header, so they can be looked up only once that is known.
  const firstIsCached = inputs.length > 0 && fromCache(inputs[0]!);
  const unread = firstIsCached ? inputs.slice(1).filter((input) => !fromCache(input)) : inputs;
  const size = sizeOf(unread);
  progress?.expect(size);
  pool?.expect(size);
  const forThreads: Input[] = [];
  for (const input of unread) {
    if (!firstIsCached && first && fromCache(input)) progress?.advance(sizeOf([input]));
    else if (anyOrder && first && pool?.takesWhole(input)) forThreads.push(input);
    else keep(input, await scanFile(basis, input, { first, checker, threads: pool, progress }).catch(onlyFileError));
  }
  const tasks = forThreads.map(({ path, name }) => ({ basis, path: path!, name, first: { header: first!.header } }));
  await pool?.scanWholeFiles(tasks, (outcome, at) => {
    progress?.advance(sizeOf([forThreads[at]!]));
    keep(forThreads[at]!, outcome);
  });
  return inputs.map((input) => outcomes.get(input)!);
}
