// Datasets with the values and names that a load is most likely to get wrong.
import type { Config } from "../../src/index.js";
import { AWKWARD_HEADERS, AWKWARD_ROWS, csvOf } from "../../test/support/export-data.js";
import { generated, type Files, type Sandbox } from "../../test/support/sandbox.js";

const TEXTS = [
  "",
  "\\.",
  "a\n\\.\nb",
  "a\r\n\\.\r\n",
  "\\N",
  "NULL",
  "~",
  "~x",
  " a ",
  '"',
  '""',
  "a,b",
  "\r",
  "#c",
  "é😀",
];
const LONG_TEXT = "x".repeat(3_000_000);
/** No shell, SQL or comment may act on any part of these. */
const [NAME, FILE] = ["it's $(touch ran) `touch ran`; -- !", "-é 'b' \"c\" $HOME\n; touch ran #.csv"];

const quotedLines = (texts: string[]): string => texts.map((text) => `"${text.replaceAll('"', '""')}"\n`).join("");

const FILES: Files = {
  "texts.csv": `text\nnone\n${quotedLines([...TEXTS, LONG_TEXT])}none\n`,
  "typed.jsonl": [null, ...TEXTS]
    .map((text, id) => JSON.stringify({ id, text, list: [id], some: id % 2 || undefined }) + "\n")
    .join(""),
  "one.csv": "n\n1\n\n3\n",
  "numbers.csv": `long;huge;german;odd;infinite;nan;yes
9223372036854775807;123456789012345678901234567890;1.200;NaN;inf;NaN;Y
-9223372036854775808;-5;0,1000000000000000055511;-Infinity;1;2;N
0;;1.249,50;-151.3907387;-inf;;
`,
  "moments.csv": `day,at,local,clock,late
03/02/2024,2024-03-31T01:30:00+02:00,03/02/2024 10:00,09:30+02:00,25:10:00
13/02/0000,2024-03-31T01:30,31/12/2024 23:59,23:59:59.9999999,09:30
29/02/2024,2024-12-31T23:59:59.9999999-14:00,,00:15+01:00,
`,
  "names.csv": csvOf([AWKWARD_HEADERS, ...AWKWARD_ROWS]),
  "tree.csv": "id,parent\n1,2\n2,\n",
  [FILE]: "1,a\n2,b\n",
};

const DATASETS: Config["datasets"] = {
  texts: { path: "texts.csv", delimiter: ",", hasHeader: true, nullEmpty: false, nullTokens: ["none"] },
  typed: { path: "typed.jsonl" },
  one: { path: "one.csv" },
  numbers: {
    path: "numbers.csv",
    overrides: [
      { column: "long", set: { type: "integer", minimum: "-9223372036854775808", maximum: "9223372036854775807" } },
      { column: "german", set: { formats: ["#.##0,#"] } },
      { column: "odd", set: { formats: ["plain", "NaN", "Infinity"] } },
    ],
  },
  moments: {
    path: "moments.csv",
    overrides: [
      { column: "day", set: { formats: ["dd/MM/yyyy"] } },
      { column: "late", set: { type: "time" } },
    ],
  },
  names: { path: "names.csv" },
  csv: {
    path: "tree.csv",
    primaryKey: ["id"],
    foreignKeys: [{ columns: ["parent"], references: { dataset: "csv", columns: ["id"] } }],
  },
  [NAME]: { path: FILE, hasHeader: false },
};

export function awkwardLoads(): Promise<Sandbox> {
  return generated(FILES, { datasets: DATASETS });
}
