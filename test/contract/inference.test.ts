import { test } from "uvu";
import * as assert from "uvu/assert";
import { schemaFromProfile, type Contract, type Override, type ProfileColumn } from "../../src/index.js";

/** A contract from the least that a hand-made profile can hold. */
function contractOf(type_evidence: ProfileColumn["type_evidence"], null_count = 0, overrides: Override[] = []) {
  const columns = [{ index: 0, name: "Value", null_count, type_evidence }];
  return schemaFromProfile({ profile: { report_version: 1, columns }, overrides });
}
const issuesOf = ({ issues }: Contract) => issues.map(({ level, code, details }) => [level, code, details]);
const mixed = (...candidates: string[]) => [
  "warning",
  "mixed_type_evidence",
  { candidates, chosen: candidates.at(-1) },
];
const conflict = (temporal_candidates: string[], other_candidates: string[]) => [
  "warning",
  "temporal_conflict_widened_to_string",
  { temporal_candidates, other_candidates, chosen: "string" },
];

for (const [evidence, nulls, type, nullable, ...issues] of [
  [{ integer: 2, string: 0 }, 0, "integer", false],
  [{ time: 2 }, 1, "time", true],
  [{ integer: 1, boolean: 1 }, 0, "integer", false, mixed("boolean", "integer")],
  [{ integer: 1, number: 1 }, 0, "number", false, mixed("integer", "number")],
  [{ string: 1, number: 9, boolean: 1 }, 0, "string", false, mixed("boolean", "number", "string")],
  [{ date: 1, datetime: 1 }, 0, "datetime", false, ["info", "type_widened", { from: "date", to: "datetime" }]],
  [{ date: 1, datetime: 1, integer: 1 }, 0, "string", false, conflict(["date", "datetime"], ["integer"])],
  [{ date: 1, time: 1 }, 0, "string", false, conflict(["date", "time"], [])],
  [{}, 3, "string", true, ["warning", "all_null_column", { null_count: 3, rows_observed: 3 }]],
  [{}, 0, "string", true, ["warning", "no_rows_profiled", {}]],
] as const) {
  test(`${JSON.stringify(evidence)} with ${nulls} nulls gives ${type}`, () => {
    const contract = contractOf(evidence, nulls);
    assert.equal([contract.columns[0]!.type, contract.columns[0]!.nullable], [type, nullable]);
    assert.equal(issuesOf(contract), issues);
    for (const { code, column_index } of contract.issues)
      assert.is(column_index, code === "no_rows_profiled" ? null : 0);
  });
}

test("an override wins, and is recorded in overrides, provenance and issues, info first", () => {
  const set = { name: "value", type: "string", nullable: false, length: { min: 1, max: 5 } } as const;
  const fields = ["length", "name", "nullable", "type"];
  const contract = contractOf({ integer: 3 }, 1, [{ column: "Value", set, reason: "A code" }]);
  assert.equal(contract.columns[0], {
    ...{ index: 0, header: "Value", ...set, overrides: set, reason: "A code" },
    provenance: { basis: "profile", rows_observed: 4, null_count: 1, null_rate: { num: 1, den: 4 }, overrides: fields },
  });
  const differs = ["warning", "override_conflicts_with_profile"];
  assert.equal(issuesOf(contract), [
    ["info", "override_applied", { fields }],
    [...differs, { field: "nullable", overridden_value: false, inferred_value: true }],
    [...differs, { field: "type", overridden_value: "string", inferred_value: "integer" }],
  ]);
});

test("an override by index that agrees with the data is no conflict", () => {
  const contract = contractOf({ integer: 3 }, 0, [{ columnIndex: 0, set: { type: "integer" } }]);
  assert.equal(issuesOf(contract), [["info", "override_applied", { fields: ["type"] }]]);
});

test("an override that names no column, or makes no sense, is refused", () => {
  const refused = (override: Override, message: RegExp) =>
    assert.throws(() => contractOf({ integer: 1 }, 0, [override]), message);
  refused({ column: "Valeu", set: { nullable: true } }, /Did you mean "Value"/);
  refused({ columnIndex: 1, set: { nullable: true } }, /no column 1/);
  refused({ column: "Value", set: { type: "date", formats: ["Y|N"] } }, /overrides\.0\.set\.formats/);
  refused({ column: "Value", set: { length: { min: 3, max: 1 } } }, /min 3 is above max 1/);
});

test.run();
