import { InvalidArgumentError, Option, type Command } from "commander";
import type { ReadOptions } from "../input/format.js";
import type { NullOptions } from "../stats/nulls.js";
import { INPUT_FORMAT_NAMES } from "../input/options.js";

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function formatFlag(choices: readonly string[], description: string = "how to print the result"): Option {
  return new Option("--format <format>", description).choices(choices).default(choices[0]);
}

export function examplesFlag(): Option {
  return new Option("--max-examples <n>", "how many locations a finding lists (default: 5)").argParser(wholeNumber);
}

export function jobsFlag(): Option {
  return new Option("--jobs <n>", "how many threads may read (default: one a core, at most 4)").argParser((text) => {
    if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError("Expected a number from 1 to 999.");
    return Number(text);
  });
}

export function verboseFlag(): Option {
  return new Option("--verbose", "list everything, however many datasets have it in common");
}

export function cacheFlag(): Option {
  return new Option("--no-cache", "read every file, and neither use nor fill the cache");
}

export function fromDataFlag(): Option {
  return new Option(
    "--from-data",
    "rebuild history from the data's own, as if generate and check had run at every commit",
  );
}

export function failOnFlag(): Option {
  return new Option("--fail-on <level>", "the lowest level that fails").choices(["error", "warning"]).default("error");
}

export function withExamples(command: Command, ...lines: string[]): Command {
  const heading = lines.length > 1 ? "Examples" : "Example";
  return command.addHelpText("after", `\n${heading}:\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

const DELIMITER_NAMES: Record<string, string> = { "\\t": "\t", tab: "\t", space: " " };
const parseDelimiter = (text: string): string => (Object.hasOwn(DELIMITER_NAMES, text) ? DELIMITER_NAMES[text]! : text);

export function withLimitFlags(command: Command): Command {
  return command
    .option("--max-record-bytes <n>", "the largest record (default: 64 MiB)", wholeNumber)
    .option("--max-columns <n>", "the most columns (default: 20000)", wholeNumber);
}

/** Adds a flag for each reading and null option of the config. */
export function withReadingFlags(command: Command): Command {
  command
    .optionsGroup("Reading (detected when absent):")
    .addOption(new Option("--input-format <format>", "the kind of file").choices(INPUT_FORMAT_NAMES))
    .option("--sheet <name>", "of a workbook (default: the first visible one)")
    .option("--records-at <pointer>", "the array of records in a JSON document, such as /data")
    .option("--member <path>", "a path or glob inside a zip (default: its one table)")
    .option("--delimiter <text>", 'between cells; "tab" and "space" work too', parseDelimiter)
    .option("--quote <char>", 'around cells, or "none"')
    .option("--escape <char>", 'before a quote inside a cell, or "none" when it is doubled')
    .option("--encoding <name>", "such as utf-8, utf-16le or windows-1252")
    .addOption(
      new Option("--invalid-bytes <how>", "replace reads damaged bytes as U+FFFD").choices(["error", "replace"]),
    )
    .option("--trim", "drop spaces around cells")
    .option("--no-trim", "keep them")
    .option("--has-header", "the first row is a header")
    .option("--no-has-header", "the first row is data")
    .addOption(new Option("--no-header").hideHelp().implies({ hasHeader: false }))
    .option("--row-names", "the header has no cell for the first column, as R writes it")
    .option("--no-row-names", "the header starts at the first column")
    .option("--skip-rows <n>", "lines above the header", wholeNumber)
    .option("--skip-rows-after-header <n>", "rows below the header", wholeNumber)
    .option("--skip-footer-rows <n>", "rows at the end", wholeNumber)
    .option("--skip-columns <n>", "columns on the left", wholeNumber)
    .option("--comment-prefix <text>", 'what starts a comment line, or "none"')
    .addOption(new Option("--mode <mode>", "strict enforces RFC 4180").choices(["relaxed", "strict"]));
  return withLimitFlags(command)
    .optionsGroup("Nulls:")
    .option("--null-empty", "an empty cell is null (default)")
    .option("--no-null-empty", "an empty cell is a value")
    .option("--null-tokens <list>", "other texts that mean null, separated by commas", collect)
    .option("--null-token <text>", "one such text, taken as it is; repeatable", collect)
    .optionsGroup("Options:");
}

export type ReadingFlags = ReadOptions & NullOptions & { nullToken?: string[] };

export async function readingOptions(flags: ReadingFlags): Promise<ReadOptions & NullOptions> {
  const { canonicalEncoding } = await import("../input/csv/options.js");
  const noneAsNull = (text: string | null | undefined): string | null | undefined =>
    text === "none" || text === "" ? null : text;
  return {
    ...flags,
    quote: noneAsNull(flags.quote),
    escape: noneAsNull(flags.escape),
    commentPrefix: noneAsNull(flags.commentPrefix),
    encoding: flags.encoding && (canonicalEncoding(flags.encoding) ?? flags.encoding),
    nullTokens: [...(flags.nullTokens ?? []).flatMap((list) => list.split(",")), ...(flags.nullToken ?? [])],
  };
}

/** Rewrites `--has-header false` and `--trim=true` as `--no-has-header` and `--trim`, which Commander expects. */
export function normalizeBooleanFlags(args: readonly string[]): string[] {
  const result: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [, name, inline] = /^--(has-header|row-names|trim|null-empty)(?:=(true|false))?$/.exec(args[at]!) ?? [];
    const value = name && (inline ?? (/^(true|false)$/.test(args[at + 1] ?? "") ? args[++at] : "true"));
    result.push(name ? `--${value === "false" ? "no-" : ""}${name}` : args[at]!);
  }
  return result;
}
