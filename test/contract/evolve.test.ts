import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Config, Finding } from "../../src/index.js";
import { brief, generated, type Sandbox } from "../support/sandbox.js";

type Options = Partial<Config["datasets"][string]>;

const FILE = "schemas/d.schema.yaml";
const config = (options: Options = {}): Config => ({ datasets: { d: { path: "d.csv", ...options } } });
const day = (cells: string[]) => ({ "d.csv": `id,v\n${cells.map((cell, at) => `${at},${cell}\n`).join("")}` });
const start = (cells: string[], options?: Options) => generated(day(cells), config(options));
const declaring = (set: object): Options => ({ overrides: [{ column: "v", set }] });

/** Runs `generate`, and gives the terms of `v` in a few words, as in `date nullable d/M/yyyy`. */
async function terms(box: Sandbox, ...flags: string[]) {
  const { code, stdout, stderr } = await box.flat(["generate", ...flags]);
  assert.is(code, 0, stdout + stderr);
  const { type, nullable, provisional, formats = [] } = box.contract("d").columns[1]!;
  return [type, nullable && "nullable", provisional && "provisional", ...formats].filter(Boolean).join(" ");
}

async function changes(box: Sandbox) {
  const findings: Finding[] = (await box.json("check")).findings;
  return findings.filter(({ level }) => level === "error").map(({ code, impact }) => `${code} ${impact}`);
}

test("terms that the data still fits are kept, byte for byte", async () => {
  const box = await start(["1.5", ""]);
  const before = box.read(FILE);
  for (const cells of [["1", "2", "3"], ["", ""], []]) {
    assert.is(await terms(box.write(day(cells))), "number nullable");
    assert.is(box.read(FILE), before);
  }
});

test("formats accumulate, and padding is no format", async () => {
  const box = await start(["1/22/2020 7:00"]);
  assert.equal(await changes(box.write(day(["02/01/2020 07:00"]))), []);
  assert.is(await terms(box.write(day(["2020-02-02T23:43:02"]))), "datetime plain M/d/yyyy H:mm");
});

test("--refresh rewrites evidence, --reset --column one column's terms, and --reset everything", async () => {
  const box = await generated({ "d.csv": "id,v\n1.5,1.5\n2,\n" }, config());
  box.write(day(["1", "2", "3"]));
  assert.is(await terms(box, "--refresh"), "number nullable");
  assert.is(box.contract("d").columns[1]!.provenance.rows_observed, 3);
  assert.is(await terms(box, "--reset", "--column", "v"), "integer");
  assert.is(box.contract("d").columns[0]!.type, "number");
  await terms(box, "--reset");
  assert.is(box.read(FILE), (await start(["1", "2", "3"])).read(FILE));
});

test("a provisional column takes the type of its first values, as a safe change", async () => {
  const box = await start(["", ""]);
  assert.is(await terms(box), "string nullable provisional");
  assert.equal(await changes(box.write(day(["13/1/2024", ""]))), ["type_changed safe"]);
  assert.is(await terms(box), "date nullable d/M/yyyy");
});

for (const [open, deciding, flipped, before, after] of [
  ["1/2/2024", "13/2/2024", "2/13/2024", "date M/d/yyyy d/M/yyyy", "date d/M/yyyy"],
  ['"1,234"', '"1,5"', '"1,234.5"', "number #,##0.# #.##0,#", "number #.##0,#"],
] as const) {
  test(`rival readings of ${open} stay open, are decided once, and a flip is breaking`, async () => {
    const box = await start([open]);
    assert.is(await terms(box), before);
    assert.equal(await changes(box.write(day([open, deciding]))), ["format_changed safe"]);
    assert.is(await terms(box), after);
    assert.equal(await changes(box.write(day([open]))), []);
    assert.equal(await changes(box.write(day([flipped]))), ["format_changed breaking"]);
  });
}

test("a file must fit one rival reading throughout, and a key needs the question settled", async () => {
  const box = await start(["1/2/2024"]);
  box.write(day(["13/2/2024", "2/13/2024"]));
  assert.equal(brief(await box.json("validate d.csv --dataset d")), ["type_mismatch v @2"]);
  const keyed = await box
    .write(day(["1/2/2024"]))
    .configure(config({ primaryKey: ["v"] }))
    .flat("generate");
  assert.is(keyed.code, 2);
  assert.match(keyed.stderr, 'formats: ["d/M/yyyy"]');
});

test("removing an override returns its field to what the data shows", async () => {
  const box = await start(["1", "2"], declaring({ type: "string", nullable: true }));
  assert.is(await terms(box), "string nullable");
  assert.is(await terms(box.configure(config(declaring({ nullable: true })))), "integer nullable");
  assert.is(await terms(box.configure(config())), "integer");
});

test("a declared type has its formats inferred", async () => {
  assert.is(await terms(await start(["20240105"], declaring({ type: "date" }))), "date yyyyMMdd");
  assert.is(await terms(await start(["0", "1"], declaring({ type: "boolean" }))), "boolean 1|0");
  assert.is(await terms(await start(['"1,234"'], declaring({ type: "integer" }))), "integer #,##0");
  assert.is(await terms(await start(["007"], declaring({ type: "integer" }))), "integer");
});

test("a new null or reading option infers types afresh", async () => {
  assert.is(await terms((await start(["1", "N/A"])).configure(config({ nullTokens: ["N/A"] }))), "integer nullable");
  assert.is(await terms((await start(["1", "2", "sum"])).configure(config({ skipFooterRows: 1 }))), "integer");
});

test("an option that confirms what was detected changes nothing", async () => {
  for (const options of [{ delimiter: ",", hasHeader: true, skipRows: 0 }, { encoding: "UTF8" }]) {
    const box = await start(["1.5"]);
    assert.equal(await changes(box.write(day(["1"])).configure(config(options))), []);
  }
});

test("an override that loses its header is stranded, and the contract is left alone", async () => {
  const box = await generated(
    { "d.csv": "id,Last Update\n1,a\n" },
    config({ overrides: [{ column: "Last Update", set: { nullable: true } }] }),
  );
  const before = box.read(FILE);
  box.write({ "d.csv": "id,Last_Update\n1,a\n" });
  for (const command of ["check", "generate"]) {
    const report = await box.json(command);
    assert.equal([report.code, brief(report)], [1, ["override_stranded Last Update"]]);
    assert.match(report.findings[0].hint, '"Last_Update"');
  }
  assert.is(box.read(FILE), before);
});

test("only changed columns get new evidence, so branches merge", async () => {
  const box = await generated({ "d.csv": "a,b,c\n1,2,3\n" }, config());
  const base = box.commit();
  for (const [branch, rows] of Object.entries({ left: "x,2,3\n1,2,3\n", right: "1,2,\n1,2,3\n1,2,3\n" })) {
    box.git("checkout", "-q", "-b", branch, base);
    await terms(box.write({ "d.csv": `a,b,c\n${rows}` }));
    box.git("commit", "-q", "-m", branch, FILE);
    box.git("restore", "d.csv");
  }
  box.git("merge", "-q", "--no-edit", "left");
  assert.equal(
    box.contract("d").columns.map(({ type, nullable, provenance }) => [type, nullable, provenance.rows_observed]),
    [
      ["string", false, 2],
      ["integer", false, 1],
      ["integer", true, 3],
    ],
  );
});

test("in a glob, columns start from the first path, may be optional, and dialects are listed", async () => {
  const box = await generated({ "d/2.csv": "b,c,a\n1,x,2\n", "d/1.csv": "a;b\n1;2\n" }, config({ path: "d/*.csv" }));
  const layout = () => box.contract("d").columns.map(({ name, optional, nullable }) => [name, !!optional, nullable]);
  assert.equal(layout(), [
    ["a", false, false],
    ["b", false, false],
    ["c", true, false],
  ]);
  assert.equal(box.contract("d").source.delimiter, [",", ";"]);
  assert.equal(await changes(box.write({ "d/0.csv": "b,a\n1,2\n" })), []);
  assert.equal(await changes(box.write({ "d/2.csv": null })), ["column_removed breaking"]);
});

test("a contract holds no cell but well-known null tokens", async () => {
  const box = await generated({ "d.csv": "a,b,c,d\n1,00731,secret,1/2/1987\nN/A,9,5,3/4/1987\n" }, config());
  assert.not.match(box.read(FILE), /00731|secret|1987/);
  assert.match(box.read(FILE), "N/A");
});

test.run();
