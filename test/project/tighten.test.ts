import { test } from "uvu";
import * as assert from "uvu/assert";
import { generate, type Finding } from "../../src/index.js";
import { project } from "../rules/project.js";
import { brief, generated, type Sandbox } from "../support/sandbox.js";

const CONTRACT = "schemas/t.schema.yaml";
const BAD_DAY = "id,price,day,note\n1,oops,2024-01-13,a\n2,,13/01/2024,\n3,1.5,2024-01-14,c,extra\n";
const MENDED = "id,price,day,note\n1,2.5,2024-01-13,a\n2,3,2024-01-15,\n3,1.5,2024-01-14,c\n4,1,2024-01-16,d\n";

async function tightenable(box: Sandbox) {
  const { code, findings } = await box.json("check");
  const notes = findings.filter(({ code }: Finding) => code === "could_tighten");
  return [code, ...notes.map(({ message }: Finding) => message)];
}

test("--tighten narrows what the notes name, and leaves the other columns and their evidence alone", async () => {
  const box = (await project(BAD_DAY)).change(MENDED);
  assert.equal(await tightenable(box), [
    0,
    "price could be number and not nullable",
    "day could be written plain only",
    "The contract allows rows with too many cells, and the data has none",
  ]);
  assert.match((await box.flat("check")).stdout, "`flat generate t --tighten`");
  const before = box.contract("t");

  assert.equal((await generate({ cwd: box.root, tighten: true })).written, [CONTRACT]);
  const { columns, source } = box.contract("t");
  assert.equal([columns[1]!.type, columns[1]!.nullable, columns[2]!.formats], ["number", false, undefined]);
  assert.is(source.irregular, undefined);
  assert.equal([columns[0], columns[3]], [before.columns[0], before.columns[3]]);
  assert.equal(await tightenable(box), [0]);
  assert.equal((await box.json("generate --tighten")).written, []);
});

test("--tighten --column narrows that column alone", async () => {
  const box = (await project(BAD_DAY)).change(MENDED);
  assert.equal(brief(await box.json("generate --tighten --column day")), ["format_changed day"]);
  assert.is((await tightenable(box)).length, 3);
});

test("a column that every file has again stops being optional", async () => {
  const box = await generated({ "a.csv": "x\n1\n", "b.csv": "x,y\n2,3\n" }, { datasets: { t: { path: "*.csv" } } });
  await box.write({ "a.csv": "x,y\n1,2\n" }).flat("generate --tighten");
  assert.is(box.contract("t").columns[1]!.optional, undefined);
});

test("--tighten takes in no broken row, and learns nothing from a file with no rows", async () => {
  const box = await project("id,qty,note\n1,5,a\n2,6\n3,7,c\n");
  const text = box.read(CONTRACT);
  const broken = await box.change("id,qty,note\n1,5,\n2,b\n3,7,c\n").json("generate --tighten");
  assert.equal([broken.code, box.read(CONTRACT)], [1, text]);
  await box.change("id,qty,note\n").flat("generate --tighten");
  assert.is(box.read(CONTRACT), text);
});

test("a narrower type keeps the order of day and month that the contract knows", async () => {
  const box = await project("id,at\n1,25/01/2024 10:30\n2,26/01/2024\n");
  await box.change("id,at\n1,02/01/2024\n2,03/01/2024\n").flat("generate --tighten");
  const { type, formats } = box.contract("t").columns[1]!;
  assert.equal([type, formats], ["date", ["d/M/yyyy"]]);
  assert.equal(await tightenable(box), [0]);
});

test("declared terms stay, and so does a key whose values would fit rival readings", async () => {
  const options = { primaryKey: ["day"], overrides: [{ column: "zip", set: { type: "string" as const } }] };
  const box = (await project("day,zip\nsoon,a\n02/01/2024,1\n", options)).change("day,zip\n02/01/2024,1\n", options);
  assert.equal(await tightenable(box), [0]);
  const report = await box.json("generate --tighten");
  assert.equal([report.code, report.written], [0, []]);
});

test.run();
