import { diffVersions } from "../changes/diff.js";
import { labelOf, type Contract } from "../contract/document.js";
import { partnersOf } from "../contract/evidence.js";
import { same } from "../contract/text.js";
import type { Finding } from "../findings/finding.js";
import type { Commit } from "../git/log.js";
import type { CommitInfo, PastChange } from "./types.js";

/** A dataset's contract as one commit left it. */
export interface Version {
  at: CommitInfo;
  /** Undefined when the commit deleted the dataset. */
  contract: Contract | undefined;
  /** Empty when only counts changed. */
  changes: PastChange[];
  /** For each column, a number that it keeps through renames and moves. */
  lineage: number[];
  /** The files that held the contract before and after, from the repository's root. */
  paths: string[];
  merged?: CommitInfo[];
}

export function infoOf({ commit, date, committed, author, subject }: Commit | CommitInfo): CommitInfo {
  return { commit, date, committed, author, subject };
}

/** Every version of one dataset, oldest first. */
export class Timeline {
  readonly versions: Version[] = [];
  readonly gaps: { at: CommitInfo; reason: string }[] = [];
  /** Every name that the dataset has had. The last is `name`. */
  readonly names: string[];
  /** The lineage that last had each name, so that a column which returns continues its story. */
  private readonly lineages = new Map<string, number>();
  private count = 0;

  constructor(name: string) {
    this.names = [name];
  }

  get name(): string {
    return this.names.at(-1)!;
  }

  get contract(): Contract | undefined {
    return this.versions.at(-1)?.contract;
  }

  add(at: Commit, contract: Contract | undefined, paths: string[] = [], found?: Finding[]): Version {
    const last = this.versions.at(-1);
    const before = last?.contract;
    const partners = before && contract ? partnersOf(before, contract) : [];
    const carried = (contract?.columns ?? []).map(({ index }) => last?.lineage[partners[index] ?? -1]);
    const taken = new Set(carried);
    const lineage = carried.map((id, index) => {
      const returning = this.lineages.get(labelOf(contract!.columns[index]!));
      const chosen = id ?? (returning === undefined || taken.has(returning) ? this.count++ : returning);
      taken.add(chosen);
      return chosen;
    });
    for (const [index, id] of lineage.entries()) this.lineages.set(labelOf(contract!.columns[index]!), id);

    const changes = (found ?? diffVersions(before, contract)).map((change): PastChange => {
      const column =
        change.id && change.code !== "column_removed"
          ? contract?.columns.find((each) => labelOf(each) === change.column)
          : undefined;
      const old = column && before?.columns[partners[column.index]!];
      const declared =
        column?.reason !== undefined && !same([old?.overrides, old?.reason], [column.overrides, column.reason]);
      return declared ? { ...change, reason: column.reason } : change;
    });
    const version = { at: infoOf(at), contract, changes, lineage, paths };
    this.versions.push(version);
    return version;
  }

  /** The lineage of the column that a change of a version is about. */
  lineageOf(at: number, { code, column }: PastChange): number | undefined {
    const version = this.versions[code === "column_removed" ? at - 1 : at];
    return version?.lineage[version.contract?.columns.findIndex((each) => labelOf(each) === column) ?? -1];
  }
}

export interface History {
  timelines: Timeline[];
  /** The place of each commit of the walk, oldest first. */
  order: Map<string, number>;
}
