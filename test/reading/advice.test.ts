// Broken rows, empty parts, damaged bytes, and the notes of a report.
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { brief, generated, sandbox } from "../support/sandbox.js";

const one = (options = {}) => ({ datasets: { t: { path: "t.csv", ...options } } });
const lines = (...rows: string[]) => `${rows.join("\n")}\n`;
const latin1 = (text: string) => Buffer.from(text, "latin1");
const notes = ({ findings }: { findings: Finding[] }) => findings.filter(({ code }) => code.startsWith("issue_"));

const HEAD = "code,name,sector,price,low,high,link";
const ROWS = ["A,Ash,Wood,1.5,1.1,1.9,a/1", "B,Birch,Wood,2.5,2.1,2.9,a/2", "C,Clay,Earth,3.5,3.1,3.9,a/3"];
const LOST = "D,Dune,4.5,4.1,4.9,a/4";
const SPLIT = "E,Elm, Ltd,Wood,5.5,5.1,5.9,a/5";
const stocks = (...more: string[]) => ({ "t.csv": lines(HEAD, ROWS[0]!, ...more, ...ROWS.slice(1)) });

test("a broken row is one violation that only --reset takes in", async () => {
  const overrides = [{ column: "sector", set: { enum: ["Wood", "Earth"] } }];
  const box = await generated(stocks(), one({ overrides }));
  const before = box.read("schemas/t.schema.yaml");
  box.write(stocks(LOST));
  for (const command of ["check", "generate", "validate t.csv --dataset t"]) {
    const report = await box.json(command);
    assert.equal([report.code, brief(report)], [1, ["ragged_row @3"]], command);
    assert.match(
      report.findings[0].message,
      'it has 6 cells, not 7, and they start to slip between "name" and "sector"',
    );
  }
  assert.is(box.read("schemas/t.schema.yaml"), before);
  box.configure(one());
  assert.is((await box.flat("generate --reset")).code, 0);
  assert.is((await box.flat("check")).code, 0);
});

test("tolerated rows pass while they fit, and are broken when they do not", async () => {
  const odd = ["F,Fir,Wood,6.5", "G,Gum,Wood,7.5,7.1,7.9,a/7,new"];
  const box = await generated(stocks(...odd), one({ overrides: [{ column: "sector", set: { length: { min: 4 } } }] }));
  assert.is((await box.flat("check")).code, 0);
  box.write(stocks(LOST, odd[0]!, SPLIT));
  for (const command of ["check", "validate t.csv --dataset t --rejects bad.jsonl"])
    assert.equal(brief(await box.json(command)), ["ragged_row @3,5"], command);
  const rejects = box.read("bad.jsonl").trim().split("\n");
  assert.equal(
    rejects.map((line) => JSON.parse(line).reasons.map(({ code }: Finding) => code)),
    [["ragged_row"], ["ragged_row"]],
  );
});

test("a type that whole rows change is still a change, beside ragged rows", async () => {
  const box = await generated(stocks("F,Fir,Wood,6.5"), one());
  box.write(stocks("F,Fir,Wood,free", "G,Gum,Wood,dear,7.1,7.9,a/7"));
  assert.equal(brief(await box.json("check")), ["type_changed price @3,4"]);
  box.write(stocks(LOST, "G,Gum,Wood,dear,7.1,7.9,a/7"));
  assert.equal(brief(await box.json("generate")), ["ragged_row @3", "type_changed price @4"]);
  assert.is(box.contract("t").columns[5]!.type, "number");
});

test("a row that slips into a string column of numbers is broken when such rows are new", async () => {
  const rows = Array.from({ length: 10 }, (_, at) => `S${at},Stock,Wood,1.5,1.1,${at}.9,a/1`);
  const box = await generated({ "t.csv": lines(HEAD, ...rows, "N,New,Wood,N/A,N/A,N/A,a/2") }, one());
  box.write({ "t.csv": lines(HEAD, LOST, ...rows) });
  const report = await box.json("check");
  assert.equal(brief(report), ["ragged_row @2"]);
  assert.match(report.findings[0].message, 'between "name" and "sector"');
});

test("the replay lists broken rows where they arrive, and keeps the types", async () => {
  const box = sandbox(stocks(), one());
  box.commit("First");
  box.write(stocks(SPLIT)).commit("Breaks");
  box.write(stocks(SPLIT, ROWS[0]!)).commit("Stays broken");
  box.write(stocks("G,Gum,Wood,dear,7.1,7.9,a/7")).commit("Text");
  const { entries } = await box.json("log --from-data");
  assert.equal(
    entries.map((entry: { subject: string; changes: Finding[] }) => [
      entry.subject,
      ...entry.changes.map(({ code }) => code),
    ]),
    [
      ["Text", "type_changed"],
      ["Breaks", "ragged_row"],
      ["First", "dataset_added"],
    ],
  );
  assert.not.match(JSON.stringify(entries), "Ltd");
});

test("empty parts are skipped with a note, unless all are empty or the config names one", async () => {
  const empties = { "p/0.csv": "", "p/2.csv": "\uFEFF\r\n", "p/3.csv": gzipSync("") };
  const box = await generated({ ...empties, "p/1.csv": "id\n1\n2\n" }, one({ path: "p/*.csv" }));
  box.commit();
  for (const command of ["check --fail-on warning", "validate p/*.csv --dataset t"]) {
    const { code, findings } = await box.json(command);
    assert.equal([code, findings.map(({ code, count }: Finding) => [code, count])], [0, [["empty_file_skipped", 3]]]);
  }
  assert.is((await box.flat("infer p/*.csv")).code, 0);
  assert.equal((await box.json("log --from-data")).gaps, []);

  box.configure(one({ path: ["./p/0.csv", "p/1.csv"] }));
  assert.equal(brief(await box.json("check")), ["malformed_csv"]);
  box.configure(one({ path: "p/*.csv" })).write({ "p/1.csv": "" });
  box.commit();
  for (const command of ["check", "validate p/*.csv --dataset t"]) assert.is((await box.flat(command)).code, 1);
  assert.is((await box.json("log --from-data")).gaps.length, 1);
  assert.is((await sandbox(empties).flat("init")).code, 2);
});

const FILLER = "2,plain words that fill the file\n".repeat(10_000);
const JAPANESE = iconv.encode(lines("id,name", "1,東京都の会社", "2,山田さんの商品", "3,大阪府の住所"), "shift_jis");

for (const [name, bytes] of Object.entries({
  "apostrophes that pair with the next letter": latin1("id,note\n1,the town\xcds hall\n2,we don\xcdt know\n"),
  "a byte far down that the likeliest page lacks": latin1(`id,note\n1,it\x92s here\n${FILLER}3,odd \x81 byte\n`),
  "a lone lead byte far down, in gzip": gzipSync(latin1(`id,note\n1,caf\xe9s\n${FILLER}3,caf\xe9\n4,\x9d\n`)),
})) {
  test(`English is read in a Latin code page: ${name}`, async () => {
    const box = sandbox({ "t.csv": bytes }, one());
    assert.match((await box.flat("generate")).stdout, "which is a guess");
    assert.match(String(box.contract("t").source.encoding), /^(windows-125[0247]|iso-8859-(2|15)|macintosh)$/);
    assert.is((await box.flat("check --fail-on warning")).code, 0);
  });
}

for (const [encoding, bytes, line] of [
  ["utf-8", Buffer.concat([Buffer.from("id,name\n1,Привет \uFFFD\n2,мир"), latin1("\xd0\n3,x\xd1")]), 3],
  ["shift_jis", Buffer.concat([JAPANESE, latin1("4,\x93\n5,\x93")]), 5],
  ["utf-16le", Buffer.from("\uFEFFid,name\n1,a\ud83d\n2,\ude00b\n", "utf16le"), 2],
] as const) {
  test(`damaged ${encoding} is refused with the way on, which init takes`, async () => {
    const box = sandbox({ "t.csv": bytes });
    const refused = await box.flat("infer t.csv");
    assert.is(refused.code, 1);
    assert.match(refused.stdout + refused.stderr, new RegExp(`line ${line}:[^]*invalidBytes: "replace"`));
    assert.is((await box.flat("infer t.csv --invalid-bytes replace")).code, 0);
    assert.is((await box.flat("init")).code, 0);
    const { schema_version, source, issues } = box.contract("t");
    assert.equal([schema_version, source.encoding, source.invalid_bytes], [2, encoding, "replace"]);
    assert.equal(issues.find(({ code }) => code === "invalid_bytes")!.details, { count: 2 });
    for (const command of ["check", "validate t.csv --dataset t"]) assert.is((await box.flat(command)).code, 0);
  });
}

test("a damaged byte does not move a dataset to another code page", async () => {
  const text = lines(
    "id,name",
    "1,café crème",
    "2,déjà été",
    "3,forêt",
    "4,garçon",
    "5,hôtel",
    "6,à côté",
    "7,l\x92île",
  );
  const box = await generated({ "t.csv": latin1(text) }, one());
  box.write({ "t.csv": latin1(`${text}8,\x81\n`) });
  assert.equal(brief(await box.json("check")), ["malformed_csv"]);
});

test("columns with words for missing share one note, which keeps the declared words", async () => {
  const box = sandbox({ "t.csv": lines("a,b,day,town", "1,NA,2024-01-05,True", "NA,2.5,-,Ely", "?,3,2024-01-06,Rye") });
  const found = notes(await box.configure(one({ nullTokens: ["?"] })).json("generate"));
  assert.equal(
    found.map(({ message, detail }) => [message, detail]),
    [["a, b and day: possible_null_token", '"-" and "NA" may mean missing. If so, add nullTokens: ["?", "-", "NA"].']],
  );
});

test("getting worse is not resolved", async () => {
  const box = await generated({ "t.csv": lines("id,n,zip", "1,5,01234", "2,NA,02345", "3,7,03456") }, one());
  box.write({ "t.csv": lines("id,n,zip", "1,5,01234", "2,NA,junk", "3,junk,03456") });
  assert.not.match((await box.flat("check --format json")).stdout, "resolved");
  box.write({ "t.csv": "id,n,zip\n" });
  assert.not.match((await box.flat("check --format json")).stdout, "resolved");
});

test("a new format is named beside the old one", async () => {
  const box = await generated({ "t.csv": lines("day", "25/01/2024") }, one());
  box.write({ "t.csv": lines("day", "25/01/2024", "2024-01-26") });
  assert.match((await box.flat("check")).stdout, "new format plain (ISO 8601), beside d/M/yyyy");
});

test.run();
