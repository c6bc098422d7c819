import type { Command } from "commander";
import { bareFlag, printAdoption, type AdoptionFlags } from "./adoption.js";
import type { Context } from "./context.js";
import { formatFlag, verboseFlag, withExamples } from "./flags.js";

export function addAdd(program: Command, context: Context): void {
  withExamples(program.command("add"), "flat add data/returns.csv", "flat add data/")
    .description("put more files under contract, in a config that exists")
    .argument("<paths...>", "files, folders or globs")
    .addOption(bareFlag())
    .addOption(verboseFlag())
    .addOption(formatFlag(["text", "json"]))
    .action(async (paths: string[], flags: AdoptionFlags) => {
      const [{ addFiles }, project] = await Promise.all([import("../commands/init/add.js"), context.project()]);
      const adoption = await addFiles(project, {
        cwd: context.cwd,
        paths,
        bare: flags.bare,
        progress: context.progress,
      });
      const next =
        adoption.report.written.length > 0 ? "Commit these files with the data." : "There is nothing to add.";
      await printAdoption(context, adoption, flags, { project, next: [next] });
    });
}
