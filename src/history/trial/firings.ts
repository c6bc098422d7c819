// Finds, in a replay under all of a dataset's suggestions, what each of them would have done.
import type { Suggestion } from "../../commands/suggest/suggestion.js";
import type { Check, ForeignKey } from "../../contract/declarations.js";
import type { Code } from "../../findings/codes.js";
import type { Finding } from "../../findings/finding.js";
import { VIOLATIONS } from "../../rules/columns/tolerated.js";
import { keyLabel } from "../../rules/keys/key-index.js";
import type { Timeline } from "../timeline.js";
import type { CommitInfo } from "../types.js";

/** A commit that a suggestion would have failed. */
export interface Firing {
  at: CommitInfo;
  /** They hold no cell value. */
  findings: Finding[];
  /** The later commit from which the data was no worse than before. Never set for a guard. */
  mended?: string;
}

export interface TrackRecord {
  /** How many versions it was tried on. */
  versions: number;
  /** Oldest first. */
  firings: Firing[];
  /** How many versions break it, and how many have come since the last of those. */
  failing: number;
  heldSince: number;
  /** For an enum: the commits that first had one of its values, after the column's first version. */
  arrivals: string[];
  /** From the first version to the last. */
  days: number;
}

/** By the field of an override, the violations that it can cause. */
const COLUMN_CODES: Record<string, Code> = {
  type: "type_mismatch",
  formats: "type_mismatch",
  ...VIOLATIONS,
};

const DAY_MS = 86_400_000;

type Test = (finding: Finding) => boolean;

function about(code: Code, names: readonly string[]): Test {
  return (finding) =>
    (finding.code === code && finding.column === keyLabel(names)) ||
    (finding.code === "missing_column" && names.includes(finding.column!));
}

/** Tells the findings that a suggestion causes. `label` is its column's name in the contract. */
function testsOf({ option, value }: Suggestion, label: string | undefined): Test[] {
  if (label !== undefined) return Object.hasOwn(COLUMN_CODES, option) ? [about(COLUMN_CODES[option]!, [label])] : [];
  switch (option) {
    case "primaryKey": {
      const names = value as string[];
      return [about("duplicate_key", names), ...names.map((name) => about("null_not_allowed", [name]))];
    }
    case "uniqueKeys":
      return (value as string[][]).map((names) => about("duplicate_key", names));
    case "foreignKeys":
      return (value as unknown as ForeignKey[]).map(({ columns }) => about("foreign_key_violation", columns));
    case "checks": {
      const labels = (value as unknown as Check[]).map(({ name, assert }) => name ?? assert);
      return [({ check }): boolean => labels.includes(check!)];
    }
    case "guards":
      return [
        ({ guard }): boolean =>
          guard !== undefined && (value === true ? guard !== "appendOnly" : guard in (value as object)),
      ];
    default:
      // An option that says how to read the files demands nothing of them.
      return [];
  }
}

function arrivalsIn({ tried }: Timeline, label: string): string[] {
  const seen = new Set<string>();
  return tried.flatMap(({ commit, values }) => {
    const before = seen.size;
    for (const value of values.get(label) ?? []) seen.add(value);
    return before > 0 && seen.size > before ? commit : [];
  });
}

export function trackRecordOf(timeline: Timeline, suggestion: Suggestion, label: string | undefined): TrackRecord {
  const tests = testsOf(suggestion, label);
  const isOwn: Test = (finding) => tests.some((test) => test(finding));
  const { tried, incidents } = timeline;
  const counts = tried.map(({ violations }) => violations.filter(isOwn).reduce((sum, { count = 1 }) => sum + count, 0));
  const mendOf = (commit: string): string | undefined => {
    const at = tried.findIndex((each) => each.commit === commit);
    const before = counts[at - 1] ?? 0;
    return counts[at]! > before ? tried.find((_, later) => later > at && counts[later]! <= before)?.commit : undefined;
  };
  const firings = incidents.flatMap(({ at, findings: all }): Firing[] => {
    const findings = all.map(({ finding }) => finding).filter(isOwn);
    return findings.length > 0 ? [{ at, findings, mended: mendOf(at.commit) }] : [];
  });

  const versions = timeline.rowCounts.filter(({ rows }) => rows !== null);
  const failingAt = new Set(tried.flatMap(({ commit }, at) => (counts[at]! > 0 ? commit : [])));
  const fails = versions.map(({ commit }) => failingAt.has(commit));
  const [first, last] = [versions[0], versions.at(-1)];
  return {
    versions: versions.length,
    firings,
    failing: fails.filter(Boolean).length,
    heldSince: fails.length - 1 - fails.lastIndexOf(true),
    arrivals: suggestion.option === "enum" ? arrivalsIn(timeline, label!) : [],
    days: first && last ? (Date.parse(last.committed) - Date.parse(first.committed)) / DAY_MS : 0,
  };
}
