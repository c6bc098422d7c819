// Holds one version of a dataset against the one before. `check` and the replay of history both come through here.
import type { Declarations } from "../../contract/declarations.js";
import { labelOf, type Contract } from "../../contract/document.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import type { RowChanges, RowDiff } from "../../findings/row-changes.js";
import type { Input } from "../../input/input.js";
import { matchRows, type Comparison, type Update } from "../../rules/guards/comparison.js";
import type { Digest } from "../../rules/guards/digest.js";
import { judge, type Tripped } from "../../rules/guards/judge.js";
import type { ScannedFile } from "../row-diff/describe.js";
import { copiedFiles, rowsKey } from "./copied-files.js";
import { placesIn } from "./read.js";
import { pairFiles, type EarlierFile, type FileVersion } from "./versions.js";
import { withPlaces } from "../places.js";

/** One version of a dataset. */
export interface Version<File> {
  /** Sorted by name. */
  files: readonly File[];
  /** Throws a `FileError` when the file cannot be read. */
  digestOf(file: File): Promise<Digest>;
  /** Opens a file again to compare its rows, which are read with `declarations`, as its digest was. */
  open(file: File): Input | Promise<Input>;
  declarations: Declarations;
}

export interface Holding<Before, After> {
  before: Version<Before> & { contract: Contract | undefined; commit: string };
  /** Its contract says which guards are on. `rowsIn` must not read the file. `hashOf` gives the `blob` that a file lacks. */
  after: Version<After> & { contract: Contract; rowsIn(file: After): number; hashOf?(file: After): string | undefined };
  examples: number;
}

export interface Held {
  tripped: Tripped[];
  /** Why some files could not be held against anything. */
  unread: FileError[];
  /** Why some of today's files cannot be read. The guards read pages of Parquet that a scan has no need of. */
  damaged: FileError[];
  /** Reads the changed files again, unless `appendOnly` has. Undefined when none changed, or one cannot be read. */
  countRows(): Promise<RowChanges | undefined>;
}

function compare(before: Digest, after: Digest, isNew: boolean, holding: Holding<unknown, unknown>): Comparison {
  const today = holding.after.contract;
  const [was, now] = [placesIn(before.stats, holding.before.contract, today), placesIn(after.stats, today, today)];
  // A column has nothing to compare unless both versions have rows.
  const had = (before.stats.rows > 0 && after.stats.rows > 0 ? today.columns : [])
    .map((column) => ({ column, label: labelOf(column), before: was[column.index]!, after: now[column.index]! }))
    .filter((pair) => pair.before >= 0);
  const columns = had.filter((pair) => pair.after >= 0);
  // A new file may leave out an optional column, since that loses no value.
  const lost = isNew ? [] : had.filter((pair) => pair.after < 0 && pair.column.optional);
  return { before, after, isNew, columns, lost, matched: matchRows(before, after), examples: holding.examples };
}

/** The folder of a file that is one part of a job's output. Such a job writes a part for an empty partition too. */
function partFolder(file: string): string | undefined {
  return /^(.*\/)part[-._]\d[^/]*\.parquet$/.exec(`./${file}`)?.[1];
}

/** Reads only the files that changed, came or went, and the one that new files are held against. */
export async function holdAgainstEarlier<Before extends EarlierFile, After extends FileVersion>(
  holding: Holding<Before, After>,
): Promise<Held> {
  const { before, after, examples } = holding;
  const { unchanged, changed, added, removed } = pairFiles(before.files, after.files);
  const [unread, damaged]: [FileError[], FileError[]] = [[], []];
  const digests = new Map<FileVersion, Digest | FileError>();
  const read = async <File extends FileVersion>(version: Version<File>, file: File): Promise<Digest | undefined> => {
    const outcome = digests.get(file) ?? (await version.digestOf(file).catch(onlyFileError));
    if (outcome instanceof FileError && !digests.has(file))
      (version === (after as object) ? damaged : unread).push(outcome);
    digests.set(file, outcome);
    return outcome instanceof FileError ? undefined : outcome;
  };

  const comparisons: Comparison[] = [];
  const hold = async (earlier: Digest | undefined, file: After, isNew: boolean, copyOf?: string): Promise<void> => {
    const today = earlier && (await read(after, file));
    if (today) comparisons.push({ ...compare(earlier, today, isNew, holding), copyOf });
  };
  const sameRows = unchanged.reduce((sum, file) => sum + after.rowsIn(file), 0);
  let rowsBefore = sameRows;
  const rewritten: After[] = [];
  for (const [old, file] of changed) {
    // Together, so that today's file is read while Git unpacks the earlier one.
    const [earlier, today] = await Promise.all([read(before, old), read(after, file)]);
    if (earlier && today && rowsKey(earlier) === rowsKey(today)) rewritten.push(file);
    rowsBefore += earlier?.stats.rows ?? 0;
    await hold(earlier, file, false);
  }
  // A new file is held against the last earlier file that has rows.
  let last: Digest | undefined;
  for (let at = before.files.length - 1; added.length > 0 && at >= 0; at--) {
    last = await read(before, before.files[at]!);
    if (last?.stats.rows !== 0) break;
  }
  const goneDigests: (Digest | undefined)[] = [];
  for (const file of removed) goneDigests.push(await read(before, file));

  // A key reports repeats across files by itself.
  const seeksCopies = last && after.contract.guards?.duplicate_rows && !after.contract.primary_key;
  const digestOf = (file: After): Promise<Digest | undefined> => read(after, file);
  const copies = seeksCopies
    ? await copiedFiles({ ...after, digestOf }, { added, unchanged, rewritten, gone: goneDigests })
    : undefined;

  const written = [...added, ...changed.map(([, file]) => file)];
  const filled = new Set(written.flatMap((file) => (after.rowsIn(file) > 0 && partFolder(file.name)) || []));
  for (const file of added) {
    const isSparePart = after.rowsIn(file) === 0 && filled.has(partFolder(file.name) ?? "");
    if (!isSparePart) await hold(last, file, true, copies?.get(file));
  }

  const gone: Update["removed"] = removed.map(({ name }, at) => ({
    file: name,
    rows: goneDigests[at]?.stats.rows ?? 0,
  }));
  rowsBefore += gone.reduce((sum, { rows }) => sum + rows, 0);
  const rowsAdded = added.reduce((sum, file) => sum + after.rowsIn(file), 0);

  const differing = new Set<FileVersion>([...changed.flat(), ...added, ...removed]);
  const reopen = async <File extends FileVersion>(version: Version<File>): Promise<ScannedFile[]> => {
    const files: ScannedFile[] = [];
    for (const file of version.files.filter((each) => differing.has(each))) {
      const stats = (await read(version, file))?.stats;
      if (stats) files.push({ input: await version.open(file), stats });
    }
    return files;
  };
  const diffFiles = async (): Promise<RowDiff> => {
    const { diffEarlier } = await import("../row-diff/earlier.js");
    return diffEarlier({ ...before, files: await reopen(before) }, { ...after, files: await reopen(after) }, examples);
  };
  let diffed: Promise<RowDiff | FileError> | undefined;
  const diffOnce = (): Promise<RowDiff | FileError> => (diffed ??= diffFiles().catch(onlyFileError));
  const compareRows = async (): Promise<RowDiff | undefined> => {
    const outcome = changed.length + removed.length > 0 ? await diffOnce() : undefined;
    if (outcome instanceof FileError) unread.push(outcome);
    // The rows of a later file that cannot be read are unknown, not lost.
    const isWhole = after.files.every((file) => !(digests.get(file) instanceof FileError));
    return outcome instanceof FileError || !isWhole ? undefined : outcome;
  };
  const countRows = async (): Promise<RowChanges | undefined> => {
    const outcome = differing.size > 0 && unread.length + damaged.length === 0 ? await diffOnce() : undefined;
    if (!outcome || outcome instanceof FileError) return undefined;
    return { ...outcome.changes, unchanged: outcome.changes.unchanged + sameRows };
  };

  const update = { contract: after.contract, rowsBefore, removed: gone, rowsAdded, compareRows, examples };
  const stats = comparisons.map((comparison) => comparison.after.stats);
  const tripped = (await judge({ update, comparisons, commit: before.commit })).map((trip) => {
    return { ...trip, finding: withPlaces([trip.finding], after.contract, stats)[0]! };
  });
  return { tripped, unread, damaged, countRows };
}
