import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import type { Project } from "../config/project.js";
import { UsageError } from "../findings/errors.js";
import type { Context } from "./context.js";
import { cacheFlag, examplesFlag, jobsFlag, withExamples } from "./flags.js";
import { printReport, withReportFlags, type ReportFlags } from "./output.js";

interface Flags extends ReportFlags {
  patch?: boolean;
  rows?: boolean;
  maxExamples?: number;
}

export function addDiff(program: Command, context: Context): void {
  const examples = ["flat diff --patch", "flat diff --rows v1.0 main", "flat diff old.schema.yaml new.schema.yaml"];
  const command = withExamples(program.command("diff"), ...examples)
    .description("explain how two versions of the contracts, or of the rows, differ")
    .argument("[from]", "a ref or a contract file (default: HEAD)")
    .argument("[to]", "a ref or a contract file (default: what generate would write)")
    .option("--patch", "also show the contracts' text as a unified diff")
    .option("--rows", "also count and show the rows that were added, removed or changed")
    .option("--exit-code", "exit 1 when any term differs, or with --rows any row")
    .addOption(examplesFlag())
    .addOption(jobsFlag())
    .addOption(cacheFlag());
  withReportFlags(command).action(async (from: string | undefined, to: string | undefined, flags: Flags) => {
    if (flags.patch && flags.format !== "text" && flags.format !== "json") {
      throw new UsageError(`--patch does not go with --format ${flags.format}.`, "Use it with text or json.");
    }
    if (flags.rows && !["text", "json", "markdown"].includes(flags.format))
      throw new UsageError(`--rows does not go with --format ${flags.format}.`, "Use it with text, markdown or json.");
    const { diffSides } = await import("../commands/diff.js");
    const { cwd, progress } = context;
    // Two contract files need no config, so it is loaded on demand.
    let loaded: Project | undefined;
    const project = async (): Promise<Project> => (loaded = await context.project());
    const { report, pairs } = await diffSides({ ...flags, cwd, from, to, project, progress });
    const asJson = flags.format === "json";
    const patch = flags.patch
      ? (await import("../report/patch.js")).patchText(pairs, context.color && !asJson)
      : undefined;
    const toIsFile = to !== undefined && statSync(resolve(cwd, to), { throwIfNoEntry: false })?.isFile();
    const shown: typeof report & { patch?: string } = asJson ? { ...report, patch } : report;
    await printReport(context, shown, flags, {
      command: "diff",
      project: loaded,
      contractsFrom: toIsFile ? cwd : undefined,
    });
    if (patch && !asJson) context.print(`\n${patch}`);
  });
}
