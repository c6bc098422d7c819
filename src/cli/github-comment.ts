import { createHash } from "node:crypto";
import type { Report } from "../findings/finding.js";
import { VERSION } from "../findings/version.js";
import { compareText } from "../findings/words.js";
import { markdownReport } from "../report/markdown.js";
import { isRoutine } from "../report/verdict.js";
import type { View } from "../report/view.js";
import type { Env } from "./context.js";

const COMMENT_CHARACTERS = 65_536;
/** For all the requests of a run together. */
const TIMEOUT_MS = 30_000;
/** The hidden second line of a comment from a run that had no base. */
const NO_GATE_MARKER = "<!-- no gate -->";

interface Comment {
  id?: unknown;
  body?: unknown;
  user?: { login?: unknown; type?: unknown } | null;
}

interface ApiResponse {
  json: unknown;
  /** The address of the next page. */
  next?: string;
}

/** Jobs that check different datasets keep separate comments. */
export interface Job {
  shard?: string;
  datasets: string[];
}

class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The response's body is never quoted, since it could contain the token. */
function httpError({ status, headers }: Response, text: string): HttpError {
  const limited =
    headers.get("x-ratelimit-remaining") === "0" || headers.has("retry-after") || /rate limit/i.test(text);
  let why = "";
  if (status === 429 || (status === 403 && limited)) why = " (the rate limit is used up)";
  else if (status === 401) why = " (the token is not valid)";
  else if (status === 403 || status === 404) {
    why = " (the token needs `pull-requests: write`; that of a fork's pull request is always read-only)";
  }
  return new HttpError(status, `GitHub answered ${status}${why}`);
}

/** A client of GitHub's REST API. It sends the token only to the origin of `root`. */
class Api {
  private readonly signal = AbortSignal.timeout(TIMEOUT_MS);

  constructor(
    readonly root: string,
    private readonly token: string,
  ) {}

  async request(method: string, url: string, body?: string): Promise<ApiResponse> {
    if (new URL(url).origin !== new URL(this.root).origin) throw new Error("a page of comments is outside the API");
    const { response, text } = await this.send(method, url, body);
    if (!response.ok) throw httpError(response, text);
    const next = /<([^>]*)>\s*;\s*rel="?next\b/.exec(response.headers.get("link") ?? "")?.[1];
    try {
      return { json: JSON.parse(text), next: next && new URL(next, url).href };
    } catch {
      throw new Error("the answer from GITHUB_API_URL is not one that GitHub gives");
    }
  }

  private async send(method: string, url: string, body?: string): Promise<{ response: Response; text: string }> {
    try {
      const response = await fetch(url, {
        method,
        headers: {
          accept: "application/vnd.github+json",
          authorization: `Bearer ${this.token}`,
          "content-type": "application/json",
          "user-agent": `flat-contracts/${VERSION}`,
        },
        body: body === undefined ? undefined : JSON.stringify({ body }),
        redirect: "manual",
        signal: this.signal,
      });
      return { response, text: await response.text() };
    } catch (error) {
      // Only the code is shown, since fetch quotes a header that it rejects.
      const code = (error as { cause?: { code?: string } }).cause?.code ?? "check GITHUB_API_URL and the token";
      const reason = this.signal.aborted ? `no answer in ${TIMEOUT_MS / 1000} seconds` : code;
      throw new Error(`the request to GitHub failed (${reason})`);
    }
  }

  /** The user who owns the token. For a workflow's or an app's token GitHub refuses, and the result is undefined. */
  async login(): Promise<unknown> {
    try {
      return ((await this.request("GET", `${this.root}/user`)).json as Comment["user"])?.login;
    } catch (error) {
      if (error instanceof HttpError && [403, 404].includes(error.status)) return undefined;
      throw error;
    }
  }
}

/** A hidden line that identifies a job's comment. It is hashed, so that a dataset's name cannot inject `-->`. */
function commentMarker(view: View, { shard, datasets }: Job): string {
  const job = JSON.stringify([view.pathOf("."), shard ?? "", [...new Set(datasets)].sort(compareText)]);
  return `<!-- flat-contracts:${createHash("sha256").update(job).digest("hex").slice(0, 16)} -->`;
}

/** The comment that starts with the marker, and was written by a bot or by the token's owner. */
async function findOwnComment(api: Api, firstPage: string, marker: string): Promise<Comment | undefined> {
  const seen = new Set<string>();
  let login: Promise<unknown> | undefined;
  let page: string | undefined = firstPage;
  while (page !== undefined && !seen.has(page)) {
    seen.add(page);
    const { json, next }: ApiResponse = await api.request("GET", page);
    if (!Array.isArray(json)) throw new Error("the answer from GITHUB_API_URL is not a list of comments");
    for (const comment of json as (Comment | null)[]) {
      if (typeof comment?.body !== "string" || !comment.body.startsWith(marker)) continue;
      const { type, login: author } = comment.user ?? {};
      if (type === "Bot" || (author !== undefined && author === (await (login ??= api.login())))) return comment;
    }
    page = next;
  }
  return undefined;
}

/** Creates or updates this job's comment on a pull request. Its errors never contain the token. */
export async function updateComment(env: Env, pull: string, report: Report, view: View, job: Job): Promise<void> {
  const { GITHUB_API_URL: root = "", GITHUB_REPOSITORY: repository = "" } = env;
  const token = env.GITHUB_TOKEN?.trim() || env.GH_TOKEN?.trim();
  if (!token) throw new Error("GITHUB_TOKEN is not set; give the step `env: { GITHUB_TOKEN: ${{ github.token }} }`");
  if (!/^https?:\/\//.test(root) || !URL.canParse(root)) throw new Error("GITHUB_API_URL is not set to a URL");
  if (!/^[\w.-]+\/[\w.-]+$/.test(repository)) throw new Error("GITHUB_REPOSITORY is not set to OWNER/REPO");

  const api = new Api(root.replace(/\/+$/, ""), token);
  const issues = `${api.root}/repos/${repository}/issues`;
  const marker = commentMarker(view, job);
  const heading = report.base ? `${marker}\n\n` : `${marker}\n${NO_GATE_MARKER}\n\n`;
  const body = heading + markdownReport(report, view, { characters: COMMENT_CHARACTERS - heading.length }).trimEnd();
  const existing = await findOwnComment(api, `${issues}/${pull}/comments?per_page=100`, marker);
  if (existing?.body === body) return;
  if (existing) {
    // A run with no base cannot tell whether the gate's findings still hold.
    if (!report.base && String(existing.body).split(/\r?\n/)[1] !== NO_GATE_MARKER)
      throw new Error("a run with no base does not replace the result of the gate");
    try {
      await api.request("PATCH", `${issues}/comments/${Number(existing.id)}`, body);
      return;
    } catch (error) {
      // A 404 means that someone deleted the comment since it was listed.
      if (!(error instanceof HttpError && error.status === 404)) throw error;
    }
  }
  const hasNews = !report.findings.every(isRoutine) || report.datasets.some(({ row_changes }) => row_changes);
  if (hasNews) await api.request("POST", `${issues}/${pull}/comments`, body);
}
