import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated, sandbox } from "../support/sandbox.js";

test("a row of totals or of units is an issue that names the option", async () => {
  const box = sandbox({
    "totals.csv": "item,n\npen,1\nink,2\nTotal,3\n",
    "units.csv": "item,n\nname,kg\npen,1\nink,2\n",
  });
  assert.match((await box.json("infer totals.csv")).issues[0].message, "skipFooterRows: 1");
  assert.equal((await box.json("infer totals.csv --skip-footer-rows 1")).issues, []);
  assert.match((await box.json("infer units.csv")).issues[0].message, "skipRowsAfterHeader");
});

test("a majority of month-first dates does not flip a declared column that still has day-first ones", async () => {
  const overrides = [{ column: "day", set: { type: "date" as const } }];
  const box = await generated({ "t.csv": "day\n31/01/2024\n" }, { datasets: { t: { path: "t.csv", overrides } } });
  box.write({ "t.csv": "day\n31/01/2024\n01/31/2024\n01/30/2024\n" });
  assert.equal(brief(await box.json("check")), ["type_mismatch day @3,4"]);
});

test("check names the likely cause: a row of totals, a respelt header, a drop with no header", async () => {
  const box = await generated({ "d1.csv": "id,qty\n1,2\n2,3\n" }, { datasets: { d: { path: "d*.csv" } } });
  const says = async (text: string) => (await box.write({ "d2.csv": text }).flat("check")).stdout;
  assert.match(await says("id,qty\n3,4\nTotal,4\n"), "add skipFooterRows: 1");
  assert.match(await says("id,QTY\n3,4\n"), 'd2.csv has "QTY" instead');
  assert.match(await says("3,4\n4,5\n"), "The files differ in this");
});

test("a file that moves to UTF-8 under a configured code page is noticed", async () => {
  const text = "id,item\n1,Käse\n";
  const box = await generated(
    { "t.csv": Buffer.from(text, "latin1") },
    { datasets: { t: { path: "t.csv", encoding: "latin1" } } },
  );
  assert.equal((await box.json("check")).findings, []);
  assert.equal(
    (await box.write({ "t.csv": text }).json("check")).findings.map(({ to }) => to),
    ["encoding_suspect"],
  );
});

test.run();
