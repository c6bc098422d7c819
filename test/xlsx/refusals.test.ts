import { test } from "uvu";
import * as assert from "uvu/assert";
import type { ReadOptions } from "../../src/input/format.js";
import { zip } from "../support/zip.js";
import { fromXml, read, refusal, relationships } from "./workbooks.js";

const ONE = "<c><v>1</v></c>";
const withSheet = (xml: string | Uint8Array) => fromXml("", { parts: { "xl/sheet.xml": xml } });

/** The container of .xls files, with one stream in its directory. */
function compoundFile(stream: string) {
  const bytes = Buffer.alloc(1024);
  bytes.write("d0cf11e0a1b11ae1", "hex");
  bytes[30] = 9;
  bytes.write(stream, 512 + 128, "utf16le");
  return bytes;
}

const REFUSED: [string, () => Uint8Array, RegExp, ReadOptions?][] = [
  ["an old workbook", () => compoundFile("Workbook"), /old Excel workbook \(\.xls\).*Save it as \.xlsx/],
  ["a password", () => compoundFile("EncryptedPackage"), /with a password/],
  ["a binary workbook", () => zip({ "[Content_Types].xml": "", "xl/workbook.bin": "" }), /\.xlsb/],
  ["OpenDocument", () => zip({ mimetype: "", "content.xml": "", "META-INF/manifest.xml": "" }), /\.ods/],
  ["a Word document", () => zip({ "[Content_Types].xml": "", "word/document.xml": "" }), /Word/],
  ["text that is declared a workbook", () => Buffer.from("a,b\n"), /not an Excel workbook/, { inputFormat: "xlsx" }],
  ["half a workbook", () => fromXml(`<row>${ONE}</row>`).subarray(0, 500), /damaged or truncated workbook/],
  [
    "missing styles",
    () => fromXml("", { parts: { "xl/_rels/workbook.xml.rels": relationships(["styles", "none.xml"]) } }),
    /lacks its styles/,
  ],
  ["half a sheet", () => withSheet(`<worksheet><sheetData><row>${ONE}</row>`), /sheet "Data" is not well formed/],
  ["bytes that are not text", () => withSheet(Buffer.from("<a>\xff</a>", "latin1")), /not valid Unicode/],
  ["an entity", () => withSheet('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), /entities are never expanded/],
  ["an undeclared entity", () => fromXml('<row><c t="str"><v>&b;</v></c></row>'), /not well formed/],
  ["deep XML", () => withSheet("<a>".repeat(100)), /nested more than 64 deep/],
  ["an endless tag", () => withSheet(`<a b="${"c".repeat(2_200_000)}`), /between two tags/],
  [
    "a huge cell",
    () => fromXml("<row><c t='s'><v>0</v></c></row>", { strings: [`<r><t>${"a".repeat(600_000)}</t></r>`.repeat(2)] }),
    /a cell has more than/,
  ],
  [
    "a long row",
    () => fromXml(`<row>${"<c t='s'><v>0</v></c>".repeat(3)}</row>`, { strings: [`<t>${"a".repeat(40)}</t>`] }),
    /limit of 100 bytes/,
    { maxRecordBytes: 100 },
  ],
  [
    "a long string that is repeated to gigabytes",
    () =>
      fromXml(`<row><c t="s"><v>0</v></c></row>${'<row><c t="s"><v>1</v></c></row>'.repeat(1200)}`, {
        strings: ["<t>a</t>", `<t>${"b".repeat(1e6)}</t>`],
      }),
    /repeats long shared strings/,
  ],
  ["too many columns", () => fromXml(`<row>${ONE.repeat(3)}</row>`), /limit of 2 columns/, { maxColumns: 2 }],
  ["a column past Excel's last", () => fromXml('<row><c r="ZZZZZZZZ1"><v>1</v></c></row>'), /beyond column XFD/],
  ["a row past Excel's last", () => fromXml(`<row r="99999999999">${ONE}</row>`), /row beyond 1,048,576/],
  ["rows out of order", () => fromXml(`<row r="2">${ONE}</row><row r="1">${ONE}</row>`), /not numbered in order/],
  ["a cell that is there twice", () => fromXml(`<row>${ONE}<c r="A1"><v>2</v></c></row>`), /two values for one cell/],
  ["a missing shared string", () => fromXml('<row><c t="s"><v>-1</v></c></row>'), /shared string that is not there/],
];

for (const [name, bytes, message, options] of REFUSED)
  test(`refuses ${name}`, async () => assert.match(await refusal(bytes(), options), message));

test("a far cell adds no rows between", async () => {
  const table = await read(fromXml(`<row>${ONE}${ONE}</row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>`));
  assert.equal(
    [table.lines, table.rows[1]],
    [
      [1, 1_048_576],
      [null, null, "2"],
    ],
  );
});

test.run();
