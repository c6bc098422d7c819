import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { profileFile, schemaFromProfile, Table, toJson, toYaml, type TableOptions } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const COUNTRIES = {
  "@context": "http://www.w3.org/ns/csvw",
  url: "countries.csv",
  notes: [{ "dc:description": "Centroids" }],
  tableSchema: {
    columns: [
      { name: "country", datatype: { base: "string", length: 2 }, required: true },
      { name: "name (en)" },
      { name: "latitude", datatype: { base: "number", minimum: -90, maximum: 90 } },
    ],
    primaryKey: "country",
  },
};

const valuesOf = async (options: TableOptions) => (await new Table(options).allRows()).map((row) => row.values);
const failure = (promise: Promise<unknown>) =>
  promise.then(
    () => "no error",
    (error: Error) => error.message,
  );

async function cellOf(datatype: unknown, text: string) {
  const table = new Table({ schema: { columns: [{ datatype }] }, input: { text: `"${text}"` }, hasHeader: false });
  const [row] = await table.allRows();
  assert.equal([...row!.errors, ...table.warnings], []);
  return row!.cells[0]!;
}

test("a headerless, quoted file of countries reads on past its errors", async () => {
  const box = sandbox({
    "countries.csv": `"at","Austria","47.5"\n"bel","Belgium","50.5"\n"bg","Bulgaria","91"\n"at","Again","0"\n"cy","Cyprus","35"\n`,
  });
  const table = new Table({ schema: COUNTRIES, input: box.path("countries.csv"), hasHeader: false });
  const first = (await table.getRow())!;
  assert.is(table.rowCount, 1);
  assert.equal(
    [first.rawValues, first.values],
    [
      ["at", "Austria", "47.5"],
      ["at", "Austria", 47.5],
    ],
  );
  assert.equal(
    [first.get("name (en)"), first.get("x"), first.keyString, first.errors],
    ["Austria", undefined, "at", []],
  );
  assert.equal(
    { ...first.cells[2] },
    { rawValue: "47.5", value: 47.5, rowNumber: 1, colNumber: 3, datatype: "number" },
  );
  assert.equal(
    (await table.allRows()).map((row) => row.errors),
    [
      ['Row 2, column "country": the value is not exactly 2 characters (length).'],
      ['Row 3, column "latitude": the value is not at most the maximum, 90.'],
      ['Row 4: the primary key ("country") is a duplicate of row 1.'],
      [],
    ],
  );
  assert.equal([await table.getRow(), table.rowCount, table.warnings], [undefined, 5, []]);
});

test("a schema is an object, JSON text or a path, and its columns and notes are there at once", async () => {
  const box = sandbox({ "schema.json": `\ufeff${JSON.stringify(COUNTRIES)}` });
  for (const schema of [COUNTRIES, JSON.stringify(COUNTRIES), box.path("schema.json")]) {
    const table = new Table({ schema, input: { text: "at,Austria,1" }, hasHeader: false });
    const early = table.columns;
    assert.equal(early[0], { name: "country", titles: [], datatype: "string", required: true });
    assert.equal(table.notes, COUNTRIES.notes);
    await table.allRows();
    assert.equal(table.columns, early);
  }
});

test("an input is a path, a stream or text", async () => {
  const text = "a,b\né,2\n";
  const path = sandbox({ "t.csv": text }).path("t.csv");
  for (const input of [path, createReadStream(path), Readable.from(["a,b\né", ",2\n"]), { text }])
    assert.equal(await valuesOf({ input }), [["é", "2"]]);
  assert.equal(await valuesOf({ input: { text }, schema: { dialect: { encoding: "iso-8859-1" } } }), [["é", "2"]]);
});

test("the header supplies names, and skipped rows do not count", async () => {
  const table = new Table({
    schema: { columns: [{ name: "id", titles: "ID", datatype: "integer" }, { datatype: "decimal" }] },
    input: { text: "Report\nID,rate (%),__proto__\nunits,,\n1,2.5,x\n" },
    skipRows: 1,
    skipRowsAfterHeader: 1,
  });
  const [row, ...rest] = await table.allRows();
  assert.equal(
    table.columns.map(({ name }) => name),
    ["id", "rate (%)", "__proto__"],
  );
  assert.equal(
    ["id", "ID", "rate (%)", "__proto__"].map((name) => row!.get(name)),
    [1, 1, 2.5, "x"],
  );
  assert.equal([row!.rowNumber, row!.keyString, rest, table.warnings], [1, undefined, [], []]);
});

test("a reader gives an iterable, an async one or a promise", async () => {
  const rows = [["title"], ["a", "b"], ["-", "-"], ["1", "2"]];
  for (const reader of [() => rows, async () => rows, () => Readable.from(rows)]) {
    const table = new Table({ input: "never opened", reader, skipRows: 1, skipRowsAfterHeader: 1 });
    assert.equal(
      (await table.allRows()).map((row) => row.get("b")),
      ["2"],
    );
  }
  assert.match(await failure(valuesOf({ input: "", reader: () => [[1 as never]] })), "not an array of strings");
});

test("a row of another width is an error, and keeps its texts", async () => {
  const [short, long] = await new Table({ input: { text: "a,b\n1\n1,2,3\n" } }).allRows();
  assert.equal([short!.values, short!.errors], [["1", null], ["Row 1: it has 1 cell, not 2."]]);
  assert.equal([long!.rawValues, long!.errors], [["1", "2", "3"], ["Row 2: it has 3 cells, not 2."]]);
});

test("keys are compared by value, column by column", async () => {
  const schema = { columns: [{ name: "n", datatype: "decimal" }, { name: "s" }], primaryKey: ["n", "s"] };
  const rows = await new Table({ schema, input: { text: "n,s\n1,23\n12,3\n1.0,23\n" } }).allRows();
  assert.equal(
    rows.map((row) => row.errors.length),
    [0, 0, 1],
  );
});

test("values are normalised, and lose no digit", async () => {
  const cases: [unknown, string, unknown][] = [
    ["integer", "9007199254740991", 9007199254740991],
    ["integer", "+9007199254740993", "9007199254740993"],
    ["decimal", "0.10000000000000000000", 0.1],
    ["decimal", "0.12345678901234567890123", "0.12345678901234567890123"],
    ["double", "-INF", -Infinity],
    ["double", "1.5E3", 1500],
    [{ base: "decimal", format: "0.0%" }, "1.1%", 0.011],
    [{ base: "boolean", format: "yes|no" }, "no", false],
    [{ base: "datetime", format: "M/d/yyyy HH:mm" }, "3/2/2015 15:02", "2015-03-02T15:02:00"],
  ];
  for (const [datatype, text, value] of cases) assert.is((await cellOf(datatype, text)).value, value);
  assert.is((await cellOf("integer", "9007199254740993")).inflatedValue, 9007199254740993n);
  const schema = { columns: [{ datatype: "integer", separator: ";" }] };
  assert.equal(await valuesOf({ schema, input: { text: "a\n1; 2;;x\n" } }), [[[1, 2, null, "x"]]]);
});

test("inflated values are Temporal objects", async () => {
  const cases: [unknown, string, string][] = [
    ["date", "2015-03-22Z", "PlainDate 2015-03-22"],
    ["time", "15:02:37.1234567891", "PlainTime 15:02:37.123456789"],
    ["dateTime", "2015-12-31T24:00:00", "PlainDateTime 2016-01-01T00:00:00"],
    ["dateTime", "2015-03-22T15:02:37-05:30", "ZonedDateTime 2015-03-22T15:02:37-05:30[-05:30]"],
    [{ base: "gMonthDay", format: "d MMM" }, "29 Feb", "PlainMonthDay 02-29"],
    [{ base: "gYearMonth", format: "MMM yyyy" }, "Mar 2015", "PlainYearMonth 2015-03"],
    ["duration", "-P1Y2DT3.5S", "Duration -P1Y2DT3.5S"],
  ];
  for (const [datatype, text, expected] of cases) {
    const value = (await cellOf(datatype, text)).inflatedValue as { [Symbol.toStringTag]: string };
    assert.is(`${value[Symbol.toStringTag]} ${value}`, `Temporal.${expected}`);
  }
  assert.is((await cellOf("gYear", "1960")).inflatedValue, 1960);
  assert.is((await cellOf("date", "999999-01-01")).inflatedValue, "999999-01-01");
});

test("in a group, the table is the one that the input names, and a local link is followed", async () => {
  const box = sandbox({
    "group.json": JSON.stringify({ tables: [{ url: "a.csv" }, { url: "b.csv", tableSchema: "b.json" }] }),
    "b.json": JSON.stringify({ columns: [{ name: "n", datatype: "integer" }] }),
    "b.csv": "n\n1\n",
  });
  assert.equal(await valuesOf({ schema: box.path("group.json"), input: box.path("b.csv") }), [[1]]);
  assert.throws(() => new Table({ schema: box.path("group.json"), input: { text: "" } }), /describes 2 tables/);
});

test("what is ignored is a warning", async () => {
  const table = new Table({
    schema: { columns: [{ titles: "a", datatype: { format: "+" } }] },
    input: { text: "b\n1" },
  });
  await table.allRows();
  assert.match(table.warnings.join("\n"), /not a regular expression.*\n.*is headed "b"/);
});

test("what cannot be read is an error, every time", async () => {
  const missing = sandbox().path("missing");
  assert.throws(() => new Table({ schema: missing, input: missing }), /does not exist/);
  assert.throws(() => new Table({ schema: "{", input: missing }), /not valid JSON/);
  assert.throws(() => new Table({ input: 1 as never }), /a path, a stream or/);
  assert.throws(() => new Table({ input: missing, skipRows: -1 }), /skipRows/);
  const table = new Table({ input: missing });
  for (const read of [table.getRow(), table.allRows()]) assert.match(await failure(read), "missing");
  assert.is.not(await failure(valuesOf({ input: createReadStream(missing) })), "no error");
  const schema = { columns: [{ datatype: { base: "date", length: 1 } }] };
  assert.match(await failure(valuesOf({ schema, input: { text: "" } })), "length applies to strings");
});

test("leaving a loop releases the input", async () => {
  const input = Readable.from(
    (function* () {
      for (;;) yield "a\n".repeat(10_000);
    })(),
  );
  for await (const row of new Table({ input })) if (row.rowNumber === 2) break;
  assert.ok(input.destroyed);
});

test("cell gives the whole cell by its name or title", async () => {
  const schema = { columns: [{ name: "n", titles: "Count", datatype: "integer" }] };
  const [row] = await new Table({ input: { text: "Count\n007\n" }, schema }).allRows();
  assert.equal([row!.cell("n")?.rawValue, row!.cell("Count")?.value, row!.cell("other")], ["007", 7, undefined]);
});

test("a number with no format may be a percent, within its datatype and bounds", async () => {
  const datatypes = ["number", { base: "decimal", maximum: 1 }, "integer", { base: "decimal", format: "0.0" }];
  const schema = { columns: datatypes.map((datatype) => ({ datatype })) };
  const text = "a,b,c,d\n12.5%,-7‰,200%,1.5\n1 000,101%,50%,1.5%\n";
  assert.equal(await valuesOf({ input: { text }, schema }), [
    [0.125, -0.007, 2, 1.5],
    ["1 000", "101%", "50%", "1.5%"],
  ]);
});

test("a contract is refused as a schema, since it would check nothing", async () => {
  const input = { text: "id,name\n1,a\n" };
  const contract = schemaFromProfile({ profile: await profileFile({ input }) });
  const stored = sandbox({ "t.schema.yaml": toYaml(contract) }).path("t.schema.yaml");
  for (const schema of [contract, toJson(contract), stored])
    assert.throws(() => new Table({ input, schema }), /readRows/);
});

test.run();
