import { FileError, onlyFileError, type FileProblem } from "../../findings/errors.js";
import type { FilePart, FileStats } from "../../input/format.js";
import { scanPart } from "../../input/formats.js";
import { fileInput } from "../../input/input.js";
import type { Layout } from "../../stats/headers.js";
import { fromPortable, toPortable, type Portable } from "../../stats/portable.js";
import { scanFile, type ScanBasis } from "../scan-file.js";
import { partVisitorFor } from "./part-visitors.js";

/** A whole file of a dataset to scan, as plain data. */
export interface FileTask {
  basis: ScanBasis;
  path: string;
  name: string;
  first: Pick<Layout, "header">;
}

export type FileResult = { stats: Portable<FileStats> } | { problem: FileProblem };
export type Task = FilePart | FileTask;
export type Reply = { result: unknown } | { error: Error };

/** Does a task, in whichever thread. */
export async function perform(task: Task): Promise<unknown> {
  if ("format" in task)
    return scanPart(task, task.visitor === undefined ? undefined : await partVisitorFor(task.visitor));
  const { basis, path, name, first } = task;
  const outcome = await scanFile(basis, fileInput(path, name), { first }).catch(onlyFileError);
  if (!(outcome instanceof FileError)) return { stats: toPortable(outcome) } satisfies FileResult;
  const { code, file, line, message, hint, set, empty } = outcome;
  return { problem: { code, file, line, message, hint, set, empty } } satisfies FileResult;
}

export function outcomeOf(result: FileResult): FileStats | FileError {
  return "stats" in result ? fromPortable<FileStats>(result.stats) : new FileError(result.problem);
}
