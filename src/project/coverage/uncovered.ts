import { basename, posix, resolve } from "node:path";
import type { Project } from "../../config/project.js";
import { asList } from "../../contract/document.js";
import { findInputs } from "../../dataset/files.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import { omitUndefined, type Finding, type Location } from "../../findings/finding.js";
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import { plural, quoted, shellWord } from "../../findings/words.js";
import { isTypedName } from "../../input/file-names.js";
import { treeOf } from "../../input/file-tree.js";
import type { Input } from "../../input/input.js";
import { cellName } from "../../input/xlsx/cell-name.js";
import { memberName, realFile } from "../../input/zip/names.js";
import type { ProjectRun } from "../load.js";
import { storedContract } from "../store.js";
import { lookalike, type KnownDataset } from "./lookalike.js";
import { partName, uncoveredParts, type PartOfFile } from "./parts.js";
import { strayFiles, type Covering } from "./strays.js";
import { hasParts, tablesIn, tableTop, type Candidate } from "./tables.js";

/** Above this many files, a finding stands for a folder, and no header is read. */
const MOST_FILES_NAMED = 10;

/** Every dataset of the project. `runs` save looking for the files of those that were loaded. */
export async function knownDatasets(project: Project, runs: readonly ProjectRun[] = []): Promise<KnownDataset[]> {
  const loaded = new Map(runs.map((run) => [run.declarations.name, run]));
  const datasets: KnownDataset[] = [];
  for (const { name, path, member, sheet } of project.datasets) {
    const run = loaded.get(name);
    const { inputs } = run?.inputs.length ? run : await findInputs(project.root, asList(path), "", treeOf(project));
    let stored = run?.stored;
    datasets.push({
      name,
      files: [...new Set(inputs.map((input) => realFile(input.name)))],
      part: omitUndefined({ member, sheet }),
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

/** `path` is what to add, and `glob` what to exclude. */
function hintFor(project: Project, path: string, glob: string): string {
  const aside = project.cover ? `, or put ${quoted(`!${glob}`)} in cover in ${basename(project.configPath)}` : "";
  return `Run \`flat add ${shellWord(/^-/.test(path) ? `./${path}` : path)}\`${aside}.`;
}

function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

function uncovered(project: Project, files: string[], examples: number, like?: KnownDataset): Finding {
  const [first] = files as [string];
  const folder = posix.dirname(first);
  const [path, glob] = files.length === 1 ? [first, first] : [`${folder}/`, posix.join(folder, "*")];
  const subject = files.length === 1 ? `${first} is` : `${plural(files.length, "table")} in ${path} are`;
  const paths = like && asList(project.datasets.find(({ name }) => name === like.name)!.path);
  return {
    code: "file_uncovered",
    level: project.cover ? "error" : "info",
    message: `${subject} in no dataset, so ${files.length === 1 ? "it goes" : "they go"} unchecked`,
    detail: paths && `It has the header of ${like.name}, but the path of that dataset (${paths[0]}) misses it.`,
    hint: hintFor(project, path, glob),
    count: files.length === 1 ? undefined : files.length,
    locations: files.slice(0, examples).map((file) => ({ file, line: 1 })),
  };
}

function locationOf({ file, part: { member, sheet } }: PartOfFile): Location {
  const name = member === undefined ? file : memberName(file, member);
  return sheet === undefined ? { file: name, line: 1 } : { file: name, cell: cellName(sheet, 0, 1) };
}

/** `parts` lie in one file, or in files of one folder and extension. */
function uncoveredInside(project: Project, parts: PartOfFile[], examples: number): Finding {
  const [first] = parts as [PartOfFile];
  const [isOneFile, folder] = [parts.every(({ file }) => file === first.file), posix.dirname(first.file)];
  const path = isOneFile ? first.file : `${folder}/`;
  const file = isOneFile ? first.file : posix.join(folder, `*${posix.extname(first.file)}`);
  const names = new Set(parts.map(({ part }) => partName({ file, part })));
  const locations = parts.slice(0, examples).map(locationOf);
  const { sheet } = first.part;
  const one = `${sheet === undefined ? "" : `The sheet ${quoted(sheet)} of `}${locationOf(first).file}`;
  const several = `${plural(parts.length, "table")} inside ${isOneFile ? path : file}`;
  return {
    code: "file_uncovered",
    level: "error",
    message:
      parts.length === 1
        ? `${one} is in no dataset, so it goes unchecked`
        : `${several} are in no dataset, so they go unchecked`,
    hint: hintFor(project, path, names.size === 1 ? [...names][0]! : `${file}!/**`),
    count: parts.length === 1 ? undefined : parts.length,
    locations,
  };
}

/** The members and sheets that no dataset reads. A series of files that each have the same one is one finding. */
async function partFindings(project: Project, datasets: KnownDataset[], examples: number): Promise<Finding[]> {
  if (!project.cover || !datasets.some(({ files }) => files.some(hasParts))) return [];
  const parts = await uncoveredParts(project, datasets);
  const kindOf = ({ file }: PartOfFile): string => `${posix.dirname(file)}/*${posix.extname(file)}`;
  const alike = groupsOf(parts, (each) => partName({ ...each, file: kindOf(each) }));
  const groups = alike.length > MOST_FILES_NAMED ? groupsOf(parts, kindOf) : alike;
  return groups.map((group) => uncoveredInside(project, group, examples));
}

async function fileFindings(project: Project, datasets: KnownDataset[], examples: number): Promise<Finding[]> {
  const tables = await uncoveredTables(project, new Set(datasets.flatMap(({ files }) => files)));
  const files = tables.map(({ file }) => file);
  if (files.length > MOST_FILES_NAMED)
    return groupsOf(files, posix.dirname).map((group) => uncovered(project, group, examples));
  const findings: Finding[] = [];
  for (const file of files)
    findings.push(uncovered(project, [file], examples, await datasetLike(project, file, datasets)));
  return findings;
}

/** The tables that no dataset has: errors under `cover`, and without it, notes on files beside a dataset's own. */
export async function uncoveredFindings(
  project: Project,
  runs: readonly ProjectRun[],
  maxExamples: number = DEFAULT_EXAMPLES,
): Promise<Finding[]> {
  if (project.cover?.length === 0) return [];
  const datasets = await knownDatasets(project, runs);
  return [
    ...(await fileFindings(project, datasets, maxExamples)),
    ...(await partFindings(project, datasets, maxExamples)),
  ];
}
