// Which version the data is held against, and how a trip is accepted.
import { createHash } from "node:crypto";
import { readdirSync, rmSync, symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { generated, sandbox, type Sandbox } from "../support/sandbox.js";
import { csv, guarded, KEYED, rows, summary } from "./support.js";

const keep = (box: Sandbox, count: number, from = 0) => box.write({ "t.csv": csv(rows(count, from)) });
const found = async (box: Sandbox, args = "check") => summary(await box.json(args));
const accept = async (box: Sandbox, check = "check") => {
  const { id } = (await box.json(check)).findings.find(({ guard }) => guard);
  assert.is((await box.flat(["accept", id, "--reason", "A purge"])).code, 0);
};

function onPush(box: Sandbox, before: string) {
  const event = sandbox({ "event.json": JSON.stringify({ before }) }).path("event.json");
  return box.json("check", { env: { GITHUB_ACTIONS: "true", GITHUB_EVENT_NAME: "push", GITHUB_EVENT_PATH: event } });
}

test("the earlier version is at the merge base, before the push, or at HEAD", async () => {
  const box = await guarded();
  const first = box.git("rev-parse", "HEAD");
  box.git("checkout", "-qb", "purge");
  keep(box, 50).commit();
  keep(box, 51).commit();
  assert.equal(await found(box), []);
  assert.equal(await found(box, "check --base main"), ["rowLoss"]);
  assert.equal(summary(await onPush(box, first)), ["rowLoss"]);
  assert.equal(summary(await onPush(box, "0".repeat(40))), ["guards_unchecked (info)"]);
  const lacking = await onPush(box, "1".repeat(40));
  assert.equal(summary(lacking), ["guards_unchecked (warning)"]);
  assert.match(lacking.findings[0].hint, `git fetch --no-tags origin ${"1".repeat(40)}`);
});

test("--staged holds the index against HEAD", async () => {
  const box = keep(await guarded(), 50);
  assert.equal([await found(box), await found(box, "check --staged")], [["rowLoss"], []]);
  box.git("add", "-A");
  keep(box, 100);
  assert.equal([await found(box), await found(box, "check --staged")], [[], ["rowLoss"]]);
});

test("a file that Git was told not to look at, or that a link leads to, is still held", async () => {
  const box = await guarded();
  box.git("update-index", "--assume-unchanged", "t.csv");
  assert.equal(await found(keep(box, 50)), ["rowLoss"]);

  const linked = sandbox({ "store/t.csv": csv(rows(100)) }, { datasets: { t: { path: "data/*.csv", guards: true } } });
  symlinkSync("store", linked.path("data"));
  await linked.flat("generate");
  linked.commit();
  assert.equal(await found(linked), []);
  assert.equal(await found(linked.write({ "store/t.csv": csv(rows(50)) })), ["rowLoss"]);
});

test("a project that moved, with its dataset renamed, keeps its earlier version", async () => {
  const box = await guarded();
  box.write({ "t.csv": null, schemas: null, "flat.config.json": null, "sub/t.csv": csv(rows(50)) });
  box.write({ "sub/flat.config.json": JSON.stringify({ datasets: { u: { path: "t.csv", guards: true } } }) });
  await box.flat("generate", { cwd: "sub" });
  assert.equal(summary(await box.json("check", { cwd: "sub" })), ["rowLoss"]);
});

test("data with no earlier version is one note, however many datasets there are", async () => {
  const files = { "a.csv": csv(rows(3)), "b.csv": csv(rows(3)) };
  const box = await generated(files, {
    defaults: { guards: true },
    datasets: { a: { path: "a.csv" }, b: { path: "b.csv" } },
  });
  for (const prepare of [
    () => "",
    () => box.git("init", "-q"),
    () => box.git("commit", "-qm", "Start", "--allow-empty"),
  ]) {
    prepare();
    const report = await box.json("check --fail-on warning");
    assert.equal([report.code, summary(report)], [0, ["guards_unchecked (info)"]]);
  }
  box.commit();
  assert.equal(await found(box), []);
});

test("a missing object is a note, and under --base a warning, with the command that fetches it", async () => {
  const box = await guarded();
  const blob = box.git("rev-parse", "HEAD:t.csv");
  rmSync(box.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  assert.equal(await found(box), [], "an unchanged file is not read");
  assert.equal(await found(keep(box, 50)), ["guards_unchecked (info)"]);
  const report = await box.json("check --base main --fail-on warning");
  assert.equal([report.code, summary(report)], [1, ["guards_unchecked (warning)"]]);
  assert.match(report.findings[0].hint, "git fetch --refetch origin");
});

test("an earlier version in Git LFS is read where its content is present", async () => {
  const text = csv(rows(100));
  const oid = createHash("sha256").update(text).digest("hex");
  const box = await guarded();
  box
    .write({ "t.csv": `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize ${text.length}\n` })
    .commit();
  const absent = await keep(box, 50).json("check --base main");
  assert.equal(summary(absent), ["guards_unchecked (warning)"]);
  assert.match(absent.findings[0].hint, "git lfs fetch");
  box.write({ [`.git/lfs/objects/${oid.slice(0, 2)}/${oid.slice(2, 4)}/${oid}`]: text });
  assert.equal(await found(box), ["rowLoss"]);
});

test("a large blob is streamed once, and then its digest comes from the cache", async () => {
  const wide = (count: number) => csv(rows(count).map((cells) => cells.with(1, cells[1]!.padEnd(1000, "x"))));
  const box = await guarded({ "t.csv": wide(5000) }, KEYED);
  const first = await box.write({ "t.csv": wide(4000) }).json("check");
  assert.equal([summary(first), first.findings[0].from], [["rowLoss"], 5000]);
  const blob = box.git("rev-parse", "HEAD:t.csv");
  rmSync(box.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  assert.equal((await box.json("check")).findings, first.findings);
  assert.equal(await found(box, "check --no-cache"), ["guards_unchecked (info)"]);
});

test("an acceptance of uncommitted data holds for that change alone, and is used up by its commit", async () => {
  const box = await guarded(undefined, KEYED);
  box.git("branch", "-m", "trunk");
  await accept(keep(box, 50));
  assert.equal(await found(box), ["rowLoss (info)"]);
  assert.equal(await found(keep(box, 49)), ["rowLoss"]);
  assert.equal(await found(keep(box, 50, 50)), ["rowLoss"], "as many rows, but other ones");
  keep(box, 50).commit();
  keep(box, 100).commit();
  assert.equal(await found(keep(box, 50)), ["rowLoss"]);
});

test("an accepted stray value does not cover another one in its place", async () => {
  const stray = (text: string) => ({
    "t.csv": csv(rows(100).map((cells, at) => (at === 70 ? cells.with(4, text) : cells))),
  });
  const box = (await guarded(undefined, KEYED)).write(stray("K1A"));
  await accept(box);
  assert.equal(
    [await found(box), await found(box.write(stray("#REF!")))],
    [["strayValues zip (info)"], ["strayValues zip"]],
  );
});

test("an acceptance on a branch passes the pull request, and a push that has later changes too", async () => {
  const box = await guarded();
  const first = box.git("rev-parse", "HEAD");
  box.git("checkout", "-qb", "purge");
  keep(box, 50).commit();
  await accept(box, "check --base main");
  box.write({ "t.csv": csv(rows(50).toReversed()).replaceAll("\n", "\r\n") }).commit();
  assert.equal(await found(box, "check --base main"), ["rowLoss (info)"]);
  keep(box, 55).commit();
  assert.equal(summary(await onPush(box, first)), ["rowLoss (info)"]);
  keep(box, 20).commit();
  assert.equal(summary(await onPush(box, first)), ["rowLoss"]);
});

test("--all takes a breaking change together with the trip that it stands in for", async () => {
  const box = await guarded();
  box.git("checkout", "-qb", "blank");
  await box
    .write({ "t.csv": csv(rows(100).map((cells, at) => (at > 50 ? cells.with(2, "") : cells))) })
    .flat("generate");
  assert.equal(await found(box, "check --base main"), ["nullable_changed low"]);
  await box.flat("accept --all --reason Optional");
  assert.equal((await found(box, "check --base main")).sort(), ["nullRise low (info)", "nullable_changed low (info)"]);
  assert.is(readdirSync(box.path("schemas/accepted")).length, 1);
});

test("guards are terms: loosening one is a breaking change, and a contract without them stays format 1", async () => {
  const box = await guarded();
  const change = async (guards: object | boolean) => {
    await box.configure({ datasets: { t: { path: "t.csv", guards } } }).flat("generate");
    const { findings } = await box.json("check --base main");
    return findings.map(({ code, impact, message }) => `${code} ${impact}: ${message}`);
  };
  assert.is(box.contract("t").schema_version, 2);
  assert.equal(await change({ rowLoss: "10%" }), []);
  assert.equal(await change({ rowLoss: "50%", strayValues: false, appendOnly: true }), [
    "check_changed breaking: Guards: rowLoss 10% → 50% and strayValues on → off",
    "check_changed safe: Guards: appendOnly off → on",
  ]);
  assert.equal(await change({ rowLoss: 0 }), ["check_changed safe: Guards: rowLoss 10% → 0"]);
  assert.equal(await change(false), ["check_changed breaking: Guards switched off"]);
  assert.is(box.contract("t").schema_version, 1);
  const { code, stderr } = await box
    .configure({ datasets: { t: { path: "t.csv", guards: { rowloss: 1, nullRise: 5 } as object } } })
    .flat("check");
  assert.is(code, 2);
  assert.match(
    stderr,
    /guards\.nullRise: expected a share[^]*guards\.rowloss: unknown option\. Did you mean "rowLoss"/,
  );
});

test.run();
