import { recordedOf } from "../contract/source.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import type { FileStats } from "../input/format.js";
import { canReopen, type Input } from "../input/input.js";
import { isJson } from "../input/options.js";
import type { RowChecker } from "../rules/row-checker.js";
import type { DatasetCache } from "./cache/dataset.js";
import { sizeOf, type Progress } from "./files.js";
import { scanFile, type ScanBasis } from "./scan-file.js";
import { statsSlimmer } from "./slim-stats.js";
import type { Pool } from "./threads/pool.js";

export interface ScanContext {
  pool?: Pool;
  progress?: Progress;
}

/** Reads again those JSON files that, taken alone, made other columns of an object than the rest did. */
async function withAgreedColumns(
  basis: ScanBasis,
  inputs: readonly Input[],
  outcomes: (FileStats | FileError)[],
): Promise<(FileStats | FileError)[]> {
  const files = outcomes.filter(
    (each): each is FileStats => !(each instanceof FileError) && isJson(each.source.format) && !!each.header,
  );
  if (files.length < 2 || "contract" in basis) return outcomes;
  const { agreedColumns } = await import("../input/json/known.js");
  const { columns, unlike } = agreedColumns(files, (basis.previous && recordedOf(basis.previous).columns) ?? []);
  for (const at of unlike.map((file) => outcomes.indexOf(file)).filter((place) => canReopen(inputs[place]!)))
    outcomes[at] = await scanFile(basis, inputs[at]!, { first: files[0], columns }).catch(onlyFileError);
  return outcomes;
}

/**
 * The one loop over a dataset's files: each one's stats, or why it cannot be read. Threads take runs of whole files.
 * Rules need the results in order. Without them, the cache may have a file's stats.
 */
export async function scanFiles(
  basis: ScanBasis,
  inputs: readonly Input[],
  { pool, progress, checker: given, cache }: ScanContext & { checker?: RowChecker; cache?: DatasetCache },
): Promise<(FileStats | FileError)[]> {
  const checker = given?.isEmpty ? undefined : given;
  const rules = checker?.shared;
  const sizes = inputs.map((input) => sizeOf([input]));
  const outcomes: (FileStats | FileError)[] = [];
  const slim = statsSlimmer(basis.examples);
  let first: FileStats | undefined;
  let slimmed = 0;
  const place = (at: number, outcome: FileStats | FileError): void => {
    outcomes[at] = outcome;
    if (!(outcome instanceof FileError)) first ??= outcome;
    for (let next; (next = outcomes[slimmed]); slimmed++)
      if (!(next instanceof FileError)) outcomes[slimmed] = slim(next);
  };
  const fromCache = (at: number): boolean => {
    const stats = checker ? undefined : cache?.stats(inputs[at]!, first);
    if (stats) place(at, stats);
    return stats !== undefined;
  };
  const keep = (at: number, outcome: FileStats | FileError): void => {
    if (!(outcome instanceof FileError)) cache?.keepStats(inputs[at]!, first, outcome);
    place(at, outcome);
  };
  const scanHere = async (at: number): Promise<void> =>
    keep(at, await scanFile(basis, inputs[at]!, { first, checker, threads: pool, progress }).catch(onlyFileError));
  const scanOnThreads = async (places: number[]): Promise<void> => {
    if (places.length === 0) return;
    const files = places
      .map((at) => inputs[at]!)
      .map((input) => {
        return { path: input.path!, name: input.name, isCached: cache?.keepsStatsOf(input) ?? false };
      });
    const { header, width, source } = first!;
    const task = { basis, first: { header, width, source }, rules, files };
    await pool!.scanWholeFiles(
      task,
      places.map((at) => sizes[at]!),
      ({ outcome, checked }, nth) => {
        const at = places[nth]!;
        // The rules must see the rows above the error, as they do on one thread.
        if (checker && outcome instanceof FileError) return scanHere(at);
        if (!(outcome instanceof FileError)) checker?.absorbFile(outcome.file, outcome, checked);
        progress?.advance(sizes[at]!);
        return keep(at, outcome);
      },
    );
  };

  // The other files' entries depend on the first one's header, so they can be looked up only once that is known.
  const firstIsCached = inputs.length > 0 && fromCache(0);
  const unread = [...inputs.keys()].filter((at) => !firstIsCached || (at > 0 && !fromCache(at)));
  const size = unread.reduce((sum, at) => sum + sizes[at]!, 0);
  progress?.expect(size);
  if (inputs.length === 1) pool?.expectAlone(inputs[0]!, size);
  else pool?.expect(size, Math.max(0, unread.length - 1));
  const waiting: number[] = [];
  for (const at of unread) {
    if (!firstIsCached && first && fromCache(at)) progress?.advance(sizes[at]!);
    else if (first && (!checker || rules) && pool?.takesWhole(inputs[at]!, sizes[at]!, !!checker)) waiting.push(at);
    else {
      if (checker) await scanOnThreads(waiting.splice(0));
      await scanHere(at);
    }
  }
  await scanOnThreads(waiting);
  return withAgreedColumns(basis, inputs, outcomes);
}
