// Commits through the real pre-commit, with the hook of the last commit here. Needs pre-commit and git-lfs.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BIN, buildIfNeeded, installIfNeeded, ROOT } from "./setup.js";

const [GOOD, BAD] = ["id,qty\n1,5\n2,7\n", "id,qty\n1,5\n2,seven\n"];

const scratch = mkdtempSync(join(tmpdir(), "flat-hook-"));
const app = join(scratch, "app");
const env = {
  ...process.env,
  PRE_COMMIT_HOME: join(scratch, "pre-commit"),
  GIT_CONFIG_GLOBAL: join(scratch, "gitconfig"),
  npm_config_prefer_offline: "true",
};

function run(command, args, expected = 0) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd: app, env, encoding: "utf8" });
  assert.equal(status, expected, `${command} ${args.join(" ")} exited ${status}\n${error ?? stdout + stderr}`);
  return stdout + stderr;
}

const git = (...args) => run("git", args).trim();
const commit = (expected) => run("git", ["commit", "--quiet", "--message", "Change"], expected);
const write = (file, text) => writeFileSync(join(app, file), text);

function setUp() {
  mkdirSync(join(app, "data"), { recursive: true });
  writeFileSync(env.GIT_CONFIG_GLOBAL, "[user]\nname = Test Author\nemail = author@example.invalid\n");
  git("init", "--quiet", "--initial-branch", "main");
  git("lfs", "install", "--local");
  git("lfs", "track", "data/large.csv");
  const hooks = [{ id: "flat-check", args: ["--base", "main"] }];
  const repos = [{ repo: ROOT, rev: git("-C", ROOT, "rev-parse", "HEAD"), hooks }];
  write(".pre-commit-config.yaml", JSON.stringify({ repos }));
  write("flat.config.json", JSON.stringify({ datasets: { daily: { path: "data/*.csv" } } }));
  write("data/small.csv", GOOD);
  write("data/large.csv", GOOD);
  run(process.execPath, [BIN, "generate"]);
  run("pre-commit", ["install"]);
  git("add", "--all");
}

function tryOut() {
  // The first commit. pre-commit leaves an untracked file where it is.
  write("data/untracked.csv", BAD);
  assert.match(commit(0), /flat check\.+Passed/);

  for (const file of ["data/small.csv", "data/large.csv"]) {
    write(file, BAD);
    git("add", file);
    write(file, GOOD);
    // Run directly too: pre-commit hides unstaged changes, so only here is the staged LFS object read.
    for (const output of [commit(1), run(process.execPath, [BIN, "check", "--staged"], 1)])
      assert.match(output, new RegExp(`qty[^]*${file}`));
    git("add", file);
  }
  assert.match(git("show", ":data/large.csv"), /^oid sha256:/m);

  git("rm", "--quiet", "--cached", "data/small.csv", "data/large.csv");
  assert.match(commit(1), /No file matches data\/\*\.csv/);
}

installIfNeeded();
buildIfNeeded();
try {
  setUp();
  tryOut();
  console.log("ok   pre-commit: a first commit, partly staged data, LFS and a deletion");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
