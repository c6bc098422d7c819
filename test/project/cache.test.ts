import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadConfig } from "../../src/config/load.js";
import { identify } from "../../src/dataset/cache/contents.js";
import { Entries } from "../../src/dataset/cache/entries.js";
import { checkProject, type CheckSettings } from "../../src/commands/check.js";
import { brief, generated, sandbox, type Files, type Sandbox } from "../support/sandbox.js";

const CACHE = ".git/flat-contracts";
const ROWS = Array.from({ length: 3000 }, (_, at) => `${at + 100},7,${"x".repeat(350)}\n`);
/** Just over the size at which the cache starts. */
const BIG = `id,qty,note\n${ROWS.join("")}`;
const EDITED = BIG.replace("101,7", "101,z");
const ONE = { t: { path: "t.csv" } };

async function committed(files: Files, datasets: Parameters<typeof generated>[1]["datasets"] = ONE) {
  const box = await generated(files, { datasets });
  box.commit();
  return box;
}

/** Checks with the cache, proves that the report is the one without, and says how many bytes were read. */
async function checked(box: Sandbox, settings: CheckSettings = {}, meanwhile = () => {}) {
  const project = await loadConfig({ cwd: box.root });
  const expected = await checkProject(project, { ...settings, cache: false });
  let read = 0;
  const progress = { expect: meanwhile, advance: (bytes: number) => void (read += bytes) };
  const report = await checkProject(project, settings, { progress });
  return { read, report, expected, found: brief(report) };
}

async function sees(box: Sandbox, read: number | "some", found: string[], settings?: CheckSettings) {
  const result = await checked(box, settings);
  assert.equal(result.report, result.expected);
  assert.equal([read === "some" && result.read > 0 ? read : result.read, result.found], [read, found]);
}

function editInPlace(box: Sandbox, file: string, text: string) {
  fs.writeFileSync(box.path(file), text, { flag: "r+" });
  fs.utimesSync(box.path(file), 1e9, 1e9);
}

const entriesOf = (box: Sandbox) => fs.readdirSync(box.path(CACHE)).map((name) => join(box.path(CACHE), name));

for (const state of ["committed", "untracked", "assumed unchanged", "linked"]) {
  test(`a repeat reads nothing, and an edit of the same size and time is seen: ${state}`, async () => {
    const box = await committed({ "t.csv": BIG });
    const file = state === "linked" ? "real.csv" : "t.csv";
    if (state === "linked") fs.symlinkSync(file, box.write({ "t.csv": null, [file]: BIG }).path("t.csv"));
    editInPlace(box, file, BIG);
    box.commit();
    if (state === "untracked") box.git("rm", "--cached", file);
    if (state === "assumed unchanged") box.git("update-index", "--assume-unchanged", file);
    await sees(box, "some", []);
    await sees(box, 0, []);
    editInPlace(box, file, EDITED);
    box.write({ other: "The index is newer than the edit." }).git("add", "other");
    await sees(box, "some", ["type_changed qty @3"]);
    await sees(box, 0, ["type_changed qty @3"]);
    editInPlace(box, file, BIG);
    await sees(box, 0, []);
  });
}

test("options, the contract and the number of examples are part of the key", async () => {
  const box = await committed({ "t.csv": BIG });
  await sees(box.write({ "t.csv": EDITED.replace("102,7", "102,z") }), "some", ["type_changed qty @3,4"]);
  await sees(box, "some", ["type_changed qty @3"], { maxExamples: 1 });
  await box.configure({ datasets: { t: { path: "t.csv", nullTokens: ["z"] } } }).flat("generate");
  assert.is(box.contract("t").columns[1]!.type, "integer");
  await checked(box);
  await sees(box, 0, []);
  const file = "schemas/t.schema.yaml";
  const { read, report, expected } = await checked(
    box.write({ [file]: box.read(file).replaceAll(": note", ": memo") }),
  );
  assert.equal([report, report.ok, read > 0], [expected, false, true]);
});

test("a new drop is the only file read", async () => {
  const drop = "id,qty,note\n1,z,a\n";
  const box = await committed({ "d/1.csv": BIG, "d/2.csv": BIG }, { t: { path: "d/*.csv" } });
  await sees(box, "some", []);
  await sees(box.write({ "d/3.csv": drop }), drop.length, ["type_changed qty @2"]);
  await sees(box.write({ "d/3.csv": null }), 0, []);
});

test("keys and constraints are remembered, until either side changes", async () => {
  const box = await committed(
    { "t.csv": BIG, "p.csv": "qty\n7\n8\n" },
    {
      p: { path: "p.csv", primaryKey: ["qty"] },
      t: {
        path: "t.csv",
        primaryKey: ["id"],
        overrides: [{ column: "id", set: { maximum: 3098 } }],
        foreignKeys: [{ columns: ["qty"], references: { dataset: "p", columns: ["qty"] } }],
      },
    },
  );
  const codes = async (files: Files) => {
    const { report, expected, found, read } = await checked(box.write(files));
    assert.equal([report, read > BIG.length], [expected, true]);
    await sees(box, 0, found);
    return found.filter((line) => !line.endsWith("id @3001"));
  };
  assert.equal(await codes({}), []);
  assert.is((await checked(box)).found.length, 1);
  assert.equal(await codes({ "t.csv": BIG.replace("101,7", "101,9") }), ["foreign_key_violation qty @3"]);
  assert.equal(await codes({ "p.csv": "qty\n7\n9\n" }), []);
  assert.match((await codes({ "t.csv": BIG.replace("101,7", "100,7") })).join(), "duplicate_key id");
});

test("a file that changes while it is read leaves no entry", async () => {
  const box = await committed({ "t.csv": BIG });
  assert.equal((await checked(box, {}, () => editInPlace(box, "t.csv", EDITED))).found, ["type_changed qty @3"]);
  await sees(box.write({ "t.csv": BIG }), "some", []);
});

test("entries are private, and ignored when damaged or out of reach", async () => {
  const box = await committed({ "t.csv": BIG });
  for (const { report, expected } of await Promise.all([checked(box), checked(box)])) assert.equal(report, expected);
  await sees(box, 0, []);
  for (const path of entriesOf(box)) {
    assert.is(fs.statSync(path).mode & 0o777, 0o600);
    fs.writeFileSync(path, fs.readFileSync(path, "latin1").replace("qty", "qtx"), "latin1");
  }
  await sees(box, "some", []);
  await sees(box, 0, []);
  await sees(box.write({ [CACHE]: null }).write({ [CACHE]: "in the way" }), "some", []);
});

test("entries long unused are pruned", async () => {
  const box = await committed({ "t.csv": BIG });
  await checked(box);
  const old = entriesOf(box);
  for (const path of old) fs.utimesSync(path, 1e9, 1e9);
  await checked(box.write({ "t.csv": EDITED }));
  assert.equal(old.filter(fs.existsSync), [box.path(`${CACHE}/.gitignore`)]);
});

test("there is no cache with --no-cache, for small data, or outside Git without FLAT_CACHE_DIR", async () => {
  const [big, small] = [await committed({ "t.csv": BIG }), await committed({ "t.csv": "id\n1\n" })];
  const others = ["validate t.csv --dataset t", "infer t.csv", "profile t.csv", "log --jobs 1", "audit --out a.md"];
  for (const command of ["check", "generate", "diff", ...others])
    assert.is((await big.flat(`${command} --no-cache`)).code, 0, command);
  await checked(small);
  assert.equal([big.has(CACHE), small.has(CACHE)], [false, false]);
  await checked(big.write({ ".git": null }));
  await sees(big, "some", []);
  process.env.FLAT_CACHE_DIR = big.path("kept");
  try {
    await sees(big, "some", []);
    await sees(big, 0, []);
  } finally {
    delete process.env.FLAT_CACHE_DIR;
  }
});

test("a blob id stands only for the very bytes; a large new file is not hashed; a pipe has no id", async () => {
  const box = sandbox({ "plain.csv": "a\n1\n", "crlf.csv": "a\r\n12\n", "masked.csv": "a\n1234\n" });
  box.write({ ".gitattributes": "crlf.csv text\nmasked.csv filter=mask\n" }).git("init", "-q");
  box.git("config", "filter.mask.clean", "tr 1-9 0");
  await new Promise((resolve) => setTimeout(resolve, 30));
  box.commit();
  execFileSync("mkfifo", [box.path("pipe")]);
  const place = { root: box.root, gitDir: box.path(".git"), entries: new Entries(box.path(CACHE), 1) };
  const paths = ["plain.csv", "crlf.csv", "masked.csv", "pipe"].map((file) => box.path(file));
  const [plain, crlf, masked, pipe] = await identify(place, paths, 0).then((all) => paths.map((path) => all.get(path)));
  assert.equal(
    [plain!.id, crlf!.id, masked!.id, pipe],
    [box.git("rev-parse", "HEAD:plain.csv"), crlf!.stamp, masked!.stamp, undefined],
  );
  editInPlace(box, "masked.csv", "a\n5678\n");
  const again = await identify(place, paths, 0);
  assert.is(again.get(paths[2]!)!.id, box.git("hash-object", "--no-filters", "masked.csv"));
});

test.run();
