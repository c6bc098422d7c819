import { test } from "uvu";
import * as assert from "uvu/assert";
import { schemaFromProfile, validateFile, type Finding } from "../../src/index.js";
import { generated, sandbox } from "../support/sandbox.js";
import { project, type Options } from "./project.js";

const lines = (...rows: string[]) => `${rows.join("\n")}\n`;
const on = (column: string, set: object, tolerance: object = {}) => ({ column, set, ...tolerance });
const levels = ({ findings }: { findings: Finding[] }) =>
  findings
    .filter(({ code, impact }) => !impact && !/^(issue_|could_tighten|guards_unchecked)/.test(code))
    .map(({ level, code, count }) => [level, code, count].filter(Boolean).join(" "));
const find = ({ findings }: { findings: Finding[] }, wanted: string) => findings.find(({ code }) => code === wanted)!;
const withData = (data: string, options: Options) =>
  generated({ "t.csv": data }, { datasets: { t: { path: "t.csv", ...options } } });

/** Each constraint, with a cell that meets it and one that breaks it. */
const CONSTRAINTS = [
  ["length_violation", { length: { max: 2 } }, "ab", "abc"],
  ["range_violation", { minimum: 0, maximum: 9 }, "1", "-1"],
  ["pattern_violation", { pattern: "[a-z]+" }, "ab", "A"],
  ["enum_violation", { enum: ["ab"] }, "ab", "c"],
  ["duplicate_key", { unique: true }, "ab", "ab"],
  ["null_not_allowed", { nullable: false }, "ab", ""],
] as const;

for (const [code, set, good, bad] of CONSTRAINTS) {
  test(`${code}: 40 rows are tolerated, and the 41st fails`, async () => {
    const data = (count: number) =>
      lines("id,v", `0,${good}`, ...Array.from({ length: count }, (_, at) => `${at + 1},${bad}`));
    const box = await project(data(40), { overrides: [on("v", set, { tolerate: 40 })] });
    const everywhere = async () => {
      const commands = ["check --fail-on warning", "generate", "validate t.csv --schema schemas/t.schema.yaml"];
      const reports = [await validateFile({ path: box.path("t.csv"), contract: box.contract("t") })];
      for (const command of commands) reports.push(await box.json(command));
      for (const report of reports) assert.equal([report.ok, levels(report)], [reports[0].ok, levels(reports[0])]);
      return reports[1];
    };
    const within = await everywhere();
    assert.equal([within.ok, levels(within)], [true, [`info ${code} 40`]]);
    box.change(data(41));
    const past = await everywhere();
    assert.equal([past.ok, levels(past)], [false, [`error ${code} 41`]]);
    assert.match(find(past, code).hint!, "set tolerate: 41 on the override");
    box.change(data(3));
    assert.match(find(await everywhere(), "tolerance_unused").detail!, "tolerate: 3.");
  });
}

test("a share, a warning and --fail-on, also from the cache", async () => {
  const data = (bad: number) => lines("id,v", ...Array.from({ length: 200 }, (_, at) => `${at},${at < bad ? -1 : 1}`));
  const box = await project(data(1), { overrides: [on("v", { minimum: 0 }, { tolerate: "0.5%", level: "warning" })] });
  box.commit();
  for (const run of ["fills the cache", "reads it"])
    assert.equal(levels(await box.json("check --fail-on warning")), ["info range_violation 1"], run);
  box.change(data(2)).commit();
  const [lenient, strict] = [await box.json("check"), await box.json("check --fail-on warning")];
  assert.equal([lenient.code, strict.code, levels(strict)], [0, 1, ["warning range_violation 2"]]);
  box.change(data(2), { overrides: [on("v", { minimum: 0 })] });
  assert.equal(levels(await box.json("check")), ["error range_violation 2"]);
});

test("a tolerance stays with its own override, even within a range", async () => {
  const overrides = [on("v", { maximum: 9 }, { tolerate: 2 }), on("v", { minimum: 0, nullable: false })];
  const box = await withData(lines("id,v", "1,10", "2,11", "3,-1", "4,"), { overrides });
  const report = await box.json("check");
  assert.equal(levels(report), ["error null_not_allowed 1", "error range_violation 1", "info range_violation 2"]);
  assert.is(find(report, "range_violation").bound, "minimum");
  const together = await withData(lines("id,v", "1,10", "2,11", "3,-1"), {
    overrides: [on("v", { minimum: 0, maximum: 9 }, { tolerate: 2 })],
  });
  assert.equal(levels(await together.json("check")), ["error range_violation 3"]);
});

test("an override's tolerance is unused only as far as all its constraints allow", async () => {
  const overrides = [on("v", { pattern: "[a-z]+", length: { max: 3 }, nullable: false }, { tolerate: 2 })];
  const box = await project(lines("id,v", "1,A", "2,B", "3,"), { overrides });
  assert.equal(levels(await box.json("check")), ["info null_not_allowed 1", "info pattern_violation 2"]);
  const fewer = await box.change(lines("id,v", "1,a", "2,b", "3,")).json("check");
  assert.equal(levels(fewer), ["info null_not_allowed 1", "info tolerance_unused"]);
  assert.match(find(fewer, "tolerance_unused").detail!, "tolerate: 1.");
});

test("a key and a type are never tolerated, and their hints do not offer it", async () => {
  const overrides = [on("v", { type: "integer", unique: true, nullable: false }, { tolerate: 9 })];
  const data = lines("id,v", "1,1", "2,1", "3,", "4,x");
  const primary = await (await withData(data, { overrides, primaryKey: ["v"] })).json("check");
  assert.equal(levels(primary), ["error type_mismatch 1", "error null_not_allowed 1", "error duplicate_key 1"]);
  assert.not.match(JSON.stringify(primary), "tolerate:");
  const unique = await (await withData(data, { overrides, uniqueKeys: [["v"]] })).json("check");
  assert.equal(levels(unique), ["error type_mismatch 1", "error duplicate_key 1", "info null_not_allowed 1"]);
});

test("a tolerance with nothing to cover, or against another, is a mistake in the config", async () => {
  const key = { columns: ["v"], references: { dataset: "t", columns: ["id"] } };
  const cases: [Options, string][] = [
    [{ overrides: [on("v", { type: "integer", unique: false }, { tolerate: 1 })] }, "[0].tolerate: this override"],
    [{ overrides: [on("v", { nullable: true }, { level: "warning" })] }, "[0].level: this override"],
    [{ overrides: [on("v", { minimum: 0, tolerate: 1 })] }, "it belongs beside set"],
    [{ overrides: [on("v", { minimum: 0 }, { tolerate: "many" })] }, "tolerate: expected a"],
    [{ overrides: [on("v", { minimum: 0 }), on("v", { minimum: 0 }, { tolerate: 1 })] }, "another level or tolerate"],
    [{ foreignKeys: [key, { ...key, tolerate: 1 }] }, "foreignKeys[1]: an earlier entry"],
  ];
  for (const [options, message] of cases) {
    const box = sandbox({ "t.csv": "id,v\n1,1\n" }, { datasets: { t: { path: "t.csv", ...options } } });
    const { code, stderr } = await box.flat("generate");
    assert.is(code, 2);
    assert.match(stderr, message);
  }
  const profile = { report_version: 1 as const, columns: [{ index: 0, name: "v" }] };
  const overrides = [on("v", { nullable: false }, { tolerate: -1 })];
  assert.throws(() => schemaFromProfile({ profile, overrides }), /tolerate: expected a count/);
});

test("a tolerated cell hides no row from a check, and silences no guard", async () => {
  const box = await withData(lines("id,v", "1,-1", "2,", "3,5"), {
    overrides: [on("v", { minimum: 0 }, { level: "warning" }), on("v", { nullable: false }, { tolerate: 1 })],
    checks: [{ assert: "coalesce(v, 0) > 0" }],
  });
  const expected = ["error check_violation 2", "warning range_violation 1", "info null_not_allowed 1"];
  assert.equal(levels(await box.json("check")), expected);

  const data = (cell: string) => lines("id,v", ...Array.from({ length: 30 }, (_, at) => `${at},${at < 20 ? cell : 1}`));
  const guarded = await project(data("2"), {
    guards: true,
    overrides: [on("v", { nullable: false }, { tolerate: 20 })],
  });
  guarded.commit();
  const report = await guarded.change(data("")).json("check");
  assert.equal(levels(report), ["error guard_tripped 20", "info null_not_allowed 20"]);
});

test("a foreign key tolerates rows, and --rejects lists every row that breaks a rule", async () => {
  const key = { columns: ["p"], references: { dataset: "parents", columns: ["id"] }, tolerate: 1 };
  const t = {
    path: "t.csv",
    foreignKeys: [key],
    overrides: [on("v", { minimum: 0, nullable: false }, { level: "warning" })],
    checks: [{ assert: "v <> 7", tolerate: 1 }],
  };
  const data = lines("p,v", "1,1", "9,1", "1,-1", "1,", "1,7");
  const box = await generated(
    { "t.csv": data, "p.csv": "id,x\n1,a\n" },
    { datasets: { t, parents: { path: "p.csv" } } },
  );
  const report = await box.json("validate t.csv --dataset t --rejects out.jsonl");
  assert.equal([report.code, find(report, "foreign_key_violation").level], [0, "info"]);
  const rejects = box.read("out.jsonl").trim().split("\n");
  assert.equal(
    rejects.map((line) => JSON.parse(line).reasons[0].code),
    ["foreign_key_violation", "range_violation", "null_not_allowed", "check_violation"],
  );
  const past = find(await box.write({ "t.csv": `${data}8,1\n` }).json("check"), "foreign_key_violation");
  assert.is(past.level, "error");
  assert.match(past.hint!, "set tolerate: 2 on the foreign key (p) to parents");
  const fixed = await box.write({ "p.csv": "id,x\n1,a\n8,b\n9,c\n" }).json("check");
  assert.is(find(fixed, "tolerance_unused").column, "p");
});

test("a tolerance does not spread to what CSVW metadata declares", async () => {
  const column = { name: "v", titles: "v", required: true, datatype: { base: "integer", minimum: 0, maximum: 9 } };
  const tableSchema = { columns: [{ name: "id", titles: "id" }, column] };
  const metadata = JSON.stringify({ "@context": "http://www.w3.org/ns/csvw", url: "t.csv", tableSchema });
  const t = { path: "t.csv", csvw: "t.json", overrides: [on("v", { maximum: 9 }, { tolerate: 1 })] };
  const box = await generated(
    { "t.csv": lines("id,v", "1,10", "2,-1", "3,"), "t.json": metadata },
    { datasets: { t } },
  );
  const expected = ["error null_not_allowed 1", "error range_violation 1", "info range_violation 1"];
  assert.equal(levels(await box.json("check")), expected);
});

const ROWS = lines("id,v", "1,1", "2,2");
const declaring = (tolerance: object): Options[] => [
  { overrides: [on("v", { enum: [1, 2], nullable: false }, tolerance)] },
  { foreignKeys: [{ columns: ["v"], references: { dataset: "t", columns: ["id"] }, ...tolerance }] },
];

test("only a tolerance that is used needs format 2, and a damaged one is refused", async () => {
  for (const at of [0, 1]) {
    const box = await project(ROWS, declaring({})[at]);
    const before = box.read("schemas/t.schema.yaml");
    await box.change(ROWS, declaring({ level: "error", tolerate: "0%" })[at]).flat("generate --reset");
    assert.equal([box.contract("t").schema_version, box.read("schemas/t.schema.yaml")], [1, before]);
    await box.change(ROWS, declaring({ tolerate: 1 })[at]).flat("generate");
    assert.is(box.contract("t").schema_version, 2);
    if (at > 0) continue;
    box.write({ "schemas/t.schema.yaml": box.read("schemas/t.schema.yaml").replace("- enum", "- pattern") });
    assert.match(find(await box.json("check"), "contract_invalid").message, "no constraint pattern");
  }
});

test("a looser tolerance is wider, and a stricter one narrower", async () => {
  const breaksOf = async (from: Options, to: Options) => {
    const box = await project(ROWS, { ...from, protect: "both" });
    const { findings } = await box.change(ROWS, { ...to, protect: "both" }).json("check");
    return findings.filter(({ id }) => id).map(({ code, breaks = [] }) => [code, ...breaks].join(" "));
  };
  for (const [from, to, breaks] of [
    [{}, { level: "warning" }, "readers"],
    [{ tolerate: 5 }, { tolerate: 4 }, "writers"],
    [{ tolerate: 5 }, { tolerate: "1%" }, "readers writers"],
  ] as const)
    for (const at of [0, 1])
      assert.equal(await breaksOf(declaring(from)[at], declaring(to)[at]), [`check_changed ${breaks}`]);
  const five = { tolerate: 5 };
  const apart = { overrides: [on("v", { minimum: 0 }, five), on("v", { maximum: 9 }, five)] };
  const together = { overrides: [on("v", { minimum: 0, maximum: 9 }, five)] };
  assert.equal(await breaksOf(together, apart), ["check_changed readers"]);
  assert.equal(await breaksOf(apart, { overrides: apart.overrides.toReversed() }), []);
  assert.equal(await breaksOf({}, { overrides: [on("v", { minimum: 0 }, five)] }), ["constraint_changed writers"]);
});

for (const [at, subject] of ["an override", "a foreign key"].entries()) {
  test(`the gate, acceptances and the log follow the tolerance of ${subject}`, async () => {
    const box = await project(ROWS, declaring({})[at]);
    box.commit();
    box.git("checkout", "-q", "-b", "work");
    const passes = async (options: Options, reason?: string) => {
      await box.change(ROWS, options).flat("generate");
      const { ok, findings } = await box.json("check --base main");
      const ids = findings.filter(({ level }) => level === "error").map(({ id }) => id);
      if (reason) assert.is((await box.flat(["accept", ...ids, "--base", "main", "--reason", reason])).code, 0);
      return ok;
    };
    assert.not.ok(await passes(declaring({ tolerate: 5 })[at], "Old rows"));
    box.commit("Tolerate old rows");
    assert.match((await box.flat("log")).stdout, "tolerate 0 → 5");
    assert.ok(await passes(declaring({ tolerate: 3 })[at]));
    assert.not.ok(await passes(declaring({ tolerate: 6 })[at]));
    assert.not.ok(await passes(declaring({ tolerate: 5, level: "warning" })[at]));
    // Whoever accepted that the rule is gone has accepted any weaker form of it.
    assert.not.ok(await passes({ overrides: [on("v", { nullable: true })] }, "Dropped"));
    assert.ok(await passes(declaring({ tolerate: 50 })[at]));
  });
}

test.run();
