// Values that a file holds, and that its reader cannot give.
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { brief, generated } from "../support/sandbox.js";
import { fromXml, written } from "../xlsx/workbooks.js";

const warningsOf = ({ findings }: { findings: Finding[] }) =>
  findings
    .filter(({ level }) => level === "warning")
    .map(({ code, count, locations }) => [code, count, locations!.map(({ cell }) => cell).join(" ")]);

test("formulas with no saved value get a warning that names their cells", async () => {
  const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const rows = [
    text("id") + text("total"),
    "<c><v>1</v></c><c><f>A2*2</f><v/></c>",
    '<c><v>2</v></c><c t="str"><f t="shared" si="0"/></c>',
    '<c><v>3</v></c><c t="str"><f>""</f><v></v></c>',
    '<c><v>4</v></c><c><f>A5*2</f><v>8</v></c><c s="0"/>',
    "<c><f>A5+1</f></c><c><f>A6*2</f></c>",
  ];
  const files = { "t.xlsx": fromXml(rows.map((row) => `<row>${row}</row>`).join("")) };
  const box = await generated(files, { datasets: { t: { path: "t.xlsx" } } });
  for (const command of ["check", "validate t.xlsx --dataset t"])
    assert.equal(warningsOf(await box.json(command)), [["malformed_csv", 4, "Data!B2 Data!B3 Data!A6 Data!B6"]]);
  assert.equal([(await box.flat("check")).code, (await box.flat("check --fail-on warning")).code], [0, 1]);
  assert.match((await box.flat("convert t.xlsx --dataset t")).stderr, "4 formulas have no saved value");
});

test("formulas in titles and in what the options skip get none", async () => {
  const formula = { formula: "TODAY()" };
  const body = [1, 2, 3].map((id) => [formula, id, id * 2]);
  const sheet = [
    [null, "Report of", formula],
    [],
    [null, "id", "qty"],
    [null, "no.", formula],
    ...body,
    [null, "Total", formula],
  ];
  const options = { skipRows: 2, skipColumns: 1, skipRowsAfterHeader: 1, skipFooterRows: 1 };
  const box = await generated(
    { "t.xlsx": await written({ Data: sheet }) },
    { datasets: { t: { path: "t.xlsx", ...options } } },
  );
  const report = await box.json("check");
  assert.equal([report.code, warningsOf(report)], [0, []]);
});

test("a JSON key that a record has twice gets a warning", async () => {
  const lines =
    '{"id":1,"at":{"x":1}}\n{"id":"bad","id":2,"at":{"x":1}}\n{"id":3,"at":{"x":1}}\n{"id":4,"at":{"x":1,"x":2}}\n';
  const box = await generated({ "t.jsonl": lines }, { datasets: { t: { path: "t.jsonl" } } });
  const report = await box.json("check");
  assert.equal([report.code, brief(report)], [0, ["malformed_csv @2,4"]]);
  assert.match((await box.flat("convert t.jsonl --dataset t")).stderr, "2 records have a key twice");
});

test.run();
