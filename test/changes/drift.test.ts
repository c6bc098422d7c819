import { test } from "uvu";
import * as assert from "uvu/assert";
import { diffContracts, type Finding } from "../../src/index.js";
import { brief } from "../support/sandbox.js";
import { project, type Options } from "../rules/project.js";

const DATA = "id,name,qty\n1,Ann,5\n2,Bob,6\n3,Cy,7\n";
const set = (column: string, set: object, reason?: string) => ({ overrides: [{ column, set, reason }] });
const latin1 = (text: string) => Buffer.from(text, "latin1");

interface Step {
  was?: string | Buffer;
  now?: string | Buffer;
  from?: Options;
  to?: Options;
}

// prettier-ignore
const CASES: [string, Step, string[], string][] = [
  ["rows that fit", { now: "id,name,qty\r\n9,Di,1\r\n" }, [], ""],
  ["a day with no rows", { now: "id,name,qty\n" }, [], ""],
  ["an appended column", { now: "id,name,qty,zone\n1,Ann,5,n\n" }, ["column_added zone"], "safe"],
  ["an inserted column", { now: "id,zone,name,qty\n1,n,Ann,5\n" }, ["column_added zone"], "risky"],
  ["a lost column", { now: "id,qty\n1,5\n" }, ["column_removed name"], "breaking"],
  ["a rename", { now: "id,Name,qty\n1,Ann,5\n" }, ["column_renamed Name"], "breaking"],
  ["a rename by override", { to: set("qty", { name: "units" }) }, ["column_renamed units"], "breaking"],
  ["a renamed key", { from: { primaryKey: ["id"] }, to: { primaryKey: ["no"], ...set("id", { name: "no" }) } }, ["column_renamed no"], "breaking"],
  ["a new header under the same name", { now: "id,name,Units\n1,Ann,5\n", to: set("Units", { name: "qty" }) }, ["column_renamed qty"], "risky"],
  ["another year", { was: "id,sales_2023\n1,5\n", now: "id,sales_2024\n1,5\n" }, ["column_removed sales_2023", "column_added sales_2024"], "breaking safe"],
  ["a move", { now: "qty,id,name\n5,1,Ann\n" }, ["column_moved qty"], "risky"],
  ["a move by position", { now: "qty,id,name\n5,1,Ann\n", from: { match: "position" } }, ["column_moved qty"], "breaking"],
  ["a wider type", { now: "id,name,qty\n1,Ann,5\n2,Bob,6.5\n" }, ["type_changed qty @3"], "breaking"],
  ["a word among integers", { now: "id,name,qty\n1,Ann,secret\n2,Bob,6\n" }, ["type_changed qty @2"], "breaking"],
  ["leading zeros", { now: "id,name,qty\n1,Ann,5\n2,Bob,007\n" }, ["type_changed qty @3"], "breaking"],
  ["first values", { was: "id,qty\n1,\n", now: "id,qty\n1,\n2,5\n" }, ["type_changed qty @3"], "safe"],
  ["a new format", { was: "id,day\n1,2024-01-31\n", now: "id,day\n1,2024-01-31\n2,31/01/2024\n" }, ["format_changed day @3"], "breaking"],
  ["a date that decides", { was: "id,day\n1,01/02/2024\n", now: "id,day\n1,01/02/2024\n2,31/01/2024\n" }, ["format_changed day @3"], "safe"],
  ["a later flip", { was: "id,day\n1,31/01/2024\n", now: "id,day\n1,01/31/2024\n" }, ["format_changed day @2"], "breaking"],
  ["a blank", { now: "id,name,qty\n1,Ann,5\n2,Bob,\n" }, ["nullable_changed qty @3"], "breaking"],
  ["an optional column", { to: set("qty", { optional: true }) }, ["optional_changed qty"], "breaking"],
  ["a new constraint", { to: set("qty", { minimum: 0 }) }, ["constraint_changed qty"], "safe"],
  ["a lost constraint", { from: set("qty", { minimum: 0 }), to: {} }, ["constraint_changed qty"], "breaking"],
  ["a new key", { to: { primaryKey: ["id"] } }, ["key_changed"], "safe"],
  ["a reordered unique key", { from: { uniqueKeys: [["id", "name"]] }, to: { uniqueKeys: [["name", "id"]] } }, ["key_changed"], "safe"],
  ["a new delimiter", { now: DATA.replaceAll(",", ";") }, ["dialect_changed @1"], "breaking"],
  ["a new encoding", { was: "id,name\n1,Zoé\n", now: latin1("id,name\n1,Zoé Müller\n") }, ["dialect_changed @1"], "breaking"],
  ["UTF-16", { now: Buffer.from(`\ufeff${DATA}`, "utf16le") }, ["dialect_changed @1"], "breaking"],
  ["a title", { now: `Stock report\n\n${DATA}` }, ["dialect_changed @3"], "breaking"],
  ["a lost header row", { now: "1,secret,5\n2,Bob,6\n3,Cy,7\n" }, ["dialect_changed @1"], "breaking"],
  ["a new header row", { was: "1,Ann,5\n2,Bob,6\n3,Cy,7\n", now: DATA }, ["dialect_changed @1"], "breaking"],
  ["short rows", { now: `${DATA}4,Di\n` }, ["dialect_changed @5"], "breaking"],
  ["long rows", { now: `${DATA}4,Di,8,secret\n` }, ["dialect_changed @5"], "breaking"],
  ["a repeated header", { now: DATA + DATA }, ["dialect_changed @5"], "breaking"],
  ["strict mode", { to: { mode: "strict" } }, ["dialect_changed"], "safe"],
  ["a null token", { to: { nullTokens: ["-"] } }, ["null_policy_changed"], "breaking"],
  ["an override that confirms", { to: set("qty", { type: "integer" }) }, ["override_changed qty"], "safe"],
  ["a new reason", { from: set("qty", { type: "integer" }), to: set("qty", { type: "integer" }, "Counted") }, ["override_changed qty"], "safe"],
  ["an override that widens", { to: set("qty", { type: "number" }, "Halves are coming") }, ["type_changed qty"], "breaking"],
  ["a removed override", { from: set("qty", { type: "string" }), to: {} }, ["type_changed qty"], "safe"],
  ["an owner", { to: { owner: "stock" } }, ["metadata_changed"], "safe"],
];

const terms = (findings: Finding[]) => findings.filter(({ id }) => id);
const identity = (findings: Finding[]) =>
  terms(findings)
    .map(({ id, impact }) => `${id} ${impact}`)
    .sort();

for (const [name, { was = DATA, now = was, from = {}, to = from }, expected, impacts] of CASES) {
  test(`${name}: check, generate and diffContracts agree`, async () => {
    const box = await project(was, from);
    const [before, text] = [box.contract("t"), box.read("schemas/t.schema.yaml")];
    const report = await box.change(now, to).report("check");
    assert.equal(brief(report), expected);
    assert.is(
      terms(report.findings)
        .map(({ impact }) => impact)
        .join(" "),
      impacts,
    );
    assert.is(report.code, expected.length > 0 ? 1 : 0);
    assert.is(box.read("schemas/t.schema.yaml"), text);

    assert.is((await box.flat("generate")).code, 0);
    assert.is(box.read("schemas/t.schema.yaml") === text, expected.length === 0);
    assert.not.match(box.read("schemas/t.schema.yaml"), "secret");
    assert.equal(identity(diffContracts(before, box.contract("t"))), identity(report.findings));
    assert.is((await box.flat("check")).code, 0);
  });
}

test("an issue that explains a change is folded into it", async () => {
  const box = await project(DATA);
  for (const [row, detail] of [
    ["4,Di,N/A", "1 of 4 values is not an integer"],
    ["4,Di,007", "1 of 4 values has leading zeros"],
    ["4,Di", "1 of 4 rows. Missing cells are null, so qty becomes nullable"],
  ]) {
    const { findings } = await box.change(`${DATA}${row}\n`).report("check");
    assert.equal(
      findings.map((finding: Finding) => finding.detail),
      [detail],
    );
  }
});

test("issues and loose terms are notes, and fail nothing", async () => {
  const box = await project("id,zip,qty\n1,01234,\n2,20000,1.5\n");
  const { code, findings } = await box.change("id,zip,qty\n1,1234,1\n2,20000,2\n").report("check");
  assert.is(code, 0);
  assert.equal(
    findings.map(({ level, message }: Finding) => `${level} ${message}`),
    [
      "info zip: its codes lost their leading zeros, and it stays a string",
      "info qty could be integer and not nullable",
    ],
  );
  await box.flat("generate t --reset --column qty");
  assert.equal(
    box.contract("t").columns.map(({ type }) => type),
    ["integer", "string", "integer"],
  );
});

test("an issue comes and goes without drift", async () => {
  const [clean, large] = ["id,code\n1,5\n2,6\n", "id,code\n1,5\n2,12345678901234567\n"];
  for (const [was, now, expected] of [
    [clean, large, "issue_appeared"],
    [large, clean, "issue_resolved"],
  ] as const) {
    const { code, findings } = await (await project(was)).change(now).report("check");
    assert.equal([code, findings.map((finding: Finding) => finding.code)], [0, [expected]]);
  }
});

test("an id depends on the change alone", async () => {
  const idOf = async (was: string, now: string) =>
    (await (await project(was)).change(now).report("check")).findings.find(({ column }: Finding) => column === "qty")
      .id;
  const id = await idOf(DATA, `${DATA}4,Di,x\n`);
  assert.match(id, /^[0-9a-f]{12}$/);
  assert.is(await idOf("qty,zone\n1,n\n", "qty,zone\nmany,n\nfew,s\n"), id);
  assert.is.not(await idOf(DATA, `${DATA}4,Di,1.5\n`), id);
});

test.run();
