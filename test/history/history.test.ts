import { rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Config } from "../../src/index.js";
import { brief, sandbox, type Files, type Sandbox } from "../support/sandbox.js";

const config = (dataset = {}, top = {}, name = "people"): Config => ({
  ...top,
  datasets: { [name]: { path: "people.csv", ...dataset } },
});

async function step(box: Sandbox, subject: string, month: number, files: Files, args = "generate") {
  await box.write(files).flat(args);
  return box.commit(subject, `2024-0${month}-10T12:00:00Z`);
}

const story = ({ entries }) => entries.map(({ subject, changes }) => [subject, ...brief({ findings: changes })]);

let shared: Promise<{ box: Sandbox; commits: string[] }> | undefined;
/** Built once, and only read. */
const lived = () =>
  (shared ??= (async () => {
    const box = sandbox({}, config());
    const commits = [await step(box, "Start", 1, { "people.csv": "id,Full Name,fax\n1,a,x\n" })];
    commits.push(
      await step(box, "More rows", 2, { "people.csv": "id,Full Name,fax\n1,a,x\n2,b,y\n" }, "generate --refresh"),
    );
    commits.push(await step(box, "Rename", 3, { "people.csv": "n,id,full_name,fax\n5,1,a,x\n" }));
    box.git("checkout", "-qb", "topic");
    await step(box, "Drop fax", 4, { "people.csv": "n,id,full_name\n5,1,a\n" });
    await step(box, "Accept", 4, {}, "accept --all --reason unused");
    box.git("checkout", "-q", "main");
    box.git("merge", "--no-ff", "--no-commit", "topic");
    commits.push(box.commit("Merge", "2024-05-10T12:00:00Z"));
    const overrides = [{ column: "id", set: { type: "string" }, reason: "Letters are coming" }];
    box
      .configure(config({ overrides }, { schemaDir: "contracts", schemaFormat: "json" }))
      .git("mv", "schemas", "contracts");
    commits.push(await step(box, "Move and convert", 6, {}));
    commits.push(await step(box, "Accept late", 7, {}, "accept --all --reason agreed --base HEAD~1"));
    return { box, commits };
  })());

test("log follows first parents, a move and a conversion, with reasons", async () => {
  const { box } = await lived();
  const log = await box.json("log");
  assert.equal(story(log), [
    ["Move and convert", "type_changed id"],
    ["Merge", "column_removed fax"],
    ["Rename", "column_renamed full_name", "column_added n"],
    ["Start", "dataset_added"],
  ]);
  const [moved, merge] = log.entries;
  assert.equal([moved.changes[0].reason, moved.changes[0].accepted], ["Letters are coming", { reason: "agreed" }]);
  assert.equal(
    [merge.merged.map(({ subject }) => subject), merge.changes[0].accepted],
    [["Drop fax"], { reason: "unused" }],
  );
  assert.equal(
    log.entries.map(({ unaccepted }) => unaccepted),
    [false, false, true, false],
  );
  assert.match((await box.flat("log people")).stdout, 'breaking, not accepted  "Full Name" renamed to "full_name"');
  assert.match((await box.flat("log --format markdown")).stdout, "| breaking, accepted | Accepted: unused |");
});

test("log filters by column through renames, by date and by impact", async () => {
  const { box } = await lived();
  const subjects = async (...args: string[]) => story(await box.json(["log", ...args])).map(([subject]) => subject);
  for (const name of ["full_name", "Full Name"]) assert.equal(await subjects("--column", name), ["Rename", "Start"]);
  assert.equal(await subjects("--column", "n"), ["Rename"]);
  assert.equal(await subjects("--since", "2024-03-10", "--until", "2024-05-10"), ["Merge", "Rename"]);
  assert.equal(await subjects("--breaking", "--until", "2024-05-10T13:30:00+02:00"), ["Rename"]);
  for (const args of ["log --since yesterday", "log --column fullname2", "log poeple", "audit --out a.txt"])
    assert.is((await box.flat(args)).code, 2);
});

test("blame ignores refreshed evidence and shifted indexes", async () => {
  const { box, commits } = await lived();
  const { columns } = await box.json("blame people");
  assert.equal(
    columns.map(({ name, commit, introduced }) => [name, commits.indexOf(commit), commits.indexOf(introduced)]),
    [
      ["n", 2, 2],
      ["id", 4, 0],
      ["full_name", 2, 0],
    ],
  );
  assert.match(
    (await box.flat("blame people")).stdout,
    /\nid +string +\w{7} 2024-06-10 +Test Author +\w{7} 2024-01-10/,
  );
});

test("show gives what the branch held on a date, or a ref", async () => {
  const { box, commits } = await lived();
  const names = async (at: string) => (await box.json(`show people --at ${at}`)).columns.map(({ name }) => name).join();
  assert.is(await names("2024-04-30"), "n,id,full_name,fax");
  assert.is(await names("2024-05-10"), "n,id,full_name");
  assert.is(await names(commits[0]!), "id,Full Name,fax");
  assert.is((await box.flat("show people --at 2023-12-31")).code, 2);
});

test("audit gives the same facts in each form, and the same bytes in another clone", async () => {
  const { box } = await lived();
  const [a, b] = [sandbox(), sandbox()];
  for (const clone of [a, b]) {
    clone.git("clone", "-q", box.root, ".");
    for (const form of ["html", "md", "json"]) assert.is((await clone.flat(`audit --out out/a.${form}`)).code, 0);
  }
  for (const file of ["out/a.html", "out/a.md", "out/a.json"]) {
    assert.is(a.read(file), b.read(file));
    for (const fact of ["Letters are coming", "unused", "Drop fax", "Full Name"]) assert.match(a.read(file), fact);
  }
  const [{ columns }] = JSON.parse(a.read("out/a.json")).datasets;
  assert.equal(
    columns.at(-1).states.map((state) => state?.name),
    ["fax", "fax", undefined, undefined],
  );
});

test("a shallow clone says that it is cut", async () => {
  const clone = sandbox();
  clone.git("clone", "-q", "--depth=1", `file://${(await lived()).box.root}`, ".");
  for (const args of ["log", "blame people", "log --from-data", "show people --at 2024-01-31"]) {
    const { stdout, stderr } = await clone.flat(args);
    assert.match(stdout + stderr, "git fetch --unshallow");
  }
});

test("gaps are marked, old configs never run, and renamed and deleted datasets are followed", async () => {
  const box = sandbox({}, config());
  await step(box, "Start", 1, { "people.csv": "id,a\n1,2\n" });
  const text = box.read("schemas/people.schema.yaml");
  box
    .write({ "schemas/people.schema.yaml": `<<<<<<< ours\n${text}`, "flat.config.js": "throw new Error('ran')" })
    .commit("Bad merge");
  await step(box, "Lost", 2, { "people.csv": "id,a,b\n1,2,3\n", "flat.config.js": null }, "generate --reset");
  const blob = box.git("rev-parse", "HEAD:schemas/people.schema.yaml");
  await step(box, "::error::\x1b[2J", 3, { "people.csv": "id,a,b,c\n1,2,3,4\n" });
  await step(box.configure(config({}, {}, "staff")), "New name", 4, {});
  await step(box.configure({ datasets: {} }), "Delete", 5, {});
  rmSync(box.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  const log = await box.json("log staff");
  assert.equal(
    story(log).map(([, ...changes]) => changes),
    [["dataset_removed"], ["metadata_changed"], ["column_added b", "column_added c"], ["dataset_added"]],
  );
  assert.equal(
    log.gaps.map(({ subject }) => subject),
    ["Lost", "Bad merge"],
  );
  assert.not.match((await box.flat("log")).stdout, "\x1b");
  assert.is((await box.json("show staff --at HEAD~5")).dataset, "people");
});

test("--from-data replays generate, and drops what does not apply to an old version", async () => {
  const box = sandbox({ "app/d/1.csv": "id,zip\n1,123\n" });
  box.commit("Start");
  box.write({ "app/d/2.csv": "id,zip\n2,456\n", "app/d/notes.txt": "x" }).commit("Fits");
  box.write({ "app/d/2.csv": 'id,zip\n2,"456\n' }).commit("Broken");
  box.write({ "app/d/1.csv": null, "app/d/2.csv": "id,zip,code\n2,secret,7\n" }).commit("Wider");
  const overrides = [
    { column: "code", set: { type: "string" } },
    { column: "id", set: { name: "key" } },
  ];
  box.write({ "app/flat.config.json": JSON.stringify(config({ path: "d/*.csv", overrides, uniqueKeys: [["code"]] })) });
  const log = await box.json("log --from-data", { cwd: "app" });
  assert.equal(story(log), [
    ["Wider", "type_changed zip @2", "key_changed", "column_added code"],
    ["Start", "dataset_added"],
  ]);
  assert.equal(
    log.gaps.map(({ subject }) => subject),
    ["Broken"],
  );
  assert.not.match(JSON.stringify(log), "secret");
  assert.is((await box.json("blame people --from-data", { cwd: "app" })).columns[0].subject, "Start");
});

test.run();
