import type { Finding } from "../findings/finding.js";
import type { ReadOptions } from "../input/format.js";
import type { NullOptions } from "../stats/nulls.js";
import type { ColumnType } from "../values/types.js";

export type Scalar = string | number | boolean;

/** What an override can declare about a column. */
export interface ColumnDeclaration {
  name?: string;
  type?: ColumnType;
  nullable?: boolean;
  formats?: string[];
  optional?: boolean;
  nullTokens?: string[];
  length?: { min?: number; max?: number };
  minimum?: number | string;
  maximum?: number | string;
  pattern?: string;
  enum?: Scalar[];
  unique?: boolean;
  description?: string;
}

/** How many failing rows a rule lets through, and what the rest count as. */
export interface Tolerance {
  /** Default: `error`. */
  level?: "error" | "warning";
  /** A count of rows, or a share of them. */
  tolerate?: number | `${number}%`;
}

/** A field of an override's `set` that a tolerance can cover. `nullable` is one when it is false. */
export type Constraint = "nullable" | "length" | "minimum" | "maximum" | "pattern" | "enum" | "unique";

/** The tolerance of one override, and the constraints that it declared. */
export interface ColumnTolerance extends Tolerance {
  covers: Constraint[];
}

/** A condition on each row, or on a whole dataset. */
export interface Check extends Tolerance {
  name?: string;
  assert: string;
  reason?: string;
}

/** Names its column by exactly one of `column` (the header text) and `columnIndex` (from 0). */
export interface Override extends Tolerance {
  column?: string;
  columnIndex?: number;
  set: ColumnDeclaration;
  reason?: string;
}

export interface ForeignKey extends Tolerance {
  columns: string[];
  references: { dataset: string; columns: string[] };
}

/** The columns that one entry of a rule names. */
export interface ColumnList {
  /** Where the entry is, below the dataset's options. */
  path: (string | number)[];
  names: readonly string[];
  /** Whether the rule forbids nulls in them. */
  notNull?: boolean;
  /** Whether a check names them. It reports its own mistakes, and can do with an optional column. */
  ofCheck?: boolean;
}

/** What is wrong at one place in a dataset's options or in a stored contract. */
export interface Mistake {
  path: (string | number)[];
  message: string;
}

/** The setting of a guard that is on: a count of rows, a share, or `true`. */
export type GuardSetting = true | number | `${number}%`;

/** `true` for the usual guards, or the ones that differ from those, by name. */
export type GuardSettings = boolean | Record<string, GuardSetting | false | undefined>;

/** What a file must have of the columns that the overrides name. Each demands more than the one before. */
export const COLUMN_EXPECTATIONS = ["at least", "exactly", "in order"] as const;
export type ColumnExpectation = (typeof COLUMN_EXPECTATIONS)[number];

export type Protect = "readers" | "writers" | "both" | "none";

/** Everything that the config says of one dataset, with `defaults` applied. What it leaves out is absent. */
export interface Declarations extends ReadOptions, NullOptions {
  name: string;
  /** As written: paths or globs, relative to the config file. */
  path: string | string[];
  match?: "name" | "position";
  expectColumns?: ColumnExpectation;
  protect?: Protect;
  description?: string;
  owner?: string;
  overrides?: Override[];
  primaryKey?: string[];
  uniqueKeys?: string[][];
  foreignKeys?: ForeignKey[];
  checks?: Check[];
  guards?: GuardSettings;
  /** By format, the files to keep in step with the contract. */
  exports?: Record<string, string>;
  /** The CSVW metadata file that some of these come from. */
  csvw?: string;
  /** Findings on what that file says and these options cannot express. */
  notices?: Finding[];
}
