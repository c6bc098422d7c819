// The cell that a JSON value becomes.
import type { RawCell } from "../../values/cell.js";
import { PLAIN_FORMATS } from "../../values/format.js";
import { daysIn } from "../../values/moment.js";
import type { ColumnType } from "../../values/types.js";
import { ValueKinds } from "./natives.js";
import { END, ESCAPED, INTEGER, LIST, NULL, NUMBER, START, STRING, WORD, type Tape } from "./tape.js";

/** The plain formats also take `2024-1-5` and `1:30`, which are not ISO 8601. */
const PADDED_MOMENT = /^(?:\d{4}-\d\d-\d\d(?:$|T\d\d:)|\d\d:)/;
const SPACE_OR_STRING = /[ \t\r\n]+|"[^"\\]*(?:\\.[^"\\]*)*"/g;

function typeOfText(text: string): ColumnType {
  if (!PADDED_MOMENT.test(text)) return "string";
  return PLAIN_FORMATS[text[2] === ":" ? "time" : text.length === 10 ? "date" : "datetime"].typeOf(text) ?? "string";
}

/** The number that two digits make, or more than 99. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at]! - 48;
  const ones = bytes[at + 1]! - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : 100;
}

/** Settles the commonest dates and timestamps from their bytes. Undefined leaves the text to its parser. */
function usualMoment(bytes: Uint8Array, start: number, end: number): ColumnType | undefined {
  const century = twoDigits(bytes, start);
  const year = twoDigits(bytes, start + 2);
  const month = twoDigits(bytes, start + 5);
  const day = twoDigits(bytes, start + 8);
  if (century > 99 || year > 99 || bytes[start + 7] !== 45 || month < 1 || month > 12) return undefined;
  if (day < 1 || day > daysIn(month, century * 100 + year)) return undefined;
  if (end === start + 10) return "date";
  if (end < start + 19 || bytes[start + 10] !== 84 || bytes[start + 13] !== 58 || bytes[start + 16] !== 58)
    return undefined;
  if (twoDigits(bytes, start + 11) > 23 || twoDigits(bytes, start + 14) > 59 || twoDigits(bytes, start + 17) > 59)
    return undefined;
  let at = start + 19;
  if (bytes[at] === 46) {
    for (at++; bytes[at]! >= 48 && bytes[at]! <= 57;) at++;
    if (at === start + 20 || at > start + 29) return undefined;
  }
  if (at === end || (at === end - 1 && bytes[at] === 90)) return "datetime";
  const isOffset = at === end - 6 && (bytes[at] === 43 || bytes[at] === 45) && bytes[at + 3] === 58;
  return isOffset && twoDigits(bytes, at + 1) < 14 && twoDigits(bytes, at + 4) < 60 ? "datetime" : undefined;
}

/** The type of a `STRING` token. JSON has no dates, so text in ISO 8601 counts as one. */
export function typeOfString(tape: Tape, token: number): ColumnType {
  const { bytes, tokens } = tape;
  const start = tokens[token + START]! + 1;
  const end = tokens[token + END]! - 1;
  if (end - start < 5 || bytes[start]! > 57 || bytes[start]! < 48) return "string";
  if (end - start >= 10 && bytes[start + 4] === 45)
    return usualMoment(bytes, start, end) ?? typeOfText(tape.text(token));
  return bytes[start + 2] === 58 ? typeOfText(tape.text(token)) : "string";
}

/** A value as JSON with no spaces and no needless escapes, so that it does not depend on how the file is laid out. */
export function compactText(tape: Tape, token: number): string {
  const source = tape.source(token);
  if (!/[\s\\]/.test(source)) return source;
  return source.replace(SPACE_OR_STRING, (found) =>
    !found.startsWith('"') ? "" : found.includes("\\") ? JSON.stringify(JSON.parse(found)) : found,
  );
}

export function cellOf(tape: Tape, token: number): RawCell {
  const kind = tape.tokens[token]!;
  if (kind === STRING) return { type: typeOfString(tape, token), text: tape.text(token) };
  if (kind === NULL) return null;
  if (kind >= LIST) {
    const kinds = new ValueKinds();
    kinds.add(tape, token);
    return { type: "string", text: compactText(tape, token), native: kinds.name };
  }
  if (kind === ESCAPED) {
    const text = tape.text(token);
    return { type: typeOfText(text), text };
  }
  const text = tape.source(token);
  // As untyped text, `NaN` is judged as it is in a delimited file: it fits only a column that expects it.
  if (kind === WORD) return text;
  return { type: kind === INTEGER ? "integer" : kind === NUMBER ? "number" : "boolean", text };
}
