import { FileError, onlyFileError, type FileProblem } from "../../findings/errors.js";
import type { FilePart, FileStats } from "../../input/format.js";
import { scanPart } from "../../input/formats.js";
import { fileInput, type Input } from "../../input/input.js";
import type { SharedRules } from "../../rules/row-checker.js";
import { portableReader, portableWriter, type Portable } from "../../stats/portable.js";
import { scanFile, type FirstFile, type ScanBasis } from "../scan-file.js";
import { statsSlimmer } from "../slim-stats.js";
import { partVisitorFor } from "./part-visitors.js";

/** A run of whole files of a dataset to scan, as plain data. */
export interface FilesTask {
  basis: ScanBasis;
  first: FirstFile;
  rules?: SharedRules;
  /** The stats of a file that `isCached` must keep all their locations, since the files before it may go. */
  files: { path: string; name: string; isCached: boolean }[];
}

/** `checked` is for `RowChecker.absorbFile`. */
export interface FileOutcome {
  outcome: FileStats | FileError;
  checked?: unknown;
}

export type FileResult = { stats: Portable<FileStats>; checked?: unknown } | { problem: FileProblem };
export type Task = FilePart | FilesTask;
export type Reply = { result: unknown } | { error: Error };

async function scanWhole({ basis, first, rules, files }: FilesTask): Promise<FileResult[]> {
  const checkers = rules && (await import("../../rules/row-checker.js")).RowChecker;
  const [slim, write] = [statsSlimmer(basis.examples), portableWriter()];
  const results: FileResult[] = [];
  let last: Input | undefined;
  for (const { path, name, isCached } of files) {
    // The members of one archive share its listing.
    const input = (last = last?.path === path ? { ...last, name } : fileInput(path, name));
    const checker = await checkers?.of(rules!.contract, { ...rules!, isPart: true });
    const outcome = await scanFile(basis, input, { first, checker }).catch(onlyFileError);
    if (outcome instanceof FileError) {
      const { code, file, line, message, hint, set, empty } = outcome;
      results.push({ problem: { code, file, line, message, hint, set, empty } });
    } else {
      const slimmed = slim(outcome);
      results.push({ stats: write(isCached ? outcome : slimmed), checked: checker?.partResult() });
    }
    checker?.close();
  }
  return results;
}

/** Does a task, in whichever thread. */
export async function perform(task: Task): Promise<unknown> {
  if (!("format" in task)) return scanWhole(task);
  return scanPart(task, task.visitor === undefined ? undefined : await partVisitorFor(task.visitor));
}

export function outcomesOf(results: readonly FileResult[]): FileOutcome[] {
  const read = portableReader();
  return results.map((result) =>
    "stats" in result
      ? { outcome: read<FileStats>(result.stats), checked: result.checked }
      : { outcome: new FileError(result.problem) },
  );
}
