import { execFileSync, spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { validateWorkflow } from "@action-validator/core";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { sandbox, type Files, type Sandbox } from "../support/sandbox.js";

const ROWS = "id,qty\n1,2\n";
const PLAIN = { "fetch-depth": 0, "persist-credentials": false };
const inLfs = (pattern: string) => ({ ".gitattributes": `${pattern} filter=lfs diff=lfs merge=lfs -text\n` });
const testWithLfs = spawnSync("git", ["lfs", "version"]).status === 0 ? test : test.skip;

function repository(files: Files) {
  const box = sandbox(files);
  box.commit();
  return box;
}

function addSubmodule(box: Sandbox, folder: string, source: Sandbox) {
  box.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", source.root, folder);
  box.git("-c", "protocol.file.allow=always", "submodule", "update", "-q", "--init", "--recursive");
  box.commit();
  return box;
}

/** Runs `init --github`, and returns what the checkout is asked for beyond the usual. */
async function workflowOf(box: Sandbox, cwd = ".") {
  const { code, written, notes } = await box.json("init --github --action acme/tools@v1", { cwd });
  assert.is(code, 0);
  const text = box.read(`${cwd}/${written.at(-1)}`);
  assert.equal(validateWorkflow(text).errors, []);
  const { steps } = parse(text).jobs.contracts;
  const extras = Object.fromEntries(Object.entries(steps[0].with).filter(([key]) => !(key in PLAIN)));
  return { extras, steps, notes: notes.join("\n") };
}

const reading = (path: string, more = {}) => ({ datasets: { orders: { path } }, ...more });

test("data in LFS is checked out, in a new project and in one with a config", async () => {
  const files = { "shop/data/orders.csv": ROWS, ...inLfs("shop/data/**") };
  assert.equal((await workflowOf(repository(files), "shop")).extras, { lfs: true });
  assert.equal((await workflowOf(repository(files).configure(reading("shop/*/*.csv")))).extras, { lfs: true });
});

test("contracts in LFS are checked out, and so is a glob with no match yet", async () => {
  const box = repository({ "orders.csv": ROWS, ...inLfs("schemas/**") });
  assert.equal((await workflowOf(box)).extras, { lfs: true });
  assert.equal((await workflowOf(repository(inLfs("*.csv")).configure(reading("daily/*.csv")))).extras, { lfs: true });
});

test("LFS files and submodules that the project does not read are not fetched", async () => {
  const box = repository({ "orders.csv": ROWS, "logo.png": "", ...inLfs("*.png") }).configure(reading("orders.csv"));
  const { extras, steps } = await workflowOf(addSubmodule(box, "theme", repository({ "a.css": "" })));
  assert.equal([extras, steps.length], [{}, 2]);
});

test("a submodule that holds data, contracts or an export is checked out", async () => {
  for (const config of [
    reading("sub/*.csv"),
    reading("*/orders.csv"),
    reading("own.csv", { schemaDir: "sub/schemas" }),
    { datasets: { own: { path: "own.csv", exports: { postgres: "sub/own.sql" } } } },
  ]) {
    const box = addSubmodule(repository({ "own.csv": ROWS }), "sub", repository({ "orders.csv": ROWS }));
    const { extras, notes } = await workflowOf(box.configure(config));
    assert.equal(extras, { submodules: true });
    assert.match(notes, "private");
  }
});

test("a symbolic link is followed into a submodule of a submodule", async () => {
  const outer = addSubmodule(repository({}), "inner", repository({ "orders.csv": ROWS }));
  const box = addSubmodule(repository({}), "outer", outer).configure(reading("data/orders.csv"));
  symlinkSync("outer/inner", box.path("data"));
  assert.equal((await workflowOf(box)).extras, { submodules: "recursive" });
});

test("a config that does not load still gets a workflow, and a note on what it lacks", async () => {
  const { extras, notes } = await workflowOf(repository({ "flat.config.json": "{", ...inLfs("*.csv") }));
  assert.equal(extras, {});
  assert.match(notes, "does not load");
});

testWithLfs("the LFS step fetches a submodule's files, and those of the merge base", async () => {
  const withLfs = (files: Files) => {
    const box = repository({});
    box.git("lfs", "install", "--local", "--skip-repo");
    box.write({ ...inLfs("*.csv"), ...files }).commit();
    return box;
  };
  const source = withLfs({ "orders.csv": "id\n1\n" });
  const box = addSubmodule(withLfs({ "own.csv": "id\n2\n" }), "sub", source).configure(reading("**/*.csv"));
  const { extras, steps } = await workflowOf(box);
  assert.equal(extras, { lfs: true, submodules: true });
  box.commit();
  box.git("switch", "-q", "-c", "change");
  source.write({ "orders.csv": "id\n3\n" }).commit();
  box.git("-c", "protocol.file.allow=always", "submodule", "update", "-q", "--remote");
  box.write({ "own.csv": "id\n4\n" }).commit();

  const clone = sandbox();
  clone.git("-c", "protocol.file.allow=always", "clone", "-q", "--recurse-submodules", `file://${box.root}`, ".");
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1", BASE: "origin/main" };
  const shell = (script: string, more = {}) =>
    execFileSync("bash", ["-ec", script], {
      cwd: clone.root,
      env: { ...env, ...more },
      encoding: "utf8",
      stdio: "pipe",
    });
  assert.match(clone.read("sub/orders.csv"), "oid sha256");
  shell(steps[1].run);
  assert.is(clone.read("sub/orders.csv"), "id\n3\n");
  const stored = shell("find .git -path '*/lfs/objects/*' -type f -exec tail -qn 1 {} + | sort");
  assert.is(stored, "1\n2\n3\n");

  // Git gives the token to GitHub's server, and to no other that a submodule or .lfsconfig may name.
  const variables = Object.entries(steps[1].env).map(([name, value]) => [
    name,
    String(value).replace("${{ github.server_url }}", "https://own.invalid").replace("${{ github.token }}", "sesame"),
  ]);
  const passwordFor = (host: string) =>
    shell(`echo url=https://${host}/a.git | git credential fill || true`, {
      ...Object.fromEntries(variables),
      GIT_TERMINAL_PROMPT: "0",
    });
  assert.match(passwordFor("own.invalid"), "password=sesame");
  assert.is(passwordFor("other.invalid"), "");
});

test.run();
