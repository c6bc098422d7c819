import { dirname, join, relative, resolve, sep } from "node:path";
import type { Command } from "commander";
import type { Project } from "../config/project.js";
import { FileError, UsageError } from "../findings/errors.js";
import { reportOf } from "../findings/finding.js";
import { listed, plural } from "../findings/words.js";
import type { Context } from "./context.js";
import { formatFlag, withExamples } from "./flags.js";
import { printReport } from "./output.js";

interface Flags {
  format: string;
  bare?: boolean;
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

function protectionLine(datasets: readonly { name: string; primaryKey?: string[] }[]): string {
  const keys = datasets.flatMap(({ name, primaryKey }) => (primaryKey ? `${name} (${primaryKey.join(", ")})` : []));
  if (keys.length === 0) return "Guards are on. No column is sure to be a primary key: declare one if you know it.";
  return `Guards are on, and ${keys.length === 1 ? "a primary key is" : "primary keys are"} declared for ${listed(keys)}.`;
}

async function addProject(context: Context, paths: string[], flags: Flags, workflow?: PlannedWorkflow): Promise<void> {
  const [{ scaffold }, { loadConfig }, { generateProject }] = await Promise.all([
    import("../commands/init/init.js"),
    import("../config/load.js"),
    import("../commands/generate.js"),
  ]);
  const { configPath, datasets, skipped, notes } = await scaffold({ cwd: context.cwd, paths, bare: flags.bare });
  const project = await loadConfig({ cwd: context.cwd, config: configPath });
  const report = await generateProject(project, {}, context.progress);
  const written = ["flat.config.ts", ...report.written];
  const remarks = [...skipped.map(({ reason }) => `Skipped: ${reason}`), ...notes];
  const workflowNotes = await workflow?.write(project);
  if (workflow && workflowNotes) {
    written.push(workflow.file);
    remarks.push(...workflowNotes);
  } else if (workflow) remarks.push(`${workflow.file} exists, and was left as it is.`);
  const then = workflow ? "every pull request is checked" : "run `flat check` in CI";
  const next = `${plural(report.written.length, "dataset is", "datasets are")} under contract. Commit these files, and ${then}.`;
  await printReport(context, { ...report, ...{ written, notes: remarks } }, flags, {
    command: "generate",
    afterword: [
      ...remarks,
      ...(flags.bare ? [] : [protectionLine(datasets)]),
      ...written.map((file) => `Wrote ${file}`),
    ],
    verdict: report.ok ? next : undefined,
  });
}

export function addInit(program: Command, context: Context): void {
  withExamples(program.command("init"), "flat init", "flat init data/orders.csv data/daily/", "flat init --github")
    .description("find the data files, and write a config and the first contracts")
    .argument("[paths...]", "files, folders or globs (default: everything that Git does not ignore)")
    .option("--bare", "declare paths alone: no guards, keys or reading options")
    .option("--github", "also write a GitHub Actions workflow; only that, if there is a config")
    .option("--action <owner/repo@ref>", "with --github: build the tool from this repository, with no package.json")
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
