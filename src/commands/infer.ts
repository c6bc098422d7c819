import type { Contract } from "../contract/document.js";
import { datasetName, portablePath } from "../contract/infer/names.js";
import type { Finding } from "../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import type { NullOptions } from "../dataset/profile.js";
import type { ReadOptions } from "../input/format.js";
import { examine } from "../dataset/steps.js";
import { inputsOfArguments, type FileArguments } from "../dataset/arguments.js";
import { Pool } from "../dataset/threads/pool.js";
import { pathFrom, type Progress } from "../dataset/files.js";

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
  const pool = new Pool({ jobs: settings.jobs });
  const { draft, findings, rules } = await examine({
    declarations,
    inputs,
    previous: undefined,
    examples: DEFAULT_EXAMPLES,
    place: "the options",
    progress,
    pool,
  }).finally(() => pool.close());
  rules?.close();
  return { contract: draft?.contract, problems: findings.filter(({ level }) => level === "error") };
}
