import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { eventBase, eventBaseFallback } from "../../src/cli/github-actions.js";
import { generated, sandbox } from "../support/sandbox.js";

const SHA = "a".repeat(40);
const MIB = 1024 * 1024;
const event = (name: string, payload: unknown) => ({
  GITHUB_EVENT_NAME: name,
  GITHUB_EVENT_PATH: sandbox({ "event.json": JSON.stringify(payload) }).path("event.json"),
});

test("a pull request's base is its branch, with the event's commit in reserve", () => {
  const env = event("pull_request", { pull_request: { base: { ref: "release/1", sha: SHA } } });
  assert.equal([eventBase(env), eventBaseFallback(env)], ["origin/release/1", SHA]);
  assert.is(eventBase({ GITHUB_EVENT_NAME: "pull_request", GITHUB_BASE_REF: "main" }), "origin/main");
});

test("a merge queue's base is its commit, and other events have none", () => {
  assert.is(eventBase(event("merge_group", { merge_group: { base_sha: SHA, base_ref: "refs/heads/main" } })), SHA);
  assert.is(eventBase(event("merge_group", { merge_group: { base_ref: "refs/heads/main" } })), "origin/main");
  assert.is(eventBase(event("push", {})), undefined);
});

test("a pull request with no base is an error", () => {
  assert.throws(() => eventBase({ ...event("pull_request", null), GITHUB_BASE_REF: "" }), /Cannot tell the base/);
});

async function drifted() {
  const box = await generated({ "a.csv": "id,qty\n1,2\n" }, { datasets: { a: { path: "a.csv" } } });
  box.write({ "a.csv": "id,qty\n1,many\n" }).commit();
  return { box, env: { GITHUB_ACTIONS: "true", GITHUB_EVENT_NAME: "push", GITHUB_STEP_SUMMARY: box.path("sum.md") } };
}

test("annotations follow text only, and the summary is appended", async () => {
  const { box, env } = await drifted();
  const { stdout } = await box.write({ "sum.md": "Earlier" }).flat("check", { env });
  assert.match(stdout, /^::error file=a\.csv,line=2/m);
  assert.match(box.read("sum.md"), /^Earlier\n\n[^]*qty/);
  assert.is((await box.json("check", { env })).code, 1);
  assert.is((await box.flat("check --format github", { env })).stdout.match(/^::error file=/gm)?.length, 1);
});

test("the summary never passes 1 MiB, and a failure to write it is a warning", async () => {
  const { box, env } = await drifted();
  for (const room of [300, 0]) {
    const { code, stderr } = await box.write({ "sum.md": "x".repeat(MIB - room) }).flat("check", { env });
    assert.ok(Buffer.byteLength(box.read("sum.md")) <= MIB);
    assert.equal([code, /warning: The step's summary/.test(stderr)], [1, room === 0]);
  }
  await box.flat("generate");
  const { code, stderr } = await box.flat("check", { env: { ...env, GITHUB_STEP_SUMMARY: box.path("no/sum.md") } });
  assert.equal([code, /warning: The step's summary/.test(stderr)], [0, true]);
});

test("our workflow and those in the docs run again when a pull request's base is changed", () => {
  const own = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
  const documented = [...own("docs/ci.md").matchAll(/```yaml\n(name:[^]*?)```/g)].map((match) => match[1]!);
  for (const text of [own(".github/workflows/contracts.yml"), ...documented])
    assert.equal(parse(text).on.pull_request?.types, ["opened", "synchronize", "reopened", "edited"]);
});

test.run();
