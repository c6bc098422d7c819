import type { Contract } from "../contract/document.js";
import { draftContract, type Draft } from "../contract/infer/draft.js";
import { datasetName, portablePath } from "../contract/infer/names.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { sortOutcomes } from "../dataset/empty-parts.js";
import { pathFrom, withMembers, type Progress } from "../dataset/files.js";
import { scanFiles } from "../dataset/scan.js";
import { Pool } from "../dataset/threads/pool.js";
import type { Finding } from "../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import type { ReadOptions } from "../input/format.js";
import type { Input } from "../input/input.js";
import { structureViolations } from "../rules/structure.js";
import type { NullOptions } from "../stats/nulls.js";

interface InferSettings extends FileArguments {
  options: ReadOptions & NullOptions;
  dataset?: string;
  jobs?: number;
  progress?: Progress;
}

interface Inferred {
  contract?: Contract;
  problems: Finding[];
}

async function inferFrom(given: readonly Input[], settings: InferSettings): Promise<Inferred> {
  const { cwd, options, progress } = settings;
  const inputs = await withMembers(given, options.member);
  const shownPath = (path: string): string => (pathFrom(cwd, path).startsWith("..") ? path : pathFrom(cwd, path));
  const path = settings.paths.map((each) => portablePath(shownPath(each)));
  const name = settings.dataset ?? datasetName(inputs[0]!.name);
  const basis = { declarations: { ...options, name, path }, previous: undefined, examples: DEFAULT_EXAMPLES };
  const pool = new Pool(settings.jobs);
  const outcomes = await scanFiles(basis, inputs, { pool, progress }).finally(() => pool.close());
  const { files, errors } = sortOutcomes(outcomes);
  if (errors.length > 0) return { problems: errors.map((error) => findingOf(error, name)) };
  // With no earlier contract and no overrides, no column can be lost.
  const { contract } = draftContract({ ...basis, files }) as Draft;
  const violations = structureViolations(contract, files, { examples: DEFAULT_EXAMPLES, place: "the options" });
  return { contract, problems: violations.filter(({ level }) => level === "error") };
}

/** One contract for some files, with no config. There is none when a file cannot be read. */
export async function inferContract(settings: InferSettings): Promise<Inferred> {
  const { inputs, missing } = await inputsOfArguments(settings);
  if (missing.length > 0) return { problems: missing.map((error) => findingOf(error, undefined)) };
  // An archive is opened once for each member.
  if (settings.options.member === undefined) return inferFrom(inputs, settings);
  return withRereadable(inputs, (copies) => inferFrom(copies, settings));
}
