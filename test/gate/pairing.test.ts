import { renameSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated, sandbox } from "../support/sandbox.js";
import { BROKEN, config, DROPPED, FULL, gate, generate } from "./support.js";

const two = { datasets: { ...config().datasets, other: { path: "people.csv" } } };
const at = (folder: string, settings: object = config(), text = FULL) => ({
  [`${folder}/people.csv`]: text,
  [`${folder}/flat.config.json`]: JSON.stringify(settings),
});

test("a project is followed when it moves and its dataset and file are renamed", async () => {
  const box = await generate(sandbox(), at("old"), "old");
  await generate(box, { "old/people.csv": "id,n,fax,x\n1,2,x,3\n" }, "old");
  box.commit();
  box.git("checkout", "-qb", "topic");
  box.git("mv", "old", "new");
  await generate(box, at("new", config({}, "staff"), "id,n,fax,x\n1,2,x,3\n"), "new");
  assert.equal(brief(await box.json("check --base main", { cwd: "new" })), ["metadata_changed"]);
  await generate(
    box,
    { ...at("new", config({}, "staff", { path: "staff.csv" })), "new/staff.csv": "id,n,x\n1,2,3\n" },
    "new",
  );
  assert.equal(await gate(box, "new"), BROKEN);
  box.commit();
  const changes = ["column_removed fax", "metadata_changed", "metadata_changed"];
  assert.equal(brief(await box.json("diff main HEAD", { cwd: "new" })), changes);
  assert.equal(brief({ findings: (await box.json("log staff", { cwd: "new" })).entries[0].changes }), changes);
});

test("a moved project whose dataset changed too much to pair has removed it", async () => {
  const box = await generate(sandbox(), at("old", config(), "id,n,fax,x\n1,2,x,3\n"), "old");
  box.commit();
  const renamed = at("new", config({}, "staff", { path: "staff.csv" }));
  await generate(box, { ...renamed, "new/staff.csv": "id,p,q\n1,2,3\n", old: null }, "new");
  assert.equal(await gate(box, "new"), [1, "dataset_removed"]);
});

test("a project that is folded into another keeps its contracts", async () => {
  const box = await generate(sandbox(), at("a", config({}, "own"), "k\n1\n"), "a");
  await generate(
    box,
    { ...at("b", { datasets: { ...config().datasets, lost: { path: "l.csv" } } }), "b/l.csv": "q\n1\n" },
    "b",
  );
  box.commit();
  const datasets = { own: { path: "people.csv" }, people: { path: "b.csv" } };
  await generate(box, { ...at("a", { datasets }, "k\n1\n"), "a/b.csv": DROPPED, b: null }, "a");
  assert.equal(await gate(box, "a"), [1, "dataset_removed", "column_removed fax"]);
});

test("a dataset that a moved project drops is removed, unless another project took it", async () => {
  const box = await generate(sandbox(), at("old", two), "old");
  box.commit();
  box.git("mv", "old", "new");
  await generate(box, at("new", config({ schemaDir: "contracts" })), "new");
  assert.equal(await gate(box, "new"), [1, "dataset_removed"]);
  await generate(box, at("split", config({}, "other"), DROPPED), "split");
  assert.equal([await gate(box, "new"), await gate(box, "split")], [[0], BROKEN]);
});

test("a rename is safe in every shard, and its old acceptance excuses nothing else", async () => {
  const datasets = (name: string) => ({
    [name]: { path: "people.csv" },
    child: { path: "c.csv", foreignKeys: [{ columns: ["c"], references: { dataset: name, columns: ["id"] } }] },
  });
  const box = await generated({ "people.csv": FULL, "c.csv": "c\n1\n" }, { datasets: datasets("people") });
  box.commit();
  await generate(box.configure({ datasets: datasets("staff") }));
  for (const shard of ["1/1", "1/3", "2/3", "3/3"]) assert.equal(await gate(box, ".", `main --shard ${shard}`), [0]);
  const changes = [{ id: "0", dataset: "people", code: "dataset_removed", from: "people", to: null }];
  box.write({
    "schemas/accepted/a.yaml": JSON.stringify({ acceptance_version: 1, name: "a", reason: "Renamed", changes }),
  });
  assert.equal(await gate(box, ".", "main --fail-on warning"), [0]);
  assert.equal(await gate(await generate(box, { "people.csv": DROPPED })), BROKEN);
});

test("an acceptance outlives a rename, and a dataset that only resembles a removed one does not hide it", async () => {
  const box = await generated({ "people.csv": FULL }, config());
  box.commit();
  await generate(box, { "people.csv": DROPPED });
  await box.flat("accept --all --reason unused");
  assert.equal(await gate(await generate(box.configure(config({}, "staff")))), [0]);
  await generate(box.configure(config({}, "firms", { path: "f.csv" })), { "f.csv": "id,n,fax,vat\n1,2,x,4\n" });
  assert.equal(await gate(box), [1, "dataset_removed"]);
});

test("a nested project in package.json is not this one", async () => {
  const box = sandbox({ "in/people.csv": FULL, "in/package.json": JSON.stringify({ "flat-contracts": two }) });
  await generate(box, {}, "in");
  (await generate(box, at(".", { datasets: {} }))).commit();
  await generate(box, at(".", config(), DROPPED));
  assert.equal(brief(await box.json("check --base main")), ["dataset_added"]);
});

test("a sibling outside a sparse checkout is not this project", async () => {
  const sparse = await generate(sandbox(), at("sibling", two), "sibling");
  (await generate(sparse, at(".", config({}, "top")))).commit();
  sparse.git("sparse-checkout", "set", "schemas", "new");
  await generate(sparse, at("new", config(), DROPPED), "new");
  assert.equal(brief(await sparse.json("check --base main", { cwd: "new" })), ["dataset_added"]);
});

test("among renames, moves and switches, the gate reports exactly the one real break", async () => {
  for (let seed = 1; seed <= 7; seed++) {
    let state = seed * 7919;
    const random = (below: number) => (state = (state * 48271) % 2147483647) % below;
    const settings = { schemaDir: "schemas", schemaFormat: "yaml" };
    const tables = ["a", "b", "c"].map((name) => ({
      name,
      file: `${name}.csv`,
      header: `id,${name}1,${name}2`,
      row: "1,2,3",
    }));
    let folder = "app";
    const box = sandbox();
    const write = () => {
      const datasets = Object.fromEntries(tables.map(({ name, file }) => [name, { path: file }]));
      const files = Object.fromEntries(
        tables.map(({ file, header, row }) => [`${folder}/${file}`, `${header}\n${row}\n`]),
      );
      return generate(
        box,
        { ...files, [`${folder}/flat.config.json`]: JSON.stringify({ ...settings, datasets }) },
        folder,
      );
    };
    await generate(box, at("neighbour", config({}, "a")), "neighbour");
    (await write()).commit();
    box.git("checkout", "-qb", "topic");

    const victim = tables[random(3)]!;
    const column = `${victim.name}2`;
    const breaks: [string | undefined, () => unknown][] = [
      [undefined, () => undefined],
      [`column_removed ${column}`, () => Object.assign(victim, { header: victim.header.slice(0, -3), row: "1,2" })],
      [`type_changed ${column}`, () => (victim.row = "1,2,x")],
      ["dataset_removed", () => tables.splice(tables.indexOf(victim), 1)],
    ];
    const [expected, breakIt] = breaks[random(4)]!;
    const edits = [
      (step: number) => (tables[random(tables.length)]!.name += step),
      (step: number) => (tables[random(tables.length)]!.file = `${step}.csv`),
      (step: number) => renameSync(box.path(folder), box.path((folder = `app${step}`))),
      (step: number) => {
        if (random(2)) box.write({ [`${folder}/${settings.schemaDir}`]: null });
        settings.schemaDir = `contracts${step}`;
      },
      () => (settings.schemaFormat = settings.schemaFormat === "yaml" ? "json" : "yaml"),
    ];
    const breakAt = random(5);
    for (let step = 0; step < 5; step++) {
      edits[random(edits.length)]!(step);
      if (step === breakAt) breakIt();
      await write();
    }
    const { code, findings } = await box.json("check --base main", { cwd: folder });
    const reported = findings.filter(({ code }) => code !== "metadata_changed" && code !== "file_uncovered");
    const named = reported.map(({ code, column }) => [code, column].filter(Boolean).join(" "));
    assert.equal([code, ...named], expected ? [1, expected] : [0], `seed ${seed}`);
  }
});

test.run();
