import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { initProject } from "../../src/commands/init/init.js";
import { check } from "../../src/index.js";
import { knownDatasets } from "../../src/project/coverage/uncovered.js";
import { sandbox } from "../support/sandbox.js";

const TABLES = ["id,qty\n1,5\n2,7\n", "code,city\nA1,Oslo\nB2,Lima\n", "code,city,n\nC3,Bern,1\n"];
const UNREADABLE = ["", "<!doctype html><html></html>"];
const pick = (...items: string[]) => fc.constantFrom(...items);
const path = fc
  .tuple(
    pick("", "d/", "d/", "d/", "a (b)/", "!x/", "2024/01/", "d/.h/", "{a,b}/"),
    pick("", "", "log-", "log_", "[x] ", "+", ".", "t"),
    pick("1", "2", "10", "2023", "20240101", "20240102", "2024-01-03", "jan", "feb", "latest", "north", "log"),
    pick(".csv", ".csv", ".csv", ".CSV", "_eu.csv"),
  )
  .map((parts) => parts.join(""));

test("whatever the files are called, each table is in exactly one dataset, and check passes", async () => {
  const files = fc.dictionary(path, pick(...TABLES, ...TABLES, ...UNREADABLE), { maxKeys: 25, minKeys: 8 });
  const property = fc.asyncProperty(files, async (given) => {
    const tables = Object.keys(given).filter((file) => TABLES.includes(given[file]!));
    fc.pre(tables.length > 0);
    const { root } = sandbox(given);
    const { project } = await initProject({ cwd: root });
    const taken = (await knownDatasets(project)).flatMap((dataset) => dataset.files);
    assert.equal(taken.filter((file) => given[file] !== "").sort(), tables.sort());
    assert.equal(
      (await check({ cwd: root })).findings.filter(({ level }) => level === "error"),
      [],
    );
  });
  await fc.assert(property, { seed: 17, numRuns: 5 });
});

test("a file that is named like an exclusion does not undo it", async () => {
  const parts = Object.fromEntries(["east", "south", "west"].map((name) => [`${name}.csv`, TABLES[1]!]));
  const { root } = sandbox({ ...parts, "north.csv": TABLES[0]!, "!north.csv": TABLES[2]! });
  const datasets = await knownDatasets((await initProject({ cwd: root })).project);
  assert.equal(datasets.map(({ files }) => files.join()).sort(), [
    "!north.csv",
    "east.csv,south.csv,west.csv",
    "north.csv",
  ]);
});

test.run();
