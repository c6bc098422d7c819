import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { progressBar } from "../../src/cli/progress.js";
import { brief, generated, sandbox } from "../support/sandbox.js";

const people = { datasets: { people: { path: "people.csv" } } };
const ESC = "\x1b";

test("every command's help has an example", async () => {
  const box = sandbox();
  const commands = [...(await box.flat("--help")).stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(
    ([, name]) => name,
  );
  assert.ok(commands.length >= 8);
  for (const name of commands) {
    const { code, stdout } = await box.flat(`${name} --help`);
    assert.is(code, 0);
    assert.match(stdout, new RegExp(`Examples?:\\n.*flat ${name}`));
  }
  assert.match((await box.flat("--version")).stdout, /^\d+\.\d+\.\d+\n$/);
});

test("a usage mistake exits 2, on stderr, with no stack", async () => {
  const box = await generated({ "people.csv": "id\n1\n" }, people);
  const cases = {
    chekc: /Did you mean check/,
    "check --format xml": /Allowed choices/,
    "check poeple": /Did you mean "people"/,
    "check --config nowhere.json": /nowhere\.json/,
    "generate --column id": /goes with --reset/,
    "generate --reset --column di": /Did you mean "id"/,
    "validate people.csv": /--dataset NAME or --schema FILE/,
    "infer people.csv --encoding klingon": /encoding/,
    "infer people.csv --skip-rows x": /whole number/,
    "explain type_chnaged": /Did you mean type_changed/,
    diff: /needs Git/,
  };
  for (const [args, expected] of Object.entries(cases)) {
    const { code, stdout, stderr } = await box.flat(args);
    assert.equal([args, code, stdout], [args, 2, ""]);
    assert.match(stderr, expected);
    assert.not.match(stderr, /\n\s+at /);
  }
});

test("init writes a config and contracts that pass, and never overwrites", async () => {
  const box = sandbox({ "data/people.csv": "id,zip\n1,01234\n2,99999\n" });
  const { code, stdout } = await box.flat("init");
  assert.is(code, 0);
  assert.match(stdout, /zip: leading_zeros/);
  assert.is((await box.flat("check", { cwd: "data" })).code, 0);
  assert.is((await box.flat("init")).code, 2);
});

test("colour only on a terminal, and never under NO_COLOR", async () => {
  const box = await generated({ "people.csv": "id\n1\n" }, people);
  assert.ok((await box.flat("check", { tty: true })).stdout.includes(ESC));
  assert.not((await box.flat("check", { tty: true, env: { NO_COLOR: "1" } })).stdout.includes(ESC));
  assert.not((await box.flat("check", { env: { FORCE_COLOR: "1" } })).stdout.includes(ESC));
});

test("text from data cannot move the cursor or start a workflow command", async () => {
  const box = await generated({ "people.csv": "id,n\n1,2\n" }, people);
  box.write({ "people.csv": `id,n,"\n::error::x ##[error]${ESC}[2J"\n1,"${ESC}[1A\u009b\n::warning::y",3\n` });
  for (const args of ["check", "check --format json", "profile people.csv", "validate people.csv --dataset people"]) {
    const { stdout } = await box.flat(args);
    assert.match(stdout, "warning::y");
    assert.not(stdout.includes(ESC) || stdout.includes("\u009b") || /^\s*::|##\[/m.test(stdout), args);
  }
});

test("reading and null options are flags of infer and profile", async () => {
  const box = sandbox({ "t.txt": "title\nx|1|NA\ny|2|-\nz||3\ntotal\n" });
  const flags =
    "--delimiter | --skip-rows 1 --skip-footer-rows 1 --skip-columns 1 --has-header false --null-tokens NA,-";
  const contract = await box.json(`infer t.txt ${flags}`);
  assert.equal(
    contract.columns.map(({ name, type }) => [name, type]),
    [
      [null, "integer"],
      [null, "integer"],
    ],
  );
  const profile = await box.json(`profile t.txt ${flags} --no-null-empty`);
  assert.equal(
    profile.columns.map(({ null_count }) => null_count),
    [0, 2],
  );
});

test("stdin and gzip give the contract of the plain file", async () => {
  const text = "id,day\n1,2024-01-05\n";
  const box = sandbox({ "t.csv": text, "größe 1.csv.gz": gzipSync(text) });
  const { columns } = await box.json("infer t.csv");
  assert.equal((await box.json("infer -", { stdin: gzipSync(text) })).columns, columns);
  assert.equal((await box.json(["infer", "größe 1.csv.gz"])).columns, columns);
  assert.is((await box.flat("infer nowhere.csv")).code, 1);
});

test("diff compares HEAD with what generate would write, and writes nothing", async () => {
  const box = await generated({ "people.csv": "id,n\n1,2\n" }, people);
  box.commit();
  assert.equal(await box.flat("diff --exit-code"), { code: 0, stdout: "No changes.\n", stderr: "" });
  box.write({ "people.csv": "id,n\n1,2\n2,x\n" });
  assert.equal(brief(await box.json("diff")), ["type_changed n @3"]);
  const { code, stdout } = await box.flat("diff --patch");
  assert.is(code, 0);
  assert.match(stdout, /\n- {4}type: integer\n\+ {4}type: string\n/);
  assert.is((await box.flat("diff --exit-code")).code, 1);
  assert.is(box.git("status", "--short"), "M people.csv");
});

test("diff compares two contract files with no config and no Git", async () => {
  const box = sandbox({ "a/t.csv": "id,n\n1,2\n", "b/t.csv": "id\n1\n" });
  box.write({ "a.yaml": (await box.flat("infer t.csv", { cwd: "a" })).stdout });
  box.write({ "b.json": (await box.flat("infer t.csv --format json", { cwd: "b" })).stdout });
  assert.equal(brief(await box.json("diff a.yaml b.json")), ["column_removed n"]);
});

test("the progress bar waits for a long read, and needs a terminal", () => {
  const realNow = performance.now;
  try {
    for (const isTTY of [true, false]) {
      let [now, drawn] = [0, ""];
      performance.now = () => now;
      const bar = progressBar({ isTTY, write: (text) => (drawn += text) });
      bar.expect(4e6);
      bar.advance(1e6);
      assert.is(drawn, "");
      now = 1000;
      bar.advance(1e6);
      assert.is(drawn.includes("2 of 4 MB"), isTTY);
    }
  } finally {
    performance.now = realNow;
  }
});

test("a closed pipe ends quietly", () => {
  const wide = Array.from({ length: 2000 }, (_, at) => `c${at}`).join(",");
  const box = sandbox({ "wide.csv": `${wide}\n` });
  const bin = fileURLToPath(new URL("../../src/cli/bin.ts", import.meta.url));
  const script = 'set -o pipefail; "$0" --import tsx "$1" infer "$2" | head -n 1';
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script, process.execPath, bin, box.path("wide.csv")], {
    encoding: "utf8",
  });
  assert.equal([status, stdout, stderr], [0, "schema_version: 1\n", ""]);
});

test.run();
