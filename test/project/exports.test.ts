import { symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EXPORT_FORMATS } from "../../src/convert/export/target.js";
import { brief, generated, sandbox } from "../support/sandbox.js";

const config = (exports: Record<string, string>) => ({ datasets: { t: { path: "t.csv", exports } } });
const DATA = { "t.csv": "id,name\n1,a\n" };

test("every format is written by generate, equals export's own, and stays in step", async () => {
  const box = await generated(
    DATA,
    config(Object.fromEntries(EXPORT_FORMATS.map((format) => [format, `out/${format}.txt`]))),
  );
  for (const format of EXPORT_FORMATS)
    assert.is((await box.flat(`export t --to ${format}`, { cwd: "out" })).stdout, box.read(`out/${format}.txt`));
  box.write({ "t.csv": "id,name\n1,a\n2,b\n", "out/zod.txt": box.read("out/zod.txt").replaceAll("\n", "\r\n") });
  assert.equal((await box.json("generate --refresh")).written, ["schemas/t.schema.yaml"]);

  box.write({ "t.csv": "id,name,more\n1,a,2\n" });
  assert.equal(brief(await box.json("check")), ["column_added more"]);
  assert.is((await box.json("generate")).written.length, 1 + EXPORT_FORMATS.length);
  assert.equal((await box.json("check")).findings, []);
});

test("a missing or edited export fails check, with or without the data", async () => {
  const box = await generated(DATA, config({ zod: "a.ts", postgres: "b.sql" }));
  box.write({ "a.ts": null, "b.sql": `${box.read("b.sql")}-- mine\n` });
  for (const args of ["check", "check --contracts-only"])
    assert.equal(brief(await box.json(args)), ["export_stale", "export_stale"]);
  assert.equal((await box.json("generate")).written, ["a.ts", "b.sql"]);
  assert.is((await box.flat("check")).code, 0);
});

test("a file that the tool did not write is never overwritten", async () => {
  const box = sandbox({ ...DATA, "mine.ts": "export {};\n" }, config({ zod: "mine.ts", markdown: "t.csv" }));
  assert.equal(brief(await box.json("generate")), ["export_stale", "export_stale", "dataset_added"]);
  assert.is((await box.flat("export t --to zod --out mine.ts")).code, 2);
  assert.equal([box.read("mine.ts"), box.read("t.csv")], ["export {};\n", DATA["t.csv"]]);
});

test("no path leaves the project, or is shared", async () => {
  const outside = sandbox();
  const paths = [
    "../x.ts",
    outside.path("x.ts"),
    "link/x.ts",
    ".git/hooks/pre-commit",
    "schemas/t.schema.yaml",
    "./same.sql",
  ];
  for (const zod of paths) {
    const box = sandbox(DATA, config({ zod, postgres: "same.sql" }));
    symlinkSync(outside.root, box.path("link"));
    const { code, stderr } = await box.flat("generate");
    assert.equal([zod, code, box.has("schemas"), outside.has("x.ts")], [zod, 2, false, false]);
    assert.match(stderr, "datasets.t.exports");
  }
});

test("large integers are recorded as an issue, and are no drift", async () => {
  const box = await generated(DATA, config({ typescript: "t.ts" }));
  const { code, findings } = await box.write({ "t.csv": "id,name\n9007199254740993,a\n" }).json("check");
  assert.equal([code, findings.map(({ to }) => to)], [0, ["large_integers"]]);
  await box.flat("generate --refresh");
  assert.match(box.read("t.ts"), "bigint");
});

test.run();
