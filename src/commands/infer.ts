import type { Contract } from "../contract/document.js";
import { draftContract, type Draft } from "../contract/infer/draft.js";
import { datasetName, portablePath } from "../contract/infer/names.js";
import { inputsOfArguments, type FileArguments } from "../dataset/arguments.js";
import { pathFrom, type Progress } from "../dataset/files.js";
import { scanFiles } from "../dataset/scan.js";
import { Pool } from "../dataset/threads/pool.js";
import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import type { FileStats, ReadOptions } from "../input/format.js";
import { structureViolations } from "../rules/structure.js";
import type { NullOptions } from "../stats/nulls.js";

export interface InferSettings extends FileArguments {
  options: ReadOptions & NullOptions;
  dataset?: string;
  jobs?: number;
  progress?: Progress;
}

/** One contract for some files, with no config. There is none when a file cannot be read. */
export async function inferContract(settings: InferSettings): Promise<{ contract?: Contract; problems: Finding[] }> {
  const { cwd, options, progress } = settings;
  const { inputs, missing } = await inputsOfArguments(settings);
  if (missing.length > 0) return { problems: missing.map((error) => findingOf(error, undefined)) };
  const path = settings.paths.map((given) =>
    portablePath(pathFrom(cwd, given).startsWith("..") ? given : pathFrom(cwd, given)),
  );
  const name = settings.dataset ?? datasetName(inputs[0]!.name);
  const declarations = { ...options, name, path };
  const [examples, previous, pool] = [DEFAULT_EXAMPLES, undefined, new Pool(settings.jobs)];
  const outcomes = await scanFiles({ declarations, previous, examples }, inputs, { pool, progress }).finally(() =>
    pool.close(),
  );
  const errors = outcomes.filter((outcome) => outcome instanceof FileError);
  if (errors.length > 0) return { problems: errors.map((error) => findingOf(error, name)) };
  // With no earlier contract and no overrides, no column can be lost.
  const { contract, files } = draftContract({
    declarations,
    files: outcomes as FileStats[],
    previous,
    examples,
  }) as Draft;
  const violations = structureViolations(contract, files, { examples, place: "the options" });
  return { contract, problems: violations.filter(({ level }) => level === "error") };
}
