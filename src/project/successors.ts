// Reads a dataset's data on both sides of a rename or a removal, so that the change can say where the values went.
import { addValueEvidence } from "../changes/successors/successors.js";
import type { Project } from "../config/project.js";
import type { Declarations } from "../contract/declarations.js";
import type { Contract } from "../contract/document.js";
import { same } from "../contract/text.js";
import { openEntries } from "../dataset/cache/dataset.js";
import { cachedDigest, type Digestible } from "../dataset/cache/digests.js";
import { datasetInputs, type Progress } from "../dataset/files.js";
import { readingOf } from "../dataset/guards/read.js";
import { changedFile, type FileVersion } from "../dataset/guards/versions.js";
import { FileError, UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { DEFAULT_EXAMPLES } from "../findings/tally.js";
import { blobInput } from "../git/blob-input.js";
import { Repository } from "../git/repository.js";
import { treeOf } from "../input/file-tree.js";
import type { Digest } from "../rules/guards/digest.js";
import { Earlier } from "./earlier.js";

/** One dataset's changes, and the contracts that they lead between. */
export interface ChangedDataset {
  changes: readonly Finding[];
  /** Default: the contract at the earlier commit. */
  from?: Contract;
  to: Contract;
}

export interface Sides {
  /** Refs to look for the earlier data at. The first at which the data has another header counts. */
  before: readonly string[];
  /** The ref of the later data. Default: today's files. */
  after?: string;
  cache?: boolean;
  progress?: Progress;
}

interface Version {
  contract: Contract | undefined;
  files: (FileVersion & Digestible)[];
}

/** The changes are right without this evidence, so data that Git or the reader cannot give is no failure. */
function ignoreUnreadable(error: unknown): undefined {
  if (error instanceof FileError || error instanceof UsageError) return undefined;
  throw error;
}

async function versionAt(commit: Earlier, declarations: Declarations): Promise<Version> {
  const { contract, files } = await commit.dataset(declarations);
  return {
    contract,
    files: files.map((file) => ({ ...file, id: file.blob, open: () => blobInput(file.entry, file.name) })),
  };
}

async function todaysFiles(project: Project, declarations: Declarations): Promise<Version["files"]> {
  const { inputs } = await datasetInputs(project.root, declarations, "", treeOf(project));
  return inputs.map((input) => ({ name: input.name, id: undefined, open: () => input }));
}

/** Returns whether the two versions were the ones that the changes lead between. */
async function compareVersions(
  project: Project,
  { changes, from: given, to }: ChangedDataset,
  commits: { before: Earlier; after?: Earlier },
  { cache, progress }: Sides,
): Promise<boolean> {
  const declarations = project.datasets.find(({ name }) => name === to.dataset);
  if (!declarations) return false;
  const earlier = await versionAt(commits.before, declarations);
  const later = commits.after
    ? (await versionAt(commits.after, declarations)).files
    : await todaysFiles(project, declarations);
  const [oldFile, newFile] = changedFile(earlier.files, later) ?? [];
  const from = given ?? earlier.contract;
  if (!from || !oldFile || !newFile) return false;

  const entries = cache === false ? undefined : (await openEntries(project.root))?.entries;
  const digestOf = (file: Digestible, own: Contract): Promise<Digest> =>
    cachedDigest(entries, file, { reading: readingOf(declarations, own, DEFAULT_EXAMPLES), today: to, progress });
  const [before, after] = [await digestOf(oldFile, earlier.contract ?? from), await digestOf(newFile, to)];
  if (same(before.stats.header, after.stats.header)) return false;
  addValueEvidence(changes, { contract: from, digest: before }, { contract: to, digest: after });
  return true;
}

/** Adds to the `detail` of renames and removals, where the data of both sides is at hand. */
export async function traceSuccessors(
  project: Project,
  datasets: readonly ChangedDataset[],
  sides: Sides,
): Promise<void> {
  const repository = await Repository.open(project.root, "Comparing values").catch(ignoreUnreadable);
  const opened: Earlier[] = [];
  const open = async (ref: string): Promise<Earlier | undefined> => {
    const commit = await repository?.find(ref);
    return commit === undefined ? undefined : opened[opened.push(new Earlier(project, repository!, commit)) - 1];
  };
  const left = new Set(datasets);
  try {
    const after = sides.after === undefined ? undefined : await open(sides.after);
    if (sides.after !== undefined && !after) return;
    for (const ref of new Set(sides.before)) {
      const before = left.size > 0 && (await open(ref));
      if (!before) continue;
      for (const dataset of left)
        if (await compareVersions(project, dataset, { before, after }, sides).catch(ignoreUnreadable))
          left.delete(dataset);
    }
  } finally {
    for (const commit of opened) commit.close();
  }
}
