import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { validateFile, type Config } from "../../src/index.js";
import { brief, generated, sandbox } from "../support/sandbox.js";

type Dataset = Partial<Config["datasets"][string]>;

const HEADER = "id,status,qty,price,placed_on,shipped_on,note\n";
const GOOD = `${HEADER}1,paid,3,0.1,2024-01-01,2024-01-03,\n2,open,2,5.25,2024-01-05,,\n`;
const LATE = "3,paid,1,2.5,2024-02-02,2024-02-01,\n";
const SHIPPED = "shipped_on >= placed_on";

const config = (checks: (string | object)[], rest: Dataset = {}) =>
  ({
    datasets: {
      o: { path: "o.csv", checks: checks.map((each) => (typeof each === "string" ? { assert: each } : each)), ...rest },
    },
  }) as Config;
const project = (checks: (string | object)[], rest?: Dataset, data = GOOD) =>
  generated({ "o.csv": data }, config(checks, rest));

test("a failing row is one finding with just the cells that the check names, in every command", async () => {
  const box = (await project([SHIPPED])).write({ "o.csv": GOOD + LATE });
  const reports = [
    await box.json("check"),
    await box.json("generate"),
    await box.json("validate o.csv --dataset o"),
    await box.json("validate o.csv --schema schemas/o.schema.yaml --rejects bad.jsonl"),
    await validateFile({ path: box.path("o.csv"), contract: box.contract("o") }),
  ];
  for (const { ok, findings } of reports) {
    const [{ code, check, count, locations }] = findings;
    assert.equal([ok, findings.length, code, check, count], [false, 1, "check_violation", SHIPPED, 1]);
    assert.equal([locations[0].line, locations[0].value], [4, "shipped_on = 2024-02-01, placed_on = 2024-02-02"]);
  }
  const { line, reasons } = JSON.parse(box.read("bad.jsonl"));
  assert.equal([line, reasons[0].code, reasons[0].check], [4, "check_violation", SHIPPED]);
});

test("a check on the dataset gives what it saw, and --redact keeps only the counts", async () => {
  const box = await project(["count(*) > 5 or sum(qty * price) < 1 or max(status) = 'x'"]);
  const [{ message }] = (await box.json("check")).findings;
  assert.match(message, 'count(*) is 2, sum(qty * price) is 10.8 and max(status) is "paid"');
  const [hidden] = (await box.json("check --redact")).findings;
  assert.match(hidden.message, "count(*) is 2, sum(qty * price) is not shown and max(status) is not shown");
  const empty = await (await project(["count(*) > 0"])).write({ "o.csv": HEADER }).json("check");
  assert.equal(brief(empty), ["check_violation"]);
});

test("lag starts again in each file, and aggregates span them", async () => {
  const files = { "d/1.csv": "n,k\n5,a\n7,a\n", "d/2.csv": "n,k\n1,a\n3,a\n2,b\n" };
  const box = await generated(
    files,
    config(["n >= lag(n)", "sum(n) = 18 and count(distinct k) = 2"], { path: "d/*.csv" }),
  );
  const { findings } = await box.json("check");
  assert.equal(
    findings.map(({ locations }) => locations),
    [[{ file: "d/2.csv", line: 4, row: 3, value: "n = 2 after 3" }]],
  );
});

test("a cell that is already an error is not counted again", async () => {
  const overrides = [{ column: "qty", set: { type: "integer", minimum: 0, nullable: false } }] as const;
  const box = await project(["coalesce(qty, 0) > 0", "sum(qty) > 4"], { overrides });
  const rows = ["-9", "x", "", "0"].map((qty, at) => `${at + 3},paid,${qty},1,2024-01-01,,\n`).join("");
  const found = brief(await box.write({ "o.csv": GOOD + rows }).json("check"));
  assert.equal(found.sort(), [
    "check_violation @7",
    "null_not_allowed qty @6",
    "range_violation qty @4",
    "type_mismatch qty @5",
  ]);
});

test("a column's first null is judged, although its contract had none", async () => {
  const box = await project(["price is not null"]);
  const found = brief(await box.write({ "o.csv": `${GOOD}3,paid,1,,2024-01-01,,\n` }).json("check"));
  assert.equal(found.sort(), ["check_violation @4", "nullable_changed price @4"]);
});

test("a lost column is one missing_column, and a drifted type is that change alone", async () => {
  const box = await project(["qty > 0", "sum(qty) > 0"]);
  const contract = box.read("schemas/o.schema.yaml");
  box.write({ "o.csv": GOOD.replace(/^(\w+,\w+),\w+/gm, "$1") });
  assert.equal(brief(await box.json("check")), ["missing_column qty"]);
  assert.equal(brief(await box.json("validate o.csv --dataset o")), ["missing_column qty @1"]);
  box.write({ "o.csv": GOOD.replace("paid,3", "paid,many") });
  assert.equal(brief(await box.json("check")), ["type_changed qty @2"]);
  const generate = await box.json("generate");
  assert.equal([generate.code, brief(generate)], [1, ["check_inapplicable", "type_changed qty @2"]]);
  assert.is(box.read("schemas/o.schema.yaml"), contract);
  assert.is((await box.write({ "o.csv": GOOD.replace("paid,3", "paid,3.5") }).flat("generate")).code, 0);
});

test("a column with no type yet is null, and its first values are judged", async () => {
  const box = await project(["note >= placed_on"]);
  assert.is((await box.flat("check")).code, 0);
  box.write({ "o.csv": GOOD.replace("03,\n", "03,2023-01-01\n") });
  assert.ok(brief(await box.json("check")).includes("check_violation @2"));
  assert.match((await box.json("validate o.csv --dataset o")).findings[0].message, "no type yet for note");
});

test("--tighten keeps the type that a check needs", async () => {
  const box = await project(["length(status) = 4"]);
  const { code } = await box.write({ "o.csv": GOOD.replace(/paid|open/g, "1234") }).flat("generate --tighten");
  assert.equal([code, box.contract("o").columns[1]!.type], [0, "string"]);
});

test("the 41st row fails, a hint offers the tolerance, and a note says when it could come down", async () => {
  const outcome = async (late: number, options: object, flags = "") => {
    const data = GOOD + LATE.repeat(late) + GOOD.slice(HEADER.length).repeat(29);
    const report = await (await project([{ assert: SHIPPED, ...options }], {}, data)).json(`check${flags}`);
    return {
      found: [report.code, ...report.findings.map(({ code, level }) => `${code} ${level}`)],
      ...report.findings[0],
    };
  };
  assert.match((await outcome(40, {})).hint, "tolerate: 40");
  assert.equal((await outcome(40, { tolerate: 40 })).found, [0, "check_violation info"]);
  assert.equal((await outcome(41, { tolerate: 40 })).found, [1, "check_violation error"]);
  assert.equal((await outcome(39, { tolerate: 40 })).found, [0, "check_violation info", "tolerance_unused info"]);
  assert.equal((await outcome(40, { tolerate: "40%" })).found, [0, "check_violation info"]);
  assert.equal((await outcome(41, { tolerate: "40%", level: "warning" })).found, [0, "check_violation warning"]);
  assert.equal((await outcome(1, { level: "warning" }, " --fail-on warning")).found, [1, "check_violation warning"]);
});

test("validate does not advise a lower tolerance from one file of several", async () => {
  const several = config([{ assert: SHIPPED, tolerate: 1 }], { path: "*.csv" });
  const box = await generated({ "a.csv": GOOD + LATE, "b.csv": GOOD }, several);
  assert.equal((await box.json("validate b.csv --dataset o")).findings, []);
});

test("current_date follows SOURCE_DATE_EPOCH, and is never answered from the cache", async () => {
  const large = GOOD + `9,paid,1,1,2024-01-01,,${"x".repeat(2000)}\n`.repeat(600);
  const box = await project(["max(placed_on) >= current_date - 3"], {}, large);
  box.commit();
  const codes: number[] = [];
  for (const epoch of [Date.parse("2024-01-08T23:59:59Z") / 1000, Date.parse("2024-01-09T00:00:00Z") / 1000, "soon"]) {
    process.env.SOURCE_DATE_EPOCH = String(epoch);
    codes.push((await box.flat("check").finally(() => delete process.env.SOURCE_DATE_EPOCH)).code);
  }
  assert.equal(codes, [0, 1, 2]);
});

test("the replay runs each check with its commit's date, even after a bad value has widened the column", async () => {
  const box = sandbox();
  const version = (subject: string, day: string, rows: string) =>
    box.write({ "o.csv": GOOD + rows }).commit(subject, `2024-01-${day}T12:00:00Z`);
  version("fine", "06", "");
  version("text", "07", "3,paid,many,1,2024-01-06,,\n");
  version("zero", "08", "3,paid,0,1,2024-01-06,,\n");
  version("stale", "20", "3,paid,0,1,2024-01-07,,\n");
  version("future", "21", "3,paid,1,1,2024-01-22,,\n");
  const checks = ["qty > 0", "max(placed_on) >= current_date - 3", "placed_on <= current_date"];
  await box.configure(config(checks)).flat("generate");
  const { incidents } = await box.json("log --from-data");
  assert.equal(
    incidents.map(({ subject, findings }) => [subject, ...findings.map(({ check, code }) => check ?? code)]),
    [
      ["future", checks[2]],
      ["stale", checks[1]],
      ["zero", checks[0]],
      ["text", "type_mismatch"],
    ],
  );
});

test("every mistake is listed at once, with a caret under its place", async () => {
  const mistakes = [
    ["shiped_on >= placed_on", "^^^^^^^^^", 'Did you mean "shipped_on"'],
    ["lenght(status) = 1", "^^^^^^", "Did you mean length"],
    ["status > 5", "^^^^^^^^^^", "status is a string"],
    ["count(*) > qty", "           ^^^", "never both"],
    ["qty + 1", "^^^^^^^", "must be true or false"],
    ["qty > ", "      ^", "expected a value"],
    ['status = "paid"', "         ^^^^^^", "single quotes"],
    ["matches(status, '(?=a)')", "                ^^^^^^^", "RE2"],
    ["placed_on > '2024-13-01'", "            ^^^^^^^^^^^^", "ISO 8601"],
  ] as const;
  const box = sandbox(
    { "o.csv": GOOD },
    config([...mistakes.map(([text]) => text), { assert: "count(*) > 0", tolerate: 1 }]),
  );
  const { code, stderr } = await box.flat("generate");
  assert.equal([code, box.has("schemas")], [2, false]);
  assert.match(stderr, /has 10 mistakes[^]*checks\[9\]\.tolerate/);
  for (const [at, [text, carets, words]] of mistakes.entries()) {
    const lines = stderr.slice(stderr.indexOf(`checks[${at}]`)).split("\n");
    assert.match(lines[0]!, words);
    assert.equal(lines.slice(1, 3), [`      ${text.trimEnd()}`, `      ${carets}`]);
  }
});

test("a contract whose check was broken by hand is invalid, and not a pass", async () => {
  const box = await project(["qty > 0"]);
  box.write({ "schemas/o.schema.yaml": box.read("schemas/o.schema.yaml").replace("qty > 0", "status > 0") });
  assert.is((await box.flat("validate o.csv --schema schemas/o.schema.yaml")).code, 2);
});

test("every recipe in the manual passes good data and fails bad data", async () => {
  const manual = readFileSync(new URL("../../docs/checks.md", import.meta.url), "utf8");
  const recipes = [
    ...manual
      .split("## Recipes")[1]!
      .split("\n## ")[0]!
      .matchAll(/^\| (?!Rule)[^|]+\| `(.+)` +\|$/gm),
  ].map(([, text]) => text!);
  const header = "id,status,paid_on,email,phone,placed_on,share,total,qty,price\n";
  const good = "1,paid,2024-01-01,a,,2998-01-01,0.7,0.3,3,0.1\n2,open,,b,,2998-01-02,0.3,5,2,2.5\n";
  const bad = "1,paid,,,,2024-01-02,0.7,0.4,3,0.1\n3,refunded,,b,,2024-01-01,0.31,5,2,2.5\n";
  const box = await project(recipes, {}, header + good);
  assert.equal([recipes.length, brief(await box.json("check"))], [9, []]);
  const { findings } = await box.write({ "o.csv": header + bad }).json("check");
  assert.equal(
    findings.flatMap(({ check }) => check ?? []),
    recipes,
  );
});

test.run();
