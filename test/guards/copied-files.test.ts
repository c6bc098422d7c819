// A new file that repeats another file of its dataset.
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Files, Sandbox } from "../support/sandbox.js";
import { zip } from "../support/zip.js";
import { csv, guarded, KEYED, rows, summary } from "./support.js";

const day = (nth: number, count = 25) => csv(rows(count, 100 * nth));
const DAYS = { "d/1.csv": day(1), "d/2.csv": day(2), "d/3.csv": day(3) };
const GLOB = { path: "d/*.csv" };

/** What `check` finds after an update, which is then undone. */
async function after(box: Sandbox, files: Files) {
  const found = summary(await box.write(files).json("check"));
  box.git("stash", "-qu");
  return found;
}

test("a copy of any file trips duplicateRows, and so do the rows of the last or of another new one", async () => {
  const box = await guarded(DAYS, GLOB);
  assert.equal(await after(box, { "d/4.csv": day(4) }), []);
  assert.equal(await after(box, { "d/4.csv": csv(rows(25, 300).reverse()) }), ["duplicateRows"]);
  assert.equal(await after(box, { "d/4.csv": day(4), "d/5.csv": day(4) }), ["duplicateRows"]);

  const [trip] = (await box.write({ "d/4.csv": day(1) }).json("check")).findings;
  assert.equal([trip.message, trip.from, trip.to], ["d/4.csv has the same 25 rows as d/1.csv", 0, 25]);
  assert.is((await box.flat(["accept", trip.id, "--reason", "The same sales again"])).code, 0);
  box.git("add", "-A");
  assert.is((await box.flat("check --staged")).code, 0);
  box.commit();
  assert.is((await box.json("log --from-data")).incidents[0].findings[0].guard, "duplicateRows");
});

test("a file that was moved, or that took over the rows of another, is no copy", async () => {
  const box = await guarded(DAYS, GLOB);
  assert.equal(await after(box, { "d/3.csv": null, "d/4.csv": day(3) }), []);
  assert.equal(await after(box, { "d/3.csv": day(4), "d/2b.csv": day(3) }), []);
  assert.equal(await after(box, { "d/3.csv": day(4), "d/4.csv": day(4) }), []);
  assert.equal(await after(box, { "d/3.csv": null, "d/4.csv": day(3), "d/5.csv": day(3) }), ["duplicateRows"]);
});

test("small files and snapshots may repeat", async () => {
  assert.equal(await after(await guarded({ "d/1.csv": day(1, 9) }, GLOB), { "d/2.csv": day(1, 9) }), []);
  const snapshots = { "d/1/a.csv": day(1, 23), "d/1/b.csv": day(2), "d/2/a.csv": day(1), "d/2/b.csv": day(2) };
  const box = await guarded(snapshots, { path: "d/*/*.csv" });
  assert.equal(await after(box, { "d/3/a.csv": day(1), "d/3/b.csv": day(2) }), []);
});

test("a copy is left to the key, and passes with the guard off", async () => {
  const copy = { "d/4.csv": day(3) };
  assert.equal(await after(await guarded(DAYS, { ...GLOB, ...KEYED }), copy), ["duplicate_key id"]);
  assert.equal(await after(await guarded(DAYS, { ...GLOB, guards: { duplicateRows: false } }), copy), []);
});

test("the members of a zip are told apart", async () => {
  const box = await guarded({ "1.zip": zip(DAYS) }, { path: "*.zip", member: "d/*.csv" });
  assert.equal(await after(box, { "1.zip": zip({ ...DAYS, "d/4.csv": day(4) }) }), []);
  assert.equal(await after(box, { "1.zip": zip({ ...DAYS, "d/4.csv": day(1) }) }), ["duplicateRows"]);
  assert.equal(await after(box, { "2.zip": zip(DAYS) }), ["duplicateRows"]);
});

test.run();
