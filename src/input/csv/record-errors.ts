import { FileError } from "../../findings/errors.js";
import { digits, plural } from "../../findings/words.js";
import { malformed } from "../malformed.js";
import type { SplitOptions } from "./syntax.js";

const MIB = 1024 * 1024;
const CLOSE_IT = "Close the quote, or set quote: null if quotes are ordinary text in this file.";

/** By their numbers in section 2 of RFC 4180. */
const RULES: Readonly<Record<"opening" | "closing" | "unclosed", [number: number, problem: string]>> = {
  opening: [5, "a quote stands inside an unquoted field"],
  unclosed: [5, "a quote opens here and is never closed"],
  closing: [7, "a quote inside a quoted field is not doubled"],
};

export function brokenRule({ file }: SplitOptions, rule: keyof typeof RULES, line: number, column: number): FileError {
  const [number, problem] = RULES[rule];
  const hint =
    rule === "unclosed"
      ? "Close the quote."
      : 'Put the field in quotes and double each quote inside it, or set mode: "relaxed".';
  return malformed(file, `in column ${column}, ${problem}, which breaks rule ${number} of RFC 4180`, hint, line);
}

export function unclosedQuote(limits: SplitOptions, line: number, column?: number): FileError {
  if (limits.strict && column !== undefined) return brokenRule(limits, "unclosed", line, column);
  return malformed(limits.file, RULES.unclosed[1], CLOSE_IT, line);
}

/** `quotesElsewhere` says that the file has real quoted cells, which `quote: null` would spoil. */
export function fusedRows(
  { file, strict }: SplitOptions,
  first: number,
  last: number,
  quote: string,
  quotesElsewhere: boolean,
): FileError {
  const message = `${file}, lines ${first} to ${last}: a quoted cell runs over lines that each look like a whole row.`;
  const confirm = `If it really is one cell, set quote: ${quote === '"' ? `'"'` : JSON.stringify(quote)}.`;
  const hint = `Set quote: null if quotes are ordinary text in this file, or repair the quote on line ${first}. ${confirm}`;
  const set = quotesElsewhere || strict ? undefined : { quote: null };
  return new FileError({ code: "malformed_csv", file, line: first, message, hint, set });
}

/** The lines above `line` have been read in a way that `set` would change. */
export function lateQuoting(
  { file }: SplitOptions,
  line: number,
  set: { quote: null } | { escape: string | null },
): FileError {
  const option = "quote" in set ? "quote: null" : `escape: ${JSON.stringify(set.escape)}`;
  const message = `${file}, line ${line}: from here on the file needs ${option}, which also changes cells above this line.`;
  const hint = `Set ${option}, or repair that line.`;
  return new FileError({ code: "malformed_csv", file, line, message, hint, set });
}

export function recordTooLong(
  { file, maxRecordBytes }: Pick<SplitOptions, "file" | "maxRecordBytes">,
  line: number,
  inQuotes: boolean,
): FileError {
  const limit = maxRecordBytes % MIB === 0 ? `${digits(maxRecordBytes / MIB)} MiB` : plural(maxRecordBytes, "byte");
  const raise = "If the record really is that long, raise maxRecordBytes.";
  return inQuotes
    ? malformed(file, `a quote opens here and is not closed within the limit of ${limit}`, `${CLOSE_IT} ${raise}`, line)
    : malformed(file, `the record is longer than the limit of ${limit}`, raise, line);
}

export function tooManyColumns({ file, maxColumns }: SplitOptions, line: number): FileError {
  const hint = "Check the delimiter and the line ends. If the table really is that wide, raise maxColumns.";
  return malformed(file, `the record has more than the limit of ${plural(maxColumns, "column")}`, hint, line);
}
