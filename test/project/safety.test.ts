import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated } from "../support/sandbox.js";

const DATA = "id,qty\n1,5\n2,6\n";
const datasets = { a: { path: "in/*.csv" }, b: { path: "b.csv" } };
const twoDatasets = () => generated({ "in/1.csv": DATA, "in/2.csv": DATA, "b.csv": DATA }, { datasets });

for (const [name, files, expected] of [
  ["a glob that matches nothing", { in: null }, "file_missing"],
  ["an open quote in one file", { "in/1.csv": "id\n1\n", "in/2.csv": `${DATA}3,"7\n` }, "malformed_csv"],
  ["a glob of only empty files", { "in/1.csv": "", "in/2.csv": "" }, "malformed_csv"],
] as const) {
  test(`${name} leaves its contract, and hides no other dataset`, async () => {
    const box = (await twoDatasets()).write({ ...files, "b.csv": `${DATA}3,\n` });
    const contract = box.read("schemas/a.schema.yaml");
    for (const command of ["check", "generate --reset"]) {
      const report = await box.json(command);
      assert.equal([report.code, [...new Set(brief(report))]], [1, [expected, "nullable_changed qty @4"]]);
    }
    assert.is(box.read("schemas/a.schema.yaml"), contract);
    assert.ok(box.contract("b").columns[1]!.nullable);
  });
}

test("one mistyped path in a list is missing, whatever the others find", async () => {
  const box = (await twoDatasets()).configure({ datasets: { ...datasets, a: { path: ["in/1.csv", "in/3.csv"] } } });
  assert.equal(brief(await box.json("check")), ["file_missing"]);
});

test("generate deletes its own orphans, and nothing else", async () => {
  const box = (await twoDatasets()).configure({ datasets: { a: datasets.a } });
  const own = box.read("schemas/b.schema.yaml");
  const foreign = {
    "schemas/README.md": "Notes",
    "schemas/a.schema.json": '{ "type": "object" }',
    "schemas/api.schema.yaml": "type: object\n",
    "schemas/copy.schema.yaml": own,
    "schemas/old/b.schema.yaml": own,
  };
  assert.equal(brief(await box.write(foreign).json("check")), ["contract_orphaned"]);
  assert.equal((await box.json("generate a")).deleted, []);
  const report = await box.json("generate");
  assert.equal([brief(report), report.deleted], [["dataset_removed"], ["schemas/b.schema.yaml"]]);
  for (const [file, text] of Object.entries(foreign)) assert.is(box.read(file), text);
  assert.equal(
    readdirSync(box.path("schemas")).filter((name) => name.endsWith(".tmp")),
    [],
  );
});

test("a JSON Schema under a dataset's name is not taken for its old contract", async () => {
  const exported = '{ "$comment": "Made by flat-contracts", "type": "object" }';
  const box = (await twoDatasets()).write({ "schemas/b.schema.yaml": null, "schemas/b.schema.json": exported });
  assert.equal(brief(await box.json("check")), ["contract_missing"]);
  assert.equal((await box.json("generate --reset")).deleted, []);
});

test("a folder that cannot be written is an error with a next step", async () => {
  const box = (await twoDatasets()).configure({ schemaDir: "b.csv", datasets });
  const { code, stderr } = await box.flat("generate");
  assert.equal([code, box.read("b.csv")], [2, DATA]);
  assert.match(stderr, /Cannot write b\.csv\/a\.schema\.yaml.*writable/s);
});

test.run();
