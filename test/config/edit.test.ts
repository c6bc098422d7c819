import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { stringify } from "yaml";
import { editConfig, editedText } from "../../src/config/edit/edit-config.js";
import type { ConfigEdit } from "../../src/config/edit/edit.js";
import { loadConfig, projectOf } from "../../src/config/load.js";
import { sandbox } from "../support/sandbox.js";

const set = (dataset: string, option: string, value: unknown, reason?: string): ConfigEdit => ({
  kind: "set",
  at: { dataset },
  option,
  value,
  reason,
});
const KEY = set("a", "primaryKey", ["id"], "unique");
const NOT_NULL: ConfigEdit = { kind: "column", dataset: "b", column: "x", set: { nullable: false }, reason: "filled" };
const ADD: ConfigEdit = { kind: "dataset", name: "c-1", value: { path: "c/*.csv" } };

async function edit(file: string, text: string | Uint8Array, edits: ConfigEdit[]) {
  const box = sandbox({ [file]: text });
  const result = await editConfig(box.path(file), edits);
  assert.equal(readdirSync(box.root), [file]);
  return { ...result, box, text: box.read(file) };
}

async function editValue(config: object, edits: ConfigEdit[]) {
  const { text, refused } = await edit("flat.config.json", JSON.stringify(config), edits);
  return { config: JSON.parse(text), refused };
}

test("TypeScript keeps its comments, quotes, indentation, commas and one-line objects", async () => {
  const { text } = await edit(
    "flat.config.ts",
    `import type { Config } from 'flat-contracts';
const config = {
    datasets: {
        a: { path: 'a.csv' }, // first
        b: {
            path: 'b.csv',
            overrides: [{ column: 'x', set: { type: 'string' } }] as const /* last */
        }
    }
} satisfies Config;
export default config;
`,
    [KEY, NOT_NULL, set("b", "nullTokens", ["it's"], "missing"), ADD],
  );
  assert.is(
    text,
    `import type { Config } from 'flat-contracts';
const config = {
    datasets: {
        a: { path: 'a.csv', primaryKey: ['id'] /* unique */ }, // first
        b: {
            path: 'b.csv',
            overrides: [{ column: 'x', set: { type: 'string', nullable: false /* filled */ } }] as const, /* last */
            nullTokens: ["it's"] // missing
        },
        'c-1': { path: 'c/*.csv' }
    }
} satisfies Config;
export default config;
`,
  );
});

test("a one-line object opens out when it would be too long", async () => {
  const reason = "a reason that is far too long to stand in the middle of a line with all the rest";
  const { text } = await edit(
    "flat.config.js",
    `module.exports = {\n\tdatasets: {\n\t\ta: { /* p */ path: "a.csv" },\n\t},\n};\n`,
    [set("a", "primaryKey", ["id"], reason)],
  );
  assert.is(
    text,
    `module.exports = {\n\tdatasets: {\n\t\ta: {\n\t\t\t/* p */ path: "a.csv",\n\t\t\tprimaryKey: ["id"], // ${reason}\n\t\t},\n\t},\n};\n`,
  );
});

test("YAML keeps its comments, dashes, flow maps, line ends and byte order mark", async () => {
  const windows = (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const { text } = await edit(
    "flat.config.yml",
    windows(`# top
datasets:
  a: {path: a.csv} # first
  b:
    path: b.csv
    checks: []
    overrides:
    - column: x
      set:
        type: string # codes

# end
`),
    [
      KEY,
      NOT_NULL,
      ADD,
      { ...NOT_NULL, column: "no" },
      { kind: "append", at: { dataset: "b" }, option: "checks", value: { assert: "x <> 'a, b'" } },
      { kind: "set", at: "top", option: "redact", value: true },
    ],
  );
  assert.is(
    text,
    windows(`# top
redact: true
datasets:
  # unique
  a: {path: a.csv, primaryKey: [id]} # first
  b:
    path: b.csv
    checks:
    - {assert: "x <> 'a, b'"}
    overrides:
    - column: x
      set:
        type: string # codes
        nullable: false # filled
    - {column: "no", set: {nullable: false}} # filled
  c-1:
    path: c/*.csv

# end
`),
  );
});

test("package.json changes only below its key", async () => {
  const manifest = (more: string) =>
    `{\n\t"version": 1.0,\n\t"flat-contracts": {\n\t\t"datasets": {\n\t\t\t"a": {\n\t\t\t\t"path": "a.csv"${more}\n\t\t\t}\n\t\t}\n\t},\n\t"files": ["\\u0061"]\n}`;
  assert.is((await edit("package.json", manifest(""), [KEY])).text, manifest(`,\n\t\t\t\t"primaryKey": ["id"]`));
});

for (const [file, text, why] of [
  [
    "flat.config.ts",
    `const s = { path: "a.csv" }; export default { datasets: { a: { ...s } } };`,
    "datasets.a has a spread",
  ],
  [
    "flat.config.ts",
    `const s = { path: "a.csv" }; export default { datasets: { a: s, b: s } };`,
    "datasets.a is a shared or imported constant",
  ],
  [
    "flat.config.mjs",
    `export default { datasets: Object.fromEntries([["a", { path: "a.csv" }]]) };`,
    "datasets is computed",
  ],
  ["flat.config.ts", `export default { datasets: { ["a"]: { path: "a.csv" } } };`, "datasets has a computed key"],
  [
    "flat.config.ts",
    `export default { datasets: { a: { path: "a.csv", primaryKey: undefined } } };`,
    "datasets.a.primaryKey is computed",
  ],
  [
    "flat.config.ts",
    `const defineConfig = () => ({ datasets: { a: { path: "a.csv" } } });\nexport default defineConfig({ datasets: { a: {} } });`,
    "the edited text would not mean what it should",
  ],
  ["flat.config.yaml", `datasets:\n  a: &s\n    path: a.csv\n  b: *s\n`, "datasets.a has an anchor"],
  ["flat.config.yaml", `datasets:\n  b: &s { path: a.csv }\n  a:\n    <<: *s\n`, "datasets.a has a merge key"],
] as const) {
  test(`nothing changes when ${why}`, async () => {
    const result = await edit(file, text, [KEY, ADD]);
    assert.is(result.text, text);
    assert.is(result.manual?.why, why);
    const line = file.endsWith("yaml") ? "  primaryKey: [id] # unique" : '  primaryKey: ["id"], // unique';
    assert.equal(result.manual!.lines.slice(-2), ["Add to datasets.a:", line]);
  });
}

test("a dynamic part that no edit touches is no obstacle", async () => {
  const { text } = await edit(
    "flat.config.ts",
    `const s = { path: "b.csv" };\nexport default { datasets: { a: { path: "a.csv" }, b: { ...s } } };`,
    [KEY],
  );
  assert.match(text, /a: \{ path: "a.csv", primaryKey: \["id"\]/);
});

test("a config that is not UTF-8 is left alone", async () => {
  const { manual } = await edit(
    "flat.config.yaml",
    Buffer.from("# caf\xe9\ndatasets: { a: { path: a.csv } }\n", "latin1"),
    [KEY],
  );
  assert.is(manual?.why, "it is not UTF-8");
});

test("a link stays a link, and a file keeps its mode", async () => {
  const box = sandbox({ "real/flat.json": '{"datasets":{"a":{"path":"a.csv"}}}' });
  chmodSync(box.path("real/flat.json"), 0o600);
  symlinkSync("real/flat.json", box.path("flat.config.json"));
  await editConfig(box.path("flat.config.json"), [KEY]);
  assert.ok(lstatSync(box.path("flat.config.json")).isSymbolicLink());
  assert.is(statSync(box.path("real/flat.json")).mode & 0o777, 0o600);
  assert.equal((await loadConfig({ cwd: box.root })).datasets[0]!.primaryKey, ["id"]);
});

test("an edit that makes a mistake is an error, and changes nothing", async () => {
  const box = sandbox({}, { datasets: { a: { path: "a.csv" } } });
  const before = box.read("flat.config.json");
  const error = await editConfig(box.path("flat.config.json"), [set("a", "primaryKey", "id")]).catch(String);
  assert.match(error as string, /primaryKey: expected/);
  assert.is(box.read("flat.config.json"), before);
});

test("what a person declared stays, in a dataset or in defaults", async () => {
  const config = {
    defaults: { trim: false },
    datasets: {
      a: { path: "a.csv", primaryKey: ["code"], guards: false },
      b: { path: "b.csv", guards: { appendOnly: false }, overrides: [{ column: "x", set: { nullable: true } }] },
    },
  };
  const edits = [
    KEY,
    NOT_NULL,
    set("a", "trim", true),
    set("a", "guards", true),
    set("b", "guards", { appendOnly: true }),
    { ...ADD, name: "a" },
  ];
  assert.equal(await editValue(config, edits), { config, refused: edits });
});

test("a dataset's new list or guards keep what defaults gave it", async () => {
  const tolerant = { column: "x", set: { maximum: 9 }, tolerate: 1 };
  const defaults = { overrides: [tolerant], nullTokens: ["NA"], guards: { rowLoss: 5 } };
  const { config } = await editValue({ defaults, datasets: { b: { path: "b.csv" } } }, [
    NOT_NULL,
    { kind: "append", at: { dataset: "b" }, option: "nullTokens", value: "-" },
    { kind: "append", at: { dataset: "b" }, option: "path", value: "more.csv" },
    set("b", "guards", { appendOnly: true }),
  ]);
  assert.equal(config.defaults, defaults);
  assert.equal(config.datasets.b, {
    path: ["b.csv", "more.csv"],
    overrides: [tolerant, { column: "x", set: { nullable: false } }],
    nullTokens: ["NA", "-"],
    guards: { rowLoss: 5, appendOnly: true },
  });
});

test("what most datasets share goes in defaults, unless that would change another", async () => {
  const datasets = { a: { path: "a" }, b: { path: "b" }, c: { path: "c" } };
  const { config } = await editValue({ datasets }, [
    ...["a", "b", "c"].map((name) => set(name, "guards", true)),
    ...["a", "b"].flatMap((name) => [set(name, "nullTokens", ["NA"]), set(name, "skipRows", 1)]),
  ]);
  assert.equal(config, {
    defaults: { nullTokens: ["NA"], guards: true },
    datasets: { a: { path: "a", skipRows: 1 }, b: { path: "b", skipRows: 1 }, c: { path: "c", nullTokens: [] } },
  });
});

test("any text stays text, in any layout, and a second edit changes nothing", async () => {
  const pieces = [
    '"',
    "'",
    "\\",
    "\n",
    "\u2028",
    "*/",
    "//",
    " #",
    ": ",
    ",",
    "${",
    "no",
    "1e3",
    "é",
    "x",
    "\0",
    "*",
    "- ",
    " ",
    "x".repeat(50),
  ];
  const text = fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 4 });
  const base = {
    datasets: {
      a: { path: "a.csv", overrides: [{ column: "x", set: { type: "string" } }] },
      b: { path: "b.csv", nullTokens: [] },
    },
  };
  const layouts = [
    ["a.json", JSON.stringify(base)],
    ["a.json", JSON.stringify(base, null, 4)],
    ["a.ts", `export default ${JSON.stringify(base).replaceAll('"', "'")}`],
    ["a.ts", `export default (${JSON.stringify(base, null, 2).replace(/$/gm, " // a, b")}\n);`],
    ["a.yaml", stringify(base).trimEnd()],
    [
      "a.yaml",
      stringify(base, { indent: 4, indentSeq: false, defaultStringType: "QUOTE_SINGLE" }).replace(/$/gm, " # a, b"),
    ],
    ["a.yaml", stringify(base, { collectionStyle: "flow", lineWidth: 60 })],
    ["a.yaml", `datasets:\n  a: ${JSON.stringify(base.datasets.a)}\n  b: { path: b.csv, nullTokens: [] } # b\n`],
  ] as const;
  const { root } = sandbox();
  const property = fc.asyncProperty(fc.constantFrom(...layouts), text, text, async ([name, before], value, reason) => {
    const edits: ConfigEdit[] = [
      { kind: "column", dataset: "a", column: "x", set: { enum: [value] }, reason },
      { kind: "column", dataset: "b", column: value, set: { unique: true }, reason },
      { kind: "append", at: { dataset: "b" }, option: "nullTokens", value, reason },
      { kind: "dataset", name: "c", value: { path: "c.csv", description: value }, reason },
      { kind: "set", at: "defaults", option: "guards", value: true, reason },
    ];
    const path = `${root}/${name}`;
    const first = await editedText({ path, text: before }, edits);
    assert.is(first.manual, undefined);
    assert.is((await editedText({ path, text: first.text }, edits)).changed, false);
    const second = await editedText({ path, text: first.text }, [
      set("c", "guards", { appendOnly: true }, reason),
      { kind: "set", at: "defaults", option: "guards", value: { rowLoss: 1 }, reason },
    ]);
    const [a, b, c] = (await projectOf({ path, text: second.text }, root)).datasets;
    assert.equal(
      [a!.overrides![0]!.set.enum, b!.overrides![0]!.column, b!.nullTokens, c!.description, c!.guards, a!.guards],
      [[value], value, [value], value, { appendOnly: true }, { rowLoss: 1 }],
    );
    assert.is(second.text.split(" a, b").length, before.split(" a, b").length);
  });
  await fc.assert(property, { seed: 17, numRuns: 12 });
});

test.run();
