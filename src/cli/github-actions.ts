import { appendFileSync, readFileSync, statSync } from "node:fs";
import { UsageError } from "../findings/errors.js";
import type { Report } from "../findings/finding.js";
import type { View } from "../report/view.js";
import type { Context, Env } from "./context.js";
import type { Job } from "./github-comment.js";

interface EventPayload {
  before?: unknown;
  pull_request?: { number?: unknown; base?: { ref?: unknown; sha?: unknown } };
  merge_group?: { base_ref?: unknown; base_sha?: unknown };
}

export interface PublishFlags extends Job {
  format: string;
  comment?: boolean;
}

/** GitHub discards a step's summary that is larger than this. */
const SUMMARY_BYTES = 1024 * 1024;

function eventPayload(env: Env): EventPayload {
  try {
    return (JSON.parse(readFileSync(env.GITHUB_EVENT_PATH ?? "", "utf8")) as EventPayload | null) ?? {};
  } catch {
    // Containers often get the variables without the file.
    return {};
  }
}

function remoteBranch(ref: unknown): string | undefined {
  return typeof ref === "string" && ref !== "" ? `origin/${ref.replace(/^refs\/heads\//, "")}` : undefined;
}

/** The event's base commit. It is used when the clone lacks the branch that `eventBase` returns. */
export function eventBaseFallback(env: Env): string | undefined {
  const { pull_request, merge_group } = eventPayload(env);
  const event = env.GITHUB_EVENT_NAME;
  const sha = event === "pull_request" ? pull_request?.base?.sha : event === "merge_group" && merge_group?.base_sha;
  return typeof sha === "string" && /^[0-9a-f]{40,64}$/.test(sha) ? sha : undefined;
}

/** The ref that a pull request or a merge queue is compared with. Other events have none. */
export function eventBase(env: Env): string | undefined {
  const event = env.GITHUB_EVENT_NAME;
  if (event !== "pull_request" && event !== "merge_group") return undefined;
  const { pull_request, merge_group } = eventPayload(env);
  const commit = eventBaseFallback(env);
  // A pull request is checked out merged into the branch's tip, which can be newer than the event's commit.
  // In a queue the commit is exact, and leaves out the pull requests that are ahead of this one.
  const base =
    event === "pull_request"
      ? (remoteBranch(pull_request?.base?.ref) ?? remoteBranch(env.GITHUB_BASE_REF) ?? commit)
      : (commit ?? remoteBranch(merge_group?.base_ref) ?? remoteBranch(env.GITHUB_BASE_REF));
  if (base !== undefined) return base;
  throw new UsageError(
    `Cannot tell the base of this ${event} event: neither GITHUB_EVENT_PATH nor GITHUB_BASE_REF names one.`,
    "Pass those variables on to the command, or name the base: flat check --base origin/BRANCH",
  );
}

/** The commit that a branch was at before a push. It is all zeros for a new branch. */
export function commitBeforePush(env: Env): string | undefined {
  const { before } = env.GITHUB_EVENT_NAME === "push" ? eventPayload(env) : ({} as EventPayload);
  return typeof before === "string" && /^[0-9a-f]{40,64}$/.test(before) ? before : undefined;
}

function pullNumber(env: Env): string | undefined {
  const number = eventPayload(env).pull_request?.number;
  return Number.isSafeInteger(number) ? String(number) : /^refs\/pull\/(\d+)\//.exec(env.GITHUB_REF ?? "")?.[1];
}

async function appendSummary(file: string, report: Report, view: View): Promise<void> {
  const { markdownReport } = await import("../report/markdown.js");
  const used = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  const gap = used > 0 ? "\n\n" : "";
  const bytes = SUMMARY_BYTES - used - gap.length;
  const text = markdownReport(report, view, { bytes: Math.max(bytes, 0) });
  if (text === "" || Buffer.byteLength(text) > bytes) throw new Error("it is already at GitHub's limit of 1 MiB");
  appendFileSync(file, gap + text);
}

function noGateNotice({ GITHUB_EVENT_NAME: event }: Env): string {
  const run = event ? `this ${event} event` : "this run";
  return `No gate ran: ${run} gave no base, so breaking changes were not looked for. Name one with \`--base\`.`;
}

/** Shows a report on GitHub: annotations, the step's summary and the comment. A failure is only a warning. */
export async function publish(context: Context, report: Report, given: View, flags: PublishFlags): Promise<void> {
  const { env } = context;
  const view = report.base ? given : { ...given, noGate: noGateNotice(env) };
  if (view.noGate) context.log(`flat: ${view.noGate}`);
  const warnOnFailure = async (what: string, action: () => Promise<void>): Promise<void> => {
    try {
      await action();
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      context.log(`flat: warning: ${what}: ${reason.replace(/\.$/, "")}. The verdict stands.`);
    }
  };
  if (env.GITHUB_ACTIONS === "true") {
    if (flags.format === "text") {
      await warnOnFailure("No annotations were printed", async () => {
        context.print((await import("../report/github.js")).githubAnnotations(report, view));
      });
    }
    const summary = env.GITHUB_STEP_SUMMARY;
    if (summary) await warnOnFailure("The step's summary was not written", () => appendSummary(summary, report, view));
  }
  if (!flags.comment) return;
  await warnOnFailure("The pull request's comment was not written", async () => {
    const pull = pullNumber(env);
    // One workflow serves pushes and merge queues too, where there is nothing to comment on.
    if (pull === undefined && env.GITHUB_EVENT_NAME && !env.GITHUB_EVENT_NAME.startsWith("pull_request")) return;
    if (pull === undefined) throw new Error("neither GITHUB_EVENT_PATH nor GITHUB_REF names a pull request");
    await (await import("./github-comment.js")).updateComment(env, pull, report, view, flags);
  });
}
