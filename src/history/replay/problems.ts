// What is wrong with one version of a dataset that was not wrong with an earlier one.
import type { Declarations } from "../../contract/declarations.js";
import { labelOf, uniqueKeysOf, type Contract } from "../../contract/document.js";
import { partnersOf } from "../../contract/evidence.js";
import { holdAgainstEarlier } from "../../dataset/guards/hold.js";
import type { Finding } from "../../findings/finding.js";
import { quoted } from "../../findings/words.js";
import { blobInput } from "../../git/blob-input.js";
import type { Input } from "../../input/input.js";
import type { Digest } from "../../rules/guards/digest.js";
import type { Tripped } from "../../rules/guards/judge.js";
import { keyLabel } from "../../rules/keys/key-index.js";
import { DATASET_RULES, optionsAt } from "../../rules/table.js";
import { rowsIn, type ReplayedFile } from "./files.js";
import { checkedColumns } from "../../rules/checks/typed.js";

/** A readable version of a dataset. */
export interface Snapshot {
  commit: string;
  /** Sorted by name. */
  files: readonly ReplayedFile[];
  declarations: Declarations;
  /** With today's rules. */
  contract: Contract;
  /** Errors only. */
  violations: readonly Finding[];
  digestOf(file: ReplayedFile): Promise<Digest>;
}

export interface Problems {
  /** The violations that are new, or on more rows. */
  violations: Finding[];
  tripped: Tripped[];
}

export const EXAMPLES: number = 1;

/** The same for the findings of one rule or guard on one column, in any version. */
export function subjectOf({ code, guard, check, bound, column }: Finding): string {
  return JSON.stringify([code, guard, check, bound, column]);
}

export function subjectsOf({ violations, tripped }: Problems): Set<string> {
  return new Set([...violations, ...tripped.map(({ finding }) => finding)].map(subjectOf));
}

/** The columns that a violation is about. That of a key names all of them in one text. */
export function columnsOf({ column }: Finding, contract: Contract): string[] {
  const keys = [...uniqueKeysOf(contract), ...(contract.foreign_keys ?? []).map(({ columns }) => columns)];
  return column === undefined ? [] : (keys.find((key) => keyLabel(key) === column) ?? [column]);
}

function countsOf(violations: readonly Finding[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const each of violations) counts.set(subjectOf(each), (counts.get(subjectOf(each)) ?? 0) + (each.count ?? 1));
  return counts;
}

/** A rule is dropped from a version that lacks its column. That is a problem only if the column was there before. */
function lostColumns({ contract: before }: Snapshot, { contract: after, files }: Snapshot): Finding[] {
  const keyed = new Set([
    ...DATASET_RULES.flatMap((rule) => rule.storedColumns(before)),
    ...checkedColumns(before.checks),
  ]);
  const options = ["type", "formats", "nullable", ...Object.keys(optionsAt("column"))];
  const needed = before.columns.filter(
    (column) =>
      keyed.has(labelOf(column)) || (!column.optional && options.some((each) => each in (column.overrides ?? {}))),
  );
  const partners = needed.length > 0 ? partnersOf(before, after) : [];
  return needed
    .filter(({ index }) => !partners.includes(index))
    .map((column) => ({
      code: "missing_column",
      level: "error",
      dataset: after.dataset,
      column: labelOf(column),
      message: `${quoted(column.header ?? labelOf(column))} is missing, and a rule needs it`,
      locations: [{ file: files[0]!.name }],
    }));
}

export function worseViolations(before: Snapshot | undefined, after: Snapshot): Finding[] {
  const [was, now] = [countsOf(before?.violations ?? []), countsOf(after.violations)];
  // In a glob, the first file that has a column leaves it missing from all the older ones.
  const isNewColumn = ({ code, column }: Finding): boolean =>
    code === "missing_column" && !before?.contract.columns.some((each) => labelOf(each) === column);
  return after.violations.filter(
    (each) => now.get(subjectOf(each))! > (was.get(subjectOf(each)) ?? 0) && !isNewColumn(each),
  );
}

export async function problemsSince(before: Snapshot | undefined, after: Snapshot): Promise<Problems> {
  const violations = [...(before ? lostColumns(before, after) : []), ...worseViolations(before, after)];
  if (!before || !after.contract.guards || before.files === after.files) return { violations, tripped: [] };
  const open = ({ entry, name }: ReplayedFile): Promise<Input> => blobInput(entry, name);
  const holding = { before: { ...before, open }, after: { ...after, open, rowsIn }, examples: EXAMPLES };
  const { tripped } = await holdAgainstEarlier(holding);
  return { violations, tripped };
}
