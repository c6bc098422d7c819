import type { Command } from "commander";
import { UsageError } from "../findings/errors.js";
import { jsonText } from "../report/safe.js";
import type { Context } from "./context.js";
import { formatFlag, readingOptions, wholeNumber, withExamples, withReadingFlags, type ReadingFlags } from "./flags.js";

interface Flags extends ReadingFlags {
  exampleCap?: number;
  maxErrors?: number;
  format: string;
}

async function profile(path: string, flags: Flags, context: Context): Promise<void> {
  const [{ inputSources }, { sizeOf }, { profileSource }] = await Promise.all([
    import("../project/inputs.js"),
    import("../project/sources.js"),
    import("../profile/profile.js"),
  ]);
  const { sources, missing } = await inputSources({ cwd: context.cwd, paths: [path], stdin: context.stdin });
  if (missing[0]) throw missing[0];
  if (sources.length > 1)
    throw new UsageError(`${path} matches several files.`, "Profile one at a time, or use `flat infer`.");
  context.progress.expect(sizeOf(sources));
  const result = await profileSource(
    sources[0]!,
    { ...flags, ...(await readingOptions(flags)) },
    context.progress.advance,
  );
  if (flags.format === "json") return context.print(jsonText(result));
  const [{ schemaFromProfile }, { profileText }] = await Promise.all([
    import("../contract/from-profile.js"),
    import("../report/profile.js"),
  ]);
  context.print(profileText(result, schemaFromProfile({ profile: result }), context.color));
}

export function addProfile(program: Command, context: Context): void {
  const command = withExamples(program.command("profile"), "flat profile orders.csv")
    .description("sum up each column of a file; needs no config")
    .argument("<file>", "a data file; - is stdin")
    .option("--example-cap <n>", "how many sample values and ragged rows to list (default: 10)", wholeNumber)
    .option("--max-errors <n>", "how many ragged rows end the pass (default: 1000)", wholeNumber)
    .addOption(formatFlag(["text", "json"]));
  withReadingFlags(command).action((path: string, flags: Flags) => profile(path, flags, context));
}
