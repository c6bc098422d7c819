import type { Code } from "./codes.js";
import type { RowChanges, RowExamples } from "./row-changes.js";
import { compareText } from "./words.js";

export type Level = "error" | "warning" | "info";
export type Impact = "breaking" | "risky" | "safe";
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };

export interface Location {
  file: string;
  /** The physical line where the record starts. Parquet files and workbooks have none. */
  line?: number;
  /** The data row, from 1. */
  row?: number;
  /** In a workbook, such as `Orders!C7`. */
  cell?: string;
  /** The cell, cut short when it is long. */
  value?: string;
}

/** A passage of a finding's text that quotes cells, and what `--redact` shows in its place. */
export interface CellQuote {
  text: string;
  redacted: string;
}

/** The key of a finding's cell quotes. It is a symbol so that JSON leaves them out. */
export const CELL_QUOTES: unique symbol = Symbol("cell quotes");

export interface Finding {
  code: Code;
  level: Level;
  dataset?: string;
  column?: string;
  /** What happened, in one line. */
  message: string;
  /** Why it happened. */
  detail?: string;
  /** The config line or command that settles it. */
  hint?: string;
  /** Of a change or a guard's trip: the same for the same change, on any branch. */
  id?: string;
  /** Of a finding on one of `checks`: its name, or else its text. */
  check?: string;
  /** Of a `range_violation`, when the column's bounds have separate tolerances: the one that is broken. */
  bound?: "minimum" | "maximum";
  /** Of a trip: the guard's name in the config. */
  guard?: string;
  /** Of a trip: the commit that holds the earlier version. */
  commit?: string;
  impact?: Impact;
  /** Of a breaking change: whom it breaks, among those whom the contract protects. */
  breaks?: ("readers" | "writers")[];
  from?: Json;
  to?: Json;
  /** Set on a change since the merge base with this ref. A change without it is drift. */
  base?: string;
  /** Set on a change or a trip that `flat accept` has recorded as intended. */
  accepted?: { reason: string };
  /** Exact, however few the `locations`. */
  count?: number;
  locations?: Location[];
  /** @internal Whatever writes a cell into `message`, `detail` or `hint` must list that passage here. */
  [CELL_QUOTES]?: CellQuote[];
}

/** A dataset that a run covered. */
export interface DatasetSummary {
  name: string;
  /** Its data, as the config or the command line gave it. */
  path: string;
  /** The file of its contract. */
  contract?: string;
  /** Absent when the data was not read. */
  rows?: number;
  /** How many rows `validate --rejects` wrote. */
  rejected?: number;
  /** Of `diff --rows`, and of a `check` that makes a Markdown report when guards are on and the data has changed. */
  row_changes?: RowChanges;
  /** Of `diff --rows`. */
  row_examples?: RowExamples;
}

export interface Report {
  report_version: 1;
  ok: boolean;
  findings: Finding[];
  datasets: DatasetSummary[];
  /** Of `check --base`: the ref, and the merge base that the contracts were compared with. */
  base?: { ref: string; commit: string };
}

const LEVELS: Level[] = ["error", "warning", "info"];
const IMPACTS: (Impact | undefined)[] = [undefined, "breaking", "risky", "safe"];

/** Whether a finding is a difference between terms. */
export function isChange({ id, guard }: Finding): boolean {
  return id !== undefined && guard === undefined;
}

export function hasRowChanges({ row_changes: rows }: DatasetSummary): boolean {
  return rows !== undefined && rows.added + rows.removed + rows.changed > 0;
}

/** Puts what matters most first. */
export function byImportance(a: Finding, b: Finding): number {
  return LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level) || IMPACTS.indexOf(a.impact) - IMPACTS.indexOf(b.impact);
}

/** Sorts the findings, once for every format, and gives the verdict. */
export function reportOf(
  findings: Finding[],
  datasets: DatasetSummary[],
  { failOn = "error", maxExamples }: { failOn?: Level; maxExamples?: number } = {},
): Report {
  const sorted = findings
    .toSorted((a, b) => compareText(a.dataset ?? "", b.dataset ?? "") || byImportance(a, b))
    .map((finding) => omitUndefined(maxExamples === 0 && finding.locations ? { ...finding, locations: [] } : finding));
  return {
    report_version: 1,
    ok: findings.every((finding) => LEVELS.indexOf(finding.level) > LEVELS.indexOf(failOn)),
    findings: sorted,
    datasets: datasets
      .filter((each, at) => datasets.findIndex(({ name }) => name === each.name) === at)
      .map(omitUndefined),
  };
}

/** Drops the keys whose value is undefined, so that an object equals its JSON. */
export function omitUndefined<T extends object>(object: T): T {
  const keys = (Reflect.ownKeys(object) as (keyof T)[]).filter((key) => object[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [key, object[key]])) as T;
}

/** A finding as the library gives it out: exactly what its JSON holds. */
export function publicFinding({ [CELL_QUOTES]: _quotes, ...finding }: Finding): Finding {
  return finding;
}

/** The finding without any cell's value. */
export function withoutCells(finding: Finding): Finding {
  const { message, detail, hint, locations, [CELL_QUOTES]: quotes = [] } = finding;
  const unquoted = (whole: string): string =>
    quotes.reduce((result, { text, redacted }) => result.split(text).join(redacted), whole);
  return omitUndefined({
    ...finding,
    message: unquoted(message),
    detail: detail && unquoted(detail),
    hint: hint && unquoted(hint),
    locations: locations?.map((location) => omitUndefined({ ...location, value: undefined })),
  });
}
