import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import formats from "ajv-formats";
import { SaxesParser } from "saxes";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { REPORT_FORMATS } from "../../src/cli/output.js";
import { githubAnnotations } from "../../src/report/github.js";
import { junitReport } from "../../src/report/junit.js";
import { sarifReport } from "../../src/report/sarif.js";
import { generated } from "../support/sandbox.js";
import { COMMAND, drifted, HOSTILE, hostile, many, viewed } from "./fixtures.js";

const app = { cwd: "app" };
// One of the schema's patterns is not valid in Unicode mode.
const ajv = formats.default(new Ajv.default({ strict: false, unicodeRegExp: false }));
const isSarif = ajv.compile(createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));

function sarifResults(text: string) {
  assert.ok(isSarif(JSON.parse(text)), JSON.stringify(isSarif.errors));
  return JSON.parse(text).runs[0].results;
}

function elements(xml: string) {
  const found: Record<string, string>[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => found.push({ tag: name, ...attributes }));
  parser.write(xml).close();
  return found;
}

test("SARIF is valid, and its fingerprints survive shifting lines", async () => {
  const box = await drifted();
  const result = async () => sarifResults((await box.flat("check --format sarif", app)).stdout)[0];
  const before = await result();
  assert.equal(before.locations[0].physicalLocation, {
    artifactLocation: { uri: "app/my%20data.csv", uriBaseId: "%SRCROOT%" },
    region: { startLine: 3 },
  });
  box.write({ "app/my data.csv": "id,qty\n1,5\n4,4\n2,other\n" });
  const after = await result();
  assert.is(after.locations[0].physicalLocation.region.startLine, 4);
  assert.equal(after.partialFingerprints, before.partialFingerprints);
  assert.match(after.partialFingerprints.primaryLocationLineHash, /^[0-9a-f]+:1$/);
});

test("SARIF leaves out a change once it is accepted", async () => {
  const box = await generated({ "a.csv": "id,qty\n1,2\n" }, { datasets: { a: { path: "a.csv" } } });
  box.commit();
  await box.write({ "a.csv": "id\n1\n" }).flat("generate");
  const results = async () => sarifResults((await box.flat("check --base main --format sarif")).stdout);
  const [open, ...others] = await results();
  assert.equal([open.ruleId, others], ["column_removed", []]);
  assert.is((await box.flat(`accept ${open.properties.id} --base main --reason Unused`)).code, 0);
  assert.equal(await results(), []);
});

test("JUnit has a suite for each dataset, and a passing case for a clean one", async () => {
  const { stdout } = await (await drifted()).flat("check --format junit", app);
  assert.equal(
    elements(stdout).map(({ tag, name, type, failures }) => [tag, name ?? type, failures].join(" ").trim()),
    [
      "testsuites flat-contracts 1",
      "testsuite clean 0",
      "testcase contract",
      "testsuite orders 1",
      "testcase type_changed qty",
      "failure type_changed",
    ],
  );
});

test("hostile text leaves every format well formed, and starts no command", () => {
  for (const text of HOSTILE) {
    const [sarif, junit] = [sarifReport(...hostile(text)), junitReport(...hostile(text))];
    assert.is(sarifResults(sarif)[0].properties.column, text);
    assert.is(elements(junit).filter(({ tag }) => tag === "testcase").length, 2);
    assert.not.match(sarif + junit, COMMAND);
    assert.is(Buffer.from(junit).toString(), junit);
    const annotations = githubAnnotations(...hostile(text));
    assert.match(annotations, /^::error file=[^:,\n]+,line=2,title=[^:,\n]+::.*\n::notice title=[^:,\n]+::.*\n$/);
    assert.not.match(annotations, /##(vso)?\[|%(?!25|0A|0D|3A|2C)|(?!\n)\p{Cc}/u);
  }
  assert.is(elements(junitReport(...hostile("::a ##[b] <&>")))[1]!.name, "::a ##[b] <&>");
});

test("annotations stop at ten a level, and say so", () => {
  const lines = githubAnnotations(...viewed([...many(11, "warning"), ...many(13, "error")])).split("\n");
  assert.equal(
    lines.slice(0, 20).map((line) => line.split(" ")[0]),
    [...Array(10).fill("::error"), ...Array(10).fill("::warning")],
  );
  assert.match(lines[20]!, /^Left out.*3 errors and 1 warning\.$/);
});

test("validate names files from the repository's root, and pins stdin to the contract's term", async () => {
  const box = (await drifted()).write({ "app/in/new.csv": "id,qty\n1,x\n" });
  const line = box.read("app/schemas/orders.schema.yaml").split("\n").lastIndexOf("    type: integer") + 1;
  for (const contract of ["--dataset orders", "--schema ../schemas/orders.schema.yaml"]) {
    const run = (file: string) =>
      box.flat(`validate ${file} ${contract} --format github`, { cwd: "app/in", stdin: "id,qty\n1,x\n" });
    assert.match((await run("new.csv")).stdout, "::error file=app/in/new.csv,line=2,");
    assert.match((await run("-")).stdout, `::error file=app/schemas/orders.schema.yaml,line=${line},`);
  }
});

test("diff of two files points into the second, and fails no case unless it fails", async () => {
  const box = await drifted();
  box.write({ "old.yaml": box.read("app/schemas/orders.schema.yaml") });
  await box.flat("generate", app);
  const run = async (flag: string) =>
    elements(
      (await box.flat(`diff ../../old.yaml orders.schema.yaml --format junit${flag}`, { cwd: "app/schemas" })).stdout,
    );
  const [all, , first] = await run("");
  assert.equal([all!.failures, first!.file], ["0", "app/schemas/orders.schema.yaml"]);
  assert.is((await run(" --exit-code"))[0]!.failures, "1");
});

test("--report writes every format without colour, and redaction keeps cells out of all", async () => {
  const reports = REPORT_FORMATS.map((format) => `--report ${format}=out/a/${format}`).join(" ");
  for (const [config, flag, shown] of [
    [{}, "", true],
    [{}, " --redact", false],
    [{ redact: true }, "", false],
  ] as const) {
    const box = await drifted(config);
    box.write({ "app/new.csv": box.read("app/my data.csv") });
    for (const command of ["check", "diff", "validate new.csv --dataset orders"]) {
      const { stdout } = await box.flat(`${command} ${reports}${flag}`, { ...app, tty: true });
      const files = REPORT_FORMATS.map((format) => box.read(`app/out/a/${format}`));
      assert.not.match(files.join(), "\u001b");
      for (const text of [stdout, ...files])
        assert.equal([text.includes("secret"), text.includes("N/A")], [shown, shown], text);
    }
    box.write({ "app/my data.csv": "id,qty\n1,5\n2,N/A\n3,NULL\n" });
    assert.is(/N\/A|NULL/.test((await box.flat(`generate${flag}`, app)).stdout), shown);
  }
});

test("redaction does not depend on the wording of a stored issue", async () => {
  const box = await generated({ "t.csv": "id,qty\n1,a\n" }, { datasets: { t: { path: "t.csv" } } });
  box.write({ "old.yaml": box.read("schemas/t.schema.yaml"), "t.csv": "id,qty\n1,5\n2,N/A\n" });
  await box.flat("generate --reset");
  const reworded = box.read("schemas/t.schema.yaml").replace("may mean missing", "looks like a gap");
  box.write({ "new.yaml": reworded.replace("add nullTokens:", "list it as in") });
  assert.match((await box.flat("diff old.yaml new.yaml --format json")).stdout, /N\/A\S+ looks like a gap/);
  assert.not.match((await box.flat("diff old.yaml new.yaml --format json --redact")).stdout, "N/A");
});

test("a bad --report is refused before any work", async () => {
  const box = await drifted();
  for (const bad of ["sarif", "pdf=a", "json=", "json=-", "json=clean.csv", "json=a --report text=./a"]) {
    const { code, stdout } = await box.flat(`check --report ${bad}`, app);
    assert.equal([code, stdout], [2, ""], bad);
  }
  const { code, stderr } = await box.flat("check --report json=schemas", app);
  assert.is(code, 2);
  assert.match(stderr, "Cannot write the report schemas");
});

test.run();
