import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { fromPortable } from "../stats/portable.js";
import type { FileStats } from "../stats/counts.js";
import type { Input } from "../input/format.js";
import type { RowRules } from "../rules/row-checker.js";
import type { DatasetCache } from "./cache/dataset.js";
import type { Pool } from "./threads/pool.js";
import { sizeOf } from "./files.js";
import { surveyFile, type SurveySubject } from "./scan-file.js";

export interface SurveyedFiles extends SurveySubject {
  inputs: readonly Input[];
  pool?: Pool;
  cache?: DatasetCache;
}

/** Up to this size, a file is one task for one thread. A larger one is cut into ranges. */
const WHOLE_FILE_BYTES = 16 << 20;

/** Surveys each file of a dataset. Rules need the rows in order; without them, threads share the files. */
export async function surveyAll(
  subject: SurveyedFiles,
  rules: RowRules | undefined,
): Promise<{ files: FileStats[]; problems: Finding[] }> {
  const { declarations, previous, examples, inputs, progress, pool, cache } = subject;
  const outcomes = new Map<Input, FileStats | FileError>();
  const unordered = !rules || rules.isEmpty;
  const recalled = (source: Input, first?: FileStats): FileStats | undefined => {
    const survey = unordered ? cache?.survey(source, first) : undefined;
    if (survey) outcomes.set(source, survey);
    return survey;
  };
  // The other files' entries depend on the first one's header, so they can be found only once that is known.
  const head = inputs[0] && recalled(inputs[0]);
  const unread = head ? inputs.slice(1).filter((source) => !recalled(source, head)) : inputs;
  const size = sizeOf(unread);
  progress?.expect(size);
  const parallel = unordered && pool?.expect(size) === true;
  const whole: Input[] = [];
  let first = head;
  for (const source of unread) {
    if (!head && first && recalled(source, first)) {
      progress?.advance(sizeOf([source]));
      continue;
    }
    if (parallel && first && source.path && (sizeOf([source]) <= WHOLE_FILE_BYTES || source.path.endsWith(".gz"))) {
      whole.push(source);
      continue;
    }
    try {
      const survey = await surveyFile(subject, source, first, rules);
      outcomes.set(source, survey);
      cache?.keepSurvey(source, first, survey);
      first ??= survey;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      outcomes.set(source, error);
    }
  }
  const tasks = whole.map(({ path, name }) => ({
    subject: { declarations, previous, examples },
    path: path!,
    name,
    first: { header: first!.header },
  }));
  await pool?.files(tasks, (result, at) => {
    progress?.advance(sizeOf([whole[at]!]));
    const outcome = "survey" in result ? fromPortable<FileStats>(result.survey) : new FileError(result.problem);
    outcomes.set(whole[at]!, outcome);
    if (!(outcome instanceof FileError)) cache?.keepSurvey(whole[at]!, first, outcome);
  });
  const all = inputs.map((source) => outcomes.get(source)!);
  return {
    files: all.filter((outcome): outcome is FileStats => !(outcome instanceof FileError)),
    problems: all.flatMap((outcome) => (outcome instanceof FileError ? [findingOf(outcome, declarations.name)] : [])),
  };
}
