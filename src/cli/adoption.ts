import { Option } from "commander";
import type { Adoption } from "../commands/init/adoption.js";
import type { Project } from "../config/project.js";
import type { ScreenOptions } from "../report/adoption.js";
import type { Context } from "./context.js";
import { printReport } from "./output.js";

export interface AdoptionFlags {
  format: string;
  bare?: boolean;
  verbose?: boolean;
}

export function bareFlag(): Option {
  return new Option("--bare", "declare paths alone: no guards, keys, null tokens or reading options");
}

/** Prints the outcome of `init` or `add`. `next` is shown when nothing fails. */
export async function printAdoption(
  context: Context,
  adoption: Adoption,
  flags: AdoptionFlags,
  { project, ...screen }: Omit<ScreenOptions, "color" | "verbose"> & { project: Project },
): Promise<void> {
  const { adoptionText } = await import("../report/adoption.js");
  const { report, skipped, declared } = adoption;
  const notes = [...skipped.map(({ reason }) => `Skipped: ${reason}`), ...adoption.notes, ...(screen.remarks ?? [])];
  const next = report.ok ? screen.next : ["`flat check` fails until the data or the config is fixed."];
  await printReport(context, { ...report, ...{ notes, declared } }, flags, {
    command: "generate",
    project,
    screen: (shown) => adoptionText(adoption, shown, { ...screen, next, color: context.color, verbose: flags.verbose }),
  });
}
