import type { Command } from "commander";
import type { Context } from "./context.js";
import type { ReadingFlags } from "./flags.js";
import { cacheFlag, formatFlag, jobsFlag, readingOptions, withExamples, withReadingFlags } from "./flags.js";
import { logErrors } from "./output.js";

interface Flags extends ReadingFlags {
  dataset?: string;
  jobs?: number;
  format: string;
}

export function addInfer(program: Command, context: Context): void {
  const command = withExamples(program.command("infer"), "flat infer orders.csv --null-tokens N/A > orders.schema.yaml")
    .description("print one contract for some files; needs no config")
    .argument("<files...>", "data files or globs; - is stdin")
    .option("--dataset <name>", "default: the name of the first file")
    .addOption(jobsFlag())
    .addOption(cacheFlag().hideHelp())
    .addOption(formatFlag(["yaml", "json", "text"]));
  withReadingFlags(command).action(async (paths: string[], flags: Flags) => {
    const [{ inferContract }, { toJson, toYaml }] = await Promise.all([
      import("../commands/infer.js"),
      import("../contract/text.js"),
    ]);
    const { cwd, stdin, progress } = context;
    const { dataset, jobs } = flags;
    const options = await readingOptions(flags);
    const { contract, problems } = await inferContract({ cwd, paths, stdin, progress, dataset, jobs, options });
    if (contract) context.print(flags.format === "json" ? toJson(contract) : toYaml(contract));
    logErrors(context, problems);
  });
}
