// What a file's name says about whether it is a table. The bytes decide how it is read.

/** As part of a pattern: the extension of a compressed file, or nothing. */
const COMPRESSED = String.raw`(?:\.gz|\.zst)?`;

const TABLE = new RegExp(String.raw`\.(csv|tsv|tab|psv|jsonl|ndjson|parquet|xlsx|xlsm)${COMPRESSED}$`, "i");
const PERHAPS_TABLE = new RegExp(String.raw`\.(txt|dat|json)${COMPRESSED}$`, "i");
const JSON_FILE = new RegExp(String.raw`\.json${COMPRESSED}$`, "i");
const WORKBOOK = new RegExp(String.raw`\.xls[xm]${COMPRESSED}$`, "i");
const TYPED = new RegExp(String.raw`\.(jsonl?|ndjson|parquet|xls[xm])${COMPRESSED}$`, "i");
const LAST_EXTENSIONS = new RegExp(String.raw`(\.\w+)?${COMPRESSED}$`, "i");
/** Text files whose lines have separators in them without being tables. */
const WELL_KNOWN_TEXT = /(^|\/)(requirements|constraints|robots|licen[cs]e|readme|notice|cmakelists)[^/]*$/i;
/** Dependencies, the log of a Delta table, the `._` metadata files of macOS, and the lock files of spreadsheets. */
const NEVER_DATA = /(^|\/)((node_modules|\.git|site-packages|__MACOSX|_delta_log)(\/|$)|\._|~\$)/;
/** Documents, checksums and markers. */
const ABOUT_DATA =
  /\.(md|rst|pdf|html?|docx?|rtf|md5|sha\d*|crc|sig|asc)$|(^|\/)(\.DS_Store|\.git\w+|_SUCCESS|\w+SUMS)$/i;
const TOOL_FOLDER =
  /(?:^|\/)(?:\.[^./][^/]*|node_modules|__\w+__|tests?|specs?|e2e|cypress|fixtures?|test-?data|mocks?|snapshots?|locales?|i18n|l10n|translations?|configs?|conf|settings|schemas?|json-schemas?|abis?|coverage)\//i;
const TOOL_FILE =
  /(?:^|\/)\.[^/]*$|(?:^|[/._-])(?:package|lock|shrinkwrap|composer|bower|[jt]sconfig|config|conf|settings|manifest|schema|metadata|datapackage|openapi|swagger|postman\w*|abi|keybindings|keymap|launch|tasks\.vs|snippets|compile_commands|renovate|vercel|redirects|routes|sidebars?|nav|menu|toc|fixtures?|mocks?|snap|test|spec|stats|sarif)(?:[._-][^/]*)?\.json(?:\.\w+)?$/i;

/** Whether a file is in a folder whose JSON is seldom data. */
export function isInToolFolder(path: string): boolean {
  return TOOL_FOLDER.test(path);
}

/** Whether a file is named as the JSON of a tool is, such as `package.json`. */
export function isToolJson(path: string): boolean {
  return isJsonName(path) && TOOL_FILE.test(path);
}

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

/** Whether a file is named as a format whose cells have types. */
export function isTypedName(path: string): boolean {
  return TYPED.test(path);
}

/** `perhaps` where only the content can tell. */
export function extensionKind(path: string): "table" | "perhaps" | undefined {
  return TABLE.test(path) ? "table" : PERHAPS_TABLE.test(path) ? "perhaps" : undefined;
}

/** `orders.csv.gz` → `orders`. */
export function withoutExtension(name: string): string {
  return name.replace(LAST_EXTENSIONS, "");
}
