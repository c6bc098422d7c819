import { symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated } from "../support/sandbox.js";

const ROWS = "id,qty\n1,2\n";

for (const [kind, target] of [
  ["dangling", "../gone.csv"],
  ["circular", "b.csv"],
] as const) {
  test(`a ${kind} link that matches a glob is a missing file`, async () => {
    const box = await generated({ "data/a.csv": ROWS }, { datasets: { a: { path: "data/*.csv" } } });
    symlinkSync(target, box.path("data/b.csv"));
    for (const command of ["check", "generate"]) {
      const report = await box.json(command);
      assert.equal([report.code, brief(report)], [1, ["file_missing"]]);
      assert.match(report.findings[0].message, "data/b.csv is a symbolic link");
    }
  });
}

test("sound links are followed, and a dangling one that is left out or does not match is no finding", async () => {
  const files = { "data/a.csv": ROWS, "other/b.csv": ROWS };
  const box = await generated(files, { datasets: { a: { path: ["data/**/*.csv", "!data/old.csv"] } } });
  symlinkSync("../other/b.csv", box.path("data/file.csv"));
  symlinkSync("../other", box.path("data/folder"));
  for (const name of ["old.csv", "notes.txt", ".#a.csv"]) symlinkSync("gone", box.path(`data/${name}`));
  const report = await box.json("check");
  assert.equal([report.code, brief(report), report.datasets[0].rows], [0, [], 3]);
});

const TREE = Object.fromEntries(
  ["data/a.csv", "data/b.csv", "data/old/c.csv", "data/[1]x.csv", "(in)/d.csv"].map((file) => [file, ROWS]),
);

for (const [path, rows] of [
  ["data\\a.csv", 1],
  [".\\data/old\\c.csv", 1],
  ["data\\*.csv", 3],
  ["data\\**\\*.csv", 4],
  ["data\\{a,b}.csv", 2],
  ["\\(in\\)\\*.csv", 1],
  ["data/\\[1\\]*.csv", 1],
  [["data/**/*.csv", "!data\\old\\*.csv"], 3],
  [["data/*.csv", "!data/\\[1\\]*.csv"], 2],
] as [string | string[], number][]) {
  test(`backslashes in the path ${String(path)}`, async () => {
    const box = await generated(TREE, { datasets: { a: { path } } });
    const report = await box.json("check");
    assert.equal([report.code, report.datasets[0].rows], [0, rows]);
    assert.equal([box.contract("a").source.path].flat(), [path].flat().sort());
  });
}

test("backslashes separate folders in the config's other paths, in exports and in history", async () => {
  const metadata = { "@context": "http://www.w3.org/ns/csvw", url: "a.csv" };
  const box = await generated(
    { ...TREE, "data/meta.json": JSON.stringify(metadata) },
    {
      schemaDir: "out\\schemas",
      datasets: {
        a: { path: "data\\a.csv", exports: { csvw: "out\\a.json" } },
        b: { path: "data\\a.csv", csvw: "data\\meta.json" },
      },
    },
  );
  assert.ok(box.has("out/schemas/a.schema.yaml"));
  assert.is(JSON.parse(box.read("out/a.json")).url, "../data/a.csv");
  box.commit("First rows");
  assert.match((await box.flat("log a --from-data")).stdout, "First rows");
});

test.run();
