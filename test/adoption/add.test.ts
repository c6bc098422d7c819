import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadConfig } from "../../src/config/load.js";
import { generated, sandbox, type Files, type Sandbox } from "../support/sandbox.js";

const orders = (first: number) => `id,qty\n${first},5\n${first + 1},7\n`;
const TOWNS = "id,town\n1,Oslo\n2,Lima\n";

async function project(files: Files) {
  const box = sandbox({ "data/orders-202401.csv": orders(1), "data/orders-202402.csv": orders(3) });
  await box.flat("init");
  box.commit();
  return box.write(files);
}

async function datasetsOf(box: Sandbox) {
  return Object.fromEntries((await loadConfig({ cwd: box.root })).datasets.map((each) => [each.name, each]));
}

test("a new table gets a dataset, a key and a contract, and its folder joins cover", async () => {
  const box = await project({ "ref/towns.csv": TOWNS, "ref/old/orders.csv": "a,b\n1,2\n" });
  const before = box.read("flat.config.ts");
  const { code, written } = await box.json("add .", { cwd: "ref" });
  assert.equal([code, written], [0, ["flat.config.ts", "schemas/old_orders.schema.yaml", "schemas/towns.schema.yaml"]]);
  assert.equal((await datasetsOf(box)).towns!.primaryKey, ["id"]);
  assert.equal((await loadConfig({ cwd: box.root })).cover, ["data/**", "ref/**"]);
  for (const comment of before.match(/\/\/.*/g)!) assert.ok(box.read("flat.config.ts").includes(comment));
  assert.is((await box.flat("check")).code, 0);
  assert.equal((await box.json("add ref")).written, []);
});

test("a file that a glob missed joins its dataset, and a copy of the newest does not", async () => {
  const box = await project({ "data/orders-march.csv": orders(5), "data/orders-latest.csv": orders(5) });
  assert.is((await box.flat("check")).code, 1);
  assert.match((await box.flat("add data")).stdout, "joined that dataset");
  const datasets = await datasetsOf(box);
  assert.equal(datasets.orders!.path, ["data/orders-[0-9]*.csv", "data/orders-march.csv"]);
  assert.is(datasets["orders-latest"]!.path, "data/orders-latest.csv");
  assert.is((await box.flat("check")).code, 0);
});

test("init and add leave out the guards that an uncommitted change would trip", async () => {
  const rows = (count: number) => `n,qty\n${"1,5\n".repeat(count)}`;
  const box = sandbox({ "a/cut.csv": rows(100), "a/towns.csv": TOWNS, "b/short.csv": rows(100) });
  box.commit();
  box.write({ "a/cut.csv": rows(5), "b/short.csv": rows(5) });
  assert.match((await box.flat("init a")).stdout, "An uncommitted change to cut trips a guard");
  assert.match((await box.flat("add b")).stdout, "An uncommitted change to short trips a guard");
  const guarded = Object.values(await datasetsOf(box)).flatMap(({ name, guards }) => (guards ? name : []));
  assert.equal([guarded, (await box.flat("check")).code], [["towns"], 0]);
});

test("a lookup table does not join another with its header", async () => {
  const box = await generated(
    { "towns.csv": TOWNS, "ports.csv": TOWNS },
    { datasets: { towns: { path: "towns.csv" } } },
  );
  assert.is((await box.flat("add ports.csv --bare")).code, 0);
  assert.equal(JSON.parse(box.read("flat.config.json")), {
    datasets: { towns: { path: "towns.csv" }, ports: { path: "ports.csv" } },
  });
});

test("a config that cannot be edited, a wrong path and an unreadable file change nothing", async () => {
  const config = 'export default { datasets: Object.fromEntries([["a", { path: "a.csv" }]]) };\n';
  const box = sandbox({ "flat.config.js": config, "a.csv": orders(1), "towns.csv": TOWNS, "e.csv": "" });
  for (const [path, message] of [
    ["towns.csv", /by hand[^]*towns\.csv/],
    ["town.csv", /Did you mean/],
    ["e.csv", /empty/],
  ] as const) {
    const { code, stderr } = await box.flat(["add", path]);
    assert.is(code, 2);
    assert.match(stderr, message);
  }
  assert.equal([box.read("flat.config.js"), box.has("schemas")], [config, false]);
});

test("init and add can be run again after they were stopped between their writes", async () => {
  const box = await project({ "towns.csv": TOWNS });
  const config = box.read("flat.config.ts");
  assert.is((await box.write({ "flat.config.ts": null }).flat("init data")).code, 0);
  assert.equal([box.read("flat.config.ts"), box.git("status", "--short")], [config, "?? towns.csv"]);

  await box.flat("add towns.csv");
  await box.write({ "schemas/towns.schema.yaml": null }).flat("add towns.csv");
  assert.is((await box.flat("check")).code, 0);
});

test.run();
