import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated, sandbox } from "../support/sandbox.js";
import { project } from "../rules/project.js";

const DATA = "id,name,qty\n1,Ann,5\n2,Bob,6\n";
const CONTRACT = "schemas/t.schema.yaml";

test("N/A among integers is one finding, and its hint leads to a nullable integer", async () => {
  const dirty = `${DATA}3,Cy,N/A\n`;
  const later = (await project(DATA)).change(dirty);
  const report = await later.report("check");
  assert.equal([report.code, report.findings.length, brief(report)], [1, 1, ["type_changed qty @4"]]);
  assert.match(report.findings[0].hint, 'nullTokens: ["N/A"]');

  const fromTheStart = sandbox({ "t.csv": dirty });
  assert.match((await fromTheStart.flat("init")).stdout, "nullTokens");
  fromTheStart.write({ "flat.config.ts": null });
  for (const box of [later, fromTheStart]) {
    box.configure({ datasets: { t: { path: "t.csv", nullTokens: ["N/A"] } } });
    assert.is((await box.flat("generate")).code, 0);
    const { type, nullable } = box.contract("t").columns[2]!;
    assert.equal([type, nullable, (await box.json("check")).findings], ["integer", true, []]);
  }
});

// prettier-ignore
const STRANDED: [string, object, string, string, string][] = [
  ["a header that changed", { column: "qty", set: { type: "integer" } }, "id,name,Quantity\n1,Ann,5\n", "override_stranded qty", '"Quantity"'],
  ["a header that left", { column: "qty", set: { type: "integer" } }, "id,name\n1,Ann\n", "override_stranded qty", "Restore"],
  ["an index that shifted", { columnIndex: 2, set: { type: "integer" } }, "id,zone,name,qty\n1,north,Ann,5\n", "override_stranded qty", '"qty"'],
  ["constraints on a lost column", { column: "qty", set: { minimum: 0 } }, "id,name\n1,Ann\n", "missing_column qty", "Restore"],
];

for (const [name, override, data, expected, hint] of STRANDED) {
  test(`an override and ${name}: one finding, and the contract stays`, async () => {
    const box = await project(DATA, { overrides: [{ set: {}, ...override }] });
    const contract = box.read(CONTRACT);
    for (const command of ["check", "generate"]) {
      const report = await box.change(data).report(command);
      assert.equal([report.code, brief(report)], [1, [expected]]);
      assert.match(report.findings[0].hint, hint);
    }
    assert.is(box.read(CONTRACT), contract);
  });
}

test("an override that never named a column is a config error", async () => {
  const box = (await project(DATA)).change(DATA, { overrides: [{ column: "nmae", set: { nullable: true } }] });
  const { code, stderr } = await box.flat("check");
  assert.is(code, 2);
  assert.match(stderr, 'Did you mean "name"?');
});

test("a missing contract fails the check, which writes nothing", async () => {
  const box = (await project(DATA)).write({ schemas: null });
  const report = await box.report("check");
  assert.equal([report.code, brief(report), box.has("schemas")], [1, ["contract_missing"], false]);
});

test("a damaged contract is reported by line, and only --reset replaces it", async () => {
  const box = await project(DATA);
  const good = box.read(CONTRACT);
  const line = good.split("\n").indexOf("    type: string") + 1;
  for (const damage of ["    type: text", "<<<<<<< HEAD\n    type: string\n=======\n    type: date\n>>>>>>> other"]) {
    box.write({ [CONTRACT]: good.replace("    type: string", damage) });
    for (const command of ["generate", "check"]) {
      const report = await box.report(command);
      assert.equal(
        [report.code, brief(report), report.findings[0].locations],
        [1, ["contract_invalid"], [{ file: CONTRACT, line }]],
      );
    }
  }
  await box.flat("generate --reset");
  assert.is(box.read(CONTRACT), good);
});

test("in a glob, findings name the files that differ", async () => {
  const box = await generated({ "in/1.csv": DATA, "in/2.csv": DATA }, { datasets: { t: { path: "in/*.csv" } } });
  for (const [data, expected] of [
    ["qty,id,name\n5,1,Ann\n", []],
    ["id,name\n1,Ann\n", ["optional_changed qty @1"]],
    ["id,name,qty,zone\n1,Ann,5,north\n", ["column_added zone"]],
    [DATA.replaceAll(",", ";"), ["dialect_changed @1"]],
  ] as const) {
    const report = await box.write({ "in/0.csv": data }).json("check");
    assert.equal(brief(report), expected);
    for (const { locations } of report.findings) assert.equal(locations, [{ file: "in/0.csv", line: 1 }]);
  }
});

test("a subfolder gives the same report, inside Git and outside", async () => {
  const box = (await project(DATA)).change(`${DATA}3,Cy,x\n`).write({ "a/b/notes.txt": "" });
  const report = await box.report("check");
  assert.equal(brief(report), ["type_changed qty @4"]);
  assert.equal(await box.report("check", { cwd: "a/b" }), report);
  box.commit();
  assert.equal(await box.report("check", { cwd: "a/b" }), report);
  assert.equal(brief(await box.report("validate ../../t.csv --dataset t", { cwd: "a/b" })), ["type_mismatch qty @4"]);
  assert.equal((await box.report("generate", { cwd: "a/b" })).written, [CONTRACT]);
});

test.run();
