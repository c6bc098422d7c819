import { test } from "uvu";
import * as assert from "uvu/assert";
import { profileFile, schemaFromProfile, type ProfileOptions } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const profile = (text: string, options: Omit<ProfileOptions, "path"> = {}) =>
  profileFile({ path: sandbox({ "d.csv": text }).path("d.csv"), ...options });

test("a profile has the documented fields, with lengths in code points", async () => {
  const found = await profile("id,word\n1,😀é\n2.5,\n3,abc\n4,abc\n");
  assert.equal([found.report_version, found.header, found.rows, found.expected_width], [1, ["id", "word"], 4, 2]);
  assert.is(found.node_version, process.version);
  assert.match(`${found.generated_at} ${found.module_version}`, /^\d{4}-\S+Z \d+\.\d+\.\d+/);
  assert.equal(found.ragged, { short_rows: 0, long_rows: 0, short_examples: [], long_examples: [] });
  const none = { boolean: 0, integer: 0, number: 0, string: 0, date: 0, datetime: 0, time: 0 };
  assert.equal(found.columns[0]!.type_evidence, { ...none, integer: 3, number: 1 });
  assert.equal(found.columns[1], {
    ...{ index: 1, name: "word", rows_observed: 4, null_count: 1, type_evidence: { ...none, string: 3 } },
    ...{ min_length: 2, max_length: 3, sample_values: ["😀é", "abc"] },
  });
});

test("null tokens are exact, case-sensitive and untrimmed, and trim comes first", async () => {
  const nulls = async (options: object) =>
    (await profile("id,v\n1,\n2,NA\n3,na\n4, NA\n5,x\n", options)).columns[1]!.null_count;
  assert.is(await nulls({}), 1);
  assert.is(await nulls({ nullEmpty: false }), 0);
  assert.is(await nulls({ nullTokens: ["NA"] }), 2);
  assert.is(await nulls({ nullTokens: ["NA"], nullEmpty: false }), 1);
  assert.is(await nulls({ nullTokens: ["NA"], trim: true }), 3);
});

const RAGGED = "a,b,c\n1,2,3\n4,5\n6,7,8\n9,10,11,12\n13,14\n15,16,17\n";

test("ragged rows are counted exactly, and examples are capped", async () => {
  const { ragged, columns } = await profile(RAGGED, { exampleCap: 1 });
  assert.equal(ragged, {
    ...{ short_rows: 2, short_examples: [{ row_number: 2, width: 2 }] },
    ...{ long_rows: 1, long_examples: [{ row_number: 4, width: 4 }] },
  });
  assert.equal([columns.length, columns[2]!.null_count, columns[2]!.sample_values], [3, 2, ["3"]]);
});

test("with no header, the first row sets the width", async () => {
  const found = await profile("1,2\n3,4,5\n6,7,8\n", { hasHeader: false });
  assert.equal([found.header, found.expected_width, found.ragged.long_rows], [null, 2, 2]);
  assert.is(found.columns[0]!.name, null);
});

test("the pass stops after maxErrors ragged rows, and says so", async () => {
  const stopped = await profile(RAGGED, { maxErrors: 2 });
  assert.equal([stopped.rows, stopped.truncated], [4, true]);
  assert.ok(schemaFromProfile({ profile: stopped }).issues.some(({ code }) => code === "profile_truncated"));
  assert.is((await profile(RAGGED, { maxErrors: 4 })).truncated, false);
});

test("infer reads to the end, however many rows are ragged", async () => {
  const box = sandbox({ "d.csv": `a,b,c\n${"1,2,3\n1,2,3\n4,5\n".repeat(1100)}` });
  assert.is((await box.json("infer d.csv")).profile.rows_profiled, 3300);
});

test.run();
