import type { Command } from "commander";
import { plural } from "../findings/words.js";
import type { Context } from "./context.js";
import { formatFlag, withExamples } from "./flags.js";
import { printReport } from "./output.js";

export function addInit(program: Command, context: Context): void {
  withExamples(program.command("init"), "flat init", "flat init data/orders.csv data/daily/")
    .description("find the data files, and write a config and the first contracts")
    .argument("[paths...]", "files, folders or globs (default: everything that Git does not ignore)")
    .addOption(formatFlag(["text", "json"]))
    .action(async (paths: string[], flags: { format: string }) => {
      const [{ scaffold }, { loadConfig }, { generateProject }] = await Promise.all([
        import("../project/init.js"),
        import("../config/load.js"),
        import("../project/generate.js"),
      ]);
      const { configPath, skipped, notes } = await scaffold({ cwd: context.cwd, paths });
      const report = await generateProject(
        await loadConfig({ cwd: context.cwd, config: configPath }),
        {},
        context.progress,
      );
      const written = ["flat.config.ts", ...report.written];
      const remarks = [...skipped.map(({ reason }) => `Skipped: ${reason}`), ...notes];
      const next = `${plural(report.written.length, "dataset is", "datasets are")} under contract. Commit these files, and run \`flat check\` in CI.`;
      await printReport(context, { ...report, ...{ written, notes: remarks } }, flags, {
        command: "generate",
        afterword: [...remarks, ...written.map((file) => `Wrote ${file}`)],
        verdict: report.ok ? next : undefined,
      });
    });
}
