import type { Command } from "commander";
import type { CheckSettings } from "../project/check.js";
import type { Context } from "./context.js";
import { examplesFlag, failOnFlag, formatFlag, withExamples } from "./flags.js";
import { printReport, REPORT_FORMATS } from "./output.js";

export function addCheck(program: Command, context: Context): void {
  withExamples(program.command("check"), "flat check", "flat check orders --format json")
    .description("fail when the data has drifted from its contracts, or breaks what the config declares")
    .argument("[datasets...]", "default: all")
    .addOption(failOnFlag())
    .addOption(examplesFlag())
    .addOption(formatFlag(REPORT_FORMATS))
    .action(async (datasets: string[], flags: CheckSettings & { format: string }) => {
      const [{ checkProject }, project] = await Promise.all([import("../project/check.js"), context.project()]);
      const report = await checkProject(project, { ...flags, datasets }, context.progress);
      await printReport(context, report, flags.format, { command: "check" });
    });
}
