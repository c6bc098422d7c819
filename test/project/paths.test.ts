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

test.run();
