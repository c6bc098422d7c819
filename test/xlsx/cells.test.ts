import { test } from "uvu";
import * as assert from "uvu/assert";
import type { TypedCell } from "../../src/values/cell.js";
import { fromXml, read, relationships, written } from "./workbooks.js";

function shown(cell: unknown) {
  return cell === null ? null : `${(cell as TypedCell).type} ${(cell as TypedCell).text}`;
}

/** The value of one cell, which stands to the right of a number. */
async function valueOf(xml: string, extras?: Parameters<typeof fromXml>[1]) {
  const rows = `<row><c><v>1</v></c>${xml}<c><v>1</v></c></row>`;
  return shown((await read(fromXml(rows, extras), { hasHeader: false })).cells[0]![1]);
}

const CELLS: [xml: string, value: string | null][] = [
  ["<c><v>0.10299999999999999</v></c>", "number 0.103"],
  ["<c><v>2.9999999999999996</v></c>", "integer 3"],
  ["<c><v>1.5E3</v></c>", "integer 1500"],
  ["<c><v>-0</v></c>", "integer 0"],
  ["<c><v>5E-8</v></c>", "number 5e-8"],
  ["<c><v>9007199254740993</v></c>", "integer 9007199254740990"],
  ["<c><v>1.7976931348623157E308</v></c>", "number 1.7976931348623157e+308"],
  ["<c><v>0x10</v></c>", "string 0x10"],
  ['<c t="b"><f>FALSE()</f><v>0</v></c>', "boolean false"],
  ['<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "string #DIV/0!"],
  ['<c t="str"><f>"00"&amp;7</f><v>007</v></c>', "string 007"],
  ['<c t="str"><f>""</f><v></v></c>', null],
  ["<c><f>A1*2</f><v>2</v></c>", "integer 2"],
  ["<c><f>A1*2</f><v/></c>", null],
  ['<c s="7"/>', null],
  [
    '<c t="inlineStr"><is>\n <r><t xml:space="preserve">a </t></r>\n <r><rPr><b/></rPr><t>&lt;b</t></r></is></c>',
    "string a <b",
  ],
  ['<c t="inlineStr"><is><t><![CDATA[<1>]]></t></is></c>', "string <1>"],
  ['<c t="inlineStr"><is><t>a_x000D_b_x005F_x000D__xD83D__xDE00_</t></is></c>', "string a\rb_x000D_😀"],
  ['<c t="d"><v>2024-01-05</v></c>', "date 2024-01-05"],
  ['<c t="d"><v>2024-01-05T13:14:14.99999999999</v></c>', "datetime 2024-01-05T13:14:15"],
  ['<c t="d"><v>2024-01-05T13:14:15+02:00</v></c>', "datetime 2024-01-05T13:14:15+02:00"],
  ['<c t="d"><v>13:14:15.250</v></c>', "time 13:14:15.250"],
  ['<c t="d"><v>PT36H30M</v></c>', "string 36:30:00"],
  ['<c t="d"><v>2023-02-30</v></c>', "string 2023-02-30"],
];

for (const [xml, value] of CELLS) test(`reads ${xml}`, async () => assert.is(await valueOf(xml), value));

const FORMATTED: [format: number | string, stored: number | string, value: string][] = [
  [14, 45296, "date 2024-01-05"],
  [14, 45296.5, "datetime 2024-01-05T12:00:00"],
  [22, 45296, "datetime 2024-01-05T00:00:00"],
  [22, 45296.99999999999, "datetime 2024-01-06T00:00:00"],
  [21, 0.5515625, "time 13:14:15"],
  [20, 45296.25, "datetime 2024-01-05T06:00:00"],
  [31, 45296, "date 2024-01-05"],
  [55, 0.25, "time 06:00:00"],
  [46, 1.5208333333333333, "string 36:30:00"],
  [10, 0.5, "number 0.5"],
  [14, 1, "date 1900-01-01"],
  [14, 59, "date 1900-02-28"],
  [14, 60, "string 1900-02-29"],
  [14, 61, "date 1900-03-01"],
  [14, 0, "string 1900-01-00"],
  [14, -1, "date 1899-12-29"],
  [14, 20240105, "integer 20240105"],
  ["[h]:mm", 0.3125, "time 07:30:00"],
  ["[h]:mm", -0.3125, "string -07:30:00"],
  ["mm:ss.000", 0.0001, "time 00:00:08.640"],
  ["[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", 45296, "date 2024-01-05"],
  ['[$-411]ggge"年"m"月"d"日";@', 45296, "date 2024-01-05"],
  ["[$-409]h:mm\\ AM/PM;@", 0.75, "time 18:00:00"],
  ["MMM", 45296, "date 2024-01-05"],
  ['0.0 "days";[Red]\\-0.0', 3, "integer 3"],
  ["#,##0 USD", 3, "integer 3"],
  ["[Red]General", 3, "integer 3"],
  ["0.00E+00", 3, "integer 3"],
  [14, "2024-01-05T00:00:00.000Z", "date 2024-01-05"],
  [21, "1899-12-30T13:14:15", "time 13:14:15"],
];

for (const [format, stored, value] of FORMATTED) {
  test(`reads ${stored} in the format ${format}`, async () => {
    const xml = `<c s="1" t="${typeof stored === "string" ? "d" : "n"}"><v>${stored}</v></c>`;
    assert.is(await valueOf(xml, { formats: [format] }), value);
  });
}

test("dates may count from 1904", async () => {
  const extras = { formats: [14], settings: 'date1904="true"' };
  assert.is(await valueOf('<c s="1"><v>0</v></c>', extras), "date 1904-01-01");
  assert.is(await valueOf('<c s="1"><v>43834</v></c>', extras), "date 2024-01-05");
});

test("a shared string is its runs without their phonetic guide, and an empty one is null", async () => {
  const strings = ["<t/>", '<r><t>東</t></r><r><t>京</t></r><rPh sb="0" eb="2"><t>トウキョウ</t></rPh><phoneticPr/>'];
  assert.is(await valueOf('<c t="s"><v>1</v></c>', { strings }), "string 東京");
  assert.is(await valueOf('<c t="s"><v>0</v></c>', { strings }), null);
});

test("shared strings that do not fit in memory are found in any order", async () => {
  const textAt = (index: number) => `${index} é ${"x".repeat(index % 2000)}`;
  const strings = Array.from({ length: 8000 }, (_, index) => `<t>${textAt(index)}</t>`);
  const order = strings.map((_, at) => (at * 4099 + 7999) % 8000);
  const rows = order.map((index) => `<row><c t="s"><v>${index}</v></c></row>`).join("");
  const table = await read(fromXml(rows, { strings }), { hasHeader: false });
  assert.equal(table.rows.flat(), order.map(textAt));
});

test("a strict workbook is read, with prefixes, UTF-16 and parts anywhere", async () => {
  const strict = (xml: string) =>
    xml.replaceAll("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument");
  const sheet =
    '<x:worksheet><x:sheetData><x:row><x:c r="C4"><x:v>2</x:v></x:c><x:c r="B4"><x:v>1</x:v></x:c></x:row></x:sheetData></x:worksheet>';
  const parts = {
    "_rels/.rels": strict(relationships(["officeDocument", "/book/main.xml"])),
    "book/main.xml":
      '<x:workbook><x:sheets><x:sheet name="Plot" rel:id="r0"/><x:sheet name="A&amp;B" rel:id="r1"/></x:sheets></x:workbook>',
    "book/_rels/main.xml.rels": strict(relationships(["chartsheet", "plot.xml"], ["worksheet", "../my%20sheet.xml"])),
    "My Sheet.xml": Buffer.from(`\ufeff${sheet}`, "utf16le"),
  };
  const table = await read(fromXml("", { parts }));
  assert.equal([table.sheet, table.lines, table.rows], [{ name: "A&B", firstColumn: 1 }, [4], [["1", "2"]]]);
});

test("what exceljs writes comes back with its types", async () => {
  const values = [
    "123",
    123,
    0.1 + 0.2,
    true,
    new Date("2024-01-05"),
    new Date("2024-01-05T13:14:15Z"),
    { error: "#N/A" as const },
  ];
  const table = await read(await written({ Data: [values.map((_, at) => `c${at}`), values] }));
  const expected = [
    "string 123",
    "integer 123",
    "number 0.3",
    "boolean true",
    "date 2024-01-05",
    "datetime 2024-01-05T13:14:15",
    "string #N/A",
  ];
  assert.equal(table.cells[0]!.map(shown), expected);
});

test.run();
