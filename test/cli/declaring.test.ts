import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated, sandbox } from "../support/sandbox.js";

const shop = () =>
  generated(
    {
      "customers.csv": "id\n1\n2\n",
      "orders.csv": "id,customer,qty,day,note\n1,1,5,03/04/2024,a\n2,2,6,05/06/2024,b\n",
    },
    {
      datasets: {
        customers: { path: "customers.csv" },
        orders: {
          path: "orders.csv",
          primaryKey: ["id"],
          foreignKeys: [{ columns: ["customer"], references: { dataset: "customers", columns: ["id"] } }],
          overrides: [{ column: "qty", set: { minimum: 1 } }],
        },
      },
    },
  );

test("--rejects writes every failing row, with its line, cells and all its reasons", async () => {
  const box = await shop();
  const header = "id,customer,qty,day,note";
  const rows = [
    '1,1,5,13/04/2024,"two\nlines"',
    "1,9,0,01/01/2024,x",
    "",
    "3,1,many,04/13/2024,",
    header,
    "4,1",
    "5,2,1,14/01/2024,ok",
  ];
  const report = await box.json("validate - --dataset orders --rejects out/bad.jsonl --max-examples 1", {
    stdin: [header, ...rows].join("\n"),
  });
  const rejects = box
    .read("out/bad.jsonl")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  assert.equal(
    rejects.map(({ line, reasons }) => [line, ...reasons.map(({ code, column }) => [code, column].join(" ").trim())]),
    [
      [4, "range_violation qty", "duplicate_key id", "foreign_key_violation customer"],
      [6, "type_mismatch qty", "type_mismatch day", "null_not_allowed note"],
      [7, "malformed_csv"],
      [8, "ragged_row"],
    ],
  );
  assert.equal(rejects[0].cells, ["1", "9", "0", "01/01/2024", "x"]);
  assert.equal([report.code, report.datasets[0].rejected], [1, 4]);
});

test("--rejects empties a stale file, and never overwrites an input", async () => {
  const box = (await shop()).write({ "bad.jsonl": "stale\n" });
  assert.is((await box.flat("validate orders.csv --dataset orders --rejects bad.jsonl")).code, 0);
  assert.is(box.read("bad.jsonl"), "");
  for (const input of ["./orders.csv", "schemas/orders.schema.yaml"]) {
    const before = box.read(input);
    assert.is((await box.flat(`validate orders.csv --dataset orders --rejects ${input}`)).code, 2);
    assert.is(box.read(input), before);
  }
});

const VISITS = "day,room,kind,guests\n2024-01-02,1,a,N/A\n2024-01-02,2,b,3\n2024-01-10,1,a,12\n2024-01-10,2,a,\n";

test("profile is a table of type, nulls, lengths, range and examples", async () => {
  const { stdout } = await sandbox().flat("profile - --null-tokens N/A", { stdin: VISITS });
  assert.match(stdout, /\nday +date +····· +0% +10 +2024-01-02 to 2024-01-10 +"2024-01-02", "2024-01-10"\n/);
  assert.match(stdout, /\nguests +integer +███·· +50% +1–2 +3 to 12 +"3", "12"\n/);
});

test("what --suggest prints can be pasted into a config, and passes", async () => {
  for (const text of [VISITS, "7,2024-01-02,a\n8,2024-01-02,b\n9,2024-01-02,a\n10,2024-01-02,b\n"]) {
    const box = sandbox({ "visits.csv": text });
    const pasted = (await box.flat("profile visits.csv --suggest")).stdout.split("always hold:")[1];
    box.write({ "flat.config.ts": `export default { datasets: { visits: { path: "visits.csv", ${pasted} } } };` });
    assert.equal(brief(await box.json("generate")), ["dataset_added"]);
    const { primary_key, columns, profile } = box.contract("visits");
    assert.equal(columns[2].enum, ["a", "b"]);
    assert.equal([primary_key, profile.null_tokens], text === VISITS ? [["day", "room"], ["N/A"]] : [["column_0"], []]);
  }
});

test.run();
