import type { Command } from "commander";
import { jsonText } from "../report/escape.js";
import type { Context } from "./context.js";
import { formatFlag, fromDataFlag, withExamples } from "./flags.js";

export function addBlame(program: Command, context: Context): void {
  withExamples(program.command("blame"), "flat blame orders")
    .description("show who last changed each column, and who introduced it")
    .argument("<dataset>")
    .addOption(fromDataFlag())
    .addOption(formatFlag(["text", "json"]))
    .action(async (dataset: string, { fromData, format }: { fromData?: boolean; format: string }) => {
      const { blameOf } = await import("../history/blame.js");
      const blame = await blameOf(await context.project(), { dataset, fromData, progress: context.progress });
      context.print(format === "json" ? jsonText(blame) : (await import("../report/history.js")).blameText(blame));
    });
}
