import type { FileError } from "../../findings/errors.js";
import { malformed } from "../malformed.js";

/** `why` must quote no cell. */
export function damaged(file: string, why: string): FileError {
  return malformed(file, `is a damaged workbook: ${why}`, "Get the file again, or open it in Excel and save a copy.");
}

export function pastLimit(file: string, what: string): FileError {
  return malformed(file, `is past a limit for workbooks: ${what}`, "Export the table as CSV, and use that file.");
}
