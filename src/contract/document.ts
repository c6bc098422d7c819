import type { Code } from "../findings/codes.js";
import type { Json } from "../findings/finding.js";
import { compareText } from "../findings/words.js";
import { locateColumns, type Layout } from "../stats/headers.js";
import type { NullPolicy } from "../stats/nulls.js";
import { conventionsOf, formatsOf } from "../values/format.js";
import type { ColumnType } from "../values/types.js";
import type {
  Check,
  ColumnExpectation,
  ColumnDeclaration,
  ColumnTolerance,
  ForeignKey,
  GuardSetting,
  Protect,
} from "./declarations.js";
import type { InputFormatName } from "../input/options.js";

/** One value, or the sorted list of those on which the files of a glob disagree. */
export type OneOrMore<T> = T | T[];

export type Irregularity = "short_rows" | "long_rows" | "repeated_header";

/** With no delimited file, the terms of a dialect have their usual values here, and the stored text leaves them out. */
export interface ContractSource {
  path: OneOrMore<string>;
  /** Absent for delimited text. */
  format?: OneOrMore<InputFormatName>;
  member?: string;
  sheet?: string;
  records_at?: OneOrMore<string | null>;
  encoding: OneOrMore<string>;
  invalid_bytes?: "replace";
  delimiter: OneOrMore<string>;
  quote: OneOrMore<string | null>;
  escape?: OneOrMore<string | null>;
  trim?: OneOrMore<boolean>;
  has_header: OneOrMore<boolean>;
  row_names?: OneOrMore<boolean>;
  skip_rows: OneOrMore<number>;
  skip_rows_after_header?: OneOrMore<number>;
  skip_footer_rows?: OneOrMore<number>;
  skip_columns?: OneOrMore<number>;
  comment_prefix?: OneOrMore<string | null>;
  irregular?: Irregularity[];
}

export interface Provenance {
  basis: "profile";
  rows_observed: number;
  null_count: number;
  null_rate: { num: number; den: number };
  /** How many of the nulls are cells that a short row lacks. */
  missing_count?: number;
  overrides?: string[];
}

export interface Column extends Omit<ColumnDeclaration, "name" | "nullTokens"> {
  index: number;
  /** `null` when there is no header and no override. */
  name: string | null;
  /** Only when it differs from `name`. */
  header?: string;
  type: ColumnType;
  /** Its type in the file's own format, such as `int32` or `list<integer>`. */
  native?: string;
  /** The column has had no value yet, so its first values set its type. */
  provisional?: boolean;
  nullable: boolean;
  /** Sorted. It replaces the dataset's list. */
  null_tokens?: string[];
  /** One for each override that has a `level` or a `tolerate`. */
  tolerances?: ColumnTolerance[];
  overrides?: ColumnDeclaration;
  /** Why the overrides are there. */
  reason?: string;
  provenance: Provenance;
}

export interface Issue {
  level: "info" | "warning";
  code: Code;
  message: string;
  column_index: number | null;
  /** Its `set`, if any, has the options of the dataset that settle it. `init` writes those. */
  details: { [key: string]: Json | undefined };
}

/** An issue without its column index. */
export type Note = Omit<Issue, "column_index">;

export function warning(code: Code, message: string, details: Issue["details"] = {}): Note {
  return { level: "warning", code, message, details };
}

export interface Contract {
  /** 2 only when it holds something that format 1 cannot. */
  schema_version: 1 | 2;
  generator: { name: string; version: string };
  dataset: string;
  description?: string;
  owner?: string;
  mode?: "relaxed" | "strict";
  match?: "name" | "position";
  expect_columns?: ColumnExpectation;
  protect?: Protect;
  profile: {
    report_version: number;
    null_empty: boolean;
    null_tokens: string[];
    rows_profiled: number;
    /** The terms of `source` that came from the config rather than from detection. Evidence, not a term. */
    configured?: string[];
  };
  source: ContractSource;
  columns: Column[];
  primary_key?: string[];
  unique_keys?: string[][];
  foreign_keys?: ForeignKey[];
  checks?: Check[];
  /** The guards that are on, by names such as `row_loss`. */
  guards?: Record<string, GuardSetting>;
  issues: Issue[];
}

export function asList<T>(value: OneOrMore<T>): T[] {
  return Array.isArray(value) ? value : [value];
}

/** Whether a place in the data is known by its line, and not by its row. */
export function hasLines({ source }: Contract): boolean {
  return asList(source.format ?? "csv").every((format) => format === "csv" || format === "jsonl");
}

export function hasHeader(contract: Contract): boolean {
  return asList(contract.source.has_header).includes(true);
}

export function byPosition(contract: Contract): boolean {
  return contract.match === "position" || !hasHeader(contract);
}

export function layoutOf(contract: Contract): Layout {
  const header = hasHeader(contract) ? contract.columns.map((column) => column.header ?? column.name ?? "") : null;
  return { header, width: contract.columns.length };
}

/** For each column of the contract, its index in a file, or -1. */
export function locate(contract: Contract, file: Layout): number[] {
  return locateColumns(layoutOf(contract), file, byPosition(contract));
}

/** Which ragged rows the contract refuses. Their cells are not checked: the row is the one violation. */
export function refusedRows({ source, mode }: Contract): { short: boolean; long: boolean } {
  const tolerated = mode === "strict" ? [] : (source.irregular ?? []);
  return { short: !tolerated.includes("short_rows"), long: !tolerated.includes("long_rows") };
}

/** What is null in a column or, without one, in those that have no null tokens of their own. */
export function nullsOf({ profile }: Contract, column?: Column): NullPolicy {
  return { empty: profile.null_empty, tokens: column?.null_tokens ?? profile.null_tokens };
}

/** What findings and commands call a column: its name, or `#2` for the third of a file with no header. */
export function labelOf(column: Pick<Column, "name" | "index">): string {
  return column.name ?? `#${column.index}`;
}

/** Whether the column lists rival readings that the data has not yet decided between. */
export function isUndecided(column: Pick<Column, "type" | "formats" | "overrides">): boolean {
  return !column.overrides?.formats && conventionsOf(formatsOf(column.type, column.formats)).length > 1;
}

/** Every list of columns whose values must not repeat, each once, the primary key first. */
export function uniqueKeysOf(contract: Contract): string[][] {
  const singles = contract.columns.filter((column) => column.unique).map((column) => [labelOf(column)]);
  const keys = [...(contract.primary_key ? [contract.primary_key] : []), ...(contract.unique_keys ?? []), ...singles];
  const texts = keys.map((key) => JSON.stringify(key.toSorted()));
  return keys.filter((_, at) => texts.indexOf(texts[at]!) === at);
}

const LEVELS: Issue["level"][] = ["info", "warning"];

export function sortIssues(issues: readonly Issue[]): Issue[] {
  const place = (issue: Issue): number => issue.column_index ?? Number.MAX_SAFE_INTEGER;
  return issues.toSorted(
    (a, b) =>
      LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level) ||
      compareText(a.code, b.code) ||
      place(a) - place(b) ||
      compareText(a.message, b.message),
  );
}
