// Finds the new files that have the same rows as another file of the dataset, as when a drop is delivered again.
import { posix } from "node:path";
import { compareText } from "../../findings/words.js";
import { splitName } from "../../input/zip/names.js";
import type { Digest } from "../../rules/guards/digest.js";
import { LEAST_ROWS } from "../../rules/guards/guard.js";
import type { FileVersion } from "./versions.js";

/** Today's version of a dataset. */
interface Today<File> {
  /** Sorted by name. */
  files: readonly File[];
  rowsIn(file: File): number;
  /** Undefined if the file cannot be read. */
  digestOf(file: File): Promise<Digest | undefined>;
  hashOf?(file: File): string | undefined;
}

interface FileChanges<File> {
  added: readonly File[];
  unchanged: readonly File[];
  /** Files whose bytes changed while their rows did not, as the members of an archive that grew. */
  rewritten: readonly File[];
  /** The digests of the removed files. */
  gone: readonly (Digest | undefined)[];
}

/** The same for the same rows, in any order and dialect. */
export function rowsKey({ stats, fingerprint }: Digest): string {
  return `${stats.rows} ${fingerprint}`;
}

/** Whether most of the sampled rows of one file are in another too. */
function repeatsMostOf(digest: Digest, other: Digest): boolean {
  const below = Math.min(digest.sampledBelow, other.sampledBelow);
  const hashes = new Set(other.sample.map(({ hash }) => hash));
  const judged = digest.sample.filter(({ hash }) => hash < below);
  return 2 * judged.filter(({ hash }) => hashes.has(hash)).length > judged.length;
}

/** The one of `kept` that comes before a file, or else after it. In folders named by day, it has the file's own name. */
function neighbourOf<File extends FileVersion>(file: File, kept: readonly File[]): File | undefined {
  const others = kept.filter((each) => each !== file);
  const namesakes = others.filter(({ name }) => posix.basename(name) === posix.basename(file.name));
  const series = namesakes.length > 0 ? namesakes : others;
  return series.findLast(({ name }) => compareText(name, file.name) < 0) ?? series[0];
}

/** The members of an archive all have its blob. */
function bytesKey({ name }: FileVersion, blob: string | undefined): string {
  return `${blob} ${splitName(name).member}`;
}

/**
 * For each new file that is a copy, the name of the file that it repeats. That may be any file with the same bytes. To
 * spare reading them all, only the latest file and the changed and new ones are also compared by their rows.
 */
export async function copiedFiles<File extends FileVersion>(
  { files, rowsIn, digestOf, hashOf }: Today<File>,
  { added, unchanged, rewritten, gone }: FileChanges<File>,
): Promise<Map<File, string>> {
  const same = new Set([...unchanged, ...rewritten]);
  const kept = files.filter((file) => same.has(file) && rowsIn(file) > 0);
  const sizes = new Set(kept.map(rowsIn));
  const byBytes = new Map(unchanged.map((file) => [bytesKey(file, file.blob), file]));
  const byRows = new Map<string, File>();
  const learn = async (file: File | undefined): Promise<void> => {
    const digest = file && (await digestOf(file));
    if (digest && !byRows.has(rowsKey(digest))) byRows.set(rowsKey(digest), file);
  };
  // Snapshots repeat most rows from one file to the next, and all of them on a day when nothing changed.
  const isSnapshot = async (file: File, digest: Digest): Promise<boolean> => {
    const neighbour = neighbourOf(file, kept);
    const other = neighbour && (await digestOf(neighbour));
    return other !== undefined && repeatsMostOf(digest, other);
  };
  for (const file of rewritten) await learn(file);
  // A new file that has the rows of a removed one was moved.
  const moved = gone.flatMap((digest) => (digest ? rowsKey(digest) : []));

  const copies = new Map<File, string>();
  for (const file of added) {
    const digest = rowsIn(file) >= LEAST_ROWS && (await digestOf(file));
    if (!digest) continue;
    const key = rowsKey(digest);
    if (sizes.has(rowsIn(file))) await learn(byBytes.get(bytesKey(file, file.blob ?? hashOf?.(file))));
    if (kept.length > 0 && rowsIn(kept.at(-1)!) === rowsIn(file)) await learn(kept.at(-1));
    const original = byRows.get(key);
    if (moved.includes(key)) moved.splice(moved.indexOf(key), 1);
    else if (original && !(await isSnapshot(original, digest))) copies.set(file, original.name);
    await learn(file);
  }
  return copies;
}
