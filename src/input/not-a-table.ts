import type { FileError } from "../findings/errors.js";
import type { ReadOptions } from "./format.js";
import { jsonKind } from "./json-text.js";
import { malformed } from "./malformed.js";

type Kind = [signature: RegExp, what: string, hint: string];

const EXPORT = "Export the table as CSV, and use that file.";
const UNPACK = "Unpack it first: only gzip, zstd and zip are read directly.";
const FETCH = "Download the data again, and check that the address gives the raw file.";

/* eslint-disable no-control-regex -- signatures are bytes, matched as Latin-1 */
const BINARY_KINDS: readonly Kind[] = [
  [/^PK\x03\x04[^]*(?:xl\/|\[Content_Types\]|opendocument)/, "an Excel workbook or another office document", EXPORT],
  [/^PK(?:\x03\x04|\x05\x06)/, "a zip archive or an Excel workbook", `${EXPORT} Unpack an archive first.`],
  [/^\xd0\xcf\x11\xe0/, "an Excel workbook", EXPORT],
  [/^PAR1[\x00-\x08\x0e-\x1f]/, "a Parquet file", EXPORT],
  [/^ARROW1\x00/, "an Arrow file", EXPORT],
  [/^SQLite format 3\x00/, "a SQLite database", EXPORT],
  [/^%PDF-\d/, "a PDF document", EXPORT],
  [/^(?:BZh\d1AY&SY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|[^]{257}ustar[\x00 ][0 ])/, "an archive", UNPACK],
  [/^(?:\xff\xfe\x00\x00|\x00\x00\xfe\xff)/, "UTF-32 text", "Save it as UTF-8."],
];
/** Control characters that neither text nor a delimiter uses. */
const CONTROLS = /[\x00\x02-\x08\x0e-\x19]/g;
/* eslint-enable no-control-regex */

const TEXT_KINDS: readonly Kind[] = [
  [/^version https:\/\/git-lfs\./, "a Git LFS pointer", "Run `git lfs pull`; in CI, check out with LFS turned on."],
  [/^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<(?:!doctype html|html|head|body)[\s>]/i, "an HTML page", FETCH],
  [/^\s*<(?:h1|title|table|div|script|meta|center)[\s>][^]*>\s*$/i, "an HTML page", FETCH],
  [/^\s*<\?xml\s/, "an XML document", FETCH],
];

function refuse(kinds: readonly Kind[], head: string, file: string): void {
  const kind = kinds.find(([signature]) => signature.test(head));
  if (kind) throw malformed(file, `is ${kind[1]}, not a table of delimited text`, kind[2]);
}

/** Refuses the binary formats that are known by their first bytes. */
export function refuseKnownBinary(head: Buffer, file: string): void {
  refuse(BINARY_KINDS, head.toString("latin1", 0, 4096), file);
}

/** Whether text has more control characters than the odd stray one. */
export function looksBinary(text: string): boolean {
  return (text.match(CONTROLS)?.length ?? 0) > Math.max(1, text.length * 0.02);
}

/** Whether either of the two tests above would refuse a file. */
export function isBinary(bytes: Buffer): boolean {
  const head = bytes.toString("latin1", 0, 4096);
  return looksBinary(head) || BINARY_KINDS.some(([signature]) => signature.test(head));
}

export function binaryData(file: string): FileError {
  return malformed(file, "holds binary data, not a table of delimited text", EXPORT);
}

/** Refuses JSON, whose first record would otherwise become the names of columns. */
export function refuseJson(text: string, file: string, { hasHeader, delimiter = "," }: ReadOptions): void {
  const kind = jsonKind(text);
  // These options read each line of JSON as one cell.
  if (kind === undefined || (kind === "lines" && hasHeader === false && delimiter !== ",")) return;
  const what = kind === "lines" ? "JSON Lines" : "a JSON document";
  const hint = "Convert it to CSV. If it was downloaded, check that the address gives the raw file.";
  throw malformed(file, `is ${what}, not a table of delimited text`, hint);
}

/** Refuses the kinds of text that get saved in place of a table. */
export function refuseOtherText(text: string, file: string): void {
  refuse(TEXT_KINDS, text, file);
}

/** Whether a line is one that Git puts around a conflict. `=======` alone could be an underline. */
export function isConflictMarker(line: string): boolean {
  return /^(?:<{7}|>{7}) [^\r\n]+$/.test(line);
}

export function mergeConflict(file: string, line: number): FileError {
  return malformed(file, "there is a merge conflict marker", "Resolve the conflict, and remove its markers.", line);
}
