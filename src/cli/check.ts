import type { Command } from "commander";
import type { CheckSettings } from "../commands/check.js";
import type { Project } from "../config/project.js";
import type { Context, Env } from "./context.js";
import { cacheFlag, examplesFlag, jobsFlag, failOnFlag, verboseFlag, withExamples } from "./flags.js";
import { printReport, withReportFlags } from "./output.js";

type Flags = CheckSettings & Parameters<typeof printReport>[2] & { comment?: boolean; staged?: boolean };

/** Only Markdown shows the counts of changed rows, which take another pass over the changed files. */
function makesMarkdown({ format, report = [], comment }: Flags, env: Env): boolean {
  const hasSummary = env.GITHUB_ACTIONS === "true" && !!env.GITHUB_STEP_SUMMARY;
  return !!comment || hasSummary || [format, ...report.map((each) => each.format)].includes("markdown");
}

async function checkAndReport(context: Context, project: Project, datasets: string[], flags: Flags): Promise<void> {
  const { env, progress } = context;
  const { checkProject } = await import("../commands/check.js");
  const actions = env.GITHUB_ACTIONS === "true" || flags.comment ? await import("./github-actions.js") : undefined;
  const event = flags.base === undefined && env.GITHUB_ACTIONS === "true" ? actions : undefined;
  const base = flags.base ?? event?.eventBase(env);
  const otherBase = event?.eventBaseFallback(env);
  const beforePush = event?.commitBeforePush(env);
  const hooks = { progress, otherBase, beforePush, countRows: makesMarkdown(flags, env) };
  const checked = await checkProject(project, { ...flags, datasets, base }, hooks);
  const { report, view } = await printReport(context, checked, flags, { command: "check", project });
  await actions?.publish(context, report, view, { ...flags, datasets });
}

export function addCheck(program: Command, context: Context): void {
  const command = withExamples(program.command("check"), "flat check", "flat check --base main --report junit=flat.xml")
    .description("fail on drift, on invalid data, and on breaking changes since a base")
    .argument("[datasets...]", "default: all")
    .option("--base <ref>", "also gate the changes since the merge base with this ref (in GitHub Actions: the event's)")
    .option("--staged", "check what is in Git's index, as a commit would record it")
    .option("--contracts-only", "read no data")
    .option("--shard <i/n>", "only this job's share of the datasets, such as 1/4")
    .option("--comment", "keep one comment on the pull request up to date")
    .addOption(failOnFlag())
    .addOption(examplesFlag())
    .addOption(jobsFlag())
    .addOption(cacheFlag())
    .addOption(verboseFlag());
  withReportFlags(command).action(async (datasets: string[], flags: Flags) => {
    const check = (project: Project): Promise<void> => checkAndReport(context, project, datasets, flags);
    if (!flags.staged) return check(await context.project());
    const { withStagedProject } = await import("../project/staged.js");
    return withStagedProject({ cwd: context.cwd, config: program.opts<{ config?: string }>().config }, check);
  });
}
