import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { run } from "../../src/cli/run.js";
import { parseContract, type Config, type Finding } from "../../src/index.js";

/** A text or bytes to write, or null to delete. */
export type Files = Record<string, string | Uint8Array | null>;

const home = realpathSync(mkdtempSync(join(tmpdir(), "flat-test-")));
process.on("exit", () => rmSync(home, { recursive: true, force: true }));

const GIT_ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  // Otherwise each commit starts one more process, and each new repository gets a copy of the sample hooks.
  GIT_CONFIG_PARAMETERS: "'maintenance.auto=false' 'core.fsync=none'",
  GIT_TEMPLATE_DIR: "",
  GIT_AUTHOR_NAME: "Test Author",
  GIT_AUTHOR_EMAIL: "author@example.invalid",
  GIT_COMMITTER_NAME: "Test Author",
  GIT_COMMITTER_EMAIL: "author@example.invalid",
};

export interface RunOptions {
  /** Below the sandbox's root. */
  cwd?: string;
  env?: Record<string, string>;
  stdin?: string | Uint8Array;
  tty?: boolean;
}

/** A real folder, in which the command line runs in this process. */
export class Sandbox {
  constructor(readonly root = mkdtempSync(join(home, "box-"))) {}

  path(file: string) {
    return join(this.root, file);
  }

  write(files: Files) {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) rmSync(this.path(file), { recursive: true });
      else {
        mkdirSync(dirname(this.path(file)), { recursive: true });
        writeFileSync(this.path(file), content);
      }
    }
    return this;
  }

  configure(config: Config) {
    return this.write({ "flat.config.json": JSON.stringify(config) });
  }

  read(file: string) {
    return readFileSync(this.path(file), "utf8");
  }

  has(file: string) {
    return existsSync(this.path(file));
  }

  contract(dataset: string) {
    return parseContract(this.read(`schemas/${dataset}.schema.yaml`));
  }

  git(...args: string[]) {
    return execFileSync("git", args, { cwd: this.root, env: GIT_ENV, encoding: "utf8", stdio: "pipe" }).trim();
  }

  /** Commits everything, in a new repository on `main` if there is none, and returns the commit. */
  commit(subject = "Change", date = "2024-01-01T12:00:00Z") {
    if (!this.has(".git")) this.git("init", "-q", "-b", "main");
    this.git("add", "-A");
    const env = { ...GIT_ENV, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    execFileSync("git", ["commit", "-q", "--allow-empty", "-m", subject], { cwd: this.root, env });
    return this.git("rev-parse", "HEAD");
  }

  /** `args` is split at spaces when it is one text. */
  async flat(args: string | string[], { cwd = ".", env = {}, stdin = "", tty = false }: RunOptions = {}) {
    const result = { code: 0, stdout: "", stderr: "" };
    result.code = await run(typeof args === "string" ? args.split(" ") : args, {
      cwd: this.path(cwd),
      env,
      stdin: Readable.from([Buffer.from(stdin)]),
      stdout: { isTTY: tty, write: (text) => (result.stdout += text) },
      stderr: { write: (text) => (result.stderr += text) },
    });
    return result;
  }

  /** Runs with `--format json`, and returns what it printed, with its exit code as `code`. */
  async json(args: string | string[], options?: RunOptions) {
    const words = typeof args === "string" ? args.split(" ") : args;
    const { code, stdout, stderr } = await this.flat([...words, "--format", "json"], options);
    if (!stdout) throw new Error(`flat ${words.join(" ")} printed nothing (exit ${code}): ${stderr}`);
    return { ...JSON.parse(stdout), code };
  }
}

export function sandbox(files: Files = {}, config?: Config) {
  const box = new Sandbox().write(files);
  return config ? box.configure(config) : box;
}

/** A project whose contracts have been generated. */
export async function generated(files: Files, config: Config) {
  const box = sandbox(files, config);
  const { code, stderr } = await box.flat("generate");
  if (code === 2) throw new Error(stderr);
  return box;
}

/** Each finding as `code column @line,line`, evidence left out, to assert an exact set at a glance. */
export function brief({ findings }: { findings: Finding[] }) {
  return findings
    .filter(
      ({ code, level }) => !/^(issue_|could_tighten)/.test(code) && !(code === "file_uncovered" && level === "info"),
    )
    .map(({ code, column, count, locations = [] }) => {
      const lines = count === undefined ? "" : `@${locations.map(({ line }) => line).join(",")}`;
      return [code, column, lines].filter(Boolean).join(" ");
    });
}
