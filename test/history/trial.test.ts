import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Suggestion } from "../../src/commands/suggest/suggestion.js";
import { loadConfig } from "../../src/config/load.js";
import { trySuggestions, type TriedSuggestion } from "../../src/history/trial/trial.js";
import { sandbox, type Sandbox } from "../support/sandbox.js";

const CONFIG = { datasets: { orders: { path: "orders.csv" } } };

/** Thirty good rows, and then the ones given. */
function orders(...more: string[]) {
  const rows = Array.from({ length: 30 }, (_, at) => `${at + 1},${at % 2 ? "paid" : "open"},${at * 3},2,5`);
  return `${["id,Status,qty,low,high", ...rows, ...more].join("\n")}\n`;
}

/** Commits each version, a hundred days after the one before. */
function history(versions: string[]) {
  const box = sandbox({}, CONFIG);
  const dateOf = (at: number) => new Date(Date.UTC(2020, 0, 1 + 100 * at)).toISOString();
  return { box, commits: versions.map((text, at) => box.write({ "orders.csv": text }).commit("Update", dateOf(at))) };
}

async function tried(box: Sandbox, suggestions: Partial<Suggestion>[], latest = Infinity) {
  const whole = suggestions.map((each) => ({ dataset: "orders", sure: true, why: "fits", ...each }) as Suggestion);
  return trySuggestions(await loadConfig({ cwd: box.root }), whole, { latest });
}

const KEY = { option: "primaryKey", value: ["id"] };
const keyOf = (report: { suggestions: (TriedSuggestion & { written?: boolean })[] }) =>
  report.suggestions.find(({ option }) => option === "primaryKey")!;

test("one replay says where each suggestion would have fired", async () => {
  const { box, commits } = history([
    orders(),
    orders("30,paid,1,2,5"),
    orders("31,paid,1,9,5"),
    orders("31,void,-1,2,5"),
    "id,Status,qty,low,high\n",
    orders("31,void,1,2,5"),
  ]);
  const short = (at: number) => commits[at]!.slice(0, 7);
  const { suggestions } = await tried(box, [
    KEY,
    { option: "checks", value: [{ assert: "high >= low" }] },
    { option: "checks", value: [{ assert: "high >= 0" }] },
    { option: "minimum", column: "qty", value: 0 },
    { option: "enum", column: "Status", value: ["open", "paid", "void"], sure: false },
    { option: "guards", value: true },
    { option: "guards", value: { appendOnly: true } },
    { option: "nullTokens", value: ["NA"] },
  ]);
  assert.equal(
    suggestions.map(({ sure, history, why }) => [sure, history.fired.map((each) => commits.indexOf(each)), why]),
    [
      [true, [1], `fits; would have caught ${short(1)}`],
      [true, [2], `fits; would have caught ${short(2)}`],
      [true, [], "fits"],
      [true, [3], `fits; would have caught ${short(3)}`],
      [false, [3], "fits; a new one arrived once, so expect about one edit a year"],
      [true, [4], `fits; would have stopped ${short(4)}`],
      [false, [4, 3, 2], "fits; would have fired at 3 of 6 versions"],
      [true, [], "fits"],
    ],
  );
  assert.is(suggestions[0]!.history.versions, 6);
  assert.is(suggestions[0]!.caught[0]!.mended, commits[2]);

  const latest = await tried(box, [KEY], 3);
  assert.equal(latest.suggestions[0]!.history, { versions: 3, fired: [] });
  assert.match(latest.notes[0]!, "--versions all");
});

test("a key that most versions break is not sure, though it starts to fail only once", async () => {
  const { box } = history([...[1, 2, 3].map((qty) => orders(`30,paid,${qty},2,5`)), orders()]);
  const key = keyOf(await box.json("suggest"));
  assert.equal([key.sure, key.history.fired.length], [false, 1]);
  assert.match(key.why, "3 of 4 versions break it");
  await box.flat("suggest --write");
  assert.is(box.contract("orders").primary_key, undefined);
  await box.flat("suggest --write --all");
  assert.equal(box.contract("orders").primary_key, ["id"]);
});

test("a foreign key fires at the commit that takes its parent away", async () => {
  const box = sandbox(
    { "orders.csv": "id,user_id\n1,7\n", "users.csv": "id\n7\n8\n" },
    { datasets: { ...CONFIG.datasets, users: { path: "users.csv" } } },
  );
  box.commit();
  const bad = box.write({ "users.csv": "id\n8\n" }).commit();
  box.write({ "users.csv": "id\n7\n" }).commit();
  const value = [{ columns: ["user_id"], references: { dataset: "users", columns: ["id"] } }];
  assert.equal((await tried(box, [{ option: "foreignKeys", value }])).suggestions[0]!.history.fired, [bad]);
});

test("suggest says what a key would have caught, with no cell, and writes nothing", async () => {
  const { box, commits } = history([orders(), orders("987,paid,1,2,5", "987,open,1,2,5"), orders()]);
  const [bad, mended] = commits.slice(1).map((commit) => commit.slice(0, 7));
  const { code, stdout } = await box.flat("suggest orders");
  assert.is(code, 0);
  assert.match(stdout, /^orders {2}orders.csv {3}3 versions\n\n/);
  assert.match(
    stdout,
    new RegExp(
      `✔ primaryKey: \\["id"\\] .*; would have caught ${bad}\n +${bad}  2020-04-10  id: 1 row repeats .*; mended in ${mended}\n`,
    ),
  );
  assert.not.match(stdout, /\b987\b/);
  const { why: _why, ...key } = keyOf(await box.json("suggest"));
  assert.equal(key, { dataset: "orders", ...KEY, sure: true, history: { versions: 3, fired: [commits[1]] } });
  assert.is(box.git("status", "--short"), "");
});

test("suggest works with no repository, and with no commit", async () => {
  const box = sandbox({ "orders.csv": orders() }, CONFIG);
  for (const note of ["not a Git repository", "no commit yet"]) {
    const report = await box.json("suggest");
    assert.equal(keyOf(report).history, { versions: 0, fired: [] });
    assert.match(report.notes[0], note);
    box.git("init", "-q");
  }
  assert.is(keyOf(await box.json("suggest --write")).written, true);
  assert.is((await box.flat("check")).code, 0);
});

test("--write leaves out guards that an uncommitted change trips", async () => {
  const { box } = history([orders()]);
  box.write({ "orders.csv": orders().split("\n").slice(0, 12).join("\n") });
  assert.match((await box.flat("suggest --write --all")).stdout, "An uncommitted change to orders trips rowLoss");
  assert.is(box.contract("orders").guards, undefined);
  assert.is((await box.flat("check")).code, 0);
});

test("--write prints the lines to paste into a config that it cannot edit", async () => {
  const config = `const base = { path: "orders.csv" };\nexport default { datasets: { orders: { ...base } } };\n`;
  const box = sandbox({ "orders.csv": orders(), "flat.config.ts": config });
  const { code, stdout, stderr } = await box.flat("suggest --write");
  assert.is(code, 2);
  assert.match(stdout, /Add to datasets.orders:\n(.*\n)* {2}primaryKey: \["id"\],/);
  assert.match(stderr, "flat.config.ts was left as it is, because datasets.orders has a spread.");
  assert.equal([box.read("flat.config.ts"), box.has("schemas")], [config, false]);
});

test("with redact, no cell value is printed or declared", async () => {
  const box = sandbox({ "orders.csv": orders() }, CONFIG);
  assert.match((await box.flat("suggest --format json")).stdout, "paid");
  assert.not.match((await box.flat("suggest --redact --format json")).stdout, "paid");
  const { stdout } = await box.configure({ ...CONFIG, redact: true }).flat("suggest --write --all");
  assert.match(stdout, "No enum is suggested with redact");
  assert.not.match(stdout + box.read("flat.config.json"), "paid");
});

test("wrong arguments are refused", async () => {
  const box = sandbox({ "orders.csv": orders() }, CONFIG);
  for (const [args, message] of [
    ["order", 'Did you mean "orders"?'],
    ["--all", "--all goes with --write"],
    ["--versions 0", "Expected a number from 1"],
  ]) {
    const { code, stderr } = await box.flat(`suggest ${args}`);
    assert.is(code, 2);
    assert.match(stderr, message!);
  }
});

test.run();
