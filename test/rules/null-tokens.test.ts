import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated } from "../support/sandbox.js";
import { exported, zodSchema } from "../support/typed-rows.js";

const BIRDS = "mass,country\n31,DE\nNA,NA\n33,ZA\n";
const MASS = { column: "mass", set: { nullTokens: ["NA"] } };
const config = (options) => ({ datasets: { birds: { path: "birds*.csv", ...options } } });
const terms = (box) => box.contract("birds").columns.map(({ type, nullable }) => [type, nullable]);
const TERMS = [
  ["integer", true],
  ["string", false],
];

test("a column's null tokens replace the dataset's, in each file of a glob", async () => {
  const files = { "birds1.csv": BIRDS, "birds2.csv": "country,mass\nNA,NA\nUS,7\n" };
  for (const options of [
    { overrides: [MASS] },
    { overrides: [{ columnIndex: 0, set: MASS.set }] },
    { nullTokens: ["NA"], overrides: [{ column: "country", set: { nullTokens: [] } }] },
  ]) {
    const box = await generated(files, config(options));
    assert.equal(terms(box), TERMS);
    assert.is(box.contract("birds").schema_version, 2);
    assert.is((await box.flat("check")).code, 0);
  }
});

test("keys, validate and the rejected rows take them for nulls in that column alone", async () => {
  const options = { overrides: [MASS], uniqueKeys: [["mass"], ["country"]] };
  const box = await generated({ "birds.csv": BIRDS }, config(options));
  box.write({ "new.csv": "country,mass\nNA,NA\nNA,NA\nUS,-\n" });
  const report = await box.json("validate new.csv --dataset birds --rejects bad.csv");
  assert.equal(brief(report).sort(), ["duplicate_key country @2,3", "type_mismatch mass @4"]);
  assert.match(
    report.findings.find(({ code }) => code === "type_mismatch").hint,
    `["NA", "-"] to the column's override`,
  );
  assert.equal(box.read("bad.csv").match(/duplicate_key|type_mismatch/g), ["duplicate_key", "type_mismatch"]);
});

test("they are a term, and declaring them infers the type anew and changes no row", async () => {
  const rows = Array.from({ length: 40 }, (_, at) => `${at % 2 ? "NA" : at},c${at}\n`).join("");
  const box = await generated({ "birds.csv": `mass,country\n${rows}` }, config({ guards: true }));
  box.commit();
  box.configure(config({ guards: true, overrides: [MASS] })).write({ "birds.csv": `mass,country\n${rows}5,new\n` });
  const { findings } = await box.json("check");
  assert.equal(findings.find(({ code }) => code === "null_policy_changed").to, { null_tokens: ["NA"] });
  await box.flat("generate");
  assert.equal(terms(box), TERMS);
  assert.equal(brief(await box.json("check")), []);
  const [{ row_changes }] = (await box.json("diff --rows")).datasets;
  assert.equal([row_changes.added, row_changes.changed, row_changes.unchanged], [1, 0, 40]);
});

test("exports carry them, or say that they cannot", async () => {
  const box = await generated({ "birds.csv": BIRDS }, config({ overrides: [MASS] }));
  assert.equal((await zodSchema(box, "birds")).parse({ mass: "NA", country: "NA" }), { mass: null, country: "NA" });
  const { tableSchema } = JSON.parse((await exported(box, "birds", "csvw")).text);
  assert.equal(
    tableSchema.columns.map((column) => column.null),
    [["", "NA"], undefined],
  );
  const { fields } = JSON.parse((await exported(box, "birds", "table-schema")).text);
  assert.equal(fields[0].missingValues, ["", "NA"]);
  assert.match((await box.flat("export birds --to postgres")).stderr, '"NA" for null in this column');
});

test.run();
