import { chmodSync, existsSync, rmSync, symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { check, type Config } from "../../src/index.js";
import { withStagedProject } from "../../src/project/staged.js";
import { asCaller } from "../support/caller.js";
import { brief, generated, Sandbox, sandbox, type Files } from "../support/sandbox.js";

const GOOD = "id,qty,note\n1,5,a\n2,7,b\n";
const BAD = "id,qty,note\n1,5,a\n2,x,b\n";
const NARROW = "id,qty\n1,5\n2,7\n";
const DRIFT = ["type_changed qty @3"];
const CONTRACT = "schemas/orders.schema.yaml";

async function committed(files: Files = { "data/a.csv": GOOD }, orders: Partial<Config["datasets"][string]> = {}) {
  const box = await generated(files, { datasets: { orders: { path: "data/*.csv", ...orders } } });
  box.commit();
  return box;
}

/** Stages `staged`, and leaves `working` in the work tree. */
function stage(box: Sandbox, staged: Files, working: Files) {
  box.write(staged).git("add", "--", ...Object.keys(staged));
  return box.write(working);
}

const staged = async (box: Sandbox, flags = "") => brief(await box.json(`check --staged ${flags}`.trim()));
const working = async (box: Sandbox) => brief(await box.json("check"));

async function refusal(box: Sandbox) {
  const { code, stdout, stderr } = await box.flat("check --staged");
  assert.equal([code, stdout], [2, ""]);
  return stderr;
}

test("staged data decides, under its own name, and the index is left as it was", async () => {
  const box = stage(await committed(), { "data/a.csv": BAD }, { "data/a.csv": GOOD });
  const index = box.read(".git/index");
  const report = await box.json("check --staged");
  assert.equal([report.code, brief(report), report.findings[0].locations[0].file], [1, DRIFT, "data/a.csv"]);
  assert.equal(brief(await check({ cwd: box.root, staged: true })), DRIFT);
  assert.is(box.read(".git/index"), index);

  stage(box, { "data/a.csv": GOOD }, { "data/a.csv": BAD });
  assert.equal([await staged(box), await working(box)], [[], DRIFT]);
  box.write({ data: null, schemas: null });
  assert.equal(await staged(box), []);
});

test("a contract, an export and an acceptance count once they are staged", async () => {
  const box = await committed(undefined, { exports: { markdown: "orders.md" } });
  await stage(box, { "data/a.csv": NARROW }, {}).flat("generate");
  await box.flat("accept --all --base main --reason Unused");
  assert.equal(await staged(box), ["column_removed note"]);
  box.git("add", CONTRACT);
  assert.equal(await staged(box), ["export_stale"]);
  box.git("add", "orders.md");
  assert.equal([await staged(box), (await box.flat("check --staged --base main")).code], [[], 1]);
  box.git("add", "schemas/accepted");
  box.write({ "schemas/accepted": null });
  assert.is((await box.flat("check --staged --base main")).code, 0);
});

test("a glob sees no untracked, intended or removed file", async () => {
  const box = await committed({ "data/a.csv": GOOD, "data/b.csv": GOOD });
  box.write({ "data/b.csv": BAD, "data/c.csv": BAD, "data/d.csv": BAD, "data/e.csv": BAD });
  box.git("rm", "--cached", "data/b.csv");
  box.git("add", "--intent-to-add", "data/d.csv", "data/e.csv");
  box.write({ "data/e.csv": null });
  assert.equal(await staged(box), []);
  box.git("rm", "--cached", "data/a.csv", CONTRACT);
  const report = await box.json("check --staged");
  assert.equal(brief(report), ["file_missing"]);
  assert.match(report.findings[0].hint, "git add");
  box.git("add", "data/a.csv");
  assert.equal(await staged(box), ["contract_missing"]);
});

test("the staged config decides, and a contract that is deleted only on disk is an orphan", async () => {
  const box = await committed();
  stage(box, { "flat.config.json": '{"datasets":{"other":{"path":"data/a.csv"}}}' }, {});
  await box.flat("generate");
  box.git("add", "schemas/other.schema.yaml");
  box.write({ "flat.config.json": "{ half written" });
  assert.equal(await staged(box), ["contract_orphaned"]);
  box.git("rm", "-f", "--cached", "flat.config.json");
  assert.match(await refusal(box), "The config flat.config.json is not in Git's index.");
});

test("a module or CSVW metadata that the config uses must be staged as it is", async () => {
  const box = sandbox({
    "flat.config.ts": 'import { orders } from "./lib/sets.js";\nexport default { datasets: { orders } };',
    "lib/sets.ts": 'import path from "./path";\nexport const orders = { path, csvw: "meta.json" };',
    "lib/path.ts": 'export default "a.csv";',
    "meta.json": '{"@context":"http://www.w3.org/ns/csvw","url":"a.csv","tableSchema":"columns.json"}',
    "columns.json": JSON.stringify({ columns: ["id", "qty", "note"].map((name) => ({ name, titles: name })) }),
    "a.csv": GOOD,
  });
  await box.flat("generate");
  box.commit();
  assert.equal(await staged(box), []);
  for (const file of ["lib/path.ts", "meta.json", "columns.json"]) {
    box.write({ [file]: `${box.read(file)}\n` });
    assert.match(await refusal(box), `The config uses ${file}, which has changes that are not staged.`);
    box.git("add", file);
  }
});

test("a merge conflict, and a folder with no repository, are refused", async () => {
  const box = await committed();
  box.git("checkout", "-qb", "topic");
  box.write({ "data/a.csv": BAD }).commit();
  box.git("checkout", "-q", "main");
  box.write({ "data/a.csv": NARROW }).commit();
  assert.throws(() => box.git("merge", "topic"));
  assert.match(await refusal(box), "merge conflict in data/a.csv");
  assert.match(await refusal(box.write({ ".git": null })), "--staged needs Git");
});

test("a merge that is not yet committed is gated as it will be afterwards", async () => {
  const box = await committed({ "data/a.csv": NARROW });
  box.git("branch", "topic");
  await box.write({ "data/a.csv": GOOD }).flat("generate");
  box.commit();
  box.git("checkout", "-q", "topic");
  box.git("merge", "--no-commit", "--no-ff", "--strategy=ours", "main");
  assert.equal(await staged(box, "--base main"), ["column_removed note"]);
});

test("a contract that is moved only in the index is gated against its earlier place", async () => {
  const box = await committed();
  const config = { schemaDir: "contracts", datasets: { sales: { path: "data/*.csv" } } };
  await box.configure(config).write({ "data/a.csv": NARROW }).flat("generate");
  box.git("add", "-A");
  box.git("rm", "-r", "--cached", "schemas");
  const verdict = await staged(box, "--base main");
  box.write({ schemas: null });
  assert.equal(verdict, brief(await box.json("check --base main")));
  assert.match(verdict.join(), "_removed");
});

test("a first commit is checked, with no base to gate against", async () => {
  const box = await generated({ "a.csv": GOOD }, { datasets: { orders: { path: "a.csv" } } });
  box.git("init", "-q", "-b", "main");
  box.git("add", "-A");
  assert.equal(await staged(box, "--base main"), []);
  assert.equal(await staged(stage(box, { "a.csv": BAD }, { "a.csv": GOOD }), "--base main"), DRIFT);
});

test("files that Git was told not to look at are read from the index", async () => {
  for (const flag of ["--assume-unchanged", "--skip-worktree"]) {
    const box = stage(await committed(), { "data/a.csv": BAD }, {});
    box.git("update-index", flag, "data/a.csv");
    assert.equal(await staged(box.write({ "data/a.csv": GOOD })), DRIFT, flag);
  }
});

test("a file is read as a checkout would write it", async () => {
  const box = await committed();
  box.git("config", "core.autocrlf", "true");
  box.git("config", "filter.rot.clean", "tr 0-9 5-90-4 | tr , @");
  box.git("config", "filter.rot.smudge", "tr 0-9 5-90-4 | tr @ ,");
  box.git("config", "filter.lossy.clean", "cut -d, -f1,2");
  box.write({ ".gitattributes": "a.csv filter=rot\nb.csv filter=lossy\n" });
  stage(box, { "data/a.csv": BAD.replaceAll("\n", "\r\n") }, { "data/a.csv": GOOD });
  assert.equal(await staged(box), DRIFT);
  stage(box, { "data/a.csv": null, "data/b.csv": GOOD }, {});
  assert.equal([await staged(box), await working(box)], [["column_removed note"], []]);
});

test("links are followed as they are staged, and data outside the repository is read from disk", async () => {
  const box = await committed({ "data/a.csv": GOOD, "real/good.csv": GOOD, "real/b.csv": GOOD });
  const link = (path: string, target: string) => {
    rmSync(box.path(path), { recursive: true, force: true });
    symlinkSync(target, box.path(path));
  };
  link("data/a.csv", "../real/b.csv");
  box.git("add", "data");
  stage(box, { "real/b.csv": BAD }, { "real/b.csv": GOOD });
  link("data/a.csv", "../real/good.csv");
  assert.equal(await staged(box), DRIFT);
  box.git("rm", "-f", "--cached", "real/b.csv");
  assert.equal(await staged(box), ["file_missing"]);
  for (const [target, expected] of [
    ["real", []],
    [sandbox({ "far.csv": BAD }).root, DRIFT],
    ["data", ["file_missing"]],
  ] as const) {
    link("data", target);
    box.git("add", "-A", "data");
    assert.equal(await staged(box), expected, target);
  }
});

test("a submodule is read at its staged commit, from a hook too", async () => {
  const box = await generated({ "data/a.csv": GOOD }, { datasets: { orders: { path: "data/*.csv" } } });
  const inner = new Sandbox(box.path("data"));
  const good = inner.commit();
  box.commit();
  inner.write({ "a.csv": BAD }).commit();
  const inHook = () => asCaller(box.root, { GIT_INDEX_FILE: box.path(".git/index") }, () => staged(box));
  assert.equal(await inHook(), []);
  box.git("add", "data");
  inner.git("checkout", "-q", good);
  assert.equal(await inHook(), DRIFT);
  box.git("update-index", "--cacheinfo", `160000,${"1".repeat(good.length)},data`);
  assert.match(await refusal(box), "Cannot read what is staged");
});

test("shards share the datasets, in a project below the root with compressed data", async () => {
  const datasets = { a: { path: "a.csv.gz" }, b: { path: "../b é.csv" } };
  const good = { "app/a.csv.gz": gzipSync(GOOD), "b é.csv": GOOD };
  const box = sandbox({ ...good, "app/flat.config.json": JSON.stringify({ datasets }) });
  await box.flat("generate", { cwd: "app" });
  box.commit();
  stage(box, { "app/a.csv.gz": gzipSync(BAD), "b é.csv": BAD }, good);
  const shard = (share: string) => staged(box, `--config app/flat.config.json --shard ${share}`);
  assert.equal([...(await shard("1/2")), ...(await shard("2/2"))], [...DRIFT, ...DRIFT]);
});

test("an unchanged file is read in place, a copy is deleted, and each knows its blob", async () => {
  const box = (await committed({ "data/a.csv": GOOD, "data/b.csv": GOOD })).write({ "data/b.csv": BAD });
  const [same, copied] = await withStagedProject({ cwd: box.root }, ({ tree }) =>
    Promise.resolve(["data/a.csv", "data/b.csv"].map((name) => tree.input(box.path(name), name))),
  );
  const blob = box.git("rev-parse", ":data/a.csv");
  assert.equal([same!.path, same!.blob, copied!.blob], [box.path("data/a.csv"), blob, blob]);
  assert.not.ok(existsSync(copied!.path!));
});

test("a real hook judges what `git commit`, with -a or a path, is about to record", async () => {
  const box = await committed({ "data/a.csv": GOOD, "notes.txt": "" });
  const bin = new URL("../../src/cli/bin.ts", import.meta.url);
  const flat = `'${process.execPath}' --import '${import.meta.resolve("tsx")}' '${decodeURIComponent(bin.pathname)}'`;
  box.write({ ".git/hooks/pre-commit": `#!/bin/sh\ncd data && exec ${flat} check --staged\n` });
  chmodSync(box.path(".git/hooks/pre-commit"), 0o755);
  box.write({ "data/a.csv": BAD, "notes.txt": "new" });
  assert.throws(() => box.git("commit", "-am", "All"), /qty/);
  box.git("add", "data");
  box.git("commit", "-m", "One path", "notes.txt");
  assert.is(box.git("show", "HEAD:notes.txt"), "new");
});

test.run();
