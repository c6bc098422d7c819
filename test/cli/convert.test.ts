import { linkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { run } from "../../src/cli/run.js";
import type { Config } from "../../src/index.js";
import { examplesProject } from "../support/export-data.js";
import { generated } from "../support/sandbox.js";

const project = (text: string, options: Partial<Config["datasets"][string]> = {}, path = "t.csv") =>
  generated({ [path]: text }, { datasets: { t: { path, ...options } } });
const crlf = (...lines: string[]) => lines.map((line) => `${line}\r\n`).join("");
const jsonLines = (text: string) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const GERMAN = "Preis;Tag;ok\n1.200,5;13.02.2024;Y\n-3;03.02.2024;N\n";
const POSITIVE = { overrides: [{ column: "n", set: { minimum: 1 } }] };

test("rows come in the contract's order, names and plain formats, from files, gzip and stdin", async () => {
  const box = await project(GERMAN, { overrides: [{ column: "Preis", set: { name: "price" } }] });
  box.write({ "other.csv.gz": gzipSync("ok;Preis;Tag\nN;1.200;01.12.2024\n") });
  const stdin = "Tag;ok;Preis\n02.01.2024;Y;0,5\n";
  assert.equal(await box.flat("convert t.csv other.csv.gz - --dataset t", { stdin }), {
    code: 0,
    stdout: crlf(
      "price,Tag,ok",
      "1200,2024-12-01,false",
      "1200.5,2024-02-13,true",
      "-3,2024-02-03,false",
      "0.5,2024-01-02,true",
    ),
    stderr: "",
  });
  const { stdout } = await box.flat("convert t.csv --schema schemas/t.schema.yaml --to jsonl");
  assert.equal(jsonLines(stdout)[0], { price: 1200.5, Tag: "2024-02-13", ok: true });
});

test("a null and an empty string stay apart, and no digit or zone is lost", async () => {
  const big = "123456789012345678901234567890";
  const text = `s,big,x,at\nNA,${big},0.1000000000000000055511,2024-01-05T10:00+02:00\n,1,-inf,NA\n\\.,2,NaN,NA\n`;
  const box = await project(text, { nullEmpty: false, nullTokens: ["NA"] });
  const first = `${big},0.1000000000000000055511,2024-01-05T10:00:00+02:00`;
  assert.is(
    (await box.flat("convert t.csv --dataset t")).stdout,
    crlf("s,big,x,at", `,${first}`, '"",1,-Infinity,', '"\\.",2,NaN,'),
  );
  assert.equal((await box.flat("convert t.csv --dataset t --to jsonl")).stdout.split("\n", 2), [
    `{"s":null,"big":${big},"x":0.1000000000000000055511,"at":"2024-01-05T10:00:00+02:00"}`,
    '{"s":"","big":1,"x":"-Infinity","at":null}',
  ]);
});

test("rejected rows are left out, named without their values, and exit 1", async () => {
  const box = (await project("n,s\n1,a\n", POSITIVE)).write({ "in.csv": "n,s\n0,a\n2,b\nsecret,c\n" });
  const { code, stdout, stderr } = await box.flat("convert in.csv --dataset t --rejects out/bad.jsonl");
  assert.equal([code, stdout], [1, crlf("n,s", "2,b")]);
  assert.match(stderr, /rejected 2 of 3 rows\n {2}in.csv:2 {2}n: .*\n {2}in.csv:4 {2}n: /);
  assert.not.match(stderr, "secret");
  await box.flat("validate in.csv --dataset t --rejects validated.jsonl");
  assert.is(box.read("out/bad.jsonl"), box.read("validated.jsonl"));
  assert.is((await box.flat("convert t.csv --dataset t --rejects out/bad.jsonl")).code, 0);
  assert.is(box.read("out/bad.jsonl"), "");
});

test("foreign keys reject rows, and a tolerated row is printed", async () => {
  const box = examplesProject();
  const whole = await box.flat("convert examples/orders/*.csv --dataset orders");
  assert.equal([whole.code, whole.stdout.split("\r\n").length], [0, 11]);
  const stdin = box.read("examples/orders/2024-02.csv").replace(",1005,", ",999,");
  const { code, stdout } = await box.flat("convert - --dataset orders --to jsonl", { stdin });
  assert.equal([code, jsonLines(stdout).map((row) => row.order_id)], [1, [50007, 50008, 50009]]);
});

test("a fault of a whole file prints no row, and one found at the end is an error too", async () => {
  const box = await project("n,s\n1,a\n", { checks: [{ assert: "count(*) < 2" }] });
  box.write({ "z.csv": "n\n1\n", "long.csv": "n,s\n1,a\n2,b\n", "header.csv": "n,s\n" });
  for (const files of ["t.csv z.csv", "t.csv absent.csv"]) {
    const { code, stdout } = await box.flat(`convert ${files} --dataset t`);
    assert.equal([code, stdout], [1, ""]);
  }
  const { code, stderr } = await box.flat("convert long.csv --dataset t");
  assert.equal([code, stderr.includes("2 rows were printed before")], [1, true]);
  assert.is((await box.flat("convert header.csv --dataset t")).stdout, crlf("n,s"));
});

test("--rejects never overwrites what is read, under any name", async () => {
  const box = examplesProject().write({ "in.csv": "order_id\n" });
  linkSync(box.path("in.csv"), box.path("link.jsonl"));
  const files = [
    "link.jsonl",
    "flat.config.ts",
    "examples/schemas/orders.schema.yaml",
    "examples/products.csv",
    "examples/orders/2024-01.csv",
  ];
  for (const file of files) {
    const before = box.read(file);
    const { code } = await box.flat(`convert in.csv --dataset orders --rejects ${file}`);
    assert.equal([code, box.read(file)], [2, before]);
  }
});

test("--escape-formulas marks text and headers, and leaves numbers alone", async () => {
  const box = await project('=h,n\n=1+1,-5\n+a,-1.5\n-2,3\n@b,4\n"\tc",5\n"\rd",6\na;=b,7\n', {
    delimiter: ",",
    hasHeader: true,
  });
  assert.is(
    (await box.flat("convert t.csv --dataset t --escape-formulas")).stdout,
    crlf(`"'=h",n`, `"'=1+1",-5`, `"'+a",-1.5`, `"'-2",3`, `"'@b",4`, `"'\tc",5`, `"'\rd",6`, '"a;=b",7'),
  );
  assert.is((await box.flat("convert t.csv --dataset t --escape-formulas --to jsonl")).code, 2);
});

test("a terminal gets no control character", async () => {
  const box = await project("id,s\n1,a\x1b[2Jb\n");
  assert.is((await box.flat("convert t.csv --dataset t", { tty: true })).stdout, crlf("id,s", "1,a\\u001b[2Jb"));
  assert.is((await box.flat("convert t.csv --dataset t")).stdout, crlf("id,s", "1,a\x1b[2Jb"));
});

test("text with a NUL is rejected for a database that would cut it", async () => {
  const box = await project('{"s":"a\\u0000b"}\n{"s":"c"}\n', {}, "t.jsonl");
  const { code, stdout } = await box.flat("convert t.jsonl --dataset t --for sqlite");
  assert.equal([code, stdout], [1, crlf("s,", "c,")]);
});

test("--converted reads the output by the same rules, and refuses the original", async () => {
  const box = await project(GERMAN, { overrides: [{ column: "Preis", set: { maximum: 2000 } }] });
  const stdin = "Preis,Tag,ok\n1.200,2024-02-13,true\n2001,,true\n";
  const { code, stdout } = await box.flat("convert - --dataset t --converted --rejects bad.jsonl", { stdin });
  assert.equal([code, stdout], [1, crlf("Preis,Tag,ok", "1.2,2024-02-13,true")]);
  const [{ line, cells }] = jsonLines(box.read("bad.jsonl"));
  assert.equal([line, cells], [3, ["2001", null, "true"]]);
  assert.match((await box.flat("convert t.csv --dataset t --converted")).stderr, "Leave out --converted");
});

test("--converted leaves out the rules that held only of the original", async () => {
  const overrides = [{ column: "x", set: { pattern: "\\d,\\d" } }];
  const options = { path: "*.csv", overrides, checks: [{ assert: "n > lag(n)" }] };
  const box = await generated({ "a.csv": "n;x\n5;1,5\n", "b.csv": "n;x\n2;2,5\n" }, { datasets: { t: options } });
  const { stdout } = await box.flat("convert *.csv --dataset t");
  assert.is(stdout, crlf("n,x", "5,1.5", "2,2.5"));
  assert.equal(await box.flat("convert - --dataset t --converted", { stdin: stdout }), { code: 0, stdout, stderr: "" });
});

test("an endless input is read no faster than it is taken, and a closed pipe ends it quietly", async () => {
  const box = await project("n,s\n1,a\n");
  const seen = { chunks: 0, sends: 0, released: false, stderr: "" };
  async function* endless() {
    try {
      yield "n,s\n";
      for (; ; seen.chunks++) yield `1,${"a".repeat(1000)}\n`.repeat(64);
    } finally {
      seen.released = true;
    }
  }
  const send = () => new Promise<boolean>((resolve) => setTimeout(() => resolve(++seen.sends < 3), 30));
  const code = await run(["convert", "-", "--dataset", "t"], {
    cwd: box.root,
    env: {},
    stdin: endless(),
    stdout: { write: () => assert.unreachable(), send },
    stderr: { write: (text) => (seen.stderr += text) },
  });
  assert.equal([code, seen.sends, seen.released, seen.stderr], [0, 3, true, ""]);
  assert.ok(seen.chunks < 100, `${seen.chunks} chunks were read`);
});

test("output that is converted again without --converted is told of that flag, and other faults are not", async () => {
  const german = await project(GERMAN);
  const dayFirst = await project("n,day\n1,13/02/2024\n");
  for (const [box, to] of [
    [german, "csv"],
    [german, "jsonl"],
    [dayFirst, "csv"],
  ] as const) {
    box.write({ [`out.${to}`]: (await box.flat(`convert t.csv --dataset t --to ${to}`)).stdout });
    assert.match((await box.flat(`convert out.${to} --dataset t`)).stderr, "add --converted");
  }
  for (const text of ["n,day\r\n1,never\r\n", "n,other\r\n1,2\r\n", ""]) {
    const { code, stderr } = await dayFirst.write({ "bad.csv": text }).flat("convert bad.csv --dataset t");
    assert.equal([code, stderr.includes("--converted")], [1, false]);
  }
});

test("text that UTF-8 cannot hold is rejected from CSV, and kept in JSON Lines", async () => {
  const text = '{"s":"😀"}\n{"s":"\\ud83d"}\n';
  const box = await project(text, {}, "t.jsonl");
  const { code, stdout, stderr } = await box.flat("convert t.jsonl --dataset t");
  assert.equal([code, stdout, stderr.includes("--converted")], [1, crlf("s", "😀"), false]);
  assert.is((await box.flat("convert t.jsonl --dataset t --to jsonl")).stdout, text);
});

test.run();
