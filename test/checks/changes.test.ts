import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Config } from "../../src/index.js";
import { generated, type Sandbox } from "../support/sandbox.js";

const DATA = { "o.csv": "a,b,s,d\n5,6,x,2999-01-01\n7,8,y,2999-01-02\n" };
const config = (checks: (string | object)[], rest: object = {}) =>
  ({
    datasets: {
      o: {
        path: "o.csv",
        protect: "both",
        checks: checks.map((each) => (typeof each === "string" ? { assert: each } : each)),
        ...rest,
      },
    },
  }) as Config;

/** Whom each change breaks: readers when it is wider, and writers when it is narrower. */
const EDITS: [from: (string | object)[], to: (string | object)[], breaks: string[]][] = [
  [["a > 0 and s != 'z'", "b > 0"], ["b>0", "(a>0.0)\n AND  \"s\" <> 'z'"], []],
  [[], ["a > 0"], ["writers"]],
  [["a > 0"], [], ["readers"]],
  [["a > 0"], ["a >= 1"], ["writers"]],
  [["a > 0"], ["0 <= a"], ["readers"]],
  [["a > 0"], ["a > 0 and b > 0"], ["writers"]],
  [["a > 0"], ["a > 0 or s = 'x'"], ["readers"]],
  [["count(*) between 1 and 60"], ["count(*) between 2 and 50"], ["writers"]],
  [["s in ('x', 'y')"], ["s in ('x', 'y', 'z')"], ["readers"]],
  [["max(d) >= current_date - 3"], ["max(d) >= current_date - 30"], ["readers"]],
  [["count(a) >= 0.5 * count(*)"], ["count(a) >= 0.9 * count(*)"], ["writers"]],
  [["s <> 'A'"], ["s <> 'a'"], ["readers", "writers"]],
  [[{ name: "n", assert: "a < b" }], [{ name: "n", assert: "a < b * 2" }], ["readers,writers"]],
  [["a > 0"], [{ assert: "a > 0", name: "positive", reason: "Why", tolerate: 0, level: "error" }], [""]],
  [["a > 0"], [{ assert: "a > 0", level: "warning" }], ["readers"]],
  [[{ assert: "a > 0", tolerate: 5 }], [{ assert: "a > 0", tolerate: 4 }], ["writers"]],
  [[{ assert: "a > 0", tolerate: 5 }], [{ assert: "a > 0", tolerate: "1%" }], ["readers,writers"]],
  [[{ assert: "a > 0", tolerate: 5 }, "a > 0"], [{ assert: "a > 0", tolerate: 5 }], ["readers"]],
];

for (const [from, to, breaks] of EDITS) {
  test(`${JSON.stringify(from)} → ${JSON.stringify(to)}`, async () => {
    const box = await generated(DATA, config(from));
    const { findings } = await box.configure(config(to)).json("generate");
    const changes = findings.filter(({ id }) => id);
    assert.equal(
      changes.map((change) => `${change.code} ${change.breaks ?? ""}`),
      breaks.map((whom) => `check_changed ${whom}`),
    );
    assert.is(box.contract("o").schema_version, to.length > 0 ? 2 : 1);
  });
}

test("a check follows its column through a rename", async () => {
  const box = await generated(DATA, config(["a > 0"]));
  const { findings } = await box
    .configure(config(["n > 0"], { overrides: [{ column: "a", set: { name: "n" } }] }))
    .json("check");
  assert.equal(
    findings.flatMap(({ id, code }) => (id ? code : [])),
    ["column_renamed"],
  );
});

test("the gate stops a loosened check or guard, acceptances of both chain, and log and blame show them", async () => {
  const step = async (box: Sandbox, least: number, guards: object, accept: boolean) => {
    await box.configure(config([`a > ${least}`, "b > 0"], { protect: "readers", guards })).flat("generate");
    assert.is((await box.flat("check --base HEAD")).code, Number(accept));
    if (accept) await box.flat("accept --all --base HEAD --reason Meant");
    return box.commit();
  };
  const box = await generated(DATA, config(["a > 2", "b > 0"], { protect: "readers", guards: true }));
  const first = box.commit();
  box.git("checkout", "-qb", "release");
  await step(box, 3, { rowLoss: "5%" }, false);
  await step(box, 1, { rowLoss: "20%" }, true);
  const last = await step(box, 0, { rowLoss: "20%", strayValues: false }, true);
  assert.is((await box.flat("check --base main")).code, 0);
  assert.match((await box.flat("log")).stdout, "Check a > 1 → a > 0");
  const { checks } = await box.json("blame o");
  assert.equal(
    checks.map(({ check, commit, introduced }) => [check, commit, introduced]),
    [
      ["a > 0", last, first],
      ["b > 0", first, first],
    ],
  );
  await box
    .configure(config(["a > -1", "b > 0"], { protect: "readers", guards: { rowLoss: "30%", strayValues: false } }))
    .flat("generate");
  const open = (await box.json("check --base main")).findings.filter(({ level }) => level === "error");
  assert.is(open.length, 2);
});

test.run();
