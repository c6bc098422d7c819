import { test } from "uvu";
import * as assert from "uvu/assert";
import { compareContracts, diffVersions } from "../../src/changes/diff.js";
import { IMPACT_OF as RULES, type ChangeKind as Rule } from "../../src/changes/impact.js";
import { diffContracts, type Contract } from "../../src/index.js";
import { project, type Options } from "../rules/project.js";

type Side = [data: string, options?: Options];

const DATA = "id,qty\n1,5\n2,6\n";
const qty = (set: object, data = DATA): Side => [data, { overrides: [{ column: "qty", set }] }];
const contractOf = async ([data, options]: Side) => (await project(data, options)).contract("t");
const rules = (from: Contract, to: Contract) => compareContracts(from, to).changes.map(({ kind }) => kind);

// prettier-ignore
const PAIRS: [string, Side, Side, Rule][] = [
  ["integer to number", [DATA], ["id,qty\n1,5.5\n"], "wider"],
  ["date to datetime", ["id,qty\n1,2024-01-31\n"], ["id,qty\n1,2024-01-31\n2,2024-01-31T10:00:00\n"], "wider"],
  ["a lower minimum", qty({ minimum: 1 }), qty({ minimum: 0 }), "wider"],
  ["a maximum higher by one, past 2^53", qty({ maximum: "9007199254740992" }), qty({ maximum: "9007199254740993" }), "wider"],
  ["a longer enum", qty({ enum: [5, 6] }), qty({ enum: [5, 6, 7] }), "wider"],
  ["a lost key", [DATA, { primaryKey: ["id"] }], [DATA], "wider"],
  ["a key with one more column", [DATA, { primaryKey: ["id"] }], [DATA, { primaryKey: ["id", "qty"] }], "wider"],
  ["a null token", [DATA], [DATA, { nullTokens: ["-"] }], "wider"],
  ["nullable", [DATA], ["id,qty\n1,5\n2,\n"], "wider"],
  ["a shorter length", qty({ length: { max: 5 } }), qty({ length: { max: 4 } }), "narrower"],
  ["an unrelated type", [DATA], ["id,qty\n1,2024-01-31\n"], "incompatible"],
  ["a replaced format", ["id,qty\n1,31/01/2024\n"], ["id,qty\n1,2024-01-31\n"], "incompatible"],
  ["another pattern", qty({ pattern: "\\d" }), qty({ pattern: "[5-9]" }), "incompatible"],
  ["another key", [DATA, { primaryKey: ["id"] }], [DATA, { primaryKey: ["qty"] }], "incompatible"],
  ["another delimiter", [DATA], ["id;qty\n1;5\n"], "incompatible"],
  ["a rename", [DATA], ["id,Qty\n1,5\n"], "incompatible"],
  ["an appended column", [DATA], ["id,qty,n\n1,5,1\n"], "column_appended"],
  ["an inserted column", [DATA], ["id,n,qty\n1,1,5\n"], "column_inserted"],
  ["an optional column", ["id\n1\n2\n"], qty({ optional: true }), "optional_column_appended"],
  ["an optional first column", ["id\n1\n2\n"], qty({ optional: true }, "qty,id\n5,1\n"), "optional_column_inserted"],
  ["a removed column", [DATA], ["id\n1\n2\n"], "column_removed"],
  ["a move", [DATA], ["qty,id\n5,1\n"], "moved"],
  ["a move by position", [DATA, { match: "position" }], ["qty,id\n5,1\n", { match: "position" }], "moved_by_position"],
  ["less protection", [DATA, { protect: "both" }], [DATA], "protection_lowered"],
  ["more protection", [DATA, { protect: "none" }], [DATA], "protection_raised"],
  ["first values", ["id,qty\n1,\n"], ["id,qty\n1,\n2,5\n"], "question_answered"],
  ["a date that decides", ["id,qty\n1,01/02/2024\n"], ["id,qty\n1,31/01/2024\n"], "question_answered"],
  ["a description", [DATA], [DATA, { description: "Stock" }], "harmless"],
];

// The impact for readers, and for writers.
const IMPACTS: Partial<Record<Rule, [string, string]>> = {
  wider: ["breaking", "safe"],
  narrower: ["safe", "breaking"],
  incompatible: ["breaking", "breaking"],
  column_appended: ["safe", "breaking"],
  column_inserted: ["risky", "breaking"],
  optional_column_appended: ["safe", "safe"],
  optional_column_inserted: ["risky", "safe"],
  column_removed: ["breaking", "breaking"],
  moved: ["risky", "risky"],
  moved_by_position: ["breaking", "breaking"],
  question_answered: ["safe", "safe"],
  harmless: ["safe", "safe"],
};

for (const [name, was, now, rule] of PAIRS) {
  test(`${name} is ${rule}, and undoing it is the opposite`, async () => {
    const [from, to] = [await contractOf(was), await contractOf(now)];
    assert.equal([rules(from, to), rules(to, from)], [[rule], [RULES[rule].opposite]]);
    const [readers, writers] = IMPACTS[rule] ?? [];
    if (!readers) return;
    const both = ["breaking", "risky", "safe"].find((impact) => impact === readers || impact === writers);
    const found = (["readers", "writers", "both", "none"] as const).map(
      (protect) => diffContracts({ ...from, protect }, { ...to, protect })[0]!.impact,
    );
    assert.equal(found, [readers, writers, both, "safe"]);
  });
}

test("every rule has a pair above, but those of whole datasets", () => {
  const untried = Object.keys(RULES).filter((rule) => !PAIRS.some((pair) => pair[3] === rule));
  assert.equal(untried, ["dataset_added", "dataset_removed"]);
});

test("a removed dataset breaks only readers, and an added one nobody", async () => {
  const contract = await contractOf([DATA]);
  const found = (["readers", "writers"] as const)
    .map((protect) => ({ ...contract, protect }))
    .flatMap((each) => [...diffVersions(each, undefined), ...diffVersions(undefined, each)]);
  assert.equal(
    found.map(({ code, impact }) => `${code} ${impact}`),
    ["dataset_removed breaking", "dataset_added safe", "dataset_removed safe", "dataset_added safe"],
  );
});

test("lowering protect does not hide the break that comes with it", async () => {
  const found = diffContracts(await contractOf([DATA]), await contractOf(["id\n1\n2\n", { protect: "none" }]));
  assert.equal(
    found.map(({ code, level }) => `${code} ${level}`),
    ["metadata_changed warning", "column_removed error"],
  );
});

test.run();
