import type { Declarations } from "../contract/declarations.js";
import { asList, type Contract } from "../contract/document.js";
import { recordedOf } from "../contract/source.js";
import { withoutBrokenRows, type LeaveOut, type Rereading } from "../dataset/broken-rows.js";
import { sortOutcomes } from "../dataset/empty-parts.js";
import { fileTest, placesOf } from "../dataset/file-patterns.js";
import { pathFrom, type Progress } from "../dataset/files.js";
import { scanFile, type ScanBasis } from "../dataset/scan-file.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import { omitUndefined, type Finding } from "../findings/finding.js";
import { compareText } from "../findings/words.js";
import { blobInput } from "../git/blob-input.js";
import { exactly, firstParentLog, type Commit } from "../git/log.js";
import type { TreeEntry } from "../git/tree.js";
import type { FileStats } from "../input/format.js";
import { inProject, placesInRepository } from "../project/places.js";
import { selectDatasets } from "../project/load.js";
import { explainedChanges } from "../project/plan.js";
import { storedContract } from "../project/store.js";
import { brokenRowViolation } from "../rules/structure.js";
import { byHeader, draftLeniently } from "./applicable.js";
import type { Walk } from "./from-contracts.js";
import { Timeline, type History } from "./timeline.js";

/** One dataset's replay. */
class Replay {
  readonly timeline: Timeline;
  private readonly isOwn: (file: string) => boolean;
  private readonly blobs = new Map<string, TreeEntry>();
  /** By blob, name and dialect, so that a file which a commit does not change is not read again. */
  private readonly stats = new Map<string, Promise<FileStats>>();
  /** How many broken rows the last version had. */
  private brokenRows = 0;

  constructor(
    private readonly walk: Walk,
    private readonly declarations: Declarations,
    private readonly progress: Progress | undefined,
  ) {
    this.timeline = new Timeline(declarations.name);
    this.isOwn = fileTest(walk.project.root, asList(declarations.path));
  }

  async step(commit: Commit): Promise<void> {
    const touched = [...commit.files]
      .map(([path, entry]) => ({ file: inProject(this.walk.repository, path), path, entry }))
      .filter(({ file }) => this.isOwn(file));
    for (const { file, path, entry } of touched) {
      if (entry?.kind === "file")
        this.blobs.set(file, { ...entry, path, objects: this.walk.objects, commit: commit.commit });
      else this.blobs.delete(file);
    }
    if (touched.length === 0) return;
    try {
      await this.generate(commit);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.timeline.addGap(commit, error);
    }
  }

  private async generate(commit: Commit): Promise<void> {
    const { declarations, timeline } = this;
    const previous = timeline.contract;
    const basis = { declarations, previous, examples: 1 };
    if (this.blobs.size === 0) throw unreadable(asList(declarations.path).join(", "), "has no file at this commit");
    const dialect = previous && { ...recordedOf(previous), headers: [], width: 0 };
    const outcomes: (FileStats | FileError)[] = [];
    let first: FileStats | undefined;
    for (const [file, blob] of [...this.blobs].sort(([a], [b]) => compareText(a, b))) {
      const key = JSON.stringify([blob.id, file, dialect]);
      if (!this.stats.has(key)) this.stats.set(key, this.scan(basis, file, blob, first));
      const outcome = await this.stats.get(key)!.catch(onlyFileError);
      outcomes.push(outcome);
      if (!(outcome instanceof FileError)) first ??= outcome;
    }
    const named = asList(declarations.path).map((path) => pathFrom(this.walk.project.root, path));
    const read = sortOutcomes(outcomes, named);
    if (read.errors[0]) throw read.errors[0];
    const rescan: Rereading["rescan"] = ({ file }, leaveOut) =>
      this.scan(basis, file, this.blobs.get(file)!, first, leaveOut);
    const contractFor = (files: readonly FileStats[]): Contract => draftLeniently({ ...basis, files }).contract;
    const rereading = { files: read.files, examples: 1, rescan };
    const files = previous ? await withoutBrokenRows({ previous, contractFor }, rereading) : read.files;
    const draft = draftLeniently({ declarations, files, previous, examples: 1 });
    if (!previous) return void timeline.add(commit, draft.contract);
    const wording = { ...basis, place: "" };
    const { changes, notes } = explainedChanges(previous, draft.contract, draft, wording);
    const contract = changes.length > 0 ? draft.contract : previous;
    // Broken rows change no term. They are listed at the commits that add some.
    const broken = brokenRowViolation(draft.contract, files, wording);
    if (broken && broken.count! > this.brokenRows) changes.push(broken);
    this.brokenRows = broken?.count ?? 0;
    // Hints are about today's files, and cell values have no place in a history that may be shared.
    const bare = changes.map((change): Finding => {
      const locations = change.locations?.map(({ value: _value, ...place }) => place);
      return omitUndefined({ ...change, hint: undefined, locations });
    });
    const shown = notes.filter(({ from }) => contract !== previous && !(broken && from === "ragged_rows"));
    if (changes.length > 0) timeline.add(commit, contract, [], [...bare, ...shown]);
  }

  private async scan(
    basis: ScanBasis,
    file: string,
    blob: TreeEntry,
    first: FileStats | undefined,
    leaveOut?: LeaveOut,
  ): Promise<FileStats> {
    const input = await blobInput(blob, file);
    return scanFile(basis, input, { first, leaveOut, progress: leaveOut ? undefined : this.progress });
  }
}

function unreadable(file: string, problem: string): FileError {
  return new FileError({ code: "file_missing", file, message: `${file} ${problem}.`, hint: "" });
}

/** History as it would be had `generate` run at every commit, with today's config. */
export async function dataHistory(walk: Walk, progress?: Progress): Promise<History> {
  const { project, repository, head, dataset } = walk;
  const datasets = selectDatasets(project, dataset === undefined ? [] : [dataset]);
  const folders = placesInRepository(
    project,
    repository,
    placesOf(
      project.root,
      datasets.flatMap(({ path }) => path),
    ),
  );
  const commits = folders.length > 0 ? await firstParentLog(repository, head, folders.map(exactly)) : [];
  const timelines: Timeline[] = [];
  for (const declarations of datasets) {
    const today = storedContract(project, declarations.name)?.contract;
    const replay = new Replay(walk, byHeader(declarations, today), progress);
    for (const commit of commits) await replay.step(commit);
    timelines.push(replay.timeline);
  }
  return { timelines, order: new Map(commits.map(({ commit }, at) => [commit, at])) };
}
