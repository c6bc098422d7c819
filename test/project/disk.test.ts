import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { generated, type Sandbox } from "../support/sandbox.js";

const DATA = { "a.csv": "id,qty\n1,2\n" };
const listing = (box: Sandbox, folder: string) => fs.readdirSync(box.path(folder)).sort();

/** Runs `action` while the sandbox's file names ignore letter case, and a replaced file keeps its name. */
async function ignoringCase<T>(box: Sandbox, action: () => Promise<T>) {
  const real = { ...fs };
  const onDisk = (path: unknown) => {
    if (typeof path !== "string" || !path.startsWith(box.root) || !real.existsSync(dirname(path))) return path;
    const name = real.readdirSync(dirname(path)).find((each) => each.toLowerCase() === basename(path).toLowerCase());
    return name === undefined ? path : join(dirname(path), name);
  };
  for (const name of ["existsSync", "lstatSync", "openSync", "readFileSync", "rmSync", "statSync"] as const) {
    const original = real[name] as (...args: unknown[]) => unknown;
    Object.assign(fs, { [name]: (path: unknown, ...rest: unknown[]) => original(onDisk(path), ...rest) });
  }
  fs.renameSync = (from, to) => {
    const [source, target] = [onDisk(from) as string, onDisk(to) as string];
    real.renameSync(source, source === target ? to : target);
  };
  syncBuiltinESMExports();
  try {
    return await action();
  } finally {
    for (const name of Object.keys(real).filter((each) => each.endsWith("Sync")))
      Object.assign(fs, { [name]: real[name as keyof typeof fs] });
    syncBuiltinESMExports();
  }
}

for (const schemaFormat of ["yaml", "json"] as const) {
  test(`renaming Orders to orders gives the same ${schemaFormat} files whether or not the disk ignores case`, async () => {
    const config = (name: string) => ({
      datasets: { [name]: { path: "a.csv", exports: { sqlite: `out/${name}.sql` } } },
    });
    const renamed = async () =>
      (await generated(DATA, config("Orders"))).configure({ ...config("orders"), schemaFormat });
    const [plain, folding] = [await renamed(), await renamed()];
    const expected = await plain.json("generate");
    assert.equal(await ignoringCase(folding, () => folding.json("generate")), expected);
    const contract = `orders.schema.${schemaFormat}`;
    assert.equal([listing(folding, "schemas"), listing(folding, "out")], [[contract], ["orders.sql"]]);
    assert.equal(listing(plain, "schemas"), [contract]);
    assert.is(folding.read(`schemas/${contract}`), plain.read(`schemas/${contract}`));
    assert.is((await folding.flat("check")).code, 0);
  });
}

function leave(box: Sandbox, file: string, secondsAgo: number) {
  const time = Date.now() / 1000 - secondsAgo;
  fs.utimesSync(box.write({ [file]: "half" }).path(file), time, time);
  return file;
}

test("generate removes the temporary files of killed runs, and no others", async () => {
  const box = await generated(DATA, { datasets: { a: { path: "a.csv", exports: { sqlite: "out/a.sql" } } } });
  const ended = spawnSync("git", ["--version"]).pid;
  const abandoned = [
    leave(box, `schemas/.flat-${randomUUID()}.tmp`, 1.8),
    leave(box, `schemas/.flat-${ended}-${randomUUID()}.tmp`, 60),
    leave(box, `schemas/.flat-${process.ppid}-${randomUUID()}.tmp`, 86_400),
    leave(box, `schemas/accepted/.flat-${randomUUID()}.tmp`, 60),
    leave(box, `out/.flat-${randomUUID()}.tmp`, 60),
  ];
  const kept = [
    leave(box, `schemas/.flat-${process.ppid}-${randomUUID()}.tmp`, 60),
    leave(box, "schemas/.flat-notes.tmp", 60),
    leave(box, `schemas/${randomUUID()}.tmp`, 60),
  ];
  const present = () => [...abandoned, ...kept].filter((file) => box.has(file));
  for (const command of ["check", "generate --dry-run"]) await box.flat(command);
  assert.equal(present(), [...abandoned, ...kept]);
  assert.is((await box.flat("generate")).code, 0);
  assert.equal(present(), kept);
});

test.run();
