import { test } from "uvu";
import * as assert from "uvu/assert";
import { compareDecimals } from "../../src/values/decimal.js";
import { formatOf } from "../../src/values/format.js";
import { sandbox } from "../support/sandbox.js";

/** The cells of a column, then its type and formats. */
const COLUMNS: [string[], string, ...string[]][] = [
  [["0", "-7", "+5", "123456789012345678901234567890"], "integer"],
  [["5.", ".5", "-.5", "1.0E+3", "1e-05", "1.E+03"], "number"],
  [["1.234", "2.345"], "number"],
  [["1,234,567", "12"], "integer", "#,##0"],
  [["1,234.50", "1,234"], "number", "#,##0.#"],
  [["1.234,50", "1.234", "1,5E-3"], "number", "#.##0,#"],
  [["1\u202f234,5", "12\u00a0345"], "number", "# ##0,#"],
  [["1'234.5"], "number", "#'##0.#"],
  [["12,34,567"], "integer", "#,##,##0"],
  [["1,234", "2,345"], "number", "#,##0.#", "#.##0,#"],
  [["−5", "3"], "integer", "plain", "0;−0"],
  [["−1,5", "−2"], "number", "#.##0,#;−#.##0,#"],
  [["5%", "12.5%"], "number", "#,##0.#%"],
  [["12,5 %"], "number", "#.##0,#%"],
  [["true", "false"], "boolean"],
  [["TRUE", "False"], "boolean", "TRUE|FALSE", "True|False"],
  [["t", "f"], "boolean", "t|f"],
  [["true", "2"], "integer", "plain", "true|false"],
  [["2024-02-29", "2024-1-5"], "date"],
  [["13/01/2024", "1/2/2024"], "date", "d/M/yyyy"],
  [["1/13/24", "01/02/24"], "date", "M/d/yy"],
  [["1/2/2024", "3/4/2024"], "date", "M/d/yyyy", "d/M/yyyy"],
  [["31.12.2024"], "date", "d.M.yyyy"],
  [["05-JAN-24"], "date", "d-MMM-yy"],
  [["Friday, January 5, 2024", "Sunday, May 5, 2024"], "date", "EEEE, MMMM d, yyyy"],
  [["2024-01-05T10:00:00.123456789+05:30", "2024-01-05T10:00Z", "2024-01-05"], "datetime"],
  [["2024-01-05 10:00:00", "2024-01-05 10:00:00.5"], "datetime", "yyyy-MM-dd HH:mm:ss"],
  [["2024-01-05 10:00:00+00"], "datetime", "yyyy-MM-dd HH:mm:ssXXX"],
  [["2024-01-05 10:00:00 UTC"], "datetime", "yyyy-MM-dd HH:mm:ss z"],
  [["Jan 5, 2024 3:04 PM"], "datetime", "MMM d, yyyy h:mm a"],
  [["Jan  5 2024  3:04PM", "Jan 15 2024 11:04AM"], "datetime", "MMM d yyyy h:mma"],
  [["05-JAN-24 10.00.00.000000 AM"], "datetime", "d-MMM-yy h.mm.ss a"],
  [["Fri Jan 05 10:00:00 UTC 2024"], "datetime", "EEE MMM d HH:mm:ss z yyyy"],
  [["Fri Jan  5 10:00:00 2024 +0100"], "datetime", "EEE MMM d HH:mm:ss yyyy XXX"],
  [["Fri, 05 Jan 2024 10:00:00 GMT"], "datetime", "EEE, d MMM yyyy H:mm:ss z"],
  [["9:05", "23:59:59.5"], "time"],
  [["3:04 PM", "12:00\u202fam"], "time", "h:mm a"],
  ...[
    ["007", "12"],
    ["1E5", "A12"],
    ["45d2", "0x1F", "1_000", "Infinity"],
    ["+4915112345678", "+49 30 1234"],
    ["1.2.3", "1.2.10"],
    ["1.", "2."],
    ["F", "M"],
    ["NO", "SE"],
    ["1,5", "1.5"],
    ["13/1/2024", "1/13/2024"],
    ["2023-02-29"],
    ["25:00"],
  ].map((cells): [string[], string] => [cells, "string"]),
];

for (const [cells, ...expected] of COLUMNS) {
  test(`${cells.join(" | ")} is ${expected.join(" ")}, in either order`, async () => {
    for (const order of [cells, cells.toReversed()]) {
      const box = sandbox({ "d.tsv": `id\tvalue\n${order.map((cell, at) => `${at}\t${cell}\n`).join("")}` });
      const { code, ...contract } = await box.json("infer d.tsv");
      const { type, formats = [] } = contract.columns[1];
      assert.equal([code, type, ...formats], [0, ...expected]);
      box.write({ "d.json": JSON.stringify(contract) });
      assert.is((await box.flat("validate d.tsv --schema d.json")).code, 0);
    }
  });
}

test("equal values read alike, whatever their spelling", () => {
  for (const [pattern, text, value] of [
    ["#.##0,#", "-1.234,50", "-1234.5"],
    ["0.#", "5.", "5"],
    ["0.#;−0.#", "−1e−2", "-0.01"],
    ["0.#%", "12.5%", "0.125"],
    ["$#,##0.00", "-$1,000.10", "-1000.1"],
    ["Y|N", "Y", "1"],
    ["dd/MM/yy", "1/2/69", "1969-02-01"],
    ["M/d/yyyy h:mm a", "1/2/2024 12:30 AM", "2024-01-02T00:30:00"],
    ["yyyy-MM-dd HH:mm:ss XXX", "2024-01-01 00:30:00 +0100", "2023-12-31T23:30:00"],
  ] as const) {
    assert.is(formatOf(pattern)?.value(text), value);
  }
});

test("numbers past 2^53 compare exactly", () => {
  assert.ok(compareDecimals("9007199254740993", "9007199254740992") > 0);
  assert.ok(compareDecimals("-9007199254740993", "-9007199254740992") < 0);
  assert.is(compareDecimals("1.0", "10e-1"), 0);
});

test.run();
