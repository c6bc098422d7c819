import { test } from "uvu";
import * as assert from "uvu/assert";
import { validateFile } from "../../src/index.js";
import { brief } from "../support/sandbox.js";
import { project, type Options } from "./project.js";

const column = (cells: string[]) => `id,v\n${cells.map((cell, at) => `${at + 1},${cell}\n`).join("")}`;
const v = (set: object): Options => ({ overrides: [{ column: "v", set }] });

// The good cells come first, so that two of them put the first bad one on line 4.
// prettier-ignore
const DECLARED: [string, object, string[], string[], string][] = [
  ["integer", { type: "integer" }, ["1", "2"], ["secret", "1.5", "true", "2024-01-31"], "type_mismatch"],
  ["integer, against other spellings", { type: "integer" }, ["1", "2"], ["12%", "$5", '"1,5"', "1.01"], "type_mismatch"],
  ["number", { type: "number" }, ["1.5", "2"], ["secret", "1.2.3", "NA", "Y"], "type_mismatch"],
  ["number, against a decimal comma", { type: "number" }, ["1.5", "2.25"], ['"1,5"'], "type_mismatch"],
  ["boolean", { type: "boolean" }, ["true", "false"], ["secret", "2"], "type_mismatch"],
  ["date", { type: "date" }, ["2024-01-31", "2024-02-29"], ["2023-02-29", "2024-13-01", "2024-01-31T10:00:00", "12"], "type_mismatch"],
  ["date, against the other order", { type: "date" }, ["31/01/2024", "30/01/2024"], ["01/31/2024"], "type_mismatch"],
  ["time", { type: "time" }, ["10:00:00", "23:59:59"], ["48:00:00", "2024-01-31"], "type_mismatch"],
  ["formats", { type: "date", formats: ["dd/MM/yyyy"] }, ["01/02/2024", "31/01/2024"], ["2024-01-31", "01/31/2024"], "type_mismatch"],
  ["a range, against a word", { minimum: 0 }, ["1", "2"], ["secret"], "type_mismatch"],
  ["nullable", { nullable: false }, ["a", "b"], [""], "null_not_allowed"],
  ["length in code points", { length: { min: 2, max: 3 } }, ["😀😀😀", "ab"], ["😀", "secret"], "length_violation"],
  ["a range", { minimum: 0, maximum: 10 }, ["0", "10"], ["-1", "11"], "range_violation"],
  ["a range past 2^53", { maximum: "9007199254740992" }, ["1", "9007199254740992"], ["9007199254740993"], "range_violation"],
  ["a decimal range", { maximum: 0.3 }, ["0.30", "3e-1"], ["0.30000000000000000001"], "range_violation"],
  ["a range with a decimal comma", { formats: ["#.##0,#"], maximum: 1000 }, ['"999,5"', "1.000"], ['"1.000,5"'], "range_violation"],
  ["a range of dates", { formats: ["dd/MM/yyyy"], minimum: "2024-02-01" }, ["01/02/2024", "01/01/2025"], ["31/01/2024"], "range_violation"],
  ["a range across zones", { maximum: "2024-01-01T00:00:00Z" }, ["2024-01-01T02:00:00+02:00", "2023-01-01T00:00:00Z"], ["2023-12-31T23:30:00-01:00"], "range_violation"],
  ["a range of times", { minimum: "09:00:00" }, ["09:00:00", "17:30:00"], ["08:59:59"], "range_violation"],
  ["a whole-value pattern", { pattern: "a|b" }, ["a", "b"], ["ab", "a secret", '"a\n"'], "pattern_violation"],
  ["a pattern that would backtrack", { pattern: "^(a+)+$" }, ["a", "aa"], [`${"a".repeat(50_000)}!`], "pattern_violation"],
  ["an enum", { enum: ["open", "paid"] }, ["open", "paid"], ["Open", "secret"], "enum_violation"],
  ["an enum of numbers", { enum: [1.5, 2] }, ["1.50", "2.0"], ["3"], "enum_violation"],
];

for (const [name, set, good, bad, code] of DECLARED) {
  test(`${name}: validate, check and generate all refuse`, async () => {
    const box = await project(column(good), v(set));
    const contract = box.read("schemas/t.schema.yaml");
    box.change(column([...good, ...bad]));
    for (const command of ["validate t.csv --dataset t", "generate", "check"]) {
      const report = await box.report(command);
      assert.equal([command, report.code, brief(report)], [command, 1, [`${code} v @${bad.map((_, at) => at + 4)}`]]);
    }
    assert.is(box.read("schemas/t.schema.yaml"), contract);
  });
}

test("a new format is accepted, and the bad value beside it is not", async () => {
  const box = (await project(column(["true"]), v({ type: "boolean" }))).change(column(["true", "Y", "secret"]));
  assert.equal(brief(await box.report("generate")), ["type_mismatch v @4", "format_changed v @3"]);
  assert.equal(brief(await box.report("check")), ["type_mismatch v @4"]);
});

test("a word in an enum of numbers leaves the other values members", async () => {
  const box = (await project(column(["1.50"]), v({ enum: [1.5, 2] }))).change(column(["1.50", "secret", "02"]));
  assert.equal(brief(await box.report("check")), ["enum_violation v @3,4", "type_changed v @3,4"]);
});

const DATA = "id,name,qty\n1,Ann,5\n2,Bob,6\n";

// prettier-ignore
const INCOMING: [string, string | Buffer, string[], Options?][] = [
  ["a file that fits", "\ufeffqty,id,name\r\n7,3,Cy\r\n", []],
  ["no rows", "id,name,qty\n", []],
  ["an empty file", "", ["malformed_csv"]],
  ["a lost column", "id,name\n1,Ann\n", ["missing_column qty @1"]],
  ["a lost key", "name,qty\nAnn,5\n", ["missing_column id @1"], { primaryKey: ["id"] }],
  ["a lost optional column", "id,name\n1,Ann\n", [], { overrides: [{ column: "qty", set: { optional: true, minimum: 0 } }] }],
  ["an extra column", "id,zone,name,qty\n1,secret,Ann,5\n", ["unexpected_column zone @1"]],
  ["another order, by position", "qty,id,name\n5,1,Ann\n", ["unexpected_column @1"], { match: "position" }],
  ["inferred terms", `${DATA}3,,secret\n`, ["null_not_allowed name @4", "type_mismatch qty @4"]],
  ["ragged rows", `${DATA}3,secret\n4,Di,x,secret\n`, ["ragged_row @4,5"]],
  ["an open quote", `${DATA}3,"secret,7\n`, ["malformed_csv"]],
  ["a repeated header", DATA + DATA, ["malformed_csv @4"]],
  ["another delimiter", DATA.replaceAll(",", "\t"), ["malformed_csv"]],
  ["another encoding", Buffer.from(`${DATA}3,Zoé,7\n`, "latin1"), ["malformed_csv"]],
  ["a title", `A secret report\n\n${DATA}`, ["malformed_csv"]],
  ["no header", "1,secret,5\n2,Bob,6\n", ["malformed_csv"]],
  ["no header, and one row", "1,secret,5\n", ["malformed_csv"]],
  ["multi-line cells and blank lines", 'id,name,qty\r\n1,"A\r\nB\nC",5\r\n\r\n2,Bob,x\r\n', ["type_mismatch qty @6"]],
];

for (const [name, stdin, expected, options] of INCOMING) {
  test(`validate, from stdin with a contract alone: ${name}`, async () => {
    const box = (await project(DATA, options)).write({ "flat.config.json": null });
    const report = await box.report("validate - --schema schemas/t.schema.yaml", { stdin });
    assert.equal([report.code, brief(report)], [expected.length > 0 ? 1 : 0, expected]);
  });
}

test("a missing file does not hide the next one", async () => {
  const box = (await project(DATA)).write({ "new.csv": `${DATA}3,Cy,x\n` });
  assert.equal(brief(await box.report("validate no.csv new.csv --dataset t")), [
    "file_missing",
    "type_mismatch qty @4",
  ]);
});

test("lines count skipped rows, and rows do not", async () => {
  const head = "Report\nid,qty\nno,kg\n# note\n";
  const box = await project(`${head}1,5\n`, { skipRows: 1, skipRowsAfterHeader: 1, commentPrefix: "#" });
  box.change(`${head}1,5\n2,x\n`);
  const direct = await validateFile({ path: box.path("t.csv"), contract: box.contract("t") });
  for (const { findings } of [direct, await box.report("check")])
    assert.equal(
      findings.map(({ locations: [{ line, row, value }] }) => [line, row, value]),
      [[6, 2, "x"]],
    );
});

test("strict mode makes a ragged row a violation, and tolerated long rows stay a warning", async () => {
  const strict = (await project(DATA, { mode: "strict" })).change(`${DATA}3,Cy\n`);
  for (const command of ["generate", "check"]) assert.equal(brief(await strict.report(command)), ["ragged_row @4"]);
  const relaxed = await project(`${DATA}3,Cy,7,8\n`);
  const report = await relaxed.report("check");
  assert.equal([report.code, brief(report)], [0, ["ragged_row @4"]]);
  assert.is((await relaxed.flat("check --fail-on warning")).code, 1);
});

test("--max-examples sets the locations, never the count", async () => {
  const box = (await project(column(["1"]), v({ maximum: 1 }))).change(column(Array(30).fill("2")));
  for (const command of ["check", "validate t.csv --dataset t"]) {
    for (const [flag, shown] of [
      ["", 5],
      [" --max-examples 0", 0],
      [" --max-examples 20", 20],
    ] as const) {
      const [{ count, locations }] = (await box.json(command + flag)).findings;
      assert.equal([count, locations.length], [30, shown]);
    }
  }
});

test.run();
