// What each target makes of checks. checks-property.test.ts runs their SQL.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { checksProject } from "../support/export-data.js";

const box = await checksProject();

async function exported(target: string) {
  const { code, stdout, stderr } = await box.flat(`export sales --to ${target}`);
  assert.is(code, 0, stderr);
  const lines = [...stderr.matchAll(/the check "(.*)": (.*)/g)];
  return { stdout, lost: Object.fromEntries(lines.map(([, name, reason]) => [name, reason])) };
}

test("a table holds the checks that it judges alike, and each other one is lost with its reason", async () => {
  const everywhere = ["late", "warned", "counted", "within a share", "past a share", "sorted", "past", "filled"];
  const besides = { postgres: ["lowered"], duckdb: ["priced"], sqlite: ["priced", "lowered"] };
  for (const [engine, own] of Object.entries(besides)) {
    const { stdout, lost } = await exported(engine);
    assert.match(stdout, `  CHECK ("shipped" >= "placed"),\n  CONSTRAINT "it's ""odd""" CHECK (`);
    assert.equal(Object.keys(lost).sort(), [...everywhere, ...own].sort());
    assert.match(lost.warned, "warn");
    assert.match(lost.past, "current_date");
    assert.match(lost.late, "leaves is a string");
  }
});

test("dbt gets severities and thresholds, and text never becomes Jinja", async () => {
  const { stdout, lost } = await exported("dbt");
  const tests = parse(stdout).sources[0].tables[0].data_tests.map(
    (each: Record<string, object>) => each["dbt_utils.expression_is_true"],
  );
  assert.equal(tests[0], {
    name: "sales_check_1",
    description: "shipped >= placed",
    arguments: { expression: "{{ adapter.quote('shipped') }} >= {{ adapter.quote('placed') }}" },
  });
  assert.not.match(JSON.stringify(tests[1]), /\{\{ [ac] |\{%/);
  assert.equal(tests[2].config, { severity: "warn" });
  assert.equal(tests[3].config, { error_if: ">2", warn_if: ">2" });
  assert.is(tests[4].config, undefined);
  assert.equal(Object.keys(lost).sort(), ["filled", "late", "lowered", "priced", "sorted"]);
  assert.match(lost.priced, "exact only if");
});

test("ODCS gets queries on rows and on the table, and the other checks as text", async () => {
  const { stdout, lost } = await exported("odcs");
  const rules: Record<string, string>[] = parse(stdout).schema[0].quality;
  const named = (name: string) => rules.find((rule) => rule.name === name)!;
  assert.equal(rules[0], {
    type: "sql",
    description: "shipped >= placed",
    query: 'SELECT count(*) FROM {object} WHERE NOT ("shipped" >= "placed")',
    mustBe: 0,
  });
  assert.is(rules[1]!.query!.split("{object}").length, 2);
  assert.is(named("warned").severity, "warning");
  assert.is(named("past a share").unit, "percent");
  assert.is(named("filled").type, "sql");
  assert.equal(named("sorted"), { type: "text", name: "sorted", description: "qty > lag(qty)" });
  assert.equal(Object.keys(lost).sort(), ["late", "priced", "sorted"]);
});

test("the dictionary lists every check, and a format with no checks lists each as lost", async () => {
  const { stdout, lost } = await exported("markdown");
  assert.equal(lost, {});
  assert.is(stdout.split("## Checks\n\n")[1]!.trim().split("\n").length, 12);
  assert.match(stdout, "- `shipped <= placed + 30` (counted); up to 2 rows may fail\n");
  assert.match(stdout, "declared because: {% raw %} \\*\n");
  assert.is(Object.keys((await exported("zod")).lost).length, 11);
});

test.run();
