// No message here quotes a value, so that `--redact` has nothing to hide.
import type { FileError } from "../../findings/errors.js";
import { digits, listed, plural, quoted } from "../../findings/words.js";
import { malformed } from "../malformed.js";
import { MAX_DEPTH, type Problem } from "./tape.js";

const FETCH = "If it was downloaded, check that the address gives the data.";

const PROBLEMS: Record<Exclude<Problem, "depth">, string> = {
  value: "a value is missing, or is not a string, number, true, false, null, array or object",
  key: "a key in double quotes is missing",
  colon: "a key has no colon after it",
  comma: "a comma or a closing bracket is missing",
  control: "a string is not closed, or holds a control character",
  escape: "a string has a backslash that starts no escape",
  number: "a number has a leading zero, or lacks a digit",
};

/** `place` is said in brackets, such as `column 12`. */
export function badSyntax(file: string, problem: Problem, line: number, place?: string): FileError {
  if (problem === "depth") {
    const message = `arrays and objects are nested deeper than the limit of ${MAX_DEPTH} levels`;
    return malformed(file, message, "Flatten the record, or store its deep part as a string.", line);
  }
  const message = `this is not valid JSON: ${PROBLEMS[problem]}${place ? ` (${place})` : ""}`;
  return malformed(file, message, "Repair that line, or the step that writes it.", line);
}

export function cutShort(file: string, line: number): FileError {
  return malformed(file, "the JSON is cut short", "Download or write the file again.", line);
}

export function textAfterDocument(file: string, line: number): FileError {
  const hint = 'Remove it. If the file has one value on each line, set inputFormat: "jsonl".';
  return malformed(file, "there is more text after the end of the JSON document", hint, line);
}

export function notJson(file: string, line: number): FileError {
  return malformed(file, "this is not JSON, which starts with [ or {", `Repair that line. ${FETCH}`, line);
}

export function noRecords(file: string, what: "is empty" | "has no records"): FileError {
  const hint = "Check the step that writes it: a table needs at least one row.";
  return malformed(file, what, hint, undefined, { empty: true });
}

export function noKeys(file: string): FileError {
  return malformed(file, "holds only empty records", `Check the step that writes it. ${FETCH}`);
}

export function errorBody(file: string): FileError {
  return malformed(file, "is a JSON document that reports an error, not a table", FETCH);
}

/** `nested` points at tables that lie deeper. */
export function notATable(file: string, nested: readonly string[] = []): FileError {
  const hint =
    nested.length > 0
      ? `If the records are at ${listed(nested.map(quoted), 3)}, set recordsAt (or --records-at) to the right one.`
      : `${FETCH} If it is one record, put it in an array, or name the file .jsonl.`;
  return malformed(file, "is a JSON document with no array of records", hint);
}

export function severalTables(file: string, pointers: readonly string[]): FileError {
  const hint = `Set recordsAt (or --records-at) to one of ${listed(pointers.map(quoted), 5)}.`;
  return malformed(file, `is a JSON document with ${digits(pointers.length)} arrays of records`, hint);
}

export function nothingAt(file: string, pointer: string): FileError {
  return malformed(file, `has no array of records at ${quoted(pointer)}`, `Check recordsAt. ${FETCH}`);
}

export function pointerRepeats(file: string, pointer: string, line: number): FileError {
  return malformed(file, `a key of ${quoted(pointer)} occurs twice`, "Join the two into one array.", line);
}

export function otherKindOfRecord(file: string, line: number, first: string): FileError {
  return malformed(file, `the record is not ${first}, as the first one is`, "Repair or remove it.", line);
}

export function duplicateKey(file: string, line: number): FileError {
  const hint = 'Remove one, or set mode: "relaxed" to read the last.';
  return malformed(file, "a key occurs twice in one object, which strict mode refuses", hint, line);
}

export function tooManyKeys(file: string, maxColumns: number, line: number): FileError {
  const hint = "If the table really is that wide, raise maxColumns.";
  return malformed(file, `the records have more than the limit of ${plural(maxColumns, "column")}`, hint, line);
}

export function lateKey(file: string, line: number): FileError {
  const hint = "Remove the key, or add it to the contract with `flat generate`.";
  return malformed(file, "the record has a key that is not a column of the contract", hint, line);
}

export function changedMeanwhile(file: string): FileError {
  return malformed(file, "changed while it was read", "Wait until it is written, then try again.");
}

export function keysAreHeader(file: string): FileError {
  return malformed(
    file,
    "is JSON whose keys name its columns, but hasHeader is false",
    "Remove hasHeader, or set it to true.",
  );
}
