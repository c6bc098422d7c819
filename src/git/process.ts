import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";

export interface GitResult {
  ok: boolean;
  stdout: string;
  /** The first line of Git's complaint, without "fatal:" or a full stop. Empty when it had none. */
  problem: string;
}

/** The only place where Git is started. It inherits the environment, so it works wherever `git` does. */
export function startGit(cwd: string, args: readonly string[]): ChildProcessWithoutNullStreams {
  const child = spawn("git", ["-c", "core.fsmonitor=", ...args], { cwd });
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
    child.on("error", ({ code }: NodeJS.ErrnoException) => {
      const problem = code === "ENOENT" ? "Git is not installed" : `Git cannot be started (${code})`;
      resolve({ ok: false, stdout: "", problem });
    });
    child.on("close", (code) => {
      const [line = ""] = Buffer.concat(stderr).toString().trim().split("\n");
      const problem = line.replace(/^(fatal|error): /, "").replace(/[.:]$/, "");
      resolve({ ok: code === 0, stdout: Buffer.concat(stdout).toString(), problem });
    });
  });
}
