// Spark, Athena and the like write an empty file for a partition that has no rows.
import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import type { FileStats } from "../input/format.js";
import { realFile } from "../input/zip/names.js";
import { isGlob } from "./files.js";

interface SortedOutcomes {
  files: FileStats[];
  errors: FileError[];
  /** The empty files that were skipped. */
  skipped: string[];
}

/** An empty file is skipped, unless every file is empty or it is `required`. So is a member that a glob matches. */
export function sortOutcomes(
  outcomes: readonly (FileStats | FileError)[],
  required: readonly string[] = [],
  member?: string,
): SortedOutcomes {
  const files = outcomes.filter((outcome): outcome is FileStats => !(outcome instanceof FileError));
  const errors = outcomes.filter((outcome) => outcome instanceof FileError);
  const allEmpty = files.length === 0 && errors.every(({ empty }) => empty);
  const isRequired = (file: string): boolean => required.includes(member && isGlob(member) ? file : realFile(file));
  const isSkipped = ({ empty, file }: FileError): boolean => empty && !allEmpty && !isRequired(file);
  const skipped = errors.filter(isSkipped).map(({ file }) => file);
  return { files, errors: errors.filter((error) => !isSkipped(error)), skipped };
}

export function skippedNotes(dataset: string, skipped: readonly string[], examples: number): Finding[] {
  if (skipped.length === 0) return [];
  const message = `${listed(skipped, 2)} ${skipped.length === 1 ? "is empty, and was" : "are empty, and were"} skipped`;
  const locations = skipped.slice(0, examples).map((file) => ({ file }));
  return [{ code: "empty_file_skipped", level: "info", dataset, message, count: skipped.length, locations }];
}
