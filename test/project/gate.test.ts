import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { parseAcceptance } from "../../src/changes/acceptance.js";
import { check, type Config } from "../../src/index.js";
import { brief, generated, sandbox, Sandbox } from "../support/sandbox.js";

const FULL = "id,n,fax\n1,2,x\n";
const DROPPED = "id,n\n1,2\n";
const config = (dataset = {}, top = {}): Config => ({
  ...top,
  datasets: { people: { path: "people.csv", ...dataset } },
});

/** `main` has a contract, and `topic` is checked out. */
async function branched() {
  const box = await generated({ "people.csv": FULL }, config());
  box.commit("Start");
  box.git("checkout", "-qb", "topic");
  return box;
}

async function change(box: Sandbox, text: string, args = "generate") {
  assert.is((await box.write({ "people.csv": text }).flat(args)).code, 0);
}

const gate = async (box: Sandbox, args = "main", cwd = ".") => {
  const report = await box.json(`check --base ${args}`, { cwd });
  return [report.code, ...brief({ findings: report.findings.filter(({ level }) => level === "error") })];
};
const BROKEN = [1, "column_removed fax"];

test("drift, then the gate, then an acceptance that works once", async () => {
  const box = await branched();
  assert.is((await box.write({ "people.csv": DROPPED }).flat("check")).code, 1);
  await change(box, DROPPED);
  assert.is((await box.flat("check")).code, 0);
  assert.equal(await gate(box), BROKEN);

  const printed = /`flat (accept .*) --reason "why"`/.exec((await box.flat("check --base main")).stdout)![1]!;
  const { written } = await box.json([...printed.split(" "), "--reason", "Nobody sends faxes"]);
  assert.match((await box.flat("check --base main")).stdout, "Accepted: Nobody sends faxes");
  const report = await check({ cwd: box.root, base: "main" });
  assert.equal([report.ok, report.findings[0]!.accepted], [true, { reason: "Nobody sends faxes" }]);

  box.commit("Drop fax");
  box.git("checkout", "-q", "main");
  box.git("merge", "-q", "topic");
  await change(box, FULL);
  box.commit("Bring fax back");
  box.git("checkout", "-qb", "again");
  await change(box, DROPPED);
  assert.equal(await gate(box), BROKEN);
  box.git("mv", written[0], "schemas/accepted/renamed.yaml");
  assert.equal(await gate(box), BROKEN);
  await box.flat(["accept", "--all", "--reason", "Nobody sends faxes"]);
  assert.equal(await gate(box), [0]);
});

test("an acceptance covers its own change and chains of them, and no other", async () => {
  const box = await branched();
  await change(box, "id,n,fax\n1,2.5,x\n");
  await box.flat("accept --all --reason decimals");
  const middle = box.commit();
  await change(box, "id,n,fax\n1,many,x\n");
  const { findings } = await box.json("check --base main");
  assert.equal(brief({ findings }), ["type_changed n @2"]);
  assert.is(findings[0].level, "error");
  await box.flat(`accept --all --reason words --base ${middle}`);
  assert.equal((await box.json("check --base main")).findings[0].accepted, { reason: "decimals; words" });
  for (const args of ["accept ffffffff --reason x", "accept --reason x", "accept --all", "accept --all --reason="]) {
    assert.is((await box.flat(args)).code, 2, args);
  }
});

test("a frozen acceptance still opens whole, and a damaged one excuses nothing", async () => {
  const text = readFileSync(new URL("fixtures/acceptance-1.yaml", import.meta.url), "utf8");
  assert.equal(parseAcceptance(text), parse(text));
  const box = await branched();
  await change(box, DROPPED);
  assert.equal(await gate(box.write({ "schemas/accepted/a.yaml": text })), [0]);
  box.write({ "schemas/accepted/a.yaml": text.replace("reason:", "why:") });
  assert.equal(brief(await box.json("check --base main")), ["contract_invalid", "column_removed fax"]);
});

test("a frozen acceptance of format 2 opens whole", () => {
  const text = readFileSync(new URL("fixtures/acceptance-2.yaml", import.meta.url), "utf8");
  assert.equal(parseAcceptance(text), parse(text));
});

test("a base that has moved on, tags, hashes, worktrees and a detached merge commit", async () => {
  const box = await branched();
  box.git("tag", "-am", "One", "v1");
  box.write({ "notes.txt": "x" }).commit("Notes");
  box.git("checkout", "-q", "main");
  await change(box, "id,n,fax,extra\n1,2,x,y\n");
  box.commit("Add a column on main");
  box.git("checkout", "-q", "topic");
  assert.equal((await box.json("check --base main")).findings, []);

  box.git("checkout", "-q", "--detach", "main");
  box.git("merge", "-q", "--no-ff", "topic");
  assert.equal(await gate(box), [0]);
  await change(box, "id,n,extra\n1,2,y\n");
  const head = box.commit();
  for (const ref of ["main", "v1", box.git("rev-parse", "--short", "main")]) assert.equal(await gate(box, ref), BROKEN);
  assert.equal(brief(await box.json(`diff main ${head}`)), ["column_removed fax"]);
  const tree = sandbox().path("tree");
  box.git("worktree", "add", "-q", "--detach", tree);
  assert.equal(await gate(new Sandbox(tree)), BROKEN);
  for (const ref of ["--output=x", "nowhere", ""]) assert.is((await box.flat(["check", `--base=${ref}`])).code, 2);
  assert.is(box.git("status", "--short"), "");
});

test("a depth-1 clone exits 2 with a fetch that works", async () => {
  const origin = await branched();
  await change(origin, DROPPED);
  origin.commit();
  for (const flags of [[], ["--no-single-branch"]]) {
    const clone = sandbox();
    clone.git("clone", "-q", "--depth=1", ...flags, `file://${origin.root}`, ".");
    const { code, stderr } = await clone.flat("check --base main");
    assert.is(code, 2);
    execSync(/git fetch .*/.exec(stderr)![0], { cwd: clone.root, stdio: "pipe" });
    assert.equal(await gate(clone), BROKEN);
  }
});

test("moving, converting or deleting a contract, or lowering protect, hides no break", async () => {
  const cases: [Config, string?][] = [
    [config({}, { schemaDir: "elsewhere" })],
    [config({}, { schemaDir: "elsewhere" }), "schemas"],
    [config({}, { schemaFormat: "json" })],
    [config(), "schemas"],
    [config({ protect: "none" })],
  ];
  for (const [next, deleted] of cases) {
    const box = (await branched()).configure(next).write(deleted ? { [deleted]: null } : {});
    await change(box, DROPPED);
    assert.equal(await gate(box), BROKEN, JSON.stringify(next));
  }
  const box = (await branched()).configure({ schemaDir: "elsewhere", datasets: {} }).write({ schemas: null });
  assert.equal(await gate(box), [1, "dataset_removed"]);
});

test("a project in a monorepo ignores its neighbours, and is followed when it moves", async () => {
  const files = (at: string) => ({ [`${at}/people.csv`]: FULL, [`${at}/flat.config.json`]: JSON.stringify(config()) });
  const box = sandbox({ ...files("a"), ...files("b"), ...files("c") });
  for (const cwd of ["a", "b", "c"]) await box.flat("generate", { cwd });
  box.commit();
  await box.write({ "b/people.csv": DROPPED, c: null }).flat("generate", { cwd: "b" });
  assert.equal([await gate(box, "main", "a"), await gate(box, "main", "b")], [[0], BROKEN]);
  box.git("checkout", "--", "c");
  box.git("mv", "b", "moved");
  assert.equal(await gate(box, "main", "moved"), BROKEN);
});

test("--contracts-only needs no data, and sees a config that is ahead of its contract", async () => {
  const box = await branched();
  await change(box, DROPPED);
  box.write({ "people.csv": null });
  assert.equal((await box.json("check --contracts-only")).findings, []);
  assert.equal(await gate(box, "main --contracts-only"), BROKEN);
  assert.equal(brief(await box.configure(config({ nullTokens: ["-"] })).json("check --contracts-only")), [
    "null_policy_changed",
  ]);
  assert.equal(brief(await box.write({ schemas: null }).json("check --contracts-only")), ["contract_missing"]);
});

test("the shards together give exactly the findings of one run", async () => {
  const names = ["a", "b", "c", "d", "e", "f"];
  const foreignKeys = [{ columns: ["id"], references: { dataset: "a", columns: ["id"] } }];
  const datasets = (list: string[]) => ({
    datasets: Object.fromEntries(list.map((name) => [name, { path: `${name}.csv`, foreignKeys }])),
  });
  const box = await generated(Object.fromEntries(names.map((name) => [`${name}.csv`, FULL])), datasets(names));
  box.commit();
  box.configure(datasets(names.slice(0, 4))).write({ "a.csv": null, "b.csv": DROPPED, "schemas/e.schema.yaml": null });
  const whole = brief(await box.json("check --base main"));
  assert.equal(whole, ["file_missing", "column_removed fax", "dataset_removed", "contract_orphaned"]);
  for (const count of [2, 7]) {
    const parts = [];
    for (let index = 1; index <= count; index++)
      parts.push(...brief(await box.json(`check --base main --shard ${index}/${count}`)));
    assert.equal(parts.sort(), whole.toSorted());
  }
  assert.is((await box.flat("check --shard 0/2")).code, 2);
});

test.run();
