// What the guards are asked to do in one run, and what they answer.
import type { Progress } from "../dataset/files.js";
import type { Pool } from "../dataset/threads/pool.js";
import type { Finding } from "../findings/finding.js";
import type { RowChanges } from "../findings/row-changes.js";
import { listed, plural } from "../findings/words.js";
import type { Tripped } from "../rules/guards/judge.js";
import type { ProjectRun } from "./load.js";

/** The commit that holds the earlier version of the data. */
export interface Against {
  /** `base`: a merge base. `push`: the branch before a push, which this clone may lack. */
  kind: "base" | "push" | "head";
  commit: string;
  /** What `flat accept` takes as its `--base` to find the same commit. */
  ref?: string;
}

export interface GuardOptions {
  cache?: boolean;
  countRows?: boolean;
  pool?: Pool;
  progress?: Progress;
}

export interface Guarded {
  tripped: Tripped[];
  /** What could not be checked. */
  unchecked: Finding[];
  /** With `countRows`: by the name of each dataset whose files changed. */
  rowChanges?: Map<string, RowChanges>;
}

/** A dataset that may have changed, with the blob of each file that has one in the index, by the file's name. */
export interface Suspect {
  run: ProjectRun;
  blobs: ReadonlyMap<string, string>;
}

/** One finding for all the datasets that have the same reason, so that a new project is not flooded. */
export function uncheckedFinding(runs: readonly ProjectRun[], reason: string, rest: Partial<Finding> = {}): Finding[] {
  const names = runs.map(({ declarations }) => declarations.name);
  if (names.length === 0) return [];
  const scope = names.length > 1 ? ` for ${plural(names.length, "dataset")}` : "";
  const which = names.length > 1 ? { detail: `They are ${listed(names)}.` } : { dataset: names[0] };
  return [{ code: "guards_unchecked", level: "info", message: `No guard ran${scope}: ${reason}`, ...which, ...rest }];
}
