import { readdirSync, readFileSync } from "node:fs";
import { validateAction, validateWorkflow } from "@action-validator/core";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { sandbox, type Files } from "../support/sandbox.js";

const FILE = ".github/workflows/flat-contracts.yml";
const DATA = { "orders.csv": "id,qty\n1,2\n" };
const manifest = (more = {}) => JSON.stringify({ devDependencies: { "flat-contracts": "file:tool.tgz" }, ...more });
const own = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

function repository(files: Files) {
  const box = sandbox(files);
  box.git("init", "-q");
  return box;
}

/** The steps of a workflow that is valid and safe. */
function stepsOf(text: string) {
  assert.equal(validateWorkflow(text).errors, []);
  assert.not.match(text, "pull_request_target");
  const { permissions, jobs } = parse(text);
  assert.is(permissions.contents, "read");
  assert.is(jobs.contracts.steps[0].with["fetch-depth"], 0);
  return jobs.contracts.steps as { run?: string; uses?: string; with?: object; "working-directory"?: string }[];
}

// prettier-ignore
const MANAGERS: [Files, string, string][] = [
  [{}, "npm install", "npx --no-install"],
  [{ "package-lock.json": "{}" }, "npm ci", "npx --no-install"],
  [{ "pnpm-lock.yaml": "" }, "pnpm install --frozen-lockfile", "pnpm exec"],
  [{ "package.json": manifest({ packageManager: "pnpm@10.1.0" }), "package-lock.json": "{}" }, "pnpm install", "pnpm exec"],
  [{ "yarn.lock": "# yarn lockfile v1\n" }, "yarn install --frozen-lockfile", "yarn run"],
  [{ "yarn.lock": "__metadata:\n  version: 8\n" }, "yarn install --immutable", "yarn run"],
  [{ "package.json": manifest({ packageManager: "yarn@4.5.0" }) }, "yarn install --no-immutable", "yarn run"],
  [{ "bun.lock": "{}" }, "bun install --frozen-lockfile", "bun run"],
];
for (const [files, install, run] of MANAGERS) {
  test(`init --github installs with ${install}`, async () => {
    const box = repository({ ...DATA, "package.json": manifest(), ...files });
    const { code, written, notes } = await box.json("init --github");
    assert.equal([code, written, notes], [0, ["flat.config.ts", "schemas/orders.schema.yaml", FILE], []]);
    const commands = stepsOf(box.read(FILE)).map((step) => step.run);
    assert.equal(commands.slice(-2), [install, `${run} flat-contracts check --comment`]);
  });
}

test("a project in a subfolder installs at the lock file and checks in its own folder", async () => {
  const folder = "data/a: b #$&";
  const box = repository({ [`${folder}/orders.csv`]: "id\n1\n", "package.json": manifest(), "yarn.lock": "" });
  assert.is((await box.flat("init --github", { cwd: folder })).code, 0);
  const [install, check] = stepsOf(box.read(".github/workflows/flat-contracts-data-a-b-.yml")).slice(-2);
  assert.equal([install!["working-directory"], check!["working-directory"]], [undefined, folder]);
  assert.is(check!.run, 'yarn run flat-contracts check --comment --config "$PWD"/flat.config.ts');
});

test("a project with a config gets only the workflow, which is never overwritten", async () => {
  const box = repository({ ...DATA, "package.json": "{}" }).configure({ datasets: { orders: { path: "orders.csv" } } });
  const { written, notes } = await box.json("init --github");
  assert.equal(written, [FILE]);
  assert.match(notes[0], "not yet a dependency");
  assert.not(box.has("flat.config.ts") || box.has("schemas"));
  const again = await box.write({ [FILE]: "mine" }).flat("init --github");
  assert.equal([again.code, box.read(FILE)], [2, "mine"]);
  assert.match(again.stderr, "never overwrites");
});

test("every edit of a pull request runs the whole check, since a skipped job counts as passed", async () => {
  for (const flags of ["", " --action acme/tools@v1"]) {
    const box = repository({ ...DATA, "package.json": manifest() });
    await box.flat(`init --github${flags}`);
    const { on, jobs } = parse(box.read(FILE));
    assert.equal(on.pull_request?.types, ["opened", "synchronize", "reopened", "edited"]);
    for (const part of [jobs.contracts, ...jobs.contracts.steps]) assert.not("if" in part);
  }
});

test("the advice on installing is the README's, in the project's package manager", async () => {
  const tarball = `./vendor/flat-contracts-${JSON.parse(own("package.json")).version}.tgz`;
  for (const [lock, add] of [
    ["package-lock.json", "npm install --save-dev"],
    ["pnpm-lock.yaml", "pnpm add -D"],
    ["yarn.lock", "yarn add -D"],
  ] as const) {
    const { notes } = await repository({ ...DATA, "package.json": "{}", [lock]: "" }).json("init --github");
    assert.match(notes[0], `\`${add} ${tarball}\``);
  }
  assert.match((await repository(DATA).flat("init --github")).stderr, `npm install --save-dev ${tarball}`);
  assert.is(/^npm install --save-dev (\S+)/m.exec(own("README.md"))?.[1], tarball);
});

test("a dependency that a fresh clone would lack gets a note", async () => {
  for (const [source, note] of [
    ["file:vendor/tool.tgz", "git add -f vendor/tool.tgz"],
    ["./vendor/tool.tgz", "git add -f vendor/tool.tgz"],
    ["file:../tool.tgz", "outside the repository"],
    ["git+file:///tools/flat-contracts", "outside the repository"],
  ]) {
    const files = { "package.json": manifest({ devDependencies: { "flat-contracts": source } }) };
    const box = repository({ ...DATA, ...files, ".gitignore": "*.tgz\n", "vendor/tool.tgz": "" });
    assert.match((await box.json("init --github")).notes.join(), note!);
    if (!note!.startsWith("git add")) continue;
    box.write({ [FILE]: null }).git(...note!.split(" ").slice(1));
    assert.equal((await box.json("init --github")).notes, []);
  }
});

test("--action needs no package.json", async () => {
  const box = repository({ "data/orders.csv": "id\n1\n" });
  assert.is((await box.flat("init --github --action acme/tools@v1", { cwd: "data" })).code, 0);
  assert.equal(stepsOf(box.read(".github/workflows/flat-contracts-data.yml"))[1], {
    uses: "acme/tools/.github/actions/check@v1",
    with: { "working-directory": "data", comment: true },
  });
});

test("bad arguments write nothing", async () => {
  for (const [args, message, files] of [
    ["init --github", /npm init -y.*--action OWNER\/REPO@REF/, {}],
    ["init --github --action acme/tools", /takes OWNER\/REPO@REF/, {}],
    ["init --action acme/tools@v1", /--github/, {}],
    ["init --github", /Cannot read .*package\.json/, { "package.json": "null" }],
  ] as const) {
    const box = repository({ ...DATA, ...files });
    const { code, stderr } = await box.flat(args);
    assert.is(code, 2);
    assert.match(stderr, message);
    assert.not(box.has("flat.config.ts") || box.has(".github"));
  }
});

test("our workflows, those in the docs and the action are valid", () => {
  const ours = readdirSync(new URL("../../.github/workflows", import.meta.url));
  const documented = [...own("docs/ci.md").matchAll(/```yaml\n(name:[^]*?)```/g)].map((match) => match[1]!);
  assert.ok(ours.length > 0 && documented.length > 0);
  for (const text of [...ours.map((file) => own(`.github/workflows/${file}`)), ...documented]) {
    assert.equal(validateWorkflow(text).errors, []);
    assert.ok(validateWorkflow(text.replace("runs-on", "run-on")).errors.length > 0);
  }
  const action = own(".github/actions/check/action.yml");
  assert.equal(validateAction(action).errors, []);
  for (const { run = "" } of parse(action).runs.steps) assert.not.match(run, "${{");
});

test.run();
