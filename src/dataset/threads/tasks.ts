import { FileError, type FileProblem } from "../../findings/errors.js";
import { toPortable, type Portable } from "../../stats/portable.js";
import { surveyRange, type RangeResult, type RangeTask } from "../../input/csv/fast/ranges.js";
import type { FileStats } from "../../stats/counts.js";
import type { TableHead } from "../../input/format.js";
import type { SurveySubject } from "../scan-file.js";

/** A whole file of a dataset to survey, as plain data. */
export interface FileTask {
  subject: Pick<SurveySubject, "declarations" | "previous" | "examples">;
  path: string;
  name: string;
  first: Pick<TableHead, "header">;
}

export type FileResult = { survey: Portable<FileStats> } | { problem: FileProblem };

export type Task = RangeTask | FileTask;

/** Does a task, in whichever thread. */
export async function perform(task: Task): Promise<RangeResult | FileResult> {
  if ("range" in task) return surveyRange(task);
  const [{ surveyFile }, { fileInput }] = await Promise.all([
    import("../scan-file.js"),
    import("../../input/input.js"),
  ]);
  try {
    return { survey: toPortable(await surveyFile(task.subject, fileInput(task.path, task.name), task.first)) };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const { code, file, line, message, hint } = error;
    return { problem: { code, file, line, message, hint } };
  }
}
