// The fixtures are frozen: files that users have committed must keep opening whole. Add new ones; never edit these.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { loadConfig, parseContract, schemaFromProfile, toJson, toYaml } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const [YAML, JSON_TEXT] = [fixture("format-1.yaml"), fixture("format-1.json")];

test("contract format 1 opens whole, and is written back byte for byte", () => {
  for (const text of [YAML, JSON_TEXT, `\ufeff${YAML.replaceAll("\n", "\r\n")}`, `\ufeff${JSON_TEXT}`]) {
    const contract = parseContract(text);
    assert.equal(contract, JSON.parse(JSON_TEXT));
    assert.fixture(toYaml(contract), YAML);
    assert.fixture(toJson(contract), JSON_TEXT);
  }
});

test("contract format 2 opens whole, and is written back byte for byte", () => {
  const [yaml, json] = [fixture("format-2.yaml"), fixture("format-2.json")];
  for (const contract of [yaml, json].map((text) => parseContract(text))) {
    assert.equal(contract, JSON.parse(json));
    assert.fixture(toYaml(contract), yaml);
    assert.fixture(toJson(contract), json);
  }
});

for (const file of ["config-1.yaml", "config-2.yaml", "config-2-formats.yaml"]) {
  test(`${file}, with the options of its format, opens whole`, async () => {
    const text = fixture(file);
    const { datasets } = await loadConfig({ cwd: sandbox({ "flat.config.yaml": text }).root });
    const written = parse(text);
    assert.equal(
      datasets,
      Object.keys(written.datasets)
        .sort()
        .map((name) => ({ name, ...written.defaults, ...written.datasets[name] })),
    );
  });
}

test("the order of keys and issues does not reach the text", () => {
  const turned = JSON.parse(JSON_TEXT, (key, value) => {
    if (key === "issues") return value.toReversed();
    return value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  });
  assert.fixture(toYaml(turned), YAML);
});

test("awkward names survive, one fact a line, also under YAML 1.1", () => {
  const awkward = [
    ...["no", "y", "On", "~", "null", "007", "0o7", "1_000", "1e3", ".inf", "1:30", "2024-01-05", "=", "<<", "---"],
    ...["a: b", "# c", "- d", " e ", "'", '"', "\\", "*f", "__proto__", "=======", "issues:", "\n", "\r", "\t", "\0"],
    ...["\u0085", "\u00a0", "\u2028", "\ufeff", "😀"],
  ];
  const contractOf = (name: string) =>
    schemaFromProfile({
      profile: { report_version: 1, columns: [{ index: 0, name: "v", type_evidence: { string: 1 } }] },
      overrides: [{ columnIndex: 0, set: { name, enum: [name] }, reason: name }],
    });
  const lines = toYaml(contractOf("plain")).split("\n").length;
  const names = fc.string({ unit: fc.constantFrom(...awkward), minLength: 1 });
  const survives = (name: string) => {
    const contract = contractOf(name);
    const text = toYaml(contract);
    assert.is(text.split(/[\n\r\u0085\u2028]/).length, lines);
    for (const read of [parseContract(text), parseContract(toJson(contract)), parse(text, { version: "1.1" })])
      assert.equal(read, contract);
  };
  fc.assert(fc.property(names, survives), { seed: 1, numRuns: 80, examples: awkward.map((name): [string] => [name]) });
});

for (const [text, from, to, problem] of [
  [YAML, "schema_version: 1", "schema_version: 3\nnew_key: 1", /upgrade/],
  [YAML, "    type: date", "    type: dat", /columns\[2\]\.type/],
  [YAML, "    unique: true", "    uniqe: true", /uniqe/],
  [YAML, "      - dd/MM/yyyy", "      - Y|N", /not a format of the type date/],
  [YAML, "owner: sales", "dataset: twice", /unique/],
  [YAML, "    type: date", "\ttype: date", /[Tt]ab/],
  [YAML, "owner: sales", "<<<<<<< HEAD\nowner: a\n=======\nowner: b\n>>>>>>> other", /conflict/],
  [JSON_TEXT, '"type": "date"', '"type": 7', /columns\[2\]\.type/],
] as const) {
  test(`a contract with ${JSON.stringify(to)} is refused by line`, () => {
    const line = text.slice(0, text.indexOf(from)).split("\n").length;
    const open = () => parseContract(text.replace(from, to), "c");
    assert.throws(open, new RegExp(`^c, line ${line}: `));
    assert.throws(open, problem);
  });
}

test("what is no contract at all is refused", () => {
  for (const text of ["", "[]", "a,b\n1,2\n", "name: other\n"])
    assert.throws(() => parseContract(text), /not a contract/);
});

test.run();
