import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ByteLog } from "../../src/rules/keys/byte-log.js";
import { KeySet } from "../../src/rules/keys/key-set.js";
import { hashKey } from "../../src/rules/keys/key-words.js";
import { brief, generated } from "../support/sandbox.js";
import { project, type Options } from "./project.js";

const refers = (columns: string[], dataset: string, target: string[]) => ({
  foreignKeys: [{ columns, references: { dataset, columns: target } }],
});

function collision() {
  const seen = new Map<number, string>();
  for (let count = 0; ; count++) {
    const key = `k${(count * 7919).toString(36)}`;
    const hash = hashKey(new Int32Array(new TextEncoder().encode(key.padEnd(12)).buffer), 0, key.length);
    const other = seen.get(hash);
    if (other) return [other, key];
    seen.set(hash, key);
  }
}
const [twin, otherTwin] = collision();

// prettier-ignore
const CASES: [string, Options, string, string, string[]][] = [
  ["a repeat", { primaryKey: ["a"] }, "secret,1\ny,2", "secret,3\nsecret,4", ["duplicate_key a @2,4,5"]],
  ["a null in a primary key", { primaryKey: ["a"] }, "1,x\n2,y", ",z\n,z", ["null_not_allowed a @4,5"]],
  ["one key declared three ways", { primaryKey: ["a", "b"], uniqueKeys: [["a", "b"], ["b", "a"]] }, "1,1\n1,2", "1,2", ["duplicate_key a, b @3,4"]],
  ["unique", { overrides: [{ column: "a", set: { unique: true } }] }, "1,x\n,y", ",z\n1,z", ["duplicate_key a @2,5"]],
  ["numbers by value", { primaryKey: ["a"] }, "1.0,x\n0.5,y", "1.00,z", ["duplicate_key a @2,4"]],
  ["strings by text", { primaryKey: ["a"] }, "1.0,1\nx,2", "1.00,3\nX,4", []],
  ["integers past 2^53", { primaryKey: ["a"] }, "9007199254740992,x", "9007199254740993,y", []],
  ["moments across zones", { primaryKey: ["a"] }, "2024-01-01T12:00:00Z,x", "2024-01-01T14:00:00+02:00,y", ["duplicate_key a @2,3"]],
  ["a key whose type widens", { primaryKey: ["a"] }, "1,5\n2,6", "x,7\nx,8", ["duplicate_key a @4,5", "type_changed a @4,5"]],
  ["delimiters in a composite key", { primaryKey: ["a", "b"] }, '"a,b",c', 'a,"b,c"', []],
  ["nulls in a unique key", { uniqueKeys: [["a", "b"]] }, "1,2\n1,", "1,", []],
  ["equal hashes", { primaryKey: ["a"], ...refers(["b"], "t", ["a"]) }, `${twin},${twin}`, `${otherTwin},${twin}`, []],
  ["a reference to an equal hash", refers(["b"], "t", ["a"]), `${twin},${twin}`, `x,${otherTwin}`, ["foreign_key_violation b @3"]],
  ["a self-reference, forwards and null", refers(["b"], "t", ["a"]), "1,2\n2,", "3,4\n4,9", ["foreign_key_violation b @5"]],
  ["integers that refer to numbers", refers(["b"], "t", ["a"]), "10.0,10\n2.5,10", "1e3,1000", []],
  ["integers that refer to strings", refers(["b"], "t", ["a"]), "100,100\nx,100", "y,7", ["foreign_key_violation b @4"]],
  ["strings that refer to integers", refers(["b"], "t", ["a"]), "100,100\n2,100", "3,x", ["foreign_key_violation b @4", "type_changed b @4"]],
  ["a code that refers to integers", refers(["b"], "t", ["a"]), "7,7", "8,007", ["foreign_key_violation b @3", "type_changed b @3"]],
  ["a composite reference with one side widened", refers(["b", "a"], "t", ["a", "b"]), "1.50,2.50\n2.50,1.50", "x,1.50", ["foreign_key_violation b, a @4", "type_changed a @4"]],
  ["a bad value among dates that refer", refers(["b"], "t", ["a"]), "31/01/2024,31/01/2024", "30/01/2024,x", ["foreign_key_violation b @3", "type_changed b @3"]],
  ["a bad value among the numbers referred to", refers(["b"], "t", ["a"]), "1.50,1.50", "x,1.50", ["type_changed a @3"]],
];

for (const [name, options, good, more, expected] of CASES) {
  test(`keys: ${name}`, async () => {
    const box = (await project(`a,b\n${good}\n`, { hasHeader: true, ...options })).change(`a,b\n${good}\n${more}\n`);
    assert.equal(brief(await box.report("check")), expected);
    await box.flat("generate");
    const lasting = expected.filter((finding) => !finding.includes("_changed"));
    for (const command of ["check", "validate t.csv --schema schemas/t.schema.yaml"])
      assert.equal(brief(await box.report(command)), lasting);
  });
}

const shop = () =>
  generated(
    {
      "people.csv": "land,no,first_order\nde,1,10\nfr,1,\n",
      "orders/1.csv": "id,land,person\n10,de,1\n",
      "orders/2.csv": "id,land,person\n11,fr,1\n12,fr,\n",
    },
    {
      datasets: {
        people: { path: "people.csv", primaryKey: ["land", "no"], ...refers(["first_order"], "orders", ["id"]) },
        orders: { path: "orders/*.csv", primaryKey: ["id"], ...refers(["land", "person"], "people", ["land", "no"]) },
      },
    },
  );

test("keys hold across a glob and around a cycle", async () => {
  const box = await shop();
  assert.is((await box.flat("check")).code, 0);
  box.write({ "orders/1.csv": "person,id,land\n2,11,de\n" });
  const orders = ["duplicate_key id @2,2", "foreign_key_violation land, person @2"];
  assert.equal(brief(await box.json("check")), [...orders, "foreign_key_violation first_order @2"]);
  const report = await box.json("check orders");
  assert.equal(brief(report), orders);
  assert.match(report.findings[0].message, "orders/2.csv:2 repeats orders/1.csv:2");
});

test("validate checks references with --dataset, and says that it cannot with --schema", async () => {
  const [box, stdin] = [await shop(), "id,land,person\n20,de,1\n21,it,1\n"];
  assert.equal(brief(await box.json("validate - --dataset orders", { stdin })), [
    "foreign_key_violation land, person @3",
  ]);
  const alone = await box.json("validate - --schema schemas/orders.schema.yaml", { stdin });
  assert.equal([alone.code, brief(alone)], [0, ["foreign_key_unchecked land, person"]]);
});

test("an unreadable parent is one finding", async () => {
  for (const [people, expected] of [
    [null, "file_missing"],
    ['land,no,first_order\n"de,1,10\n', "malformed_csv"],
    ["land,first_order\nde,10\n", "missing_column no"],
  ] as const) {
    const box = (await shop()).write({ "people.csv": people });
    for (const command of ["check", "check orders", "validate orders/1.csv --dataset orders"]) {
      const report = await box.json(command);
      assert.equal([command, report.code, brief(report)], [command, 1, [expected]]);
    }
  }
});

test("a key column that one file of a glob lacks is one finding", async () => {
  const box = (await shop()).write({ "orders/1.csv": "land,person\nde,1\n" });
  assert.equal(brief(await box.json("check")), ["missing_column id @1"]);
  for (const command of ["check people", "validate people.csv --dataset people"])
    assert.equal(brief(await box.json(command)), ["missing_column id @1"]);
});

test("keys that spill to disk stay exact", () => {
  const keys = Array.from({ length: 6000 }, (_, at) => `é${at}`.padEnd(at === 3000 ? 1_500_000 : at % 900, "x"));
  const log = new ByteLog(0);
  const set = new KeySet([], log);
  assert.ok(keys.every((key, at) => set.add(key, 0, at + 2, at + 1) === undefined));
  assert.ok(keys.every((key, at) => set.add(key, 1, 0, 0)?.line === at + 2));
  assert.not(set.has("é6000"));
  assert.ok([...log].map(({ text }) => text).join() === keys.join());
  set.close();
});

test("a key set finds the repeats that a Map finds, whether keys rise or not", () => {
  const text = fc.string({
    unit: fc.constantFrom("0", "1", "9", "a", "é", "\0", "😀", "\ud83d", "\ud83e", "\ufffd"),
    maxLength: 11,
  });
  const orders = [
    () => 0,
    (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b)),
    (a: string, b: string) => a.length - b.length,
  ];
  const property = fc.property(
    fc.array(text, { maxLength: 400, size: "max" }),
    fc.constantFrom(...orders),
    (keys, order) => {
      const [set, lines] = [new KeySet(), new Map<string, number>()];
      for (const [line, key] of keys.toSorted(order).entries()) {
        assert.is(set.add(key, 0, line, 0)?.line, lines.get(key));
        if (!lines.has(key)) lines.set(key, line);
      }
      for (const key of keys) assert.is(set.has(`${key}1`), lines.has(`${key}1`));
      set.close();
    },
  );
  fc.assert(property, { seed: 18, numRuns: 40 });
});

test("keys that differ in half of a surrogate pair are different keys", async () => {
  const declared = { path: "t.jsonl", primaryKey: ["a"], ...refers(["b"], "t", ["a"]) };
  const lines = (last: string) => `{"a":"é\\ud83d","b":"é\\ud83e"}\n{"a":"é\\ud83e","b":"${last}"}\n`;
  const box = await generated({ "t.jsonl": lines("é\\ud83d") }, { datasets: { t: declared } });
  assert.equal(brief(await box.json("check")), []);
  const report = await box.write({ "t.jsonl": lines("é\\ud83c") }).json("check");
  assert.equal(brief(report), ["foreign_key_violation b @2"]);
  assert.is(report.findings[0].locations[0].value, "é\ud83c");
});

test("a repeat right after its first row is found among rising numbers", async () => {
  const box = (await project("a\n8\n9\n10\n", { primaryKey: ["a"] })).change("a\n8\n9\n10\n10\n");
  assert.equal(brief(await box.report("check")), ["duplicate_key a @4,5"]);
});

test("a cell that does not fit its column is that violation alone, and is no key", async () => {
  const box = await project("id\n1\n2\n", { primaryKey: ["id"] });
  const report = await box.write({ "new.csv": "id\n7\n007\n" }).report("validate new.csv --dataset t");
  assert.equal(brief(report), ["type_mismatch id @3"]);

  const declared = await project("id\n1\n2\n", {
    primaryKey: ["id"],
    overrides: [{ column: "id", set: { type: "integer" } }],
  });
  const padded = await declared.write({ "new.csv": "id\n7\n007\n" }).report("validate new.csv --dataset t");
  assert.equal(brief(padded), ["duplicate_key id @2,3"]);
});

test.run();
