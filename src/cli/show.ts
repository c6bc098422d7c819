import type { Command } from "commander";
import type { Context } from "./context.js";
import { formatFlag, withExamples } from "./flags.js";

export function addShow(program: Command, context: Context): void {
  withExamples(program.command("show"), "flat show orders --at 2024-03-01", "flat show orders --at v1.2 --format json")
    .description("print a dataset's contract, as it is or as it was")
    .argument("<dataset>")
    .option("--at <ref-or-date>", "a date means its end, in UTC (default: the file on disk)")
    .addOption(formatFlag(["yaml", "json", "text"]))
    .action(async (dataset: string, flags: { at?: string; format: string }) => {
      const [{ contractAt }, { toJson, toYaml }] = await Promise.all([
        import("../history/show.js"),
        import("../contract/text.js"),
      ]);
      const contract = await contractAt(await context.project(), dataset, flags.at);
      context.print(flags.format === "json" ? toJson(contract) : toYaml(contract));
    });
}
