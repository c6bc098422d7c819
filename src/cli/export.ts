import { dirname, resolve } from "node:path";
import { Option, type Command } from "commander";
import { lossesHeading } from "../convert/export/notes.js";
import { EXPORT_FORMATS, type ExportFormat } from "../convert/export/target.js";
import { UsageError } from "../findings/errors.js";
import type { Context } from "./context.js";
import { withExamples } from "./flags.js";

interface Flags {
  to: ExportFormat;
  out?: string;
}

async function exportDataset(dataset: string, { to, out }: Flags, context: Context): Promise<void> {
  const [{ exportContract, ownExport }, { contractAt }, { storedContract }, project] = await Promise.all([
    import("../project/exports.js"),
    import("../history/show.js"),
    import("../project/store.js"),
    context.project(),
  ]);
  const contract = await contractAt(project, dataset, undefined);
  const path = out === undefined ? undefined : resolve(context.cwd, out);
  if (path && ownExport(path) === null) {
    const hint = "Delete or move it, or name another file.";
    throw new UsageError(`${out} was not written by this tool, so it is left alone.`, hint);
  }
  const place = { root: project.root, folder: path ? dirname(path) : context.cwd };
  const { text, losses } = await exportContract(contract, to, place, (name) => storedContract(project, name)?.contract);
  if (out === undefined) context.print(text);
  else (await import("../input/write.js")).writeAtomically(context.cwd, out, text);
  if (losses.length > 0) context.log(lossesHeading(to));
  for (const loss of losses) context.log(`  ${loss}`);
  if (out !== undefined) context.log(`Wrote ${out}`);
}

export function addExport(program: Command, context: Context): void {
  const examples = ["flat export orders --to postgres", "flat export orders --to zod --out src/orders.ts"];
  withExamples(program.command("export"), ...examples)
    .description("write a dataset's contract in another schema language")
    .argument("<dataset>")
    .addOption(new Option("--to <format>", "the language").choices(EXPORT_FORMATS).makeOptionMandatory())
    .option("--out <file>", "default: stdout")
    .action((dataset: string, flags: Flags) => exportDataset(dataset, flags, context));
}
