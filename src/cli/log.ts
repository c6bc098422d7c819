import type { Command } from "commander";
import type { LogOptions } from "../history/log.js";
import { jsonText } from "../report/escape.js";
import type { Context } from "./context.js";
import { cacheFlag, formatFlag, fromDataFlag, jobsFlag, withExamples } from "./flags.js";

export function addLog(program: Command, context: Context): void {
  withExamples(program.command("log"), "flat log orders --column qty", "flat log --breaking --since 2024-01-01")
    .description("list the commits that changed a contract, and how")
    .argument("[dataset]", "default: all, deleted ones too")
    .option("--column <name>", "only this column, followed through renames")
    .option("--since <date>", "only commits from this date or time on")
    .option("--until <date>", "only commits up to it")
    .option("--breaking", "only breaking changes")
    .addOption(fromDataFlag())
    .addOption(jobsFlag().hideHelp())
    .addOption(cacheFlag().hideHelp())
    .addOption(formatFlag(["text", "markdown", "json"]))
    .action(async (dataset: string | undefined, flags: LogOptions & { format: string }) => {
      const [{ logOf }, project] = await Promise.all([import("../history/log.js"), context.project()]);
      const log = await logOf(project, { ...flags, dataset, progress: context.progress });
      if (flags.format === "json") context.print(jsonText(log));
      else if (flags.format === "markdown")
        context.print((await import("../report/history-markdown.js")).logMarkdown(log));
      else context.print((await import("../report/history.js")).logText(log, context.color));
    });
}
