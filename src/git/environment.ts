// Git reads the variables that say where a repository is from the folder that it starts in. It is started in other
// folders than the caller's, so they are made absolute, and kept away from submodules.
import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { quietly } from "../findings/file-errors.js";

/** Each variable that holds a path, with the arguments for which `git rev-parse` prints it. */
const PATHS: Record<string, string[]> = {
  GIT_WORK_TREE: ["--show-toplevel"],
  GIT_DIR: ["--absolute-git-dir"],
  GIT_INDEX_FILE: ["--git-path", "index"],
  GIT_COMMON_DIR: ["--git-common-dir"],
  GIT_OBJECT_DIRECTORY: ["--git-path", "objects"],
};
/** The other variables that describe one repository. Settings (`GIT_CONFIG_*`) hold in a submodule too. */
const LOCAL = ["GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_GRAFT_FILE", "GIT_SHALLOW_FILE", "GIT_PREFIX"];

type Paths = Record<string, string>;

function without(names: readonly string[]): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !names.includes(name)));
}

/** The paths that Git uses when it is started in `cwd` with `env`. Undefined when it finds no work tree. */
function askGit(cwd: string, env: NodeJS.ProcessEnv): Paths | undefined {
  const args = ["rev-parse", ...Object.values(PATHS).flat()];
  const { status, stdout } = spawnSync("git", args, { cwd, env, encoding: "utf8" });
  if (status !== 0) return undefined;
  const lines = stdout.split("\n");
  return Object.fromEntries(Object.keys(PATHS).map((name, at) => [name, resolve(cwd, lines[at]!)]));
}

function findPaths(cwd: string): Paths | undefined {
  const { env } = process;
  const paths = askGit(cwd, env);
  if (!paths || !env.GIT_DIR || env.GIT_WORK_TREE || paths.GIT_WORK_TREE !== cwd) return paths;
  // A hook in a linked worktree gets GIT_DIR alone. After a `cd`, Git would take that folder for the whole work tree.
  const found = askGit(cwd, without(Object.keys(PATHS)));
  if (!found || found.GIT_DIR !== paths.GIT_DIR) return paths;
  return askGit(cwd, { ...env, GIT_DIR: paths.GIT_DIR, GIT_WORK_TREE: found.GIT_WORK_TREE });
}

let latest: { key: string; paths: Paths | undefined } | undefined;

/** The absolute form of each variable. Undefined, at no cost, when the caller set none. */
function callerPaths(): Paths | undefined {
  const values = Object.keys(PATHS).map((name) => process.env[name]);
  if (!values.some(Boolean)) return undefined;
  const key = JSON.stringify([process.cwd(), values]);
  if (latest?.key !== key || !latest.paths) latest = { key, paths: findPaths(process.cwd()) };
  return latest.paths;
}

/** The top of the work tree, when `GIT_DIR` or `GIT_WORK_TREE` decides it. */
export function namedWorkTree(): string | undefined {
  return process.env.GIT_DIR || process.env.GIT_WORK_TREE ? callerPaths()?.GIT_WORK_TREE : undefined;
}

/** Whether a folder belongs to another repository inside the caller's, such as a submodule. */
function isNested(folder: string, paths: Paths): boolean {
  const real = quietly(() => realpathSync.native(folder)) ?? folder;
  if (real.startsWith(join(paths.GIT_DIR!, "modules", sep))) return true;
  const top = join(paths.GIT_WORK_TREE!, sep);
  for (let at = real; at.startsWith(top) && at !== top; at = dirname(at)) if (existsSync(join(at, ".git"))) return true;
  return false;
}

/**
 * The environment in which Git, started in `folder`, sees the repository that the caller's `git` does, unless the
 * folder or a leading `--git-dir` in `args` means another.
 */
export function gitEnvironment(folder: string, args: readonly string[] = []): NodeJS.ProcessEnv {
  const { env } = process;
  const paths = callerPaths();
  if (!paths) return env;
  if (args[0]?.startsWith("--git-dir=") || isNested(folder, paths)) return without([...Object.keys(PATHS), ...LOCAL]);
  // With only one of these two, Git would guess the other from `folder`.
  const both = env.GIT_DIR || env.GIT_WORK_TREE ? ["GIT_DIR", "GIT_WORK_TREE"] : [];
  const given = Object.entries(paths).filter(([name]) => env[name] || both.includes(name));
  return { ...env, ...Object.fromEntries(given) };
}
