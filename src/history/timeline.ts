import { diffVersions } from "../changes/diff.js";
import { labelOf, type Contract } from "../contract/document.js";
import { partnersOf } from "../contract/evidence.js";
import { same } from "../contract/text.js";
import type { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import type { Commit } from "../git/log.js";
import { Unreadable, type Remedy } from "../git/unreadable.js";
import type { CommitInfo, PastChange, RowCount } from "./types.js";

/** A dataset's contract as one commit left it. */
export interface Version {
  at: CommitInfo;
  /** Undefined when the commit deleted the dataset. */
  contract: Contract | undefined;
  /** Empty when only counts changed. */
  changes: PastChange[];
  /** For each column, an id that it keeps through renames and moves. */
  columnIds: number[];
  /** The files that held the contract before and after, from the repository's root. */
  paths: string[];
  merged?: CommitInfo[];
}

/** A commit that brought bad data. Each finding has the names of the columns that it is about. */
export interface PastIncident {
  at: CommitInfo;
  findings: { finding: Finding; columns: string[] }[];
}

/** What a trial of suggestions needs to know of a version. */
export interface TriedVersion {
  commit: string;
  /** Every violation that it has, new or not. They hold no cell value. */
  violations: Finding[];
  /** For each watched column, the watched values that it has. */
  values: Map<string, string[]>;
}

export function infoOf({ commit, date, committed, author, subject }: CommitInfo): CommitInfo {
  return { commit, date, committed, author, subject };
}

/** Every version of one dataset, oldest first. */
export class Timeline {
  readonly versions: Version[] = [];
  readonly gaps: { at: CommitInfo; reason: string; remedy?: Remedy; continues?: string }[] = [];
  /** These two are filled only by a replay of the data. */
  readonly incidents: PastIncident[] = [];
  readonly rowCounts: RowCount[] = [];
  /** Filled only by a trial. */
  readonly tried: TriedVersion[] = [];
  /** Every name that the dataset has had. The last is `name`. */
  readonly names: string[];
  /** The last id of each column name, so that a column that is removed and added again keeps its id. */
  private readonly idsByName = new Map<string, number>();
  private nextId = 0;
  /** The commit that began the gaps since the last readable version. */
  private firstGap: string | undefined;

  constructor(name: string) {
    this.names = [name];
  }

  get name(): string {
    return this.names.at(-1)!;
  }

  get contract(): Contract | undefined {
    return this.versions.at(-1)?.contract;
  }

  add(at: Commit, contract: Contract | undefined, paths: string[] = [], knownChanges?: Finding[]): Version {
    this.endGaps();
    const last = this.versions.at(-1);
    const before = last?.contract;
    const partners = before && contract ? partnersOf(before, contract) : [];
    const inherited = (contract?.columns ?? []).map(({ index }) => last?.columnIds[partners[index] ?? -1]);
    const taken = new Set(inherited);
    const columnIds = inherited.map((id, index) => {
      const returning = this.idsByName.get(labelOf(contract!.columns[index]!));
      const chosen = id ?? (returning === undefined || taken.has(returning) ? this.nextId++ : returning);
      taken.add(chosen);
      return chosen;
    });
    for (const [index, id] of columnIds.entries()) this.idsByName.set(labelOf(contract!.columns[index]!), id);

    const changes = (knownChanges ?? diffVersions(before, contract)).map((change): PastChange => {
      const column =
        change.id && change.code !== "column_removed"
          ? contract?.columns.find((each) => labelOf(each) === change.column)
          : undefined;
      const old = column && before?.columns[partners[column.index]!];
      const declared =
        column?.reason !== undefined &&
        !same([old?.overrides, old?.tolerances, old?.reason], [column.overrides, column.tolerances, column.reason]);
      return declared ? { ...change, reason: column.reason } : change;
    });
    const version = { at: infoOf(at), contract, changes, columnIds, paths };
    this.versions.push(version);
    return version;
  }

  /** Records that a commit's version cannot be read. */
  addGap(at: Commit, problem: FileError): void {
    const remedy = problem instanceof Unreadable ? problem.remedy : undefined;
    this.gaps.push({ at: infoOf(at), reason: problem.message, remedy, continues: this.firstGap });
    this.firstGap ??= at.commit;
  }

  /** Records that a version could be read, so that the next gap begins a new run. */
  endGaps(): void {
    this.firstGap = undefined;
  }

  /** The id of the column that a change in version `at` is about. */
  columnIdOf(at: number, { code, column }: PastChange): number | undefined {
    const version = this.versions[code === "column_removed" ? at - 1 : at];
    return version?.columnIds[version.contract?.columns.findIndex((each) => labelOf(each) === column) ?? -1];
  }
}

export interface History {
  timelines: Timeline[];
  /** The index of each commit, oldest first. */
  order: Map<string, number>;
}
