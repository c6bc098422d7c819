import { test } from "uvu";
import * as assert from "uvu/assert";
import { csvOf } from "../support/export-data.js";
import { brief, generated } from "../support/sandbox.js";
import { exported, zodSchema } from "../support/typed-rows.js";

/** A table whose column `v` has the cells, from line 2 on. */
const table = (cells: string[]) => csvOf([["id", "v"], ...cells.map((cell, at) => [`r${at}`, cell])]);

function project(cells: string[], set?: object, options: object = {}) {
  const overrides = set && [{ column: "v", set }];
  return generated({ "t.csv": table(cells) }, { datasets: { t: { path: "t.csv", overrides, ...options } } });
}

async function findingsOn(box, cells: string[], command = "check") {
  return brief(await box.write({ "t.csv": table(cells) }).json(command));
}

const VALIDATE = "validate t.csv --dataset t";

// prettier-ignore
const INFERRED: [cells: string[], type: string, formats?: string[]][] = [
  [["1,250.00", "(5.00)", "(1,200.50)"], "number", ["#,##0.#", "(#,##0.#)"]],
  [["120", "12345-", "7"], "integer", ["plain", "0-"]],
  [["310.45-", "18.00-"], "number", ["0.#-"]],
  [["12.5%", "(3.1%)"], "number", ["#,##0.#%", "(#,##0.#%)"]],
  [["(1)", "(2)"], "string"], [["(0.03)", "(0.12)"], "string"], [["12-", "13-"], "string"],
  [["1985", "1990-"], "string"], [["12", "007-"], "string"],
  [["1", "inf", "-Infinity"], "number", ["plain", "Infinity"]],
  [["1", "nan"], "number", ["plain", "NaN"]],
  [["NaN", "NaN"], "string"], [["Inf", "INF"], "string"],
  [["1.5", "2.5", "3.5", "4.5", "5 "], "number", ["plain", "0.#@padded"]],
  [["1", "2", "3", "4", " 007"], "string"],
  [["3.0", "8.0"], "number"], [["23:50:00", "25:10:00"], "string"],
  [["3. März 2024", "14. Dezember 2024"], "date", ["d. MMM yyyy@intl"]],
  [["14 de enero de 2024", "3 de fev. de 2024"], "date", ["d 'de' MMM 'de' yyyy@intl"]],
  [["14-GEN-24", "03-DIC-24"], "date", ["d-MMM-yy@intl"]],
  [["1er août 2024 à 18:05"], "datetime", ["d MMM yyyy à H:mm@intl"]],
  [["14 января 2024 г.", "2024. március 3."], "date", ["d MMM yyyy г.@intl", "yyyy. MMM d.@intl"]],
  [["30 févr. 2024"], "string"], [["12 Main 2024"], "string"],
];

test("infers signs, infinities, padding and months only on enough evidence", async () => {
  for (const [cells, type, formats] of INFERRED) {
    const box = await project(cells);
    const { columns, schema_version } = box.contract("t");
    assert.equal([columns[1]!.type, columns[1]!.formats, schema_version], [type, formats, formats ? 2 : 1], `${cells}`);
    assert.equal(await findingsOn(box, cells), []);
    assert.equal(await findingsOn(box, cells, VALIDATE), []);
  }
});

test("a column that is recorded as string stays so", async () => {
  const box = await project(["a", "b"]);
  for (const [cells] of INFERRED) assert.equal(await findingsOn(box, cells, "check --fail-on warning"), []);
});

test("a sign counts in ranges, enums and keys, and other dashes do not", async () => {
  const formats = ["plain", "0.#-", "($#,##0.#)", "-$0.#", "0,-", "'ID'-0"];
  const cells = ["5", "5-", "($6.00)", "-$7", "8,-", "ID-9"];
  const findings = async (set: object, given = cells) => findingsOn(await project(given, { formats, ...set }), given);
  assert.equal(await findings({ minimum: 0 }), ["range_violation v @3,4,5"]);
  assert.equal(await findings({ enum: [5, -5, -6, -7, 8, 9], unique: true }), []);
  assert.equal(await findings({ unique: true }, ["-5", "5-"]), ["duplicate_key v @2,3"]);
});

test("infinity and NaN are drift when they arrive, and pass no bound that they should not", async () => {
  assert.equal(await findingsOn(await project(["1.5"]), ["1.5", "inf"]), ["format_changed v @3"]);
  assert.equal(await findingsOn(await project(["1.5", "inf"]), ["1.5", "NaN"]), ["format_changed v @3"]);
  const cells = ["1.5", "inf", "-Inf", "NaN"];
  assert.equal(await findingsOn(await project(cells, { minimum: 0 }), cells), ["range_violation v @4,5"]);
  assert.equal(await findingsOn(await project(cells, { maximum: "1e999" }), cells), ["range_violation v @3,5"]);
  assert.equal(await findingsOn(await project(["1"], { type: "integer" }), ["1", "inf"]), ["type_mismatch v @3"]);
  const [, column] = (await project(["1", "NaN"], undefined, { nullTokens: ["NaN"] })).contract("t").columns;
  assert.equal([column!.type, column!.formats, column!.nullable], ["integer", undefined, true]);
});

test("a hint gives the line that settles NaN, or months in another language", async () => {
  const hint = async (box, cells: string[]) =>
    (await box.write({ "t.csv": table(cells) }).json("check")).findings.find(({ level }) => level === "error").hint;
  assert.match(await hint(await project(["1.5"]), ["1.5", "NaN"]), 'nullTokens: ["NaN"]');
  assert.match(await hint(await project(["3 May 2024"], { formats: ["d MMM yyyy"] }), ["3 mai 2024"]), "yyyy@intl");
});

test("whole floats and late hours need a declared type, and declared formats keep them out", async () => {
  const integers = await project(["3.0"], { type: "integer", maximum: 8 });
  assert.equal(await findingsOn(integers, ["3", "8.00", "9.0", "3.5", "3.00001"]), [
    "type_mismatch v @5,6",
    "range_violation v @4",
  ]);
  const times = await project(["25:10:00"], { type: "time", maximum: "26:00" });
  assert.equal(await findingsOn(times, ["9:00", "24:00", "26:00:01", "25:61:00", "99:00:00"]), [
    "type_mismatch v @5,6",
    "range_violation v @4",
  ]);
  const plain = await project(["3"], { type: "integer", formats: ["plain"] });
  assert.equal(await findingsOn(plain, ["3.0"]), ["type_mismatch v @2"]);
});

test("two digits around a comma are a question until a number or the config answers it", async () => {
  const asks = async (cells: string[], set?: object) =>
    (await project(cells, set)).contract("t").issues.some(({ code }) => code === "ambiguous_number_format");
  assert.ok(await asks(["1,3", "2", "2,4"]));
  assert.not.ok(await asks(["1,3", "2", "12,75"]));
  for (const type of ["string", "number"]) assert.not.ok(await asks(["1,3", "2", "2,4"], { type }));
});

test("an undecided date column counts the same in any order of rows", async () => {
  const box = await project(["01/02/2024"]);
  const cells = ["01/13/2024", "13/01/2024", "14/01/2024"];
  assert.equal(await findingsOn(box, cells, VALIDATE), ["type_mismatch v @2"]);
  assert.equal(await findingsOn(box, cells.toReversed(), VALIDATE), ["type_mismatch v @4"]);
});

test("an enum holds an undecided file to one order of day and month", async () => {
  const box = await project(["01/02/2024", "01/03/2024"], { enum: ["2024-02-01", "2024-03-01", "2024-01-13"] });
  assert.equal(await findingsOn(box, ["01/02/2024", "01/03/2024"]), []);
  assert.equal(await findingsOn(box, ["01/02/2024", "01/03/2024", "02/01/2024"]), ["enum_violation v @4"]);
  const rejecting = `${VALIDATE} --rejects bad.csv`;
  assert.equal(await findingsOn(box, ["02/01/2024", "13/01/2024"], rejecting), ["enum_violation v @2"]);
  assert.match(box.read("bad.csv"), "02/01/2024");
  assert.not.match(box.read("bad.csv"), "13/01/2024");
});

test("zod applies ranges to the new formats", async () => {
  const passing = async (cells: string[], set: object) => {
    const schema = await zodSchema(await project(cells, set), "t");
    return cells.flatMap((v) => schema.safeParse({ id: "a", v }).data?.v ?? []);
  };
  assert.equal(await passing(["1.5", "(2.5)", "3.5-", "inf", "-inf", "NaN"], { minimum: -3 }), [1.5, -2.5, Infinity]);
  assert.equal(await passing(["9:00", "25:10", "27:00"], { type: "time", maximum: "26:00" }), ["09:00:00", "25:10:00"]);
});

test("an export that cannot read a format says so", async () => {
  const cases: [string[], object | undefined, string[]][] = [
    [["1.5", "2.5-"], undefined, ["csvw", "table-schema", "postgres", "odcs"]],
    [["1.5", "inf"], undefined, ["csvw", "table-schema", "json-schema", "sqlite"]],
    [["3 März 2024"], undefined, ["csvw", "table-schema", "duckdb", "odcs"]],
    [["25:10:00"], { type: "time" }, ["csvw", "table-schema", "json-schema", "postgres", "odcs", "dbt"]],
  ];
  for (const [cells, set, targets] of cases) {
    const box = await project(cells, set);
    for (const target of targets)
      assert.match((await exported(box, "t", target)).losses.join("\n"), /^v: /m, `${cells} as ${target}`);
  }
});

test.run();
