import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, renameSync } from "node:fs";
import { delimiter } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { unignoredFiles } from "../../src/git/files.js";
import { runGit } from "../../src/git/process.js";
import { foldersToRoot } from "../../src/git/root.js";
import { asCaller } from "../support/caller.js";
import { brief, Sandbox, sandbox } from "../support/sandbox.js";

/** A project in `app/` that has lost a column since `main`. */
async function broken() {
  const config = JSON.stringify({ datasets: { orders: { path: "orders.csv" } } });
  const box = sandbox({ "app/flat.config.json": config, "app/orders.csv": "id,qty,note\n1,5,a\n2,7,b\n" });
  await box.flat("generate", { cwd: "app" });
  box.commit();
  await box.write({ "app/orders.csv": "id,qty\n1,5\n2,7\n" }).flat("generate", { cwd: "app" });
  return box;
}

const gate = async (box: Sandbox) => brief(await box.json("check --base main", { cwd: "app" }));

/** The PATH on which `git` is a script that runs `lines`, and then the real Git. */
function pathWithGit(lines: string) {
  const real = execFileSync("sh", ["-c", "command -v git"], { encoding: "utf8" }).trim();
  const bin = sandbox({ git: `#!/bin/sh\n${lines}\nexec '${real}' "$@"\n` });
  chmodSync(bin.path("git"), 0o755);
  return bin.root + delimiter + process.env.PATH;
}

test("safe.directory can be given through GIT_CONFIG_*", async () => {
  const box = await broken();
  const foreign = { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1", GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  const refused = await asCaller(box.root, foreign, () => box.flat("check --base main", { cwd: "app" }));
  assert.is(refused.code, 2);
  assert.match(refused.stderr, "git status");
  const safe = { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "safe.directory", GIT_CONFIG_VALUE_0: box.root };
  assert.equal(await asCaller(box.root, { ...foreign, ...safe }, () => gate(box)), ["column_removed note"]);
});

test("GIT_DIR and GIT_WORK_TREE are followed, from the caller's folder when they are relative", async () => {
  const box = await broken();
  renameSync(box.path(".git"), box.path("store"));
  const cases: [string, Record<string, string>][] = [
    [".", { GIT_DIR: "store" }],
    [".", { GIT_DIR: box.path("store") }],
    [".", { GIT_DIR: "store", GIT_WORK_TREE: "." }],
    ["app/schemas", { GIT_DIR: "../../store", GIT_WORK_TREE: "../.." }],
    ["..", { GIT_DIR: box.path("store"), GIT_WORK_TREE: box.root }],
  ];
  for (const [cwd, env] of cases)
    await asCaller(box.path(cwd), env, async () => {
      assert.equal(await gate(box), ["column_removed note"], JSON.stringify(env));
      assert.is(foldersToRoot(box.path("app"))?.at(-1), box.root);
    });
});

test("a hook in a linked worktree, which gets GIT_DIR alone, may change folder", async () => {
  const box = await broken();
  const linked = sandbox();
  box.git("worktree", "add", "-q", "-b", "topic", linked.root);
  await linked.write({ "app/orders.csv": "id,qty\n1,5\n2,7\n" }).flat("generate", { cwd: "app" });
  const env = { GIT_DIR: linked.git("rev-parse", "--absolute-git-dir") };
  await asCaller(linked.path("app"), env, async () => {
    assert.is((await runGit(linked.path("app"), ["rev-parse", "--show-prefix"])).stdout, "app/\n");
    assert.equal(await gate(linked), ["column_removed note"]);
  });
});

test("a relative GIT_INDEX_FILE starts at the top, and no variable reaches a submodule", async () => {
  const box = sandbox({ "app/a.csv": "", "lib/b.csv": "", ".gitignore": "ignored.csv\n" });
  new Sandbox(box.path("lib")).commit();
  box.commit();
  box.write({ "app/ignored.csv": "" }).git("add", "-f", "app/ignored.csv");
  copyFileSync(box.path(".git/index"), box.path(".git/next"));
  box.git("reset", "-q");
  for (const more of [{}, { GIT_DIR: "../.git", GIT_WORK_TREE: ".." }] as Record<string, string>[])
    await asCaller(box.path("app"), { GIT_INDEX_FILE: ".git/next", ...more }, async () => {
      assert.equal(await unignoredFiles(box.path("app")), ["a.csv", "ignored.csv"]);
      assert.is((await runGit(box.path("lib"), ["ls-files"])).stdout, "b.csv\n");
      assert.is((await runGit(box.root, ["--git-dir=lib/.git", "ls-files"])).stdout, "b.csv\n");
    });
});

test("output that arrives after Git has exited is kept", async () => {
  const PATH = pathWithGit(`printf 'early.csv\\0'; (sleep 0.2; printf 'late.csv\\0') & exit 0`);
  const { root } = sandbox();
  assert.equal(await asCaller(root, { PATH }, () => unignoredFiles(root)), ["early.csv", "late.csv"]);
});

test("a Git older than 2.30 is named as the cause, and a run that works never asks for the version", async () => {
  const box = await broken();
  const old = pathWithGit(`case "$*" in *--version) echo git version 2.29.2; exit;; *--end-of-options*) exit 1;; esac`);
  const { code, stderr } = await asCaller(box.root, { PATH: old }, () => box.flat("check --base main", { cwd: "app" }));
  assert.is(code, 2);
  assert.is(stderr, "flat: Git 2.29.2 is too old: this needs 2.30 or later.\nUpgrade Git.\n");

  const PATH = pathWithGit(`echo "$*" >> '${box.path("calls")}'`);
  await asCaller(box.root, { PATH }, () => gate(box));
  assert.match(box.read("calls"), "merge-base");
  assert.not.match(box.read("calls"), "--version");
});

test.run();
