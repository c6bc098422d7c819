import { FileError, type FileProblem } from "../findings/errors.js";

/** The error for a file that cannot be read as a table. `problem` follows the file's name, or its name and line. */
export function malformed(
  file: string,
  problem: string,
  hint: string,
  line?: number,
  more: Pick<FileProblem, "set" | "empty"> = {},
): FileError {
  const message = line === undefined ? `${file} ${problem}.` : `${file}, line ${line}: ${problem}.`;
  return new FileError({ code: "malformed_csv", file, line, message, hint, ...more });
}
