import type { Command } from "commander";
import { jsonText } from "../report/escape.js";
import type { Context } from "./context.js";
import type { ReadingFlags } from "./flags.js";
import {
  cacheFlag,
  formatFlag,
  jobsFlag,
  readingOptions,
  wholeNumber,
  withExamples,
  withReadingFlags,
} from "./flags.js";

interface Flags extends ReadingFlags {
  exampleCap?: number;
  maxErrors?: number;
  suggest?: boolean;
  jobs?: number;
  format: string;
}

async function profile(path: string, flags: Flags, context: Context): Promise<void> {
  const { profileWithAdvice } = await import("../commands/profile.js");
  const { cwd, stdin, progress } = context;
  const options = { ...flags, ...(await readingOptions(flags)) };
  const asJson = flags.format === "json";
  const suggest = flags.suggest === true;
  const result = await profileWithAdvice({
    cwd,
    paths: [path],
    stdin,
    progress,
    options,
    ranges: !asJson,
    suggest,
    jobs: flags.jobs,
  });
  if (asJson) context.print(jsonText({ ...result.profile, suggestions: result.suggestions }));
  else context.print((await import("../report/profile.js")).profileText(result, context.color));
}

export function addProfile(program: Command, context: Context): void {
  const command = withExamples(program.command("profile"), "flat profile orders.csv --suggest")
    .description("sum up each column of a file; needs no config")
    .argument("<file>", "a data file; - is stdin")
    .option("--suggest", "add config lines for the keys, enums and null tokens that the data supports")
    .option("--example-cap <n>", "how many sample values and ragged rows to list (default: 10)", wholeNumber)
    .option("--max-errors <n>", "how many ragged rows end the pass (default: 1000)", wholeNumber)
    .addOption(jobsFlag())
    .addOption(cacheFlag().hideHelp())
    .addOption(formatFlag(["text", "json"]));
  withReadingFlags(command).action((path: string, flags: Flags) => profile(path, flags, context));
}
