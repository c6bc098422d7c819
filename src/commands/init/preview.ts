import { resolve } from "node:path";
import { FileError } from "../../findings/errors.js";
import { fileInput } from "../../input/input.js";
import { openTable } from "../../input/csv/table.js";
import type { OpenTable } from "../../input/csv/syntax.js";
import type { DataRow } from "../../input/format.js";
import type { Candidate } from "./discover.js";

const ROWS_READ = 100;
const FEWEST_CONVINCING_ROWS = 2;
const LONGEST_CONVINCING_HEADER_WORDS = 4;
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

/** Prose, logs and lists split too, but not into even rows under short, distinct names. */
function isClearlyTabular({ dialect, header, width }: OpenTable, rows: DataRow[]): boolean {
  if (width < 2 || dialect.skipRows > 0 || !/^([,;|\t]|\|\||::)$/.test(dialect.delimiter)) return false;
  if (rows.length < FEWEST_CONVINCING_ROWS || rows.some(({ cells }): boolean => cells.length !== width)) return false;
  if (header === null) return width > 2;
  // A space after the separator is how sentences use commas.
  if (/[,;]/.test(dialect.delimiter) && dialect.trim) return false;
  const isName = (text: string): boolean =>
    /^\S(.*[^.!?])?$/.test(text) && text.split(" ").length <= LONGEST_CONVINCING_HEADER_WORDS;
  return header.every(isName) && new Set(header).size === width;
}

async function firstRows(table: OpenTable): Promise<DataRow[]> {
  let rows: DataRow[] = [];
  for await (const batch of table.batches) {
    rows = rows.concat(batch);
    if (rows.length >= ROWS_READ) break;
  }
  return rows;
}

/** Reads the top of a file. `undefined` is a file that never claimed to be a table and is not one. */
export async function previewTable(root: string, { file, vouched }: Candidate): Promise<Preview | Skipped | undefined> {
  if (!vouched && WELL_KNOWN_TEXT.test(file)) return undefined;
  try {
    const table = await openTable(fileInput(resolve(root, file), file), { options: {} });
    const rows = await firstRows(table);
    if (!vouched && !isClearlyTabular(table, rows)) return undefined;
    const placeholders = Array.from({ length: table.width }, (_, index): string => `${index + 1} of ${table.width}`);
    return { file, columns: table.header ?? placeholders, hasHeader: table.header !== null };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return vouched ? { file, reason: error.message } : undefined;
  }
}
