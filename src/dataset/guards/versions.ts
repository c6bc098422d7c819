// Pairs the files of two versions of a dataset.
import { posix } from "node:path";

export interface FileVersion {
  /** From the project's root. */
  name: string;
  /** The id of its Git blob, where that is known. */
  blob?: string;
}

export interface EarlierFile extends FileVersion {
  /** Whether it still exists, and only the config has stopped naming it. Its rows are then not lost. */
  released?: boolean;
}

export interface FilePairs<Before, After> {
  unchanged: After[];
  changed: [Before, After][];
  added: After[];
  removed: Before[];
}

function byKey<File>(files: Iterable<File>, keyOf: (file: File) => string | undefined): Map<string, File[]> {
  const groups = new Map<string, File[]>();
  for (const file of files) {
    const key = keyOf(file);
    if (key === undefined) continue;
    if (groups.has(key)) groups.get(key)!.push(file);
    else groups.set(key, [file]);
  }
  return groups;
}

/** A file continues the one of its name. Failing that it was moved, if its bytes or its base name say so. */
export function pairFiles<Before extends EarlierFile, After extends FileVersion>(
  before: readonly Before[],
  after: readonly After[],
): FilePairs<Before, After> {
  const gone = new Set(before.filter(({ released }) => !released));
  const partners = new Map<After, Before>();
  const isSole = gone.size === 1 && after.length === 1;
  const keys: ((file: FileVersion) => string | undefined)[] = [
    ({ name }): string => name,
    ({ blob }): string | undefined => blob,
    ({ name }): string => (isSole ? "" : posix.basename(name)),
  ];
  for (const keyOf of keys) {
    const earlier = byKey(gone, keyOf);
    const later = byKey(
      after.filter((file) => !partners.has(file)),
      keyOf,
    );
    for (const [key, [file, ...rivals]] of later) {
      const [partner, ...others] = earlier.get(key) ?? [];
      if (!partner || rivals.length + others.length > 0) continue;
      partners.set(file!, partner);
      gone.delete(partner);
    }
  }
  const isSame = (file: After): boolean => file.blob !== undefined && file.blob === partners.get(file)?.blob;
  return {
    unchanged: after.filter(isSame),
    changed: after.flatMap((file): [Before, After][] =>
      partners.has(file) && !isSame(file) ? [[partners.get(file)!, file]] : [],
    ),
    added: after.filter((file) => !partners.has(file)),
    removed: [...gone],
  };
}

/** One file before and after a change of columns. A column goes only when every file has lost it, so one file shows it. */
export function changedFile<Before extends EarlierFile, After extends FileVersion>(
  before: readonly Before[],
  after: readonly After[],
): [Before, After] | undefined {
  const { changed, added, removed } = pairFiles(before, after);
  return changed[0] ?? (removed.length > 0 && added.length > 0 ? [removed.at(-1)!, added[0]!] : undefined);
}
