import { dirname, join, relative, resolve, sep } from "node:path";
import type { Command } from "commander";
import type { Project } from "../config/project.js";
import { FileError, UsageError } from "../findings/errors.js";
import { reportOf } from "../findings/finding.js";
import { bareFlag, printAdoption, type AdoptionFlags } from "./adoption.js";
import type { Context } from "./context.js";
import { formatFlag, verboseFlag, withExamples } from "./flags.js";
import { printReport } from "./output.js";

interface Flags extends AdoptionFlags {
  github?: boolean;
  action?: string;
}

interface PlannedWorkflow {
  /** Relative to the current folder. */
  file: string;
  /** The config that the project has already, in which case only the workflow is written. */
  config?: string;
  /** Returns the notes on the workflow, or undefined when the file exists. */
  write(project?: Project): Promise<string[] | undefined>;
}

async function prepareWorkflow(
  cwd: string,
  paths: string[],
  { action, config }: { action?: string; config?: string },
): Promise<PlannedWorkflow> {
  const [{ planWorkflow, writeWorkflow }, { projectPaths }, { findConfig, nearestConfig }] = await Promise.all([
    import("../commands/init/workflow.js"),
    import("../commands/init/checkout.js"),
    import("../config/find.js"),
  ]);
  const named = paths.length === 0 && config !== undefined;
  const found = named ? (await findConfig(cwd, config)).path : await nearestConfig(cwd);
  // As without --github, init in a folder below another project starts a new one.
  const hasConfig = named || (paths.length === 0 && found !== undefined && dirname(found) === resolve(cwd));
  const workflow = planWorkflow(hasConfig ? found! : join(resolve(cwd), "flat.config.ts"), { action, named });
  const file = relative(cwd, workflow.path).split(sep).join("/");
  return {
    file,
    config: hasConfig ? found : undefined,
    write: async (project) => writeWorkflow(workflow, project ? await projectPaths(project) : []),
  };
}

async function addWorkflow(context: Context, { file, config, write }: PlannedWorkflow, flags: Flags): Promise<void> {
  const { loadConfig } = await import("../config/load.js");
  // A config may not load until its imports are installed, and most workflows need nothing from it.
  const project = await loadConfig({ cwd: context.cwd, config }).catch((error: unknown) => {
    if (error instanceof UsageError || error instanceof FileError) return undefined;
    throw error;
  });
  const notes = await write(project);
  if (!notes)
    throw new UsageError(`${file} exists, and init never overwrites.`, "Edit it, or delete it to get a new one.");
  if (!project) {
    notes.push(
      "The config does not load (`flat check` says why), so the workflow fetches no data from LFS or submodules. " +
        "If it has to, correct the config, delete the workflow and run this again.",
    );
  }
  await printReport(context, { ...reportOf([], []), ...{ written: [file], notes } }, flags, {
    command: "generate",
    afterword: [...notes, `Wrote ${file}`],
    verdict: "Commit it, and every pull request is checked.",
  });
}

async function addProject(context: Context, paths: string[], flags: Flags, workflow?: PlannedWorkflow): Promise<void> {
  const { initProject } = await import("../commands/init/init.js");
  const { project, ...adoption } = await initProject({
    cwd: context.cwd,
    paths,
    bare: flags.bare,
    progress: context.progress,
  });
  const workflowNotes = await workflow?.write(project);
  if (workflow && workflowNotes) adoption.report.written.push(workflow.file);
  const remarks = workflow ? (workflowNotes ?? [`${workflow.file} exists, and was left as it is.`]) : [];
  const then = workflow ? "every pull request is checked" : "run `flat check` in CI";
  const next = [`Commit these files, and ${then}. \`flat suggest\` offers more rules.`];
  await printAdoption(context, adoption, flags, { project, remarks, next });
}

export function addInit(program: Command, context: Context): void {
  withExamples(program.command("init"), "flat init", "flat init data/orders.csv data/daily/", "flat init --github")
    .description("find the data files, and write a config and the first contracts")
    .argument("[paths...]", "files, folders or globs (default: everything that Git does not ignore)")
    .addOption(bareFlag())
    .option("--github", "also write a GitHub Actions workflow; only that, if there is a config")
    .option("--action <owner/repo@ref>", "with --github: build the tool from this repository, with no package.json")
    .addOption(verboseFlag())
    .addOption(formatFlag(["text", "json"]))
    .action(async (paths: string[], flags: Flags) => {
      const { github, action } = flags;
      if (action !== undefined && !github)
        throw new UsageError("--action chooses what the workflow runs, and none was asked for.", "Add --github.");
      const { config } = program.opts<{ config?: string }>();
      // Planned first, so that a mistake in the arguments leaves nothing half done.
      const workflow = github ? await prepareWorkflow(context.cwd, paths, { action, config }) : undefined;
      await (workflow?.config ? addWorkflow(context, workflow, flags) : addProject(context, paths, flags, workflow));
    });
}
