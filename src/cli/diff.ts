import type { Command } from "commander";
import { UsageError } from "../findings/errors.js";
import type { Context } from "./context.js";
import { examplesFlag, formatFlag, withExamples } from "./flags.js";
import { printReport, REPORT_FORMATS } from "./output.js";

interface Flags {
  patch?: boolean;
  exitCode?: boolean;
  maxExamples?: number;
  format: string;
}

export function addDiff(program: Command, context: Context): void {
  withExamples(
    program.command("diff"),
    "flat diff --patch",
    "flat diff v1.0 main",
    "flat diff old.schema.yaml new.schema.yaml",
  )
    .description("explain how two versions of the contracts differ")
    .argument("[from]", "a ref or a contract file (default: HEAD)")
    .argument("[to]", "a ref or a contract file (default: what generate would write)")
    .option("--patch", "also show the contracts' text as a unified diff")
    .option("--exit-code", "exit 1 when any term differs")
    .addOption(examplesFlag())
    .addOption(formatFlag(REPORT_FORMATS))
    .action(async (from: string | undefined, to: string | undefined, flags: Flags) => {
      if (flags.patch && flags.format !== "text" && flags.format !== "json") {
        throw new UsageError(`--patch does not go with --format ${flags.format}.`, "Use it with text or json.");
      }
      const { diffSides } = await import("../project/diff.js");
      const { cwd, project, progress } = context;
      const { report, pairs } = await diffSides({ ...flags, cwd, from, to, project, progress });
      const asJson = flags.format === "json";
      const patch = flags.patch
        ? (await import("../report/patch.js")).patchText(pairs, context.color && !asJson)
        : undefined;
      await printReport(context, asJson ? { ...report, ...{ patch } } : report, flags.format, { command: "diff" });
      if (patch && !asJson) context.print(`\n${patch}`);
    });
}
