import type { ColumnDeclaration } from "../contract/declarations.js";
import type { Finding } from "../findings/finding.js";
import type { ColumnType } from "../values/types.js";

export interface CommitInfo {
  commit: string;
  /** The author's date: ISO 8601, with the author's offset. */
  date: string;
  /** The committer's date, which `--since` and `--until` use. */
  committed: string;
  author: string;
  subject: string;
}

/** A finding in history. It holds no cell value. */
export interface PastChange extends Finding {
  /** The reason of the override that caused it. */
  reason?: string;
}

/** One commit that changed one dataset's terms or issues. */
export interface Entry extends CommitInfo {
  /** Its latest name. */
  dataset: string;
  changes: PastChange[];
  /** Whether a breaking change has no acceptance. Never set when history is rebuilt from data. */
  unaccepted: boolean;
  /** For a merge: the commits inside it that touched the contract, newest first. */
  merged?: CommitInfo[];
}

/** A commit at which a dataset's version could not be read. The next entry compares with the last readable one. */
export interface Gap extends CommitInfo {
  dataset: string;
  reason: string;
  /** Set when the version before was a gap too: the commit that began the run of gaps. */
  continues?: string;
}

/** A commit at which one of today's guards trips, or one of today's rules starts to fail or fails on more rows. */
export interface Incident extends CommitInfo {
  dataset: string;
  /** They hold no cell value. */
  findings: Finding[];
}

/** How many rows a dataset had at a commit. */
export interface RowCount extends Pick<CommitInfo, "commit" | "committed"> {
  /** `null` in a gap. */
  rows: number | null;
}

/** What `log` prints. */
export interface Log {
  /** Newest first. */
  entries: Entry[];
  /** Newest first. Only when history is rebuilt from the data. */
  incidents?: Incident[];
  gaps: Gap[];
  /** The datasets of which no version could be read, if there are any. */
  unreadable?: string[];
  /** Sentences on the limits of this history, such as that a shallow clone cuts it. */
  notes: string[];
}

/** A column just after an entry. */
export interface ColumnState {
  name: string;
  type: ColumnType;
  nullable: boolean;
  optional: boolean;
  formats?: string[];
}

/** One column's history, across renames. `states` and `changes` have an item for each of the dataset's `entries`. */
export interface ColumnHistory {
  /** Its latest name. */
  name: string;
  /** `null` where the column did not exist. */
  states: (ColumnState | null)[];
  /** The indexes, in each entry's `changes`, of those that concern this column. */
  changes: number[][];
  /** The same for the `findings` of each of the dataset's `incidents`. */
  findings?: number[][];
}

export interface DatasetAudit {
  name: string;
  owner?: string;
  description?: string;
  path: string;
  deleted: boolean;
  /** Oldest first. */
  entries: Entry[];
  /** These two are oldest first, and only there when history is rebuilt from the data. */
  incidents?: Incident[];
  row_counts?: RowCount[];
  gaps: Gap[];
  /** Today's columns in their order, then the removed ones. */
  columns: ColumnHistory[];
  /** The latest contract's issues, without the routine ones. */
  issues: { column?: string; code: string; message: string }[];
  overrides: { column: string; set: ColumnDeclaration; reason?: string }[];
}

/** What `audit` writes. It depends on the repository alone: no clock, and no path of this machine. */
export interface Audit {
  audit_version: 1;
  /** Whether history is that of the committed contracts, or was rebuilt from the data. */
  source: "contracts" | "data";
  /** Absent before the first commit. */
  head?: CommitInfo;
  /** The datasets of which no version could be read, if there are any. */
  unreadable?: string[];
  notes: string[];
  datasets: DatasetAudit[];
}
