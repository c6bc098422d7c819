import { Option, type Command } from "commander";
import type { Project } from "../config/project.js";
import type { Report } from "../findings/finding.js";
import { plural } from "../findings/words.js";
import type { ValidateSettings } from "../commands/validate.js";
import type { Context } from "./context.js";
import { cacheFlag, examplesFlag, jobsFlag, failOnFlag, withExamples, withLimitFlags } from "./flags.js";
import { printReport, withReportFlags, type ReportFlags } from "./output.js";

interface Flags extends Omit<ValidateSettings, "cwd" | "paths">, Omit<ReportFlags, "failOn"> {
  dataset?: string;
  schema?: string;
}

async function validate(paths: string[], flags: Flags, context: Context, project?: Project): Promise<Report> {
  const { validateAgainst, validateDataset } = await import("../commands/validate.js");
  const options = { ...flags, paths, cwd: context.cwd, stdin: context.stdin, progress: context.progress };
  if (project) return validateDataset(project, flags.dataset!, options);
  const inUse = (await import("../commands/contract-in-use.js")).contractInFile("validate", flags.schema, context.cwd);
  return validateAgainst(inUse.contract, options, inUse);
}

export function addValidate(program: Command, context: Context): void {
  const examples = [
    "flat validate incoming.csv --dataset orders",
    "cat incoming.csv | flat validate - --schema schemas/orders.schema.yaml",
  ];
  const command = withExamples(program.command("validate"), ...examples)
    .description("hold any file against a contract as it stands")
    .argument("<files...>", "data files; - is stdin")
    .option("--dataset <name>", "use this dataset's contract, and check its foreign keys")
    .addOption(new Option("--schema <file>", "use this contract file; needs no config").conflicts("dataset"))
    .option("--rejects <file>", "write each failing row there, as JSON Lines")
    .addOption(failOnFlag())
    .addOption(examplesFlag())
    .addOption(jobsFlag())
    .addOption(cacheFlag().hideHelp());
  withLimitFlags(withReportFlags(command)).action(async (paths: string[], flags: Flags) => {
    const project = flags.dataset === undefined ? undefined : await context.project();
    const report = await validate(paths, flags, context, project);
    const rejected = report.datasets[0]?.rejected;
    const afterword = rejected === undefined ? [] : [`Wrote ${plural(rejected, "rejected row")} to ${flags.rejects}`];
    await printReport(context, report, flags, { command: "validate", project, afterword });
  });
}
