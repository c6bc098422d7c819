import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { exportContract, parseContract, readRows, type Contract, type Finding } from "../../src/index.js";
import { project } from "../rules/project.js";
import { awkwardProject, examplesProject } from "../support/export-data.js";
import { generated } from "../support/sandbox.js";
import { EXAMPLE_FILES, exported, rawRows, termsProject, zodSchema } from "../support/typed-rows.js";
import { zip } from "../support/zip.js";
import { written } from "../xlsx/workbooks.js";
import { all, contractOf, outline, read, refusal } from "./support.js";

const text = (...lines: string[]) => ({ text: `${lines.join("\n")}\n` });
const ORDERS = "id,qty\n1,500\n2,7\n";

test("columns are matched by name, and each row has its place and its reasons", async () => {
  const contract = await contractOf(ORDERS, {
    primaryKey: ["id"],
    overrides: [{ column: "qty", set: { minimum: 1 } }],
  });
  const input = text("qty,id", "500,1", "0,1", "qty,id", "3", "x,");
  const rows = await all(readRows({ input, name: "upload.csv", contract }));
  assert.equal(rows[0], { ok: true, file: "upload.csv", line: 2, row: 1, value: { id: 1, qty: 500 }, warnings: [] });
  assert.equal(rows[1], {
    ...{ ok: false, file: "upload.csv", line: 3, row: 2, cells: ["0", "1"] },
    reasons: [
      { code: "range_violation", column: "qty", message: "The value is below the minimum of 1" },
      { code: "duplicate_key", column: "id", message: "The key repeats upload.csv:2" },
    ],
  });
  assert.equal(rows.slice(2).map(outline), ["4: malformed_csv", "5: ragged_row", "6: null_not_allowed,type_mismatch"]);
});

test("values are those of the zod export", async () => {
  const formats = await generated(
    {
      "t.csv": [
        "at;clock;price;share;flag;mixed;late;day",
        "2024-01-05T10:00:00.50+02:00;9:30;1.234,50;12,5%;yes;5 Jan 2024;25:10;2024-1-5",
        "2024-01-05T10:00Z;23:59:59.000-00:00;-0,0;100%;no;6 Feb 2024 1:05 PM;08:00:00;2024-02-29",
        "2024-01-05;00:00:00+0530;7;;yes;7 Mar 2024 12:00 AM;24:00:00;",
      ].join("\n"),
    },
    { datasets: { t: { path: "t.csv", overrides: [{ column: "late", set: { type: "time" } }] } } },
  );
  assert.not(formats.contract("t").columns.some(({ type }) => type === "string"));
  const examples = examplesProject();
  const cases = [
    [formats, "t", "t.csv", ";"] as const,
    [await termsProject(), "terms", "terms.csv", ","] as const,
    [await awkwardProject(), "awkward", "awkward.csv", ","] as const,
    ...EXAMPLE_FILES.map((each) => [examples, ...each] as const),
  ];
  for (const [box, dataset, file, delimiter] of cases) {
    const contract =
      box === examples ? parseContract(box.read(`examples/schemas/${dataset}.schema.yaml`)) : box.contract(dataset);
    const schema = await zodSchema(box, dataset);
    const expected = rawRows(box, file, delimiter).map((raw) => Object.entries(schema.parse(raw)));
    assert.equal((await read(box.path(file), contract)).map(Object.entries), expected, file);
  }
});

test("a column named __proto__ is a value like any other", async () => {
  const contract = await contractOf("__proto__,constructor\n,1\na,2\n");
  for (const [at, value] of (await read(text("__proto__,constructor", ",1", "a,2"), contract)).entries()) {
    assert.is(Object.getPrototypeOf(value), Object.prototype);
    assert.is(JSON.stringify(value), `{"__proto__":${at ? '"a"' : null},"constructor":${at + 1}}`);
  }
});

test("a null, an empty string and an absent column stay apart", async () => {
  const options = { path: "*.csv", nullEmpty: false, nullTokens: ["NULL"] };
  const box = await generated(
    { "a.csv": "id,note\n1,\n2,NULL\n3,x\n", "b.csv": "id\n4\n" },
    { datasets: { t: options } },
  );
  assert.equal((await read(box.path("a.csv"), box.contract("t"))).slice(0, 2), [
    { id: 1, note: "" },
    { id: 2, note: null },
  ]);
  assert.equal(await read(box.path("b.csv"), box.contract("t")), [{ id: 4 }]);
});

test("a number that its type cannot hold rejects the row", async () => {
  const contract = await contractOf("id,x\n1,1.5\n");
  const input = text("id,x", "9007199254740993,1", "1,1e999", "9007199254740991,1e300");
  assert.equal(await read(input, contract), ["2: type_mismatch", "3: type_mismatch", { id: 2 ** 53 - 1, x: 1e300 }]);
  const big = await contractOf("id,x\n9007199254740993,a\n");
  assert.equal(await read(text("id,x", `-1${"0".repeat(500)},a`), big), [{ id: -(10n ** 500n), x: "a" }]);
});

test("a fault of the whole file is thrown before the first row", async () => {
  const contract = await contractOf(ORDERS);
  for (const [input, codes] of [
    [text("id,amount", "1,2"), ["missing_column", "unexpected_column"]],
    [text("id;qty", "1;2", "3;4"), ["malformed_csv"]],
    [{ text: "" }, ["malformed_csv"]],
    [Buffer.from(`\uFEFF${ORDERS}`, "utf16le"), ["malformed_csv"]],
    ["no-such-file.csv", ["file_missing"]],
  ] as const) {
    const refused = await refusal(input, contract);
    assert.equal([refused.rows, refused.codes], [[], codes]);
  }
});

test("damage further down is thrown, and no row has garbled text", async () => {
  const contract = await contractOf("id,name\n1,Zoë\n");
  const top = `id,name\n${`1,${"a".repeat(500)}\n`.repeat(3000)}`;
  const recoded = await refusal(Buffer.from(`${top}2,Zoë et Hélène\n`, "latin1"), contract);
  assert.match(recoded.message, "encoding is");
  assert.ok(recoded.rows.length > 0 && recoded.rows.every((row) => row.ok && row.value.id === 1));
  assert.match((await refusal(gzipSync(top).subarray(0, -20), contract)).message, "truncated gzip");
});

test("an aggregate that fails is thrown after the last row, and one that warns is a note", async () => {
  const checks = [{ assert: "count(*) >= 2" }, { assert: "sum(qty) > 100", level: "warning" as const }];
  const contract = await contractOf(ORDERS, { checks });
  const { rows, errors } = await refusal(text("id,qty", "1,500"), contract);
  assert.equal([rows.length, errors.map(({ check }) => check)], [1, ["count(*) >= 2"]]);
  let notes: Finding[] = [];
  await all(readRows({ input: text("id,qty", "1,5", "2,5"), contract, onNotes: (found) => (notes = found) }));
  assert.equal(
    notes.map(({ level, check }) => [level, check]),
    [["warning", "sum(qty) > 100"]],
  );
});

test("a tolerated row is ok with a warning, and too many are thrown after the last", async () => {
  const self = { columns: ["qty"], references: { dataset: "t", columns: ["id"] } };
  for (const [options, bad, code] of [
    [{ overrides: [{ column: "qty", set: { maximum: 5 }, tolerate: 1 }] }, "9", "range_violation"],
    [{ overrides: [{ column: "qty", set: { nullable: false }, tolerate: 1 }] }, "", "null_not_allowed"],
    [{ overrides: [{ column: "qty", set: { unique: true }, tolerate: "50%" }] }, "1", "duplicate_key"],
    [{ checks: [{ assert: "qty < 5", tolerate: 1 }] }, "9", "check_violation"],
    [{ primaryKey: ["id"], foreignKeys: [{ ...self, tolerate: 1 }] }, "9", "foreign_key_violation"],
  ] as const) {
    const contract = await contractOf("id,qty\n1,1\n2,2\n", structuredClone(options) as never);
    const rows = await all(readRows({ input: text("id,qty", "1,1", `2,${bad}`), contract }));
    assert.equal(
      rows.map((row) => row.ok && row.warnings.map((each) => each.code)),
      [[], [code]],
    );
    const past = await refusal(text("id,qty", "1,1", `2,${bad}`, `3,${bad}`), contract);
    assert.equal([past.rows.length, past.codes, past.errors[0]!.count], [3, [code], 2]);
  }
  const warned = await contractOf(ORDERS, { checks: [{ assert: "qty > 1", level: "warning" }] });
  assert.equal(await read(text("id,qty", "1,0", "2,0"), warned), [
    { id: 1, qty: 0 },
    { id: 2, qty: 0 },
  ]);
});

test("a foreign key to the same dataset may refer to a later row", async () => {
  const foreignKeys = [{ columns: ["boss"], references: { dataset: "t", columns: ["id"] } }];
  const contract = await contractOf("id,boss\n1,\n2,1\n", { primaryKey: ["id"], foreignKeys });
  const input = new Blob(["id,boss\n1,3\n2,9\n3,\n"]).stream();
  assert.equal(await read(input, contract), [{ id: 1, boss: 3 }, "3: foreign_key_violation", { id: 3, boss: null }]);
});

test("rival formats are decided by the whole file, and never guessed", async () => {
  const contract = await contractOf("id,day\n1,03/02/2024\n");
  const days = (...cells: string[]) => text("id,day", ...cells.map((cell) => `1,${cell}`));
  assert.equal((await read(days("03/02/2024", "25/02/2024"), contract))[0], { id: 1, day: "2024-02-03" });
  assert.equal((await read(days("03/02/2024", "02/25/2024"), contract))[0], { id: 1, day: "2024-03-02" });
  assert.equal(await read(days("02/02/2024"), contract), [{ id: 1, day: "2024-02-02" }]);
  const { rows, errors } = await refusal(days("02/02/2024", "03/02/2024"), contract);
  assert.equal([rows, errors[0]!.code, errors[0]!.locations![0]!.line], [[], "ambiguous_date_order", 3]);
  assert.match(errors[0]!.hint!, "formats:");
});

test("JSON, workbooks and archives give typed rows too", async () => {
  const lines = await contractOf('{"id":1,"zip":"007","tags":[1],"at":null}\n{"id":2,"zip":"","at":"2024-01-05"}\n');
  assert.equal(
    await read(
      text('{"zip":"","id":3,"at":"2024-01-06"}', '{"id":"4","zip":"1","at":null}', '{"zip":"1","at":null}'),
      lines,
    ),
    [{ id: 3, zip: "", at: "2024-01-06" }, "2: type_mismatch", "3: missing_column"],
  );
  const sheet = await written({
    S: [
      ["id", "paid", "at"],
      [1, true, new Date("2024-01-05T10:30:00Z")],
    ],
  });
  assert.equal(await read(new Blob([sheet]).stream(), await contractOf(sheet)), [
    { id: 1, paid: true, at: "2024-01-05T10:30:00" },
  ]);
  const parts = await contractOf(zip({ "a.csv": ORDERS }), { member: "*.csv", primaryKey: ["id"] });
  const archive = new Blob([zip({ "a.csv": ORDERS, "b.csv": "qty,id\n5,3\n5,1\n" })]);
  for (const input of [archive, archive.stream()])
    assert.equal((await read(input, parts)).slice(2), [{ id: 3, qty: 5 }, "3: duplicate_key"]);
});

test("exportContract gives what `flat export` prints, and its losses", async () => {
  const box = await project(ORDERS, { primaryKey: ["id"] });
  for (const format of ["typescript", "json-schema", "postgres"] as const)
    assert.equal(await exportContract(box.contract("t"), format), await exported(box, "t", format));
  const failure = (promise: Promise<unknown>) => promise.then(String, String);
  assert.match(await failure(exportContract(box.contract("t"), "mysql" as never)), 'no export format "mysql"');
  assert.match(await failure(read(text("a"), "t.schema.yaml" as unknown as Contract)), "is not a contract");
});

test.run();
