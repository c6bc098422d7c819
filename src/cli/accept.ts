import type { Command } from "commander";
import { UsageError } from "../findings/errors.js";
import { plural } from "../findings/words.js";
import type { Context } from "./context.js";
import { formatFlag, withExamples } from "./flags.js";
import { printReport } from "./output.js";

export function addAccept(program: Command, context: Context): void {
  withExamples(program.command("accept"), 'flat accept 3f9a1c2b7d10 --reason "No report reads the fax column"')
    .description("record that a breaking change or a guard's trip is intended, so that check passes")
    .argument("[ids...]", "as check prints them")
    .option("--all", "every breaking or risky change since the base, and every trip")
    .requiredOption("--reason <text>", "why; it is reviewed with the change")
    .option("--base <ref>", "default: the default branch")
    .addOption(formatFlag(["text", "json"]))
    .action(async (ids: string[], flags: { all?: boolean; reason: string; base?: string; format: string }) => {
      if (ids.length > 0 === (flags.all === true))
        throw new UsageError("accept takes either ids or --all.", "`flat check --base REF` lists the ids.");
      const [{ acceptChanges }, project] = await Promise.all([import("../commands/accept.js"), context.project()]);
      const report = await acceptChanges(project, { ...flags, ids });
      const verdict = report.written[0]
        ? `Accepted ${plural(report.findings.length, "change")}. Commit ${report.written[0]} with the ${report.findings.every(({ guard }) => guard) ? "data" : "contract"}.`
        : `Nothing to accept since ${report.base!.ref}. If the data has drifted, run \`flat generate\` first.`;
      await printReport(context, report, flags, { command: "check", verdict });
    });
}
