// What a file's name says about whether it is a table. The bytes decide how it is read.

/** As part of a pattern: the extension of a compressed file, or nothing. */
export const COMPRESSED: string = String.raw`(?:\.gz|\.zst)?`;

const TABLE = new RegExp(String.raw`\.(csv|tsv|tab|psv|jsonl|ndjson|parquet|xlsx|xlsm)${COMPRESSED}$`, "i");
const PERHAPS_TABLE = new RegExp(String.raw`\.(txt|dat|json)${COMPRESSED}$`, "i");
const JSON_FILE = new RegExp(String.raw`\.json${COMPRESSED}$`, "i");
const WORKBOOK = new RegExp(String.raw`\.xls[xm]${COMPRESSED}$`, "i");
const LAST_EXTENSIONS = new RegExp(String.raw`(\.\w+)?${COMPRESSED}$`, "i");
/** Text files whose lines have separators in them without being tables. */
const WELL_KNOWN_TEXT = /(^|\/)(requirements|constraints|robots|licen[cs]e|readme|notice|cmakelists)[^/]*$/i;
/** Dependencies, the log of a Delta table, the `._` metadata files of macOS, and the lock files of spreadsheets. */
const NEVER_DATA = /(^|\/)((node_modules|\.git|site-packages|__MACOSX|_delta_log)(\/|$)|\._|~\$)/;
/** Documents, checksums and markers. */
const ABOUT_DATA = /\.(md|rst|pdf|html?|docx?|rtf|md5|sha\d*|crc|sig|asc)$|(^|\/)(\.DS_Store|\.git\w+|_SUCCESS|\w+SUMS)$/i;

export function isNeverData(path: string): boolean {
  return NEVER_DATA.test(path);
}

/** Whether a file is of a kind that lies beside data without being any, as a README does. */
export function isAside(path: string): boolean {
  return !TABLE.test(path) ? WELL_KNOWN_TEXT.test(path) || ABOUT_DATA.test(path) : /(^|\/)readme\.\w+$/i.test(path);
}

export function isJsonName(path: string): boolean {
  return JSON_FILE.test(path);
}

export function isWorkbookName(path: string): boolean {
  return WORKBOOK.test(path);
}

/** `perhaps` where only the content can tell. */
export function extensionKind(path: string): "table" | "perhaps" | undefined {
  return TABLE.test(path) ? "table" : PERHAPS_TABLE.test(path) ? "perhaps" : undefined;
}

/** `orders.csv.gz` → `orders`. */
export function withoutExtension(name: string): string {
  return name.replace(LAST_EXTENSIONS, "");
}
