import { test } from "uvu";
import * as assert from "uvu/assert";
import { sandbox } from "../support/sandbox.js";
import { config, gate, generate } from "./support.js";

/** A version of the dataset: its file, and its options. */
type Version = [csv: string, options?: object];

const ONE = "id,v\n1,a\n";
const set = (declared: object, csv = ONE): Version => [csv, { overrides: [{ column: "v", set: declared }] }];
const option = (options: object): Version => ["id,v,w\n1,a,b\n", options];
const bound = (maximum: number) => set({ maximum }, "id,v\n1,1\n");
const date = (...formats: string[]) => set({ type: "date", formats }, "id,v\n1,25/12/2024\n");
const writers = (csv: string, declared?: object): Version => [
  csv,
  { protect: "writers", ...(declared && set(declared)[1]) },
];
const [SLASH, DOT, DASH] = ["dd/MM/yyyy", "dd.MM.yyyy", "dd-MM-yyyy"];

/** Each step of `merged` passes on its own, with its breaks accepted. The step to `unaccepted` breaks again. */
const CHAINS: Record<string, { merged: Version[]; unaccepted: Version }> = {
  "enum, safe and then accepted": {
    merged: [set({ enum: ["a", "b"] }), set({ enum: ["a"] }), set({ enum: ["a", "c"] })],
    unaccepted: set({ enum: ["a", "c", "d"] }),
  },
  "enum, accepted and then safe": {
    merged: [set({ enum: ["a"] }), set({ enum: ["a", "b", "c"] }), set({ enum: ["a", "c"] })],
    unaccepted: set({}),
  },
  range: { merged: [bound(5), bound(3), bound(9), bound(8)], unaccepted: bound(10) },
  length: {
    merged: [set({ length: { max: 5 } }), set({ length: { max: 2 } }), set({ length: { max: 7 } })],
    unaccepted: set({ length: { max: 8 } }),
  },
  pattern: { merged: [set({ pattern: "a" }), set({}), set({ pattern: "a+" })], unaccepted: ["id\n1\n"] },
  type: { merged: [["v\n1.5\n"], ["v\n1\n"], ["v\ntrue\n"]], unaccepted: ["v\nword\n"] },
  "type, through string": { merged: [["v\n1\n"], ["v\nword\n"], ["v\n2024-01-01\n"]], unaccepted: ["v,w\n,1\n"] },
  formats: { merged: [date(SLASH, DOT), date(SLASH), date(SLASH, DASH)], unaccepted: date(SLASH, DASH, "yyyy/MM/dd") },
  "type, and then a format": {
    merged: [["id,v\n1,5\n"], date(SLASH), date(SLASH, DOT)],
    unaccepted: date(SLASH, DOT, DASH),
  },
  "type, with no later format": { merged: [["id,v\n1,5\n"], date(SLASH)], unaccepted: date(SLASH, DOT) },
  "null tokens": {
    merged: [["x", "y"], ["x"], ["x", "z"]].map((nullTokens) => option({ nullTokens })),
    unaccepted: option({ nullTokens: ["x", "z", "q"] }),
  },
  "dialect, one term at a time": {
    merged: [[ONE], ["id;v\n1;a\n"], ["title\nid;v\n1;a\n", { skipRows: 1 }]],
    unaccepted: ["title\nid|v\n1|a\n", { skipRows: 1 }],
  },
  "primary key": {
    merged: [["id", "v"], ["id"], ["id", "w"]].map((primaryKey) => option({ primaryKey })),
    unaccepted: option({}),
  },
  "unique key": {
    merged: [
      option({ uniqueKeys: [["id", "v"], ["w"]] }),
      option({ uniqueKeys: [["v", "id"], ["w"]] }),
      option({ uniqueKeys: [["w"]] }),
    ],
    unaccepted: option({}),
  },
  protect: {
    merged: [option({}), option({ protect: "both" }), option({ protect: "writers" })],
    unaccepted: option({ protect: "writers", match: "position" }),
  },
  "column appended, and then moved": {
    merged: [["a,b\n1,2\n"], ["a,b,c\n1,2,3\n"], ["c,a,b\n3,1,2\n"]],
    unaccepted: ["a,c,b\n1,3,2\n"],
  },
  "column optional, and then required": {
    merged: [writers("id\n1\n"), writers(ONE, { optional: true }), writers(ONE)],
    unaccepted: writers("id,v,w\n1,a,b\n"),
  },
  "column added, and then widened": {
    merged: [writers("id\n1\n"), writers("id,v\n1,2\n"), writers("id,v\n1,2.5\n")],
    unaccepted: writers("id,v\n1,true\n"),
  },
};

for (const [name, { merged, unaccepted }] of Object.entries(CHAINS)) {
  test(`safe steps do not break a chain: ${name}`, async () => {
    const box = sandbox();
    const write = ([csv, options]: Version) =>
      generate(box.configure(config({}, "people", options)), { "people.csv": csv }, ".", "generate --reset");
    (await write(merged[0]!)).commit();
    box.git("checkout", "-qb", "release");
    for (const version of merged.slice(1)) {
      await (await write(version)).flat("accept --all --reason meant --base HEAD");
      box.commit();
    }
    assert.equal(await gate(box, ".", "main --fail-on warning"), [0]);
    assert.is((await gate(await write(unaccepted), ".", "main --fail-on warning"))[0], 1);
  });
}

test("an acceptance of version 1, which has no formats, still covers its new type", async () => {
  const box = await generate(sandbox({ "people.csv": "v\n1\n" }, config()));
  box.commit();
  const changes = [{ id: "0", dataset: "people", code: "type_changed", column: "v", from: "integer", to: "date" }];
  const acceptance = JSON.stringify({ acceptance_version: 1, name: "a", reason: "Dates", changes });
  await generate(
    box,
    { "people.csv": "v\n25/12/2024\n", "schemas/accepted/a.yaml": acceptance },
    ".",
    "generate --reset",
  );
  assert.equal(await gate(box), [0]);
});

test.run();
