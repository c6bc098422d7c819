import { basename, posix, resolve } from "node:path";
import type { Project } from "../../config/project.js";
import { asList } from "../../contract/document.js";
import { findInputs } from "../../dataset/files.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import type { Finding } from "../../findings/finding.js";
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import { plural, quoted, shellWord } from "../../findings/words.js";
import { isTypedName } from "../../input/file-names.js";
import { treeOf } from "../../input/file-tree.js";
import type { Input } from "../../input/input.js";
import { realFile } from "../../input/zip/names.js";
import type { ProjectRun } from "../load.js";
import { storedContract } from "../store.js";
import { lookalike, type KnownDataset } from "./lookalike.js";
import { strayFiles, type Covering } from "./strays.js";
import { tablesIn, tableTop, type Candidate } from "./tables.js";

/** Above this many files, a finding stands for a folder, and no header is read. */
const MOST_FILES_NAMED = 10;

/** Every dataset of the project. `runs` save looking for the files of those that were loaded. */
export async function knownDatasets(project: Project, runs: readonly ProjectRun[] = []): Promise<KnownDataset[]> {
  const loaded = new Map(runs.map((run) => [run.declarations.name, run]));
  const datasets: KnownDataset[] = [];
  for (const { name, path } of project.datasets) {
    const run = loaded.get(name);
    const { inputs } = run?.inputs.length ? run : await findInputs(project.root, asList(path), "", treeOf(project));
    let stored = run?.stored;
    datasets.push({
      name,
      files: [...new Set(inputs.map((input) => realFile(input.name)))],
      get contract() {
        return (stored ??= storedContract(project, name))?.contract;
      },
    });
  }
  return datasets;
}

function inputOf(project: Covering, file: string): Input {
  return treeOf(project).input(resolve(project.root, file), file);
}

/** A file that cannot be read counts if its name says that it is a table. */
function hasTable(project: Covering, { file, vouched }: Candidate): Promise<boolean> {
  return tablesIn(inputOf(project, file), vouched).then(
    (parts) => parts.length > 0,
    (error) => onlyFileError(error) && vouched,
  );
}

/** The tables that are not among `taken`: those under `cover` or, without it, in the folders of `taken`. */
export async function uncoveredTables(project: Covering, taken: ReadonlySet<string>): Promise<Candidate[]> {
  const tables: Candidate[] = [];
  for (const stray of await strayFiles(project, taken)) if (await hasTable(project, stray)) tables.push(stray);
  return tables;
}

/** The dataset whose header a file has. JSON may take a whole pass to give one, so no file of another kind is read. */
async function datasetLike(
  project: Project,
  file: string,
  datasets: KnownDataset[],
): Promise<KnownDataset | undefined> {
  const alike = datasets.filter(({ files }) => files.some((each) => isTypedName(each) === isTypedName(file)));
  if (alike.length === 0) return undefined;
  const top = await tableTop(inputOf(project, file), {}).catch(onlyFileError);
  return top instanceof FileError ? undefined : lookalike(file, top.header, alike);
}

function uncovered(project: Project, files: string[], examples: number, like?: KnownDataset): Finding {
  const [first] = files as [string];
  const folder = posix.dirname(first);
  const [path, glob] = files.length === 1 ? [first, first] : [`${folder}/`, posix.join(folder, "*")];
  const subject = files.length === 1 ? `${first} is` : `${plural(files.length, "table")} in ${path} are`;
  const add = `Run \`flat add ${shellWord(/^-/.test(path) ? `./${path}` : path)}\``;
  const config = basename(project.configPath);
  const aside = project.cover ? `, or put ${quoted(`!${glob}`)} in cover in ${config}` : "";
  const paths = like && asList(project.datasets.find(({ name }) => name === like.name)!.path);
  return {
    code: "file_uncovered",
    level: project.cover ? "error" : "info",
    message: `${subject} in no dataset, so ${files.length === 1 ? "it goes" : "they go"} unchecked`,
    detail: paths && `It has the header of ${like.name}, but the path of that dataset (${paths[0]}) misses it.`,
    hint: `${add}${aside}.`,
    count: files.length === 1 ? undefined : files.length,
    locations: files.slice(0, examples).map((file) => ({ file, line: 1 })),
  };
}

/** The tables that no dataset has: errors under `cover`, and without it, notes on those beside a dataset's files. */
export async function uncoveredFindings(
  project: Project,
  runs: readonly ProjectRun[],
  maxExamples: number = DEFAULT_EXAMPLES,
): Promise<Finding[]> {
  if (project.cover?.length === 0) return [];
  const datasets = await knownDatasets(project, runs);
  const tables = await uncoveredTables(project, new Set(datasets.flatMap(({ files }) => files)));

  const findings: Finding[] = [];
  if (tables.length > MOST_FILES_NAMED) {
    const folders = new Map<string, string[]>();
    for (const { file } of tables)
      if (!folders.get(posix.dirname(file))?.push(file)) folders.set(posix.dirname(file), [file]);
    for (const files of folders.values()) findings.push(uncovered(project, files, maxExamples));
    return findings;
  }
  for (const table of tables) {
    findings.push(uncovered(project, [table.file], maxExamples, await datasetLike(project, table.file, datasets)));
  }
  return findings;
}
