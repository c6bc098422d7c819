// Finds the files of each dataset on the two sides of `diff --rows`, and compares their rows.
import type { Project } from "../config/project.js";
import type { Declarations } from "../contract/declarations.js";
import { asList, type Contract } from "../contract/document.js";
import type { Draft } from "../contract/infer/draft.js";
import { placesOf } from "../dataset/file-patterns.js";
import { datasetInputs, sizeOf, type Progress } from "../dataset/files.js";
import { readingOf, type Reading } from "../dataset/guards/read.js";
import { pairFiles, type FileVersion } from "../dataset/guards/versions.js";
import { describeVersion, type ScannedFile } from "../dataset/row-diff/describe.js";
import { diffRows, type RowVersion } from "../dataset/row-diff/diff.js";
import { scanFile } from "../dataset/scan-file.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import type { RowDiff } from "../findings/row-changes.js";
import { DEFAULT_EXAMPLES } from "../findings/tally.js";
import { blobInput } from "../git/blob-input.js";
import { Repository } from "../git/repository.js";
import { unchangedBlobs } from "../git/unchanged.js";
import { hintFor, Unreadable } from "../git/unreadable.js";
import { realFile } from "../input/zip/names.js";
import { Earlier } from "../project/earlier.js";
import { inRepository, placesInRepository } from "../project/places.js";
import { storedContract } from "../project/store.js";

/** A dataset, with the contract that each side has for it. */
export interface DatasetPair {
  name: string;
  before?: Contract;
  after?: Contract;
  /** When the later side is the work tree: its scan. */
  draft?: Draft;
}

interface RowSettings {
  /** Refs. The defaults are `HEAD` and the work tree. */
  from?: string;
  to?: string;
  maxExamples?: number;
  progress?: Progress;
}

interface SideFile extends FileVersion {
  /** Undefined for an empty file. */
  scan(): Promise<ScannedFile | undefined>;
}

/** One dataset on one side. */
interface SideData {
  files: SideFile[];
  describe(files: readonly ScannedFile[], other: Contract | undefined): RowVersion;
}

/** Why the rows of a dataset cannot be compared: the files that cannot be read at one ref. */
class UnreadAt extends Error {
  constructor(
    readonly ref: string,
    readonly errors: readonly FileError[],
  ) {
    super(errors[0]!.message);
  }

  finding(dataset: string): Finding {
    const { code, message, hint, file } = this.errors[0]!;
    const remedies = this.errors.flatMap((error) => (error instanceof Unreadable ? error.remedy : []));
    return {
      code,
      level: "error",
      dataset,
      message: "The rows were not compared",
      detail: `At ${this.ref}, ${message}`,
      hint: remedies.length > 0 ? hintFor(remedies) : hint,
      locations: [{ file }],
    };
  }
}

async function atCommit(
  earlier: Earlier | undefined,
  paths: readonly string[],
  reading: Reading,
  progress: Progress | undefined,
): Promise<SideData> {
  const { declarations, previous: own } = reading;
  const past = paths.length > 0 ? await earlier?.dataset({ ...declarations, path: [...paths] }) : undefined;
  const files = (past?.files ?? []).map(({ name, blob, entry }): SideFile => {
    const scan = async (): Promise<ScannedFile | undefined> => {
      const input = await blobInput(entry, name);
      progress?.expect(sizeOf([input]));
      const stats = await scanFile(reading, input, { progress }).catch(onlyFileError);
      if (stats instanceof FileError && !stats.empty) throw stats;
      return stats instanceof FileError ? undefined : { input, stats };
    };
    return { name, blob, scan };
  });
  return { files, describe: (scanned, other) => describeVersion(scanned, { declarations, own, other }) };
}

async function inWorkTree(
  project: Project,
  repository: Repository,
  declarations: Declarations,
  { contract, files: scanned }: Draft,
): Promise<SideData> {
  const paths = asList(declarations.path);
  const { inputs } = await datasetInputs(project.root, declarations, "");
  const places = placesInRepository(project, repository, placesOf(project.root, paths));
  const blobs = await unchangedBlobs(repository.root, places);
  const statsOf = new Map(scanned.map((stats) => [stats.file, stats]));
  const files = inputs.map((input): SideFile => {
    const [stats, blob] = [statsOf.get(input.name), blobs.get(inRepository(project, repository, realFile(input.name)))];
    return { name: input.name, blob, scan: () => Promise.resolve(stats && { input, stats }) };
  });
  return { files, describe: (own) => ({ contract, options: declarations, files: own }) };
}

/** Tries every file, so that one command can fetch all that are missing. */
async function scanAll(files: readonly SideFile[], ref: string): Promise<ScannedFile[]> {
  const outcomes: (ScannedFile | FileError | undefined)[] = [];
  for (const file of files) outcomes.push(await file.scan().catch(onlyFileError));
  const errors = outcomes.filter((outcome) => outcome instanceof FileError);
  if (errors.length > 0) throw new UnreadAt(ref, errors);
  return outcomes.filter((outcome) => outcome !== undefined) as ScannedFile[];
}

/** Files with the same blob on both sides hold the same rows, so they are only counted. */
async function compareSides(
  [before, after]: [SideData, SideData],
  known: Contract | undefined,
  { from = "HEAD", to = "", maxExamples: examples = DEFAULT_EXAMPLES, progress }: RowSettings,
): Promise<RowDiff> {
  const { unchanged, changed, added, removed } = pairFiles(before.files, after.files);
  const differing = new Set([...changed.flat(), ...added, ...removed]);
  const differs = (file: SideFile): boolean => differing.has(file);
  const [was, now] = [
    await scanAll(before.files.filter(differs), from),
    await scanAll(after.files.filter(differs), to),
  ];
  const sameRows = (await scanAll(unchanged, to)).reduce((sum, { stats }) => sum + stats.rows, 0);
  progress?.expect(sizeOf([...was, ...now].map(({ input }) => input)));
  const versions = [before.describe(was, known), after.describe(now, known)] as const;
  const diff = await diffRows(...versions, { examples, onBytes: progress?.advance });
  diff.changes.unchanged += sameRows;
  return diff;
}

/**
 * The row changes of each dataset, by name, or else a finding that says why there are none. A dataset's files at a
 * commit are those that its contract named there. Where it had none, they are those that today's config names.
 */
export async function diffDatasetRows(
  project: Project,
  datasets: readonly DatasetPair[],
  settings: RowSettings,
): Promise<{ diffs: Map<string, RowDiff>; problems: Finding[] }> {
  const { from = "HEAD", to, progress } = settings;
  const repository = await Repository.open(project.root, "Comparing rows");
  const open = async (ref: string | undefined): Promise<Earlier | undefined> => {
    // Before the first commit there is no HEAD, and every row is new.
    const commit = ref && (await repository.find(ref));
    return commit ? new Earlier(project, repository, commit) : undefined;
  };
  const [earlier, later] = [await open(from), await open(to)];

  const compare = async ({ name, before, after, draft }: DatasetPair): Promise<RowDiff | undefined> => {
    const today = project.datasets.find((each) => each.name === name);
    const declarations = today ?? { name, path: (after ?? before)!.source.path };
    const side = (commit: Earlier | undefined, ref: string, own?: Contract, path = today?.path): Promise<SideData> =>
      atCommit(commit, asList(own?.source.path ?? path ?? []), readingOf(declarations, own, 1), progress).catch(
        (error) => Promise.reject(new UnreadAt(ref, [onlyFileError(error)])),
      );
    const sides: [SideData, SideData] = [
      await side(earlier, from, before, today?.path ?? after?.source.path),
      await (draft ? inWorkTree(project, repository, declarations, draft) : side(later, to ?? "", after)),
    ];
    if (!before && !after && sides.every(({ files }) => files.length === 0)) return undefined;
    return compareSides(sides, after ?? before ?? storedContract(project, name)?.contract, settings);
  };

  const [diffs, problems] = [new Map<string, RowDiff>(), [] as Finding[]];
  try {
    for (const dataset of datasets) {
      try {
        const diff = await compare(dataset);
        if (diff) diffs.set(dataset.name, diff);
      } catch (error) {
        const unread = error instanceof UnreadAt ? error : new UnreadAt(from, [onlyFileError(error)]);
        problems.push(unread.finding(dataset.name));
      }
    }
  } finally {
    earlier?.close();
    later?.close();
  }
  return { diffs, problems };
}
