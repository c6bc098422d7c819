import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Column } from "../../src/contract/document.js";
import { brief, generated, sandbox, type Sandbox } from "../support/sandbox.js";
import { jsonl, nameOf, times } from "./support.js";

const person = (id: number): Record<string, unknown> => ({
  ...{ id, name: `n${id}`, address: { zip: `0${id}` }, tags: ["a"], none: [], by: { [nameOf(id)]: id } },
  note: id % 3 === 0 ? "x" : undefined,
});
const PEOPLE = times(12, person);
const withFifth = (change: object) => jsonl(PEOPLE.with(4, { ...PEOPLE[4], ...change }));
const project = () =>
  generated({ "t.jsonl": jsonl(PEOPLE) }, { datasets: { t: { path: "t.jsonl", primaryKey: ["id"] } } });

const terms = ({ name, native, nullable, optional }: Column) =>
  [name, native, nullable && "nullable", optional && "optional"].filter(Boolean).join(" ");
const columnsOf = (box: Sandbox) => box.contract("t").columns.map(terms);

test("a new order of keys, a small drop and a grown map are no drift", async () => {
  const box = await project();
  assert.equal(columnsOf(box), [
    "id",
    "name",
    "address.zip",
    "tags list<string>",
    "none list<>",
    "by map<string,integer>",
    "note optional",
  ]);
  const reversed = PEOPLE.map((each) => Object.fromEntries(Object.entries(each).reverse()));
  for (const records of [reversed, [PEOPLE[1]], [{ ...PEOPLE[1], tags: [], by: {} }], times(1500, person)]) {
    box.write({ "t.jsonl": jsonl(records) });
    const result = await box.json("check");
    assert.equal([result.code, brief(result)], [0, []]);
  }
});

test("a planted fault is found at its line, and its row is rejected", async () => {
  const box = await project();
  const faults: [text: string, drift: string, violation: string][] = [
    [withFifth({ name: undefined }), "optional_changed", "missing_column name"],
    [withFifth({ note: null }), "nullable_changed", "null_not_allowed note"],
    [withFifth({ id: "4" }), "type_changed", "type_mismatch id"],
    [jsonl(PEOPLE).replace('"id":4', '"id":NaN'), "type_changed", "type_mismatch id"],
    [withFifth({ name: { first: "x" } }), "type_changed", "type_mismatch name"],
    [withFifth({ tags: "a" }), "type_changed", "type_mismatch tags"],
    [withFifth({ by: { ada: "x" } }), "type_changed", "type_mismatch by"],
  ];
  for (const [text, drift, violation] of faults) {
    box.write({ "t.jsonl": text });
    const { code, locations } = (await box.json("check")).findings[0];
    assert.equal([code, locations[0].line], [drift, 5]);
    assert.equal(brief(await box.json("validate t.jsonl --dataset t --rejects out")), [`${violation} @5`]);
    assert.is(JSON.parse(box.read("out")).line, 5);
  }
});

test("the first items of a list that was always empty are a safe change", async () => {
  const box = (await project()).write({ "t.jsonl": withFifth({ none: [1] }) });
  assert.is((await box.json("check")).findings[0].impact, "safe");
  assert.is((await box.flat("validate t.jsonl --dataset t")).code, 0);
});

test("an error body is one error, and generate records nothing", async () => {
  for (const box of [await project(), sandbox({}, { datasets: { t: { path: "t.jsonl" } } })]) {
    const before = box.has("schemas") && box.read("schemas/t.schema.yaml");
    const result = await box.write({ "t.jsonl": '{"error":"not found"}\n' }).json("generate");
    assert.equal([result.code, brief(result)], [1, ["malformed_csv"]]);
    assert.is(box.has("schemas/t.schema.yaml") && box.read("schemas/t.schema.yaml"), before);
  }
});

test("the files of a glob agree on what is a map, whichever comes first", async () => {
  const small = JSON.stringify([{ ...person(20), address: null, extra: {} }]);
  const large = JSON.stringify(PEOPLE.map((each) => ({ ...each, extra: { n: 1 } })));
  for (const [first, second] of [
    [small, large],
    [large, small],
  ] as const) {
    const box = await generated(
      { "d/0.json": "[]", "d/1.json": first, "d/2.json": second },
      { datasets: { t: { path: "d/*.json" } } },
    );
    assert.equal(columnsOf(box).sort(), [
      ...["address.zip nullable", "by map<string,integer>", "extra.n optional", "id", "name", "none list<>"],
      ...["note optional", "tags list<string>"],
    ]);
    const result = await box.json("check");
    assert.equal([result.code, brief(result)], [0, []]);
  }
});

test("rules see each row once when a new key comes late", async () => {
  const long = times(1100, (id) => ({ id, text: "x".repeat(1000) }));
  const box = await generated({ "t.jsonl": jsonl(long) }, { datasets: { t: { path: "t.jsonl", primaryKey: ["id"] } } });
  box.write({ "t.jsonl": jsonl([...long, { late: 1, id: -1, text: "" }, long[7]]) });
  const found = brief(await box.json("validate t.jsonl --dataset t"));
  assert.equal(
    found.map((each) => each.split(" @")[0]),
    ["unexpected_column late", "duplicate_key id"],
  );
  assert.match(found[1]!, /@(8,)?1102(,8)?$/);
});

test("rows are compared by value, whatever the layout of the text", async () => {
  const box = await generated(
    { "t.json": JSON.stringify({ data: PEOPLE }) },
    { datasets: { t: { path: "t.json", primaryKey: ["id"] } } },
  );
  box.commit();
  box.write({ "t.json": JSON.stringify({ data: PEOPLE.with(4, { ...PEOPLE[4], tags: ["b"] }) }, null, 2) });
  const { changed, unchanged, columns } = (await box.json("diff --rows")).datasets[0].row_changes;
  assert.equal([changed, unchanged, columns], [1, 11, { tags: 1 }]);
});

test.run();
