// What `init` and `add` have in common.
import type { ConfigEdit } from "../../config/edit/edit.js";
import { UsageError } from "../../findings/errors.js";
import type { Finding } from "../../findings/finding.js";
import { digits, listed } from "../../findings/words.js";
import { realFile } from "../../input/zip/names.js";
import type { Against, Guarded } from "../../project/guarded.js";
import type { GenerateReport } from "../generate.js";
import type { Suggestion } from "../suggest/suggestion.js";
import type { NewDataset } from "./datasets.js";
import { nameOf, type Preview, type Skipped } from "./preview.js";

const MOST_REASONS_SHOWN = 20;
/** A file that fails can hide another behind it, but each round reads all the data again. */
const MOST_ROUNDS = 3;

/** What `check` holds an uncommitted change against. */
export const LAST_COMMIT: Against = { kind: "head", commit: "HEAD" };

/** What was put under contract. Paths are relative to the folder of the config. */
export interface Adoption {
  /** Absolute. */
  configPath: string;
  /** With `add`, also those that only gained `files`. */
  datasets: NewDataset[];
  declared: Suggestion[];
  /** Whether the new config has guards in its `defaults`. */
  guardsAll?: boolean;
  /** The entries that `cover` gained. */
  cover: string[];
  skipped: Skipped[];
  notes: string[];
  report: GenerateReport;
}

export function coverEdits(entries: readonly string[]): ConfigEdit[] {
  return entries.map((value) => {
    return {
      kind: "append",
      at: "top",
      option: "cover",
      value,
      reason: value.startsWith("!") ? "cannot be read" : undefined,
    };
  });
}

export function noDataError(skipped: readonly Skipped[], command: "init" | "add", named: boolean): UsageError {
  if (skipped.length === 0) {
    return new UsageError(
      `No data files found${named ? " there" : ""}: no CSV, TSV, Parquet, JSON or Excel table that .gitignore lets through.`,
      `Add one, or name the files, whatever their extension: flat ${command} PATH`,
    );
  }
  const reasons = skipped.slice(0, MOST_REASONS_SHOWN).map(({ reason }) => reason);
  if (skipped.length > reasons.length) reasons.push(`and ${digits(skipped.length - reasons.length)} more`);
  const hint = `Repair a file, or name another: flat ${command} PATH`;
  return new UsageError(`No data file could be read:\n  ${reasons.join("\n  ")}`, hint);
}

function unreadableIn(findings: readonly Finding[]): Map<string, Skipped> {
  const errors = findings.filter(
    ({ code, level, locations }) => code === "malformed_csv" && level === "error" && locations?.[0],
  );
  return new Map(
    errors.map(({ locations, message }) => [locations![0]!.file, { file: locations![0]!.file, reason: message }]),
  );
}

/**
 * Makes a trial, which writes nothing, and makes it again without the files that prove unreadable below their first
 * rows. If no file would be left, the failed trial stands, so that its findings say what to mend.
 */
export async function withReadableFiles<Trial extends { report: GenerateReport }>(
  previews: { tables: Preview[]; skipped: Skipped[] },
  tryOut: (tables: Preview[], skipped: Skipped[]) => Promise<Trial>,
): Promise<Trial> {
  let { tables, skipped } = previews;
  for (let round = 1; ; round++) {
    const trial = await tryOut(tables, skipped);
    const unreadable = unreadableIn(trial.report.findings);
    // An archive's one table is found under a name that its preview does not have.
    const ofArchives = new Map([...unreadable].map(([name, each]) => [realFile(name), each]));
    const problemOf = (table: Preview): Skipped | undefined =>
      table.part.member === undefined ? ofArchives.get(table.file) : unreadable.get(nameOf(table));
    const readable = tables.filter((table) => !problemOf(table));
    if (round === MOST_ROUNDS || readable.length === tables.length || readable.length === 0) return trial;
    skipped = [...skipped, ...new Set(tables.flatMap((table) => problemOf(table) ?? []))];
    tables = readable;
  }
}

function trippedIn(guarded: readonly Guarded[]): string[] {
  return [...new Set(guarded.flatMap(({ tripped }) => tripped.map(({ finding }) => finding.dataset!)))];
}

/**
 * Makes a trial, and makes it again with no guards for the datasets where an uncommitted change trips one, since
 * `check` would fail at once.
 */
export async function withoutTrippedGuards<Trial extends Adoption & { guarded: Guarded[] }>(
  tryOut: (unguarded: readonly string[]) => Promise<Trial>,
): Promise<Trial> {
  const first = await tryOut([]);
  const tripped = trippedIn(first.guarded);
  if (tripped.length === 0) return first;
  const trial = await tryOut(tripped);
  const outcome =
    trippedIn(trial.guarded).length > 0
      ? "`flat check` fails until you commit, undo or accept the change."
      : "Guards were left off there. Commit the change or undo it, then run `flat suggest --write`.";
  return {
    ...trial,
    notes: [`An uncommitted change to ${listed(tripped, 3)} trips a guard. ${outcome}`, ...trial.notes],
  };
}

/** The sure suggestions, but for the guards of `unguarded` datasets. */
export function declarable(suggestions: readonly Suggestion[], unguarded: readonly string[]): Suggestion[] {
  return suggestions.filter(
    ({ sure, option, dataset }) => sure && !(option === "guards" && unguarded.includes(dataset)),
  );
}
