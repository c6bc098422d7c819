import { spawnSync } from "node:child_process";
import { renameSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, sandbox, type Sandbox } from "../support/sandbox.js";
import { BROKEN, commitInLfs, config, DROPPED, follow, FULL, gate, generate, link, refused } from "./support.js";

const CONTRACT = "schemas/people.schema.yaml";
const project = (top = {}) => sandbox({ "people.csv": FULL }, config(top));
const drop = (box: Sandbox) => generate(box, { "people.csv": DROPPED });
const move = (box: Sandbox, from: string, to: string) => renameSync(box.path(from), box.path(to));
const story = async (box: Sandbox, args = "log") =>
  (await box.json(args)).entries.map(({ changes }) => brief({ findings: changes }).join());

function branch(box: Sandbox) {
  box.commit("Start");
  box.git("checkout", "-qb", "topic");
  return box;
}

/** Every command sees that `fax` went. `commit` commits the change. */
async function seenByAll(box: Sandbox, commit = (): unknown => box.commit("Drop")) {
  assert.equal(await gate(box), BROKEN);
  assert.equal(brief(await box.json("diff main")), ["column_removed fax"]);
  commit();
  assert.equal(await story(box, "log people"), ["column_removed fax", "dataset_added"]);
  assert.is((await box.json("blame people")).columns[0].subject, "Start");
  assert.is((await box.json("show people --at main")).columns.length, 3);
}

test("links are followed at any level of the path", async () => {
  const layouts = [
    () => link(project().write({ "real/.keep": "" }), "schemas", "real"),
    () => link(link(project({ schemaDir: "a/b" }).write({ "x/y/.keep": "" }), "a", "hop"), "hop", "x/y/../y"),
  ];
  for (const layout of layouts) await seenByAll(await drop(branch(await generate(layout()))));

  const box = await generate(project());
  move(box, CONTRACT, "kept.yaml");
  branch(link(box, CONTRACT, "../kept.yaml"));
  box.write({ "kept.yaml": (await drop(project())).read(CONTRACT), "people.csv": DROPPED });
  await seenByAll(box);
});

test("a link that the branch adds or retargets hides nothing", async () => {
  const retargeted = branch(await generate(link(project().write({ "v1/.keep": "" }), "schemas", "v1")));
  await seenByAll(await drop(link(retargeted.write({ "v2/.keep": "" }), "schemas", "v2")));
  const added = branch(await generate(project({ schemaDir: "real" })));
  await seenByAll(await drop(link(added, "schemas", "real").configure(config())));
});

test("an acceptance that the base has behind a link, or renamed in LFS, is used up", async () => {
  for (const place of ["link", "lfs"]) {
    const box = await drop(branch(await generate(project())));
    const [file] = (await box.json("accept --all --reason once")).written;
    await generate(box, { "people.csv": FULL });
    if (place === "link") {
      move(box, "schemas/accepted", "reviewed");
      link(box, "schemas/accepted", "../reviewed").commit();
    } else {
      move(box, file, "schemas/accepted/old.yaml");
      commitInLfs(box, ["schemas/accepted/old.yaml"]);
      move(box, "schemas/accepted/old.yaml", file);
    }
    assert.equal(await gate(await drop(box), ".", "HEAD"), BROKEN, place);
    await box.flat("accept --all --reason again --base HEAD");
    assert.equal(await gate(box, ".", "HEAD"), [0]);
    box.commit();
    assert.is((await box.json("log")).entries[0].unaccepted, false);
  }
});

test("contracts that no commit can have stop the gate", async () => {
  const outside = await generate(link(project(), "schemas", sandbox().root));
  await refused(await drop(branch(outside)), "schemas is a symbolic link that leaves the repository");
  const above = await generate(project({ schemaDir: sandbox().root }));
  await refused(await drop(branch(above)), "is outside the repository");
  const ignored = await generate(project().write({ ".gitignore": "schemas\n" }));
  follow(ignored, await refused(branch(ignored), "Git ignores it"));
  ignored.commit();
  assert.equal(await gate(await drop(ignored), ".", "HEAD"), BROKEN);
});

/** `schemas` is a submodule. */
async function withSubmodule() {
  const contracts = sandbox({ "people.schema.yaml": (await generate(project())).read(CONTRACT) });
  contracts.commit();
  const box = project();
  box.git("init", "-q", "-b", "main");
  box.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", `file://${contracts.root}`, "schemas");
  return { box: branch(box), contracts };
}

function cloneOf(box: Sandbox, ...flags: string[]) {
  const clone = sandbox();
  clone.git("-c", "protocol.file.allow=always", "clone", "-q", ...flags, `file://${box.root}`, ".");
  return clone;
}

test("a submodule is read at its recorded commit, and each hint brings what is missing", async () => {
  const { box, contracts } = await withSubmodule();
  await seenByAll(await drop(box), () => {
    box.git("-C", "schemas", "commit", "-qam", "Drop");
    contracts.git("pull", "-q", box.path("schemas"), "main");
    box.commit("Drop");
  });
  const clone = cloneOf(box);
  assert.match((await clone.json("log")).gaps[0].reason, "not checked out");
  follow(clone, await refused(clone, "schemas is a submodule that is not checked out"));
  assert.equal(await gate(clone), BROKEN);
  const shallow = cloneOf(box, "--recurse-submodules", "--shallow-submodules");
  follow(shallow, await refused(shallow, "lacks commit"));
  assert.equal(await gate(shallow), BROKEN);
});

test("a submodule that the branch removes is still read, and an unrelated one is not needed", async () => {
  const { box } = await withSubmodule();
  box.git("rm", "-qf", "schemas");
  await seenByAll(await drop(box.configure(config({ schemaDir: "own" }))));
  const clone = cloneOf(box);
  follow(clone, await refused(clone, "not checked out"));
  assert.equal(await gate(clone), BROKEN);

  const other = await generate(project());
  other.commit();
  other.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},vendor`);
  other.git("commit", "-qm", "Vendor");
  await generate(other.configure({ datasets: { people: { path: "people.csv" }, more: { path: "people.csv" } } }));
  assert.equal(await gate(other), [0]);
});

test("contracts and data are read from the LFS objects that are present", async () => {
  const box = await generate(project());
  const objects = commitInLfs(box, [CONTRACT, "people.csv"], "Start");
  box.git("checkout", "-qb", "topic");
  await seenByAll(await drop(box), () => commitInLfs(box, [CONTRACT, "people.csv"]));
  assert.equal(await story(box, "log --from-data"), ["column_removed fax", "dataset_added"]);

  box.write(Object.fromEntries(objects.map((object) => [object, null])));
  for (const args of ["check --base main", "diff main", "show people --at main"])
    await refused(box, "git lfs fetch", args);
  const { gaps, notes } = await box.json("log --from-data");
  assert.equal(
    gaps.map(({ reason }) => reason),
    ["people.csv is in Git LFS, and this clone lacks its content."],
  );
  assert.match(notes[0], "git lfs fetch");
});

const hasLfs = spawnSync("git", ["lfs", "version"]).status === 0;
(hasLfs ? test : test.skip)("with Git LFS itself, the hint brings the base's contract", async () => {
  const box = await generate(project().write({ ".gitattributes": "schemas/** filter=lfs -text\n" }));
  box.git("init", "-q", "-b", "main");
  box.git("lfs", "install", "--local");
  (await drop(branch(box))).commit();
  const clone = cloneOf(box);
  clone.git("lfs", "install", "--local");
  clone.git("lfs", "pull");
  follow(clone, await refused(clone, "is in Git LFS"));
  assert.equal(await gate(clone), BROKEN);
});

test("in a partial clone that cannot reach its remote, the hint brings the blobs or the trees", async () => {
  const datasets = { people: { path: "people.csv" }, twin: { path: "people.csv" } };
  const box = await drop(branch(await generate(project().configure({ datasets }))));
  box.commit();
  box.git("config", "uploadpack.allowFilter", "true");
  for (const [filter, rounds] of [
    ["blob:none", 1],
    ["tree:0", 2],
  ] as const) {
    const clone = cloneOf(box, `--filter=${filter}`);
    const offline = async <T>(run: () => Promise<T>) => {
      renameSync(box.root, `${box.root}-away`);
      return run().finally(() => renameSync(`${box.root}-away`, box.root));
    };
    for (let round = 0; round < rounds; round++)
      follow(clone, await offline(() => refused(clone, "missing from Git's objects")));
    assert.equal(await offline(() => gate(clone)), [...BROKEN, BROKEN[1]]);
  }
});

test.run();
