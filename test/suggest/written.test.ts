import { readdirSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { relatedTables } from "../support/related-tables.js";
import { sandbox, type Sandbox } from "../support/sandbox.js";

/** `SUGGEST_RUNS=500 npm test -- suggest/written` looks further. */
const RUNS = { seed: Number(process.env.SUGGEST_SEED ?? 17), numRuns: Number(process.env.SUGGEST_RUNS ?? 4) };

async function passes(box: Sandbox, command: string) {
  const { code, stdout, stderr } = await box.flat(command);
  assert.is(
    code,
    0,
    `flat ${command}\n${stdout}${stderr}${box.has("flat.config.ts") ? box.read("flat.config.ts") : ""}`,
  );
}

function written(box: Sandbox) {
  return [
    box.read("flat.config.ts"),
    ...readdirSync(box.path("schemas")).map((name) => box.read(`schemas/${name}`)),
  ].join("\n");
}

test("check passes whatever init and suggest write, and a second suggest writes nothing", async () => {
  const starts = fc.constantFrom("init", "init --bare");
  const writes = fc.constantFrom("suggest --write --all", "suggest --write --all", "suggest --write");
  const property = fc.asyncProperty(relatedTables, starts, writes, fc.boolean(), async (files, init, write, inGit) => {
    const box = sandbox(files);
    if (inGit) box.commit();
    // With `--bare`, a file may need a reading option that it does not get.
    if (init === "init") await passes(box, init);
    else fc.pre((await box.flat(init)).code === 0);
    await passes(box, "check");
    await passes(box, write);
    await passes(box, "check");
    const before = written(box);
    await passes(box, write);
    assert.fixture(written(box), before);
  });
  await fc.assert(property, { ...RUNS, endOnFailure: true, includeErrorInReport: true });
});

test("a reference to a key that is only offered is offered with it", async () => {
  const rows = (line: (id: number) => string) => Array.from({ length: 40 }, (_, at) => `${line(at + 1)}\n`).join("");
  const box = sandbox({
    "users.csv": rows((id) => `${id},0.5`),
    "teams.csv": `id,user_id\n${rows((id) => `${id},7`)}`,
  });
  await passes(box, "init");
  assert.is(box.contract("teams").foreign_keys, undefined);
  await passes(box, "suggest --write --all");
  assert.equal(box.contract("teams").foreign_keys![0]!.references, { dataset: "users", columns: ["column_0"] });
});

test.run();
