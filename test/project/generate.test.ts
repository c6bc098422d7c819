import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated } from "../support/sandbox.js";
import { project } from "../rules/project.js";

const DATA = "id,qty\n1,5\n2,6\n";
const CONTRACT = "schemas/t.schema.yaml";

test("only changed columns get new evidence, until --refresh", async () => {
  const box = (await project(DATA)).change(`${DATA}3,\n`);
  const observed = () => box.contract("t").columns.map(({ provenance }) => provenance.rows_observed);
  assert.equal((await box.report("generate --dry-run")).written, [CONTRACT]);
  assert.equal(observed(), [2, 2]);
  await box.flat("generate");
  assert.equal(observed(), [2, 3]);
  await box.flat("generate --refresh");
  assert.equal(observed(), [3, 3]);
});

test("terms stay wide until --reset, which depends on the data alone", async () => {
  const box = (await project("id,qty\n1,5.5\n2,\n")).change(DATA);
  assert.equal((await box.report("generate")).written, []);
  assert.equal(brief(await box.report("generate --reset")), ["type_changed qty", "nullable_changed qty"]);
  assert.is(box.read(CONTRACT), (await project(DATA)).read(CONTRACT));
});

test("declared terms are written even when the data breaks them", async () => {
  const box = (await project(DATA)).change(DATA, { overrides: [{ column: "qty", set: { maximum: 5 } }] });
  const report = await box.report("generate");
  assert.equal([report.code, brief(report)], [1, ["range_violation qty @3", "constraint_changed qty"]]);
  assert.is(box.contract("t").columns[1]!.maximum, 5);
  await box.flat("generate --reset");
  assert.equal(brief(await box.report("check")), ["range_violation qty @3"]);
});

test("a switch of schemaFormat is one change, and carries the terms over", async () => {
  const box = (await project("id,qty\n1,5.5\n2,\n")).change(DATA);
  const contract = box.contract("t");
  box.configure({ schemaFormat: "json", datasets: { t: { path: "t.csv" } } });
  assert.equal(brief(await box.report("check")), ["metadata_changed"]);
  const { written, deleted } = await box.report("generate");
  assert.equal([written, deleted], [["schemas/t.schema.json"], [CONTRACT]]);
  assert.equal(JSON.parse(box.read("schemas/t.schema.json")), contract);
  assert.is((await box.flat("check")).code, 0);
});

test("a blank last header that only some files of a glob fill passes its first check", async () => {
  const files = { "d/1.csv": "id,n,\n1,2,\n", "d/2.csv": "id,n,\n3,4,5\n" };
  const box = await generated(files, { datasets: { d: { path: "d/*.csv" } } });
  assert.is((await box.flat("check")).code, 0);
});

test.run();
