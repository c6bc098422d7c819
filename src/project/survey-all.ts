import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { fromPortable } from "../profile/portable.js";
import type { FileSurvey } from "../profile/survey.js";
import type { Source } from "../read/types.js";
import type { RowRules } from "../validate/row-rules.js";
import type { Pool } from "./pool.js";
import { sizeOf } from "./sources.js";
import { surveyFile, type SurveySubject } from "./survey-file.js";

export interface SurveyedFiles extends SurveySubject {
  sources: readonly Source[];
  pool?: Pool;
}

/** Up to this size, a file is one task for one thread. A larger one is cut into ranges. */
const WHOLE_FILE_BYTES: number = 16 << 20;

/** Surveys each file of a dataset. Rules need the rows in order; without them, threads share the files. */
export async function surveyAll(
  subject: SurveyedFiles,
  rules: RowRules | undefined,
): Promise<{ files: FileSurvey[]; problems: Finding[] }> {
  const { declarations, previous, examples, sources, progress, pool } = subject;
  const outcomes = new Map<Source, FileSurvey | FileError>();
  const size = sizeOf(sources);
  progress?.expect(size);
  const parallel = (!rules || rules.isEmpty) && pool?.expect(size) === true;
  const whole: Source[] = [];
  let first: FileSurvey | undefined;
  for (const source of sources) {
    if (parallel && first && source.path && (sizeOf([source]) <= WHOLE_FILE_BYTES || source.path.endsWith(".gz"))) {
      whole.push(source);
      continue;
    }
    try {
      const survey = await surveyFile(subject, source, first, rules);
      outcomes.set(source, survey);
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
    outcomes.set(whole[at]!, "survey" in result ? fromPortable(result.survey) : new FileError(result.problem));
  });
  const all = sources.map((source) => outcomes.get(source)!);
  return {
    files: all.filter((outcome): outcome is FileSurvey => !(outcome instanceof FileError)),
    problems: all.flatMap((outcome) => (outcome instanceof FileError ? [findingOf(outcome, declarations.name)] : [])),
  };
}
