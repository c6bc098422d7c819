import { UsageError } from "../../findings/errors.js";
import { quoted } from "../../findings/words.js";
import type { ReadOptions } from "../format.js";
import { INPUT_FORMAT_NAMES } from "../options.js";

export const DEFAULT_MAX_RECORD_BYTES = 64 * 1024 * 1024;
export const DEFAULT_MAX_COLUMNS = 20_000;

/** Encoding names from Python, Windows and iconv that are not WHATWG labels. Keys have no `-`, `_` or space. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ["utf8sig", "utf-8"],
  ["utf8bom", "utf-8"],
  ["utf16", "utf-16le"],
  ["utf16le", "utf-16le"],
  ["utf16be", "utf-16be"],
  ["ansi", "windows-1252"],
  ["macroman", "macintosh"],
  ["maccyrillic", "x-mac-cyrillic"],
  ["latin9", "iso-8859-15"],
  ["shiftjis", "shift_jis"],
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["cp874", "windows-874"],
]);

interface ReadOptionProblem {
  option: keyof ReadOptions;
  /** What was expected, worded to follow the option's name and a colon. */
  message: string;
}

function whatwgName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The lower-case WHATWG name of an encoding, or `undefined` when it cannot be read. */
export function canonicalEncoding(label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[\s_-]/g, "");
  const name = ALIASES.get(bare) ?? whatwgName(label) ?? whatwgName(label.replaceAll("_", "-")) ?? whatwgName(bare);
  // The reader relies on ASCII bytes meaning themselves, which this stateful encoding breaks.
  return name === "iso-2022-jp" ? undefined : name;
}

function markProblems(options: ReadOptions): ReadOptionProblem[] {
  const problems: ReadOptionProblem[] = [];
  for (const option of ["delimiter", "quote", "escape", "commentPrefix"] as const) {
    const mark = options[option];
    if (typeof mark !== "string") continue;
    const single = option === "quote" || option === "escape";
    if (single && [...mark].length !== 1) problems.push({ option, message: "expected one character, or null" });
    else if (mark === "") problems.push({ option, message: "expected at least one character" });
    else if (/[\r\n]/.test(mark)) problems.push({ option, message: "expected no line end in it" });
  }
  const { delimiter, quote = '"', escape, commentPrefix } = options;
  if (delimiter && quote && delimiter.includes(quote)) {
    problems.push({ option: "delimiter", message: `expected something other than the quote, ${quoted(quote)}` });
  }
  if (delimiter && escape === delimiter) {
    problems.push({ option: "escape", message: "expected something other than the delimiter" });
  }
  if (commentPrefix && (commentPrefix === delimiter || commentPrefix === quote)) {
    problems.push({ option: "commentPrefix", message: "expected something other than the delimiter or the quote" });
  }
  return problems;
}

function countProblems(options: ReadOptions): ReadOptionProblem[] {
  const counts = ["skipRows", "skipRowsAfterHeader", "skipFooterRows", "skipColumns", "maxRecordBytes", "maxColumns"];
  return (counts as (keyof ReadOptions)[]).flatMap((option) => {
    const count = options[option];
    const least = option.startsWith("max") ? 1 : 0;
    const valid = count === undefined || (Number.isSafeInteger(count) && Number(count) >= least);
    return valid ? [] : [{ option, message: `expected a whole number, ${least} or more` }];
  });
}

function strictProblems(options: ReadOptions): ReadOptionProblem[] {
  const { delimiter = ",", quote = '"', escape, encoding = "utf-8" } = options;
  const demands: [option: keyof ReadOptions, met: boolean, expected: string][] = [
    ["delimiter", delimiter === ",", "a comma"],
    ["quote", quote === '"', "a double quote"],
    ["escape", (escape ?? '"') === '"', "doubled quotes"],
    ["encoding", (canonicalEncoding(encoding) ?? "utf-8") === "utf-8", "UTF-8"],
    ["invalidBytes", options.invalidBytes !== "replace", '"error"'],
  ];
  return demands
    .filter(([, met]) => !met)
    .map(([option, , expected]) => ({ option, message: `expected ${expected}, since mode is "strict"` }));
}

/** Every reason why no file could be read with these options. */
export function readOptionProblems(options: ReadOptions): ReadOptionProblem[] {
  const problems = [...markProblems(options), ...countProblems(options)];
  if (options.encoding !== undefined && canonicalEncoding(options.encoding) === undefined) {
    const message = `expected an encoding such as "utf-8" or "windows-1252", not ${quoted(options.encoding)}`;
    problems.push({ option: "encoding", message });
  }
  if (options.rowNames && options.hasHeader === false)
    problems.push({ option: "rowNames", message: "expected false, since hasHeader is false" });
  if (![undefined, "error", "replace"].includes(options.invalidBytes))
    problems.push({ option: "invalidBytes", message: 'expected "error" or "replace"' });
  if (options.inputFormat !== undefined && !INPUT_FORMAT_NAMES.includes(options.inputFormat))
    problems.push({ option: "inputFormat", message: `expected one of ${INPUT_FORMAT_NAMES.join(", ")}` });
  if (options.recordsAt && !options.recordsAt.startsWith("/"))
    problems.push({
      option: "recordsAt",
      message: 'expected a JSON Pointer, which starts with a slash, such as "/data"',
    });
  if (options.mode === "strict") problems.push(...strictProblems(options));
  return problems;
}

export function refuseBadOptions(options: ReadOptions): void {
  const problems = readOptionProblems(options).map(({ option, message }) => `${option}: ${message}.`);
  if (problems.length > 0)
    throw new UsageError(problems.join("\n"), "Correct it, or leave it out to have it detected.");
}
