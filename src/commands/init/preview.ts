import { resolve } from "node:path";
import { FileError, type SettlingOptions } from "../../findings/errors.js";
import { isClearlyTabular } from "../../input/csv/clearly-tabular.js";
import { readTop } from "../../input/formats.js";
import { fileInput } from "../../input/input.js";
import type { Candidate } from "./discover.js";

const ROWS_READ = 100;
/** Text files whose lines have separators in them without being tables. */
const WELL_KNOWN_TEXT = /(^|\/)(requirements|constraints|robots|licen[cs]e|readme|notice|cmakelists)[^/]*$/i;

/** A table, as far as its first rows tell. */
export interface Preview {
  file: string;
  /** The header texts, or with no header, a placeholder for each column. */
  columns: string[];
  hasHeader: boolean;
}

export interface Skipped {
  file: string;
  reason: string;
}

/**
 * Reads the top of a file. `undefined` is a file that never claimed to be a table and is not one. With
 * `bare`, no reading option is tried on a file that cannot be read without one.
 */
export async function previewTable(
  root: string,
  candidate: Candidate,
  bare: boolean,
  options: SettlingOptions = {},
): Promise<Preview | Skipped | undefined> {
  const { file, vouched } = candidate;
  if (!vouched && WELL_KNOWN_TEXT.test(file)) return undefined;
  try {
    const table = await readTop(fileInput(resolve(root, file), file), { options }, ROWS_READ);
    if (!vouched && !isClearlyTabular(table, table.rows)) return undefined;
    const placeholders = Array.from({ length: table.width }, (_, index): string => `${index + 1} of ${table.width}`);
    return { file, columns: table.header ?? placeholders, hasHeader: table.header !== null };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const untried = Object.keys(error.set ?? {}).some((option) => !(option in options));
    if (vouched && untried && !bare) return previewTable(root, candidate, bare, { ...options, ...error.set });
    return vouched ? { file, reason: error.message } : undefined;
  }
}
