import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bufferInput, pipeInput } from "../../src/input/input.js";
import { isClearlyJsonTable } from "../../src/input/json/clearly-tabular.js";
import { inChunks } from "../input/read.js";
import { columns, jsonl, nameOf, read, refusal, scan, times, type Request } from "./support.js";

const TWO = [
  { id: 1, name: "é" },
  { id: 2, name: "b" },
];
const two = JSON.stringify(TWO);
/** More than the top that the reader keeps. */
const LONG = times(1100, (id) => ({ id, text: "x".repeat(1000) }));

test("values keep their digits and their types", async () => {
  const values = ["9007199254740993", "0.10000000000000000001", "1.0", '"123"', '""', "true", "null", "NaN"];
  const moments = ['"2024-02-29"', '"2023-02-29"', '"2024-1-5"', '"2024-01-05T10:00:00+02:00"', '"10:30"'];
  const { rows } = await read(
    `[${[...values, ...moments, '[1, {"a": "\\u00e9 "}]'].map((text) => `{"v":${text}}`).join()}, {}]`,
  );
  const shown = rows.map(({ cells: [cell] }) =>
    cell && typeof cell === "object" ? `${cell.type} ${cell.text}` : cell,
  );
  assert.equal(shown, [
    ...["integer 9007199254740993", "number 0.10000000000000000001", "number 1.0", "string 123", "string "],
    ...["boolean true", null, "NaN", "date 2024-02-29", "string 2023-02-29", "string 2024-1-5"],
    ...["datetime 2024-01-05T10:00:00+02:00", "time 10:30", 'string [1,{"a":"é "}]', undefined],
  ]);
});

const utf16 = Buffer.from(`\uFEFF${jsonl(TWO)}`, "utf16le");
const LAYOUTS: [what: string, string | Buffer, format: string, lines: number[], recordsAt?: string][] = [
  ["a mark, CRLF and blank lines", `\uFEFF\r\n${jsonl(TWO).replaceAll("\n", "\r\n \r\n")}`, "jsonl", [2, 4]],
  ["UTF-16", utf16, "jsonl", [1, 2]],
  ["big-endian UTF-16 with no mark", Buffer.from(utf16.subarray(2)).swap16(), "jsonl", [1, 2]],
  ["gzip", gzipSync(two), "json", [1, 1]],
  ["record separators", jsonl(TWO).replaceAll("{", "\x1e{"), "jsonl", [1, 2]],
  ["indented values in a row", TWO.map((each) => JSON.stringify(each, null, 1)).join("\n"), "jsonl", [1, 5]],
  ["an indented array", JSON.stringify(TWO, null, 1), "json", [2, 6]],
  ["an envelope", `{"bbox":[1,2],"meta":{"links":[{}]},"errors":[],\n"a/b":${two},"n":2}`, "json", [2, 2], "/a~1b"],
];

for (const [what, bytes, format, lines, recordsAt] of LAYOUTS) {
  test(`reads ${what}, whatever its name`, async () => {
    for (const input of [bufferInput(Buffer.from(bytes), "t.csv"), pipeInput(inChunks(Buffer.from(bytes), 3), "-")]) {
      const table = await read(input);
      assert.equal([table.header, table.texts.flat(), table.lines], [["id", "name"], ["1", "é", "2", "b"], lines]);
      assert.equal([table.source.format, table.source.records_at], [format, recordsAt]);
    }
  });
}

test("recordsAt points at any depth, and into each line", async () => {
  const options = { recordsAt: "/pages/1/rows" };
  const page = `{"pages":[{"rows":[{"x":1}]},{"rows":${two}}]}`;
  assert.is((await read(page, { options })).rows.length, 2);
  assert.equal((await read(`${page}\n${page}`, { options })).lines, [1, 1, 2, 2]);
});

test("arrays of arrays have a header only if the first looks like one, and may be ragged", async () => {
  const named = await scan('[["name","pop"],\n["Leeds",5],\n["York"],\n["Hull",[3]]]');
  assert.equal([named.header, named.rows, named.short.locations[0]!.line], [["name", "pop"], 3, 3]);
  assert.is(named.natives![1]!.name, "any");
  const bare = await read('["a",1]\n["b",2]\n');
  assert.equal([bare.header, bare.source.has_header, bare.rows.length], [null, false, 2]);
});

const user = (n: number) => ({ [nameOf(n)]: n });
const COLUMNS: [what: string, records: unknown[], columns: string[]][] = [
  ["nested objects", [{ a: { b: { c: 1 } }, z: 1 }, { a: { d: 1 } }, { a: null }], ["a.b.c", "a.d", "z"]],
  [
    "lists",
    [
      { a: [1], b: [], c: [1, "x"], d: [[1]], e: [{ secret: 1 }], f: [1], g: {} },
      { a: [null, 2], d: [[1.5], []], f: 1 },
    ],
    [
      "a: list<integer>",
      "b: list<>",
      "c: list<any>",
      "d: list<list<number>>",
      "e: list<object>",
      "f: any",
      "g: map<string,>",
    ],
  ],
  ["a key with a dot", [{ "Sepal.Length": 1 }], ["Sepal.Length"]],
  ["a key that collides with a dotted name", [{ "a.b": 1, a: { b: 2 } }], ["a\\.b", "a.b"]],
  ["an object in one record and a value in another", [{ a: { b: 1 } }, { a: 2 }], ["a", "a.b"]],
  ["keys that objects inherit", [JSON.parse('{"__proto__":{"x":1},"constructor":2}')], ["__proto__.x", "constructor"]],
  ["sparse keys", times(12, (n) => ({ [`k${n}`]: n })), times(12, (n) => `k${n}`)],
  ["a column for each year", times(3, (n) => ({ 2020: n, 2021: n, id: n })), ["2020", "2021", "id"]],
  [
    "numbered fields",
    times(9, () => ({ a: { line1: "x", line2: "y", line3: "z" } })),
    ["a.line1", "a.line2", "a.line3"],
  ],
  ["a map by name", times(6, (n) => ({ id: n, by: user(n) })), ["id", "by: map<string,integer>"]],
  ["a map by address", [{ a: { by: { "ada@a.example": { n: 1 } } } }], ["a.by: map<string,object>"]],
  ["a map by date", times(2, () => ({ by: { "2024-01-01": 1, "2024-01-02": 1.5 } })), ["by: map<string,number>"]],
  [
    "a map that always has the same users",
    times(3, () => ({ by: { user_10: 1, user_11: 2 } })),
    ["by: map<string,integer>"],
  ],
  ["one huge map", [{ by: Object.assign({}, ...times(3000, user)) }], ["by: map<string,integer>"]],
  ["records keyed by user", times(40, user), ["*: map<string,integer>"]],
  ["users beside fields", times(2500, (n) => ({ day: "x", ...user(n) })), ["day", "*: map<string,integer>"]],
  ["single values", [1, null, 2], ["value"]],
];

for (const [what, records, expected] of COLUMNS)
  test(`the columns of ${what}`, async () => assert.equal(await columns(JSON.stringify(records)), expected));

test("a document that is keyed by user has a row for each", async () => {
  const table = await read('{"ada":{"age":36,"city":"x"},\n"bo":{"age":7}}');
  assert.equal(
    [table.header, table.texts[1], table.lines],
    [
      ["_key", "age", "city"],
      ["bo", "7", undefined],
      [1, 2],
    ],
  );
  assert.equal(await columns(JSON.stringify(Object.assign({}, ...times(3000, user)))), ["_key", "value"]);
});

test("the last of two equal keys counts, except in strict mode", async () => {
  const text = '[{"a":{"x":1},"b":1,"\\u0061":2}]';
  assert.equal([(await read(text)).texts, await columns(text)], [[["2", "1"]], ["a", "b"]]);
  assert.match((await refusal(text, { options: { mode: "strict" } })).message, "occurs twice");
});

test("a null object makes nulls, and a lacking key is absent", async () => {
  const [{ nulls, absent, missing }] = (await scan('{"a":{"b":1}}\n{"a":null}\n{"a":{}}\n{}')).columns as [never];
  assert.equal(
    [nulls, absent, missing].map(({ count }) => count),
    [1, 2, 0],
  );
});

test("a key that first comes late is a column from the first row on", async () => {
  const text = Buffer.from(jsonl([...LONG, { id: 0, late: 1 }]));
  for (const open of [() => bufferInput(text, "t"), () => pipeInput(inChunks(text, 50_000), "-")]) {
    const stats = await scan(open());
    assert.equal([stats.header, stats.columns[2]!.absent!.count], [["id", "text", "late"], 1100]);
    assert.equal((await read(open())).header, stats.header);
  }
});

test("a file is read once when the contract has its late keys, and a pipe is not held back", async () => {
  const text = Buffer.from(jsonl([...LONG, ...LONG, { id: 0, late: 1 }]));
  const recorded = { columns: [{ header: "late", optional: true }, { header: "id" }, { header: "text" }] };
  let bytesRead = 0;
  async function* open() {
    for await (const chunk of inChunks(text, 50_000)) yield ((bytesRead += chunk.length), chunk);
  }
  const options = {};
  assert.equal((await scan({ ...bufferInput(text, "t"), open }, { options, recorded })).header, ["late", "id", "text"]);
  assert.ok(bytesRead < text.length * 1.1);
  bytesRead = 0;
  const onHead = () => assert.ok(bytesRead < text.length * 0.6);
  assert.is((await read(pipeInput(open(), "-"), { recorded, onHead })).texts.at(-1)![0], "1");
  const unknown = read(pipeInput(open(), "-"), { recorded: { columns: recorded.columns.slice(1) } });
  assert.match(await unknown.then(String, String), "line 2201: the record has a key that is not a column");
});

const good = jsonl(TWO);
const REFUSED: [what: string, text: string, message: RegExp, Request?][] = [
  ["a bad line", `${good}{"id":03}\n${good}`, /line 3: .*leading zero/],
  ["a line that is not closed", `${good}{"id":3\n${good}`, /line 3: .*found on line 4/],
  ["a bad first line", `oops, sorry\n${good}`, /line 1: this is not JSON/],
  ["a first line that is not closed", `{"id":3,\n${good}`, /line 1: /],
  ["a line that is no object", `${good}null\n`, /line 3: the record is not an object/],
  ["a cut line", `${good}{"id":3,"na`, /line 3: the JSON is cut short/],
  ["a cut array", two.slice(0, -1), /cut short/],
  ["a cut envelope", `{"data":${two}`, /cut short/],
  ["a comma too many", '[\n{"a":1},\n]', /line 3: /],
  ["text after the document", `${JSON.stringify(TWO, null, 1)}\nend`, /line 11: there is more text/],
  ["a conflict", `${good}<<<<<<< HEAD\n${good}`, /line 3: .*conflict/],
  ["an error", '{"error":"not found"}', /reports an error/],
  ["an error named as lines", '{"message":"Forbidden"}\n', /reports an error/, { name: "t.jsonl" }],
  ["an error in an array", '[{"error":"not found","code":404}]', /reports an error/],
  ["a list of errors", '{"errors":[{"message":"no"}],"data":null}', /reports an error/],
  ["an error beside no records", '{"error":"slow down","data":[]}', /reports/, { recorded: { recordsAt: ["/data"] } }],
  ["a bare error", "404: Not Found", /not JSON/],
  ["a web page", "<!DOCTYPE html><html>", /HTML/],
  ["settings", '{"name":"x","scripts":{"a":"b"},"dependencies":{"c":"d"}}', /no array of records/],
  ["two tables", `{"a":${two},"b":${two}}`, /2 arrays of records.*"\/a" and "\/b"/],
  ["a deeper table", `{"response":{"docs":${two}}}`, /"\/response\/docs", set recordsAt/],
  ["a wrong pointer", `{"a":${two}}`, /no array of records at "\/b"/, { options: { recordsAt: "/b" } }],
  ["nothing", " \n", /is empty/, { name: "t.jsonl" }],
  ["an empty array", "[]", /has no records/],
  ["deep nesting", `${good}{"a":${"[".repeat(100_000)}`, /line 3: .*200 levels/],
  ["deep nesting around the records", `{"a":${'{"a":'.repeat(300_000)}`, /200 levels/],
  ["a long record", jsonl([...TWO, LONG[0]]), /line 3: .*500 bytes/, { options: { maxRecordBytes: 500 } }],
  ["a record with no end", `[{"a":[${"0,".repeat(3e6)}`, /limit of 3 MiB/, { options: { maxRecordBytes: 3 << 20 } }],
  ["too many columns", '[{"a":1,"b":2},{"c":3}]', /limit of 2 columns/, { options: { maxColumns: 2 } }],
];

for (const [what, text, expected, request] of REFUSED) {
  test(`refuses ${what}`, async () => {
    const { message, hint } = await refusal(text, request);
    assert.match(`${message} ${hint}`, expected);
  });
}

test("delimited text that starts like JSON stays delimited text", async () => {
  const cases: [string, Request][] = [
    [good, { options: { hasHeader: false, delimiter: "\t" } }],
    [`{"a":"${"x".repeat(9000)}"};5\n{"a":1};6\n`, { name: "t.csv" }],
    ['{"made":"today"}\nid,name\n1,a\n', { options: { skipRows: 1 } }],
    ["[id],[name]\n1,a\n", { name: "t.csv" }],
    ["id,name\n1,a\n", {}],
  ];
  for (const [text, request] of cases)
    assert.is((await read(text, request)).source.format, undefined, text.slice(0, 30));
});

test("only a .json that is clearly data counts as a table", async () => {
  const records = times(4, (id) => ({ id, name: "x" }));
  const isTable = (name: string, value: unknown) =>
    isClearlyJsonTable(bufferInput(Buffer.from(JSON.stringify(value)), name));
  const features = records.map((properties) => ({ type: "Feature", properties }));
  for (const value of [records, { data: records }, { cities: records }, { type: "FeatureCollection", features }])
    assert.ok(await isTable("data/cities.json", value));
  for (const value of [
    TWO,
    [1, 2, 3],
    times(4, (n) => [n, n]),
    { contributors: records },
    { $schema: "x", items: records },
    { error: "no" },
  ])
    assert.not(await isTable("data/cities.json", value));
  for (const name of [
    "package.json",
    "tsconfig.app.json",
    ".vscode/x.json",
    "test/fixtures/users.json",
    "a.schema.json",
  ])
    assert.not(await isTable(name, records), name);
});

test.run();
