import type { Command } from "commander";
import type { GenerateSettings } from "../commands/generate.js";
import { fileLines } from "../report/fold.js";
import type { Context } from "./context.js";
import { cacheFlag, collect, examplesFlag, jobsFlag, formatFlag, verboseFlag, withExamples } from "./flags.js";
import { printReport, redactFlag } from "./output.js";

export function addGenerate(program: Command, context: Context): void {
  withExamples(
    program.command("generate"),
    "flat generate",
    "flat generate --tighten",
    "flat generate orders --reset --column qty",
  )
    .description("write the contracts, and say what changed")
    .argument("[datasets...]", "default: all")
    .option("--refresh", "also rewrite all evidence (counts and issues)")
    .option("--tighten", "narrow the terms that are wider than the data needs")
    .option("--reset", "ignore the contracts on disk")
    .option("--column <name>", "with --tighten or --reset: only this column; repeatable", collect)
    .option("--dry-run", "write nothing")
    .addOption(examplesFlag())
    .addOption(jobsFlag())
    .addOption(cacheFlag())
    .addOption(verboseFlag())
    .addOption(formatFlag(["text", "json"]))
    .addOption(redactFlag())
    .action(
      async (
        datasets: string[],
        flags: GenerateSettings & { column?: string[]; format: string; verbose?: boolean },
      ) => {
        const [{ generateProject }, project] = await Promise.all([
          import("../commands/generate.js"),
          context.project(),
        ]);
        const report = await generateProject(project, { ...flags, datasets, columns: flags.column }, context.progress);
        const afterword = [
          ...fileLines(flags.dryRun ? "Would write" : "Wrote", report.written, flags.verbose),
          ...fileLines(flags.dryRun ? "Would delete" : "Deleted", report.deleted, flags.verbose),
        ];
        await printReport(context, report, flags, { command: "generate", project, afterword });
      },
    );
}
