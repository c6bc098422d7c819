import { mayHaveSuccessor } from "../../changes/change.js";
import { addValueEvidence } from "../../changes/successors/successors.js";
import type { Declarations } from "../../contract/declarations.js";
import { asList, type Contract } from "../../contract/document.js";
import type { Draft } from "../../contract/infer/draft.js";
import { recordedOf } from "../../contract/source.js";
import { withoutBrokenRows, type Rereading } from "../../dataset/broken-rows.js";
import { sortOutcomes } from "../../dataset/empty-parts.js";
import { fileTest } from "../../dataset/file-patterns.js";
import { pathFrom, type Progress } from "../../dataset/files.js";
import type { Reading } from "../../dataset/guards/read.js";
import { changedFile } from "../../dataset/guards/versions.js";
import { withPlaces } from "../../dataset/places.js";
import { scanFile } from "../../dataset/scan-file.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import { omitUndefined, type Finding } from "../../findings/finding.js";
import { compareText } from "../../findings/words.js";
import { blobInput } from "../../git/blob-input.js";
import type { Commit } from "../../git/log.js";
import type { FileStats } from "../../input/format.js";
import { memberName, realFile } from "../../input/zip/names.js";
import { pastMembers, withPastMembers } from "../../project/earlier.js";
import { inProject } from "../../project/places.js";
import { explainedChanges } from "../../project/plan.js";
import type { Digest } from "../../rules/guards/digest.js";
import type { KeySet } from "../../rules/keys/key-set.js";
import type { ParentKeys } from "../../rules/rule.js";
import { brokenRowViolation, structureViolations } from "../../rules/structure.js";
import type { Walk } from "../from-contracts.js";
import { Timeline } from "../timeline.js";
import { contractToCheck, draftLeniently } from "./applicable.js";
import { FileReader, type ReplayedFile } from "./files.js";
import { bare, IncidentFinder } from "./incidents.js";
import { EXAMPLES, type Snapshot } from "./problems.js";
import { RuleChecks } from "./rule-checks.js";

/** A dataset, as it is to be replayed. */
export interface Replayed {
  declarations: Declarations;
  /** The contract on disk. */
  contract: Contract | undefined;
  /** Its column lists that foreign keys refer to. */
  referenced: readonly string[][];
  /** By commit, the declarations to use from there on. */
  changing?: ReadonlyMap<string, Declarations>;
  /** Whether to check rules and guards. Without that, the replay gives only the changes of terms. */
  incidents: boolean;
  /** Set in a trial of suggestions: by column, the values to look for in each version. */
  watched?: ReadonlyMap<string, readonly string[]>;
}

const WORDING = { examples: EXAMPLES, place: "" };

/** One dataset's replay. For each commit, call `take`, then `read` if that is true, then `judge`. Close it after use. */
export class DatasetReplay {
  readonly timeline: Timeline;
  private declarations: Declarations;
  private readonly isOwn: (file: string) => boolean;
  private readonly files = new Map<string, ReplayedFile>();
  /** Of the archives among `files`, so that a member too stays the same object until a commit changes it. */
  private readonly members = new WeakMap<ReplayedFile, Promise<ReplayedFile[] | FileError>>();
  private readonly reader: FileReader;
  private readonly rules: RuleChecks;
  private readonly finder: IncidentFinder;
  /** The version at the last commit that was read, without its foreign keys' violations. Undefined in a gap. */
  private version: (Snapshot & { rows: number; stats: readonly FileStats[] }) | undefined;
  /** The last version that could be read. */
  private lastRead: { files: readonly ReplayedFile[]; reading: Reading } | undefined;
  private references: Finding[] = [];
  /** How many broken rows the last version had. */
  private brokenRows = 0;

  constructor(
    private readonly walk: Walk,
    private readonly dataset: Replayed,
    progress: Progress | undefined,
  ) {
    this.declarations = dataset.declarations;
    this.timeline = new Timeline(this.declarations.name);
    this.isOwn = fileTest(walk.project.root, asList(this.declarations.path));
    this.reader = new FileReader(progress);
    const watched = [...(dataset.watched?.keys() ?? [])].map((column) => [column]);
    this.rules = new RuleChecks({ examples: EXAMPLES, referenced: [...dataset.referenced, ...watched] });
    this.finder = new IncidentFinder(this.timeline, this.reader, dataset.watched !== undefined);
  }

  get isInGap(): boolean {
    return !this.version && this.finder.last !== undefined;
  }

  /** Notes which of the dataset's files a commit leaves, and says whether it touched any. */
  take(commit: Commit): boolean {
    const { repository, objects } = this.walk;
    let touched = false;
    for (const [path, entry] of commit.files) {
      const name = inProject(repository, path);
      if (!this.isOwn(name)) continue;
      touched = true;
      if (entry?.kind !== "file") this.files.delete(name);
      else this.files.set(name, { name, blob: entry.id, entry: { ...entry, path, objects, commit: commit.commit } });
    }
    return touched;
  }

  /** Reads the version that `take` left: adds its changes of terms to the timeline, and checks its rules. */
  async read(commit: Commit): Promise<void> {
    this.declarations = this.dataset.changing?.get(commit.commit) ?? this.declarations;
    this.version = undefined;
    const reading = { declarations: this.declarations, previous: this.timeline.contract, examples: EXAMPLES };
    const files = await this.currentFiles();
    // The archive is older than this dataset's member.
    if (files.length === 0 && this.files.size > 0 && !this.lastRead) return;
    const { files: stats, errors } = await this.scan(commit, files, reading);
    const draft = errors[0] ?? (await this.draft(stats, reading).catch(onlyFileError));
    if (draft instanceof FileError) {
      this.timeline.addGap(commit, draft);
      return this.finder.unreadable(commit, errors.length > 0 ? errors : [draft]);
    }
    this.timeline.endGaps();
    await this.addChanges(commit, files, draft, reading);
    this.lastRead = { files, reading };
    if (this.dataset.incidents) await this.check(commit, files, draft, reading);
  }

  /** The values of a key in the current version, if it has them. */
  valuesOf(columns: readonly string[]): KeySet | undefined {
    return this.version && this.rules.checker?.valuesOf(columns);
  }

  /** Looks for an incident. Without `parents`, the foreign keys count as they last did. */
  async judge(commit: Commit, parents: ParentKeys | undefined): Promise<void> {
    const { version } = this;
    if (!version) return;
    if (parents)
      this.references = withPlaces(this.rules.checker!.referenceFindings(parents), version.contract, version.stats);
    const violations = [...version.violations, ...this.references].filter(({ level }) => level === "error");
    await this.finder.readable(commit, { ...version, violations }, version.rows);
    if (!this.dataset.watched) return;
    const values = [...this.dataset.watched].map(
      ([column, wanted]) => [column, wanted.filter((value) => this.valuesOf([column])?.has(value))] as const,
    );
    this.timeline.tried.push({ commit: commit.commit, violations: violations.map(bare), values: new Map(values) });
  }

  close(): void {
    this.rules.close();
  }

  private currentFiles(): Promise<ReplayedFile[]> {
    const { member } = this.declarations;
    const files = [...this.files.values()].sort((a, b) => compareText(a.name, b.name));
    return withPastMembers(files, member, (file) => {
      if (!this.members.has(file)) this.members.set(file, pastMembers(file, member));
      return this.members.get(file)!;
    });
  }

  /** A file that a commit does not change is read again only for another dialect, or for the rules. */
  private async scan(
    commit: Commit,
    files: readonly ReplayedFile[],
    reading: Reading,
  ): Promise<{ files: FileStats[]; errors: FileError[] }> {
    const { previous, declarations } = reading;
    const paths = asList(declarations.path);
    const shown = (path: string): string => (declarations.member ? memberName(path, declarations.member) : path);
    if (files.length === 0) return { files: [], errors: [noFile(paths.map(shown).join(", "))] };
    const dialect = previous && JSON.stringify({ ...recordedOf(previous), headers: [], width: 0 });
    const isKnown = ({ scanned }: ReplayedFile): boolean => scanned !== undefined && scanned.dialect === dialect;
    await this.rules.begin(files.filter(isKnown), commit);
    const last = this.finder.last?.contract;
    let first: FileStats | undefined;
    for (const file of files) {
      const checker = this.rules.take(file);
      if (!isKnown(file)) {
        const digestFor = last?.guards && !file.scanned ? last : undefined;
        file.scanned = { dialect, outcome: await this.reader.scan(file, { reading, first, checker, digestFor }) };
      } else if (checker) await this.reader.scan(file, { reading, first, checker });
      if (!(file.scanned!.outcome instanceof FileError)) first ??= file.scanned!.outcome;
    }
    const named = paths.map((path) => pathFrom(this.walk.project.root, path));
    return sortOutcomes(
      files.map(({ scanned }) => scanned!.outcome),
      named,
      declarations.member,
    );
  }

  private async draft(files: readonly FileStats[], reading: Reading): Promise<Draft> {
    const { previous } = reading;
    if (!previous) return draftLeniently({ ...reading, files });
    const rescan: Rereading["rescan"] = async ({ file }, leaveOut) =>
      scanFile(reading, await blobInput(this.files.get(realFile(file))!.entry, file), { first: files[0], leaveOut });
    const contractFor = (stats: readonly FileStats[]): Contract =>
      draftLeniently({ ...reading, files: stats }).contract;
    const whole = await withoutBrokenRows({ previous, contractFor }, { files, examples: EXAMPLES, rescan });
    return draftLeniently({ ...reading, files: whole });
  }

  /** Says in each rename and removal where the column's values went. */
  private async traceSuccessors(
    changes: Finding[],
    files: readonly ReplayedFile[],
    to: Contract,
    reading: Reading,
  ): Promise<void> {
    const [from, last] = [reading.previous!, this.lastRead!];
    const [oldFile, newFile] = changedFile(last.files, files) ?? [];
    if (!oldFile || !newFile) return;
    const before = await this.reader.digestOf(oldFile, last.reading, from).catch(onlyFileError);
    const after = await this.reader.digestOf(newFile, reading, to).catch(onlyFileError);
    if (before instanceof FileError || after instanceof FileError) return;
    addValueEvidence(changes, { contract: from, digest: before }, { contract: to, digest: after });
  }

  private async addChanges(
    commit: Commit,
    files: readonly ReplayedFile[],
    draft: Draft,
    reading: Reading,
  ): Promise<void> {
    const { previous } = reading;
    if (!previous) return void this.timeline.add(commit, draft.contract);
    const { changes, notes } = explainedChanges(previous, draft.contract, draft, WORDING);
    if (mayHaveSuccessor(changes)) await this.traceSuccessors(changes, files, draft.contract, reading);
    const contract = changes.length > 0 ? draft.contract : previous;
    // Broken rows change no term. They are listed at the commits that add some.
    const broken = brokenRowViolation(draft.contract, draft.files, WORDING);
    if (broken && broken.count! > this.brokenRows) changes.push(broken);
    this.brokenRows = broken?.count ?? 0;
    // Hints are about today's files, and cell values have no place in a history that may be shared.
    const stripped = changes.map((change): Finding => {
      const locations = change.locations?.map(({ value: _value, ...place }) => place);
      return omitUndefined({ ...change, hint: undefined, locations });
    });
    const shown = notes.filter(({ from }) => contract !== previous && !(broken && from === "ragged_rows"));
    if (changes.length > 0) this.timeline.add(commit, contract, [], [...stripped, ...shown]);
  }

  private async check(commit: Commit, files: readonly ReplayedFile[], draft: Draft, reading: Reading): Promise<void> {
    const { rules, reader } = this;
    const tolerant = this.dataset.contract ?? reading.previous ?? draft.contract;
    const contract = contractToCheck({ ...reading, files: draft.files }, draft.contract, tolerant);
    await rules.finish(contract, draft.files);
    for (const file of files) {
      const checker = rules.take(file);
      if (checker) await reader.scan(file, { reading, first: draft.files[0], checker });
    }
    this.version = {
      commit: commit.commit,
      files,
      declarations: reading.declarations,
      contract,
      rows: contract.profile.rows_profiled,
      stats: draft.files,
      violations: withPlaces(
        [...structureViolations(contract, draft.files, WORDING), ...rules.checker!.findings()],
        contract,
        draft.files,
      ),
      digestOf: (file): Promise<Digest> => reader.digestOf(file, reading, contract),
    };
  }
}

function noFile(file: string): FileError {
  return new FileError({ code: "file_missing", file, message: `${file} has no file at this commit.`, hint: "" });
}
