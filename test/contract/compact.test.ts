import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { quickYaml } from "../../src/contract/quick-yaml.js";
import { generated } from "../support/sandbox.js";

const FILE = "schemas/t.schema.yaml";
const DATA = { "t.csv": "id,provenance,qty\n1,a,5\n2,,7\n" };
const datasets = { t: { path: "t.csv", overrides: [{ column: "qty", set: { nullable: false } }] } };

test("a switch of style is a safe change that keeps the data, and switching back restores the bytes", async () => {
  const box = await generated(DATA, { datasets });
  const expanded = box.read(FILE);
  box.write({ "t.csv": `${DATA["t.csv"]}3,b,9\n` }).commit();

  const { findings } = await box.configure({ schemaStyle: "compact", datasets }).json("check");
  assert.equal([findings.length, findings[0].code, findings[0].impact], [1, "metadata_changed", "safe"]);
  await box.flat("generate");
  const compact = box.read(FILE);
  assert.is(compact.match(/^ {4}provenance: \{ basis: .* \}$/gm)?.length, 3);
  assert.equal([parse(compact), quickYaml(compact)], [parse(expanded), parse(expanded)]);
  assert.equal((await box.json("check --base main")).findings, []);

  // A formatter may wrap the long lines.
  box.write({ [FILE]: compact.replaceAll("provenance: {", "provenance:\n      {") });
  assert.is((await box.flat("check")).code, 0);
  assert.is((await box.configure({ datasets }).flat("check")).code, 0);

  await box.write({ [FILE]: compact }).flat("generate");
  assert.is(box.read(FILE), expanded);
});

test("an annotation points at the term's line in a compact contract", async () => {
  const box = await generated(DATA, { schemaStyle: "compact", datasets });
  box.configure({
    schemaStyle: "compact",
    datasets: { t: { path: "t.csv", overrides: [{ column: "qty", set: { nullable: true } }] } },
  });
  const line = /file=schemas\/t.schema.yaml,line=(\d+)/.exec((await box.flat("check --format github")).stdout)![1];
  const lines = box.read(FILE).split("\n");
  assert.is(Number(line) - 1, lines.indexOf("    nullable: false", lines.indexOf("    name: qty")));
});

test.run();
