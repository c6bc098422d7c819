import { symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { generated, type Sandbox } from "../support/sandbox.js";

const TABLE = "id,qty\n1,5\n2,7\n";
const OTHER = "code,city\nA1,Oslo\nB2,Lima\n";

const project = (cover?: string[]) =>
  generated({ "data/2024-01.csv": TABLE }, { cover, datasets: { orders: { path: "data/[0-9]*.csv" } } });

async function uncovered(box: Sandbox, flags = "") {
  const { findings } = await box.json(`check ${flags}`.trim());
  return (findings as Finding[]).filter(({ code }) => code === "file_uncovered");
}
const filesOf = (findings: Finding[]) => findings.flatMap(({ locations }) => locations!.map(({ file }) => file));

for (const inGit of [true, false]) {
  test(`a table under cover must be in a dataset, ${inGit ? "in" : "outside"} a repository`, async () => {
    const box = await project(["data", "logs/*.log", "!data/scratch/**"]);
    if (inGit) box.commit();
    box.write({ ".gitignore": "*.tmp.csv\n", "data/a.tmp.csv": OTHER, "data/scratch/b.csv": OTHER, "c.csv": OTHER });
    box.write({
      "data/notes.txt": "Well, this is prose.\nAnd so, it goes on.\nAt last, it ends.\n",
      "data/x.log": OTHER,
    });
    box.write({ "data/own/flat.config.json": "{}", "data/own/d.csv": OTHER });
    symlinkSync("2024-01.csv", box.path("data/latest.csv"));
    assert.is((await box.flat("check")).code, 0);

    box.write({ "data/deep/e.CSV": OTHER, "data/feb.csv": TABLE, "data/g.txt": OTHER, "logs/h.log": OTHER });
    const findings = await uncovered(box);
    assert.equal(filesOf(findings), ["data/deep/e.CSV", "data/feb.csv", "data/g.txt", "logs/h.log"]);
    assert.match(findings[0]!.hint!, "flat add data/deep/e.CSV");
    assert.match(findings[1]!.detail!, "header of orders");
    assert.is((await box.flat("check")).code, 1);
    assert.is((await box.flat("check orders")).code, 0);
  });
}

test("with no cover, a table beside a dataset is a note that fails nothing", async () => {
  const box = (await project()).write({ "data/towns.csv": OTHER, "data/deep/a.csv": OTHER });
  assert.equal(filesOf(await uncovered(box)), ["data/towns.csv"]);
  const { code, stdout } = await box.flat("check --fail-on warning");
  assert.is(code, 0);
  assert.match(stdout, "flat add data/towns.csv");
  assert.equal(JSON.parse((await box.flat("check --format sarif")).stdout).runs[0].results, []);
  assert.equal(await uncovered((await project([])).write({ "data/towns.csv": OTHER })), []);
});

test("--staged looks in the index, and one shard reports the files of no shard", async () => {
  const box = await project(["data/**"]);
  box.commit();
  box.write({ "data/staged.csv": OTHER, "data/loose.csv": OTHER }).git("add", "data/staged.csv");
  box.write({ "data/staged.csv": null });
  assert.equal(filesOf(await uncovered(box, "--staged")), ["data/staged.csv"]);
  const shards = [];
  for (const shard of ["1/3", "2/3", "3/3"]) shards.push(...(await uncovered(box, `--shard ${shard}`)));
  assert.equal(filesOf(shards), ["data/loose.csv"]);
});

test("many files are one finding for each folder", async () => {
  const box = await project(["data/**"]);
  for (let at = 0; at < 30; at++) box.write({ [`data/new/${at}.csv`]: OTHER });
  const findings = await uncovered(box);
  assert.equal([findings.length, findings[0]!.count], [1, 30]);
  assert.match(findings[0]!.hint!, "flat add data/new/");
});

test.run();
