import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from "node:child_process";
import { gitEnvironment } from "./environment.js";

export interface GitResult {
  ok: boolean;
  stdout: string;
  /** The first line of Git's complaint, without "fatal:" or a full stop. Empty when it had none. */
  problem: string;
}

const SETTINGS = ["-c", "core.fsmonitor="];

function problemOf(stderr: Buffer): string {
  const [line = ""] = stderr.toString().trim().split("\n");
  return line.replace(/^(fatal|error): /, "").replace(/[.:]$/, "");
}

function notStarted({ code }: NodeJS.ErrnoException): GitResult {
  const problem = code === "ENOENT" ? "Git is not installed" : `Git cannot be started (${code})`;
  return { ok: false, stdout: "", problem };
}

/** Git inherits the environment, so this works wherever `git` does. */
export function startGit(cwd: string, args: readonly string[]): ChildProcessWithoutNullStreams {
  const child = spawn("git", [...SETTINGS, ...args], { cwd, env: gitEnvironment(cwd, args) });
  // Git may exit before it has read all its input.
  child.stdin.on("error", () => undefined);
  return child;
}

/** Runs a command to the end of its output. It never rejects. */
export function runGit(cwd: string, args: readonly string[], input: string = ""): Promise<GitResult> {
  const child = startGit(cwd, args);
  const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
  child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
  child.stdin.end(input);
  return new Promise((resolve) => {
    child.on("error", (error) => resolve(notStarted(error)));
    // Not "exit", which can come before the last of the output.
    child.on("close", (code) => {
      const problem = problemOf(Buffer.concat(stderr));
      resolve({ ok: code === 0, stdout: Buffer.concat(stdout).toString(), problem });
    });
  });
}

/** Runs a command whose output goes straight to an open file, and says whether it succeeded. */
export function runGitInto(cwd: string, args: readonly string[], output: number): Promise<boolean> {
  const env = gitEnvironment(cwd, args);
  const child = spawn("git", [...SETTINGS, ...args], { cwd, env, stdio: ["ignore", output, "ignore"] });
  return new Promise((resolve) => {
    child.on("error", () => resolve(false));
    child.on("close", (code) => resolve(code === 0));
  });
}

/** Like `runGit`, for a caller that cannot wait for a promise. With `output`, stdout goes to that open file. */
export function runGitSync(cwd: string, args: readonly string[], io: { input?: string; output?: number }): GitResult {
  const { error, status, stdout, stderr } = spawnSync("git", [...SETTINGS, ...args], {
    cwd,
    env: gitEnvironment(cwd, args),
    input: io.input,
    stdio: ["pipe", io.output ?? "pipe", "pipe"],
    maxBuffer: Infinity,
  });
  if (error && status === null) return notStarted(error);
  return { ok: status === 0, stdout: io.output === undefined ? stdout.toString() : "", problem: problemOf(stderr) };
}
