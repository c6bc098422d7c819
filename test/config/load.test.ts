import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nearestConfig } from "../../src/config/find.js";
import { loadConfig } from "../../src/config/load.js";
import { type Files, folder, refusal } from "./folder.js";

const IMPORT = 'import { defineConfig } from "flat-contracts";\n';
const BODY = '{ "datasets": { "a": { "path": "a.csv" } } }';
const JUST_A = [{ name: "a", path: "a.csv" }];

const datasetsOf = async (cwd: string) => (await loadConfig({ cwd })).datasets;
const errorOf = async (files: Files) => (await refusal(loadConfig({ cwd: folder(files) }))).message;

test("every form loads, in the documented order", async () => {
  const forms = {
    "flat.config.ts": `${IMPORT}export default defineConfig(${BODY});`,
    "flat.config.mts": `import type { Config } from "flat-contracts";\nexport default ${BODY} satisfies Config;`,
    "flat.config.js": `module.exports = ${BODY};`,
    "flat.config.mjs": `${IMPORT}const config = defineConfig(${BODY});\nexport default config;`,
    "flat.config.json": `\uFEFF${BODY}`,
    "flat.config.yaml": "datasets:\n  a: { path: a.csv }\n",
    "flat.config.yml": "datasets:\r\n  a:\r\n    path: a.csv\r\n",
    "package.json": `{ "flat": true, "flat-contracts": ${BODY} }`,
  };
  const root = folder(forms);
  for (const name of Object.keys(forms)) {
    const configPath = join(root, name);
    const expected = {
      configPath,
      root,
      schemaDir: "schemas",
      schemaFormat: "yaml",
      schemaStyle: "expanded",
      cover: undefined,
      redact: false,
      datasets: JUST_A,
    };
    assert.equal(await loadConfig({ cwd: root }), expected);
    rmSync(configPath);
  }
});

test("TypeScript, top-level await and the rest of the library work with no node_modules", async () => {
  for (const source of [
    `${IMPORT}export default defineConfig({ datasets: { a: { path: [...new Set<string>(["a.csv"])][0] } } });`,
    `${IMPORT}export default defineConfig({ datasets: { a: { path: "a.csv" as const } } });`,
    `import { defineConfig as d } from "flat-contracts";\nconst defineConfig = d;\nexport default defineConfig(${BODY});`,
    `export default await Promise.resolve(${BODY});`,
    `import { toYaml } from "flat-contracts";\nexport default typeof toYaml === "function" && ${BODY};`,
    `export default import.meta.url.endsWith("/flat.config.ts") && ${BODY};`,
  ]) {
    assert.equal(await datasetsOf(folder({ "flat.config.ts": source })), JUST_A);
  }
});

test("a comment or a string never changes what a config means", async () => {
  const outcomeOf = (source: string) =>
    datasetsOf(folder({ "flat.config.ts": source })).catch(({ message }: Error) => message.split(";")[0]);
  const words = "await require('x') import.meta module.exports = __dirname f<T>(x) _flatcontracts.toYaml";
  const cases: [string, unknown][] = [
    [`import * as flat from "flat-contracts";\nexport default typeof flat.toYaml === "function" && ${BODY};`, JUST_A],
    [`import { "toYaml" as f } from "flat-contracts";\nexport default typeof f === "function" && ${BODY};`, JUST_A],
    [`const { toYaml } = await import("flat-contracts");\nexport default toYaml && ${BODY};`, JUST_A],
    [`const { toYaml } = require("flat-contracts");\nmodule /* */ . exports = toYaml && ${BODY};`, JUST_A],
    [`export default await (${BODY});`, JUST_A],
    [`export default \`\${__dirname}\` && ${BODY};`, JUST_A],
    [`export default defineConfig(${BODY});`, JUST_A],
    [`export const config = ${BODY};`, "flat.config.ts: it has no default export"],
  ];
  for (const [source, expected] of cases)
    for (const extra of ["", `// ${words}`, `void "${words}", \`await\`, /await/;`])
      assert.equal(await outcomeOf(`${source}\n${extra}`), expected, `${source}\n${extra}`);
});

test("the word await in a comment does not stop an imported file from being read afresh", async () => {
  const root = folder({ "flat.config.ts": '// await\nexport { default } from "./part.mjs";' });
  for (const path of ["1.csv", "2.csv"]) {
    folder({ "part.mjs": `export default { datasets: { a: { path: "${path}" } } };` }, root);
    assert.equal(await datasetsOf(root), [{ name: "a", path }]);
  }
});

test("imported files are read afresh, and no cache is left behind", async () => {
  const parts = (n: number) => ({
    "one.ts": `export const one: string = "${n}.csv";`,
    "two.mjs": `export const two = "${n}.tsv";`,
    "three.json": `{ "three": "${n}.psv" }`,
  });
  const root = folder({
    ...parts(1),
    "node_modules/.keep": "",
    "flat.config.ts": `${IMPORT}import { one } from "./one.js";
      import { two } from "./two.mjs";
      import json from "./three.json";
      export default defineConfig({ datasets: { a: { path: [one, two, json.three] } } });`,
  });
  const before = readdirSync(root, { recursive: true });
  assert.equal((await datasetsOf(root))[0]!.path, ["1.csv", "1.tsv", "1.psv"]);
  assert.equal((await datasetsOf(folder(parts(2), root)))[0]!.path, ["2.csv", "2.tsv", "2.psv"]);
  assert.equal(readdirSync(root, { recursive: true }), before);
});

test("the search passes other packages and stops at the repository's root", async () => {
  const root = folder({ "flat.config.json": BODY, "repo/app/package.json": "{}", "repo/package.json": "" });
  assert.is((await loadConfig({ cwd: join(root, "repo/app") })).root, root);
  execFileSync("git", ["init", "--quiet"], { cwd: join(root, "repo") });
  assert.match((await refusal(loadConfig({ cwd: join(root, "repo/app") }))).hint!, "flat init");
});

test("the places are tried in order, and a folder with a config's name is passed over", async () => {
  const names = ["ts", "mts", "js", "mjs", "json", "yaml", "yml"].map((extension) => `flat.config.${extension}`);
  const root = folder(Object.fromEntries([...names, "package.json"].map((name) => [name, '{ "flat-contracts": {} }'])));
  for (const name of names) {
    assert.is(await nearestConfig(root), join(root, name));
    rmSync(join(root, name));
    mkdirSync(join(root, name));
  }
  assert.is(await nearestConfig(root), join(root, "package.json"));
});

test("another tool's .config/config.* is neither read nor run", async () => {
  const script = 'require("node:fs").writeFileSync("ran", ""); module.exports = { port: 1 };';
  const start = process.cwd();
  for (const [name, text] of Object.entries({ json: '{ "port": 1 }', yaml: "port: [", js: script, cjs: script })) {
    const root = folder({ "flat.config.json": BODY, [`.config/config.${name}`]: text });
    // Libraries that search for configs look in the folder of the process.
    process.chdir(root);
    assert.equal(await datasetsOf(root).finally(() => process.chdir(start)), JUST_A);
    assert.not(readdirSync(root).includes("ran"));
  }
});

test("a named config is relative to cwd, and has to exist", async () => {
  const cwd = folder({ "ci/other.yml": BODY, "flat.config.json": BODY });
  assert.is(basename((await loadConfig({ cwd, config: "ci/other.yml" })).root), "ci");
  assert.is((await refusal(loadConfig({ cwd, config: "x.ts" }))).message, "The config x.ts does not exist.");
  assert.is((await refusal(loadConfig({ cwd, config: "ci" }))).message, "The config ci is a folder.");
});

test("a dataset's own value replaces the default, and what is absent stays absent", async () => {
  const source = `export default {
    defaults: { nullTokens: ["NULL"], encoding: "Latin1", quote: "'", trim: undefined },
    datasets: {
      b: { path: "b.csv", nullTokens: ["NA"], quote: null, encoding: "UTF8" },
      a: { path: "a.csv", nullTokens: undefined },
    },
  };`;
  assert.equal(await datasetsOf(folder({ "flat.config.ts": source })), [
    { name: "a", path: "a.csv", nullTokens: ["NULL"], encoding: "windows-1252", quote: "'" },
    { name: "b", path: "b.csv", nullTokens: ["NA"], encoding: "utf-8", quote: null },
  ]);
});

test("a config that cannot be parsed or run gets its file and line, on one line", async () => {
  const importing = 'import { x } from "./x.ts";\nexport default x;';
  const cases: [Files, RegExp][] = [
    [{ "flat.config.ts": `${IMPORT}export default {\n  a: 1 2,\n};` }, /^flat.config.ts:3: SyntaxError: .*$/],
    [{ "flat.config.ts": `${IMPORT}\nexport default {\n  a: nope };` }, /^flat.config.ts:4: .*nope is not defined$/],
    [{ "flat.config.ts": 'const a: number = 1;\nthrow new Error("no " + a);' }, /^flat.config.ts:2: no 1$/],
    [{ "flat.config.ts": "const a = 1;\nconst a = 2;" }, /^flat.config.ts:2: SyntaxError: .*$/],
    [{ "flat.config.js": 'import fs from "node:fs";\n\nfs.readFileSync("gone");' }, /^flat.config.js:3: ENOENT.*$/],
    [{ "flat.config.ts": importing }, /^flat.config.ts:1: Cannot find module '.\/x.ts'$/],
    [{ "flat.config.ts": importing, "x.ts": "\nexport const x = ;" }, /^x.ts:2: SyntaxError: .*$/],
    [{ "flat.config.ts": importing, "x.ts": "\n\nexport const x = y;" }, /^x.ts:3: .*y is not defined$/],
    [{ "flat.config.ts": `export const config = ${BODY};` }, /^flat.config.ts: it has no default export/],
    [{ "flat.config.ts": "\n", "flat.config.json": BODY }, /^flat.config.ts is empty.$/],
    [{ "flat.config.json": '{\n"a": 1,\n"b": nope,\n"c": 1\n}' }, /^flat.config.json:3: not valid JSON: .*$/],
    [{ "flat.config.json": '{\n"a": 1\n"b": 2\n}' }, /^flat.config.json:3: not valid JSON: .*$/],
    [{ "package.json": '{\n"flat-contracts": {,}\n}' }, /^package.json:2: not valid JSON: .*$/],
    [{ "flat.config.yaml": "datasets:\n  a: {}\n  a: {}\n" }, /^flat.config.yaml:3: not valid YAML: .*$/],
  ];
  for (const [files, expected] of cases) {
    const message = await errorOf(files);
    assert.match(message, expected, message);
  }
});

test.run();
