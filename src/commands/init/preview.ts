import { resolve } from "node:path";
import { onlyFileError, type SettlingOptions } from "../../findings/errors.js";
import { fileInput } from "../../input/input.js";
import { tableTop } from "../../project/coverage/tables.js";
import type { Found } from "./discover.js";
import { textOf } from "../../values/cell.js";

const FIRST_CELLS_KEPT = 5;

/** A table, as far as its first rows tell. */
export interface Preview extends Pick<Found, "file" | "named"> {
  /** The header texts, or with no header, a placeholder for each column. */
  columns: string[];
  hasHeader: boolean;
  /** The first few values of the first column. */
  firstCells: string[];
}

export interface Skipped {
  file: string;
  /** A sentence that names the file. */
  reason: string;
  /** Whether the file holds nothing but white space. */
  empty?: boolean;
}

/**
 * Reads the top of a file. `undefined` is a file that never claimed to be a table and is not one. With
 * `bare`, no reading option is tried on a file that cannot be read without one.
 */
async function previewTable(
  root: string,
  found: Found,
  bare: boolean,
  options: SettlingOptions = {},
): Promise<Preview | Skipped | undefined> {
  const { file, vouched, named } = found;
  try {
    const table = await tableTop(fileInput(resolve(root, file), file), vouched, options);
    if (!table) return undefined;
    const columns =
      table.header ?? Array.from({ length: table.width }, (_, at): string => `${at + 1} of ${table.width}`);
    const firstCells = table.rows.slice(0, FIRST_CELLS_KEPT).map(({ cells }) => textOf(cells[0]));
    return { file, named, columns, hasHeader: table.header !== null, firstCells };
  } catch (error) {
    const { set = {}, message, empty } = onlyFileError(error);
    const untried = Object.keys(set).some((option) => !(option in options));
    if (vouched && untried && !bare) return previewTable(root, found, bare, { ...options, ...set });
    return vouched ? { file, reason: message, empty } : undefined;
  }
}

export async function previewTables(
  root: string,
  files: readonly Found[],
  bare: boolean,
): Promise<{ tables: Preview[]; skipped: Skipped[] }> {
  const [tables, skipped]: [Preview[], Skipped[]] = [[], []];
  for (const found of files) {
    const result = await previewTable(root, found, bare);
    if (result && "reason" in result) skipped.push(result);
    else if (result) tables.push(result);
  }
  return { tables, skipped };
}
