import { resolve } from "node:path";
import { FileError, onlyFileError, type SettlingOptions } from "../../findings/errors.js";
import { fileInput, type Input } from "../../input/input.js";
import type { InputFormatName } from "../../input/options.js";
import { memberName } from "../../input/zip/names.js";
import { tablesIn, tableTop, type Part } from "../../project/coverage/tables.js";
import type { Found } from "./discover.js";
import { textOf } from "../../values/cell.js";

const FIRST_CELLS_KEPT = 5;

/** A table, as far as its first rows tell. */
export interface Preview extends Pick<Found, "file" | "named"> {
  part: Part;
  /** Absent for delimited text. */
  format?: InputFormatName;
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

/** The name that findings give a table's file. */
export function nameOf({ file, part: { member } }: Pick<Preview, "file" | "part">): string {
  return member === undefined ? file : memberName(file, member);
}

/** Reads the top of a table. With `bare`, no reading option is tried on one that cannot be read without it. */
async function previewTable(
  input: Input,
  place: Pick<Preview, "file" | "named" | "part">,
  bare: boolean,
  options: SettlingOptions = {},
): Promise<Preview | Skipped> {
  try {
    const { header, width, rows, source } = await tableTop(input, { ...options, ...place.part });
    const columns = header ?? Array.from({ length: width }, (_, at): string => `${at + 1} of ${width}`);
    const firstCells = rows.slice(0, FIRST_CELLS_KEPT).map(({ cells }) => textOf(cells[0]));
    return { ...place, format: source.format, columns, hasHeader: header !== null, firstCells };
  } catch (error) {
    const { set = {}, message, empty } = onlyFileError(error);
    const untried = Object.keys(set).some((option) => !(option in options));
    if (untried && !bare) return previewTable(input, place, bare, { ...options, ...set });
    return { file: nameOf(place), reason: message, empty };
  }
}

/** A file that never claimed to be a table, and is not one, is neither among the tables nor skipped. */
export async function previewTables(
  root: string,
  files: readonly Found[],
  bare: boolean,
): Promise<{ tables: Preview[]; skipped: Skipped[] }> {
  const [tables, skipped]: [Preview[], Skipped[]] = [[], []];
  for (const { file, vouched, named } of files) {
    const input = fileInput(resolve(root, file), file);
    const parts = await tablesIn(input, vouched).catch(onlyFileError);
    if (parts instanceof FileError) {
      if (vouched) skipped.push({ file, reason: parts.message, empty: parts.empty });
      continue;
    }
    // Of a file that the user named, the default is read even if it hardly looks like a table.
    for (const part of parts.length === 0 && named ? [{}] : parts) {
      const result = await previewTable(input, { file, named, part }, bare);
      if ("reason" in result) skipped.push(result);
      else tables.push(result);
    }
  }
  return { tables, skipped };
}

/** Like `previewTables`, for tables that have been found already. */
export async function previewParts(
  root: string,
  parts: readonly Pick<Preview, "file" | "named" | "part">[],
  bare: boolean,
): Promise<{ tables: Preview[]; skipped: Skipped[] }> {
  const [tables, skipped]: [Preview[], Skipped[]] = [[], []];
  for (const place of parts) {
    const result = await previewTable(fileInput(resolve(root, place.file), place.file), place, bare);
    if ("reason" in result) skipped.push(result);
    else tables.push(result);
  }
  return { tables, skipped };
}
