import { statSync, truncateSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { identify } from "../../src/dataset/cache/contents.js";
import { Entries } from "../../src/dataset/cache/entries.js";
import { indexedBlobs } from "../../src/git/index-file.js";
import { sandbox, type Sandbox } from "../support/sandbox.js";

// Names of eight lengths meet every amount of padding. After the long one, version 4 needs two bytes for its count.
const NAMES = [...Array.from({ length: 8 }, (_, at) => `${"a".repeat(at + 1)}.csv`), "b".repeat(200), "größe\n.csv"];

async function staged(hash = "sha1") {
  const box = sandbox(
    Object.fromEntries(
      NAMES.flatMap((name, at) => [
        [`data/${name}`, `${at}\n`],
        [name, "other"],
      ]),
    ),
  );
  box.git("init", "-q", `--object-format=${hash}`);
  // The index has to be newer than the files.
  await sleep(30);
  box.git("add", ".");
  return box;
}

function blobsOf(box: Sandbox, names: string[]) {
  const files = new Map(names.map((name) => [name, statSync(box.path(`data/${name}`), { bigint: true })]));
  return indexedBlobs(box.path("data"), box.path(".git"), files);
}

for (const hash of ["sha1", "sha256"]) {
  test(`versions 2 to 4 of the index give Git's own blob ids, except for an edited file: ${hash}`, async () => {
    const box = await staged(hash);
    const [edited, ...rest] = NAMES;
    const expected = rest.map((name) => [name, box.git("rev-parse", `:data/${name}`)]);
    box.write({ [`data/${edited}`]: "x\n" });
    await sleep(30);
    const steps = [
      ["--index-version=2", "--force-write-index"],
      // An extended flag needs version 3.
      ["--skip-worktree", "data/aa.csv"],
      ["--index-version=4"],
    ];
    for (const step of steps) {
      box.git("update-index", ...step);
      assert.equal([...(await blobsOf(box, NAMES))], expected, step.join(" "));
    }
  });
}

test("a file is hashed when the index is split, cut short, of a later version or missing", async () => {
  const damages: ((box: Sandbox) => unknown)[] = [
    (box) => box.git("update-index", "--split-index"),
    (box) => truncateSync(box.path(".git/index"), 100),
    (box) => writeFileSync(box.path(".git/index"), "DIRC\0\0\0\x05", { flag: "r+" }),
    (box) => box.write({ ".git/index": null }),
  ];
  for (const damage of damages) {
    const box = await staged();
    const [path, blob] = [box.path("data/a.csv"), box.git("rev-parse", ":data/a.csv")];
    damage(box);
    const place = { root: box.root, gitDir: box.path(".git"), entries: new Entries(box.path("cache"), 1) };
    assert.is((await identify(place, [path])).get(path)!.id, blob);
  }
});

test.run();
