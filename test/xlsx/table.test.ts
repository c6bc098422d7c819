import { test } from "uvu";
import * as assert from "uvu/assert";
import { bufferInput } from "../../src/input/input.js";
import { tableSheets } from "../../src/input/xlsx/table-sheets.js";
import { fromXml, read, refusal, scan, written, type Grid } from "./workbooks.js";

const HEADER = ["item", "qty", "price"];
const ROWS: Grid = [
  ["bolt", 4, 0.5],
  ["nut", 9, 0.25],
  ["washer", 2, 1.5],
  ["screw", 5, 2],
];
const TEXTS = ROWS.map((row) => row.map(String));
const fromC = (rows: Grid) => rows.map((row) => [null, null, ...row]);

test("a table at C5 is found below merged titles, and formatted empty cells add nothing", async () => {
  const grid = [["Stock, by item"], ["As of:", new Date("2024-01-05")], [], [], ...fromC([HEADER, ...ROWS])];
  const bytes = await written({ Stock: grid }, ({ worksheets: [sheet] }) => {
    sheet!.mergeCells("A1:E1");
    for (const cell of ["H5", "H7", "C30"]) sheet!.getCell(cell).numFmt = "0.00";
    sheet!.getCell("K5").value = " ";
  });
  for (const options of [{}, { skipRows: 4, skipColumns: 2 }]) {
    const { header, rows, lines, sheet, source } = await read(bytes, options);
    assert.equal([header, rows, lines], [HEADER, TEXTS, [6, 7, 8, 9]]);
    assert.equal([sheet, source.skip_rows, source.format], [{ name: "Stock", firstColumn: 2 }, 4, "xlsx"]);
  }
});

test("blank rows and repeated headers are left out, but a gap in one column is a null", async () => {
  const stats = await scan(await written({ Data: [HEADER, ROWS[0]!, [], HEADER, ROWS[1]!] }));
  assert.equal([stats.rows, stats.repeatedHeaders, stats.source.repeated_headers], [2, { count: 1, lines: [4] }, 1]);
  const column = await written({ Data: [["qty"], [], ["pieces"], [1], [], [], [2]] });
  assert.equal((await read(column, { skipRowsAfterHeader: 1 })).rows, [["1"], [null], [null], ["2"]]);
});

test("units and totals are reported, and options skip them", async () => {
  const bytes = await written({
    Data: [HEADER, [null, "(pieces)", "USD"], ...ROWS, ["Total", 20, 4.25], [], ["Source: the stock room"]],
  });
  const { otherRows } = await scan(bytes);
  assert.equal(otherRows!.belowHeader, { from: 2, to: 2, count: 1, skip: 1 });
  assert.equal(otherRows!.footer, { from: 7, to: 9, count: 2, skip: 2 });
  assert.equal((await read(bytes, { skipRowsAfterHeader: 1, skipFooterRows: 2 })).rows, TEXTS);
});

test("below the sample, a footer is found and a value beside the table makes its row too long", async () => {
  const text = (value: string) => `<c t="str"><v>${value}</v></c>`;
  const rows = Array.from(
    { length: 6000 },
    (_, at) => `<row>${at === 5500 ? text("x") : "<c/>"}<c><v>${at}</v></c><c><v>1</v></c></row>`,
  );
  const stats = await scan(
    fromXml(`<row><c/>${text("id")}${text("n")}</row>${rows.join("")}<row><c/>${text("End of report")}</row>`),
  );
  assert.equal([stats.header, stats.otherRows!.footer!.from, stats.long.locations[0]!.line], [["id", "n"], 6002, 5502]);
});

test("an unnamed column stays one while it is empty, and a note in the margin is none", async () => {
  const indexed = await read(await written({ Data: [[null, ...HEADER], ...ROWS.map((row, at) => [at, ...row])] }));
  assert.equal(indexed.header, ["", ...HEADER]);
  const emptied = await written({ Data: [HEADER, ...ROWS].map((row) => [null, ...row]) });
  assert.equal((await read(emptied, {}, { headers: indexed.header!, width: 4 })).header, indexed.header);
  const noted = await read(await written({ Data: [HEADER, [...ROWS[0]!, null, "check this"], ...ROWS] }));
  assert.equal([noted.header, noted.rows[0]], [HEADER, [...TEXTS[0]!, "check this"]]);
});

test("a title in another column is no header of a single column, and a note beside a row makes it no total", async () => {
  const column = await read(await written({ Data: [["Report"], [], ...fromC([["qty"], [1], [2]])] }));
  assert.equal([column.header, column.rows], [["qty"], [["1"], ["2"]]]);
  const { otherRows, long } = await scan(await written({ Data: [HEADER, [...ROWS[0]!, null, "Sum", 20], ...ROWS] }));
  assert.equal([otherRows!.belowHeader, long.count], [undefined, 1]);
});

test("hasHeader, skipColumns, trim and commentPrefix apply", async () => {
  const bytes = await written({
    Data: [
      ["n", " a ", "b"],
      ["# old", 1, 1],
      [1, " x ", "  "],
      [2, "y", 3],
    ],
  });
  const table = await read(bytes, { skipColumns: 1, trim: true, commentPrefix: "#", hasHeader: false });
  assert.equal(table.rows, [
    ["a", "b"],
    ["x", null],
    ["y", "3"],
  ]);
  assert.is(table.header, null);
});

test("sheets: the default, one by name, a wrong name, and those that hold tables", async () => {
  const bytes = await written(
    {
      Old: [HEADER, ...ROWS],
      Start: [["Stock report"], [], ["This workbook lists what is in the stock room."], ["Prices are in dollars."]],
      Facts: [
        ["Author:", "Stores"],
        ["Printed:", new Date(0)],
        ["Pages:", 2],
      ],
      Stock: [HEADER, ...ROWS],
      Blank: [],
      Colours: [["colour"], ["red"], ["green"]],
      Template: [HEADER],
    },
    (workbook) => (workbook.getWorksheet("Old")!.state = "hidden"),
  );
  assert.is((await read(bytes)).sheet!.name, "Start");
  assert.equal((await read(bytes, { sheet: "old" })).rows, TEXTS);
  assert.match(
    await refusal(bytes, { sheet: "New" }),
    /no sheet named "New".*"Old" \(hidden\), "Start", .* and "Template"/,
  );
  assert.match(await refusal(bytes, { sheet: "Blank" }), /no values on the sheet "Blank"/);
  const names = (await tableSheets(bufferInput(bytes, "t.xlsx"))).map(({ name }) => name);
  assert.equal(names, ["Stock", "Colours", "Template"]);
});

test.run();
