import { gzipSync } from "node:zlib";
import ExcelJS from "exceljs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { iterRows, type Config, type Finding } from "../../src/index.js";
import { brief, generated, sandbox } from "../support/sandbox.js";
import { zip } from "../support/zip.js";

const stops = (count: number) =>
  `stop_id,stop_name\n${Array.from({ length: count }, (_, at) => `${at + 1},Stop ${at + 1}\n`).join("")}`;
const TIMES = "trip_id,stop_id\nA,1\nA,2\n";
const feed = (count = 40, times = TIMES) => zip({ "stops.txt": stops(count), "stop_times.txt": times });
const FEED: Config = {
  defaults: { guards: true },
  datasets: {
    stops: { path: "feed.zip", member: "stops.txt", primaryKey: ["stop_id"] },
    times: {
      path: "feed.zip",
      member: "stop_times.txt",
      foreignKeys: [{ columns: ["stop_id"], references: { dataset: "stops", columns: ["stop_id"] } }],
    },
  },
};

function errors({ findings }: { findings: Finding[] }) {
  return findings.filter(({ level }) => level === "error");
}

async function inferred(bytes: Buffer, ...flags: string[]) {
  const { stdout, stderr } = await sandbox({ "t.zip": bytes }).flat(["infer", "t.zip", "--format", "json", ...flags]);
  return stdout ? JSON.parse(stdout).columns.map(({ name }: { name: string }) => name) : stderr;
}

test("the one table is found among other members, and any doubt lists them", async () => {
  const extras = { "README.md": "# Drop", "notes.txt": "Sent on Monday, as agreed.\n", "__MACOSX/._a.csv": "\0" };
  assert.equal(await inferred(zip({ ...extras, "a.csv": "x,y\n1,2\n" })), ["x", "y"]);
  assert.equal(await inferred(zip({ "README.txt": "Hello", export: "x,y\n1,2\n" })), ["x", "y"]);
  assert.match(await inferred(zip({ "a.csv": "x\n1\n", "b.txt": TIMES })), 'several tables: "a.csv" and "b.txt"');
  assert.match(await inferred(zip({ ...extras, "a.png": "" })), 'no clear table, only "README.md", "notes.txt" and');
  assert.match(await inferred(zip({})), "empty zip archive");
  assert.match(await inferred(feed(), "--member", "stop.txt"), 'no member "stop.txt", only "stops.txt" and');
  const twice = zip([
    ["a.csv", "x\n1\n"],
    ["a.csv", "x\nbad\n"],
  ]);
  assert.match(await inferred(twice, "--member", "a.csv"), 'two members named "a.csv"');
});

test("a member may be compressed or a workbook, and its name may hold anything", async () => {
  assert.equal(await inferred(zip({ "a.csv.gz": gzipSync("x,y\n1,2\n") })), ["x", "y"]);
  const book = new ExcelJS.Workbook();
  book.addWorksheet("Orders").addRows([
    ["x", "y"],
    [1, 2],
  ]);
  assert.equal(await inferred(zip({ "a.xlsx": Buffer.from(await book.xlsx.writeBuffer()) })), ["x", "y"]);
  assert.equal(await inferred(zip({ "./a[1].csv": "x,y\n1,2\n", "b.csv": "" }), "--member", "a[1].csv"), ["x", "y"]);

  const box = sandbox({ "data/t.zip": zip({ "../../\x1b[2J\n::error::a.csv": 'x,y\n1,"2\n' }) });
  box.configure({ datasets: { t: { path: "data/t.zip" } } });
  const { stdout, stderr } = await box.flat("check --format github");
  assert.match(stdout, "file=data/t.zip,line=1,");
  assert.not.ok((stdout + stderr).includes("\x1b") || /^::error::a/m.test(stdout + stderr));
});

test("a glob of members is like a glob of files, also on stdin", async () => {
  const parts = { "d/1.csv": "id,n\n1,1\n2,2\n", "d/2.csv": "", "d/3.csv": "id,n\n3,3\n", "other.csv": "z\n1\n" };
  const config = { datasets: { d: { path: "*.zip", member: "d/*.csv", primaryKey: ["id"] } } };
  const box = await generated({ "a.zip": zip(parts) }, config);
  assert.equal([box.contract("d").source.member, box.contract("d").profile.rows_profiled], ["d/*.csv", 3]);
  const more = zip({ "d/4.csv": "id,n\n4,4\n4,5\n", "d/5.csv": "id,n\n6,6\n" });
  const places = (report: { findings: Finding[] }) =>
    errors(report).map(({ code, locations }) => `${code} ${locations![0]!.file}:${locations![0]!.line}`);
  assert.equal(places(await box.write({ "b.zip": more }).json("check")), ["duplicate_key b.zip!/d/4.csv:2"]);
  assert.equal(places(await box.json("validate b.zip --dataset d")), ["duplicate_key b.zip!/d/4.csv:2"]);
  assert.equal(places(await box.json("validate - --dataset d", { stdin: more })), ["duplicate_key stdin!//d/4.csv:2"]);
  assert.is((await box.json("infer - --member d/*", { stdin: more })).profile.rows_profiled, 3);
  assert.is((await box.json("profile - --member d/5.csv", { stdin: more })).rows, 1);
  assert.is((await box.flat("profile b.zip --member d/*")).code, 2);
  const rows = [];
  for await (const row of iterRows({ path: box.path("b.zip"), member: "d/5.csv" })) rows.push(row);
  assert.equal(rows, [["6", "6"]]);
});

test("a foreign key joins two members, and annotations point at the archive", async () => {
  const box = await generated({ "feed.zip": feed() }, FEED);
  box.commit();
  assert.equal(brief(await box.json("check")), []);
  box.write({ "feed.zip": feed(40, `${TIMES}B,99\n`) });
  const [finding, ...others] = errors(await box.json("check"));
  assert.equal(
    [finding!.locations![0]!.file, finding!.locations![0]!.line, others],
    ["feed.zip!/stop_times.txt", 4, []],
  );
  assert.match((await box.flat("check --format github")).stdout, /file=feed\.zip,line=1,.*stop_times\.txt:4/);
  const [{ locations }] = JSON.parse((await box.flat("check --format sarif")).stdout).runs[0].results;
  assert.is(locations[0].physicalLocation.artifactLocation.uri, "feed.zip");
});

test("guards, the index, row changes and history see each member's earlier version", async () => {
  const box = sandbox({ "feed.zip": zip({ "stops.txt": stops(30) }) });
  box.commit("Stops alone");
  await box.write({ "feed.zip": feed() }).configure(FEED).flat("generate");
  const base = box.commit("The whole feed");
  const trips = async (command: string) =>
    errors(await box.json(command)).map(({ dataset, guard, from, to }) => [dataset, guard, from, to]);
  box.write({ "feed.zip": feed(10) });
  assert.equal(await trips("check"), [["stops", "rowLoss", 40, 10]]);
  assert.equal(await trips("check --staged"), []);
  box.git("add", "-A");
  assert.equal(await trips("check --staged"), [["stops", "rowLoss", 40, 10]]);
  const { datasets } = await box.json("diff --rows");
  assert.is(datasets.find(({ name }: { name: string }) => name === "stops").row_changes.removed, 30);
  box.commit("Lose stops");
  assert.equal(await trips(`check --base ${base}`), [["stops", "rowLoss", 40, 10]]);
  const log = await box.json("log --from-data");
  assert.equal(
    log.incidents.map(({ subject, dataset }: Record<string, string>) => [subject, dataset]),
    [["Lose stops", "stops"]],
  );

  // The member is renamed, and loses rows at the same time.
  await box.write({ "feed.zip": feed() }).flat("generate");
  box.commit("Restore");
  box.write({ "feed.zip": zip({ "halts.txt": stops(10), "stop_times.txt": TIMES }) });
  box.configure({ ...FEED, datasets: { ...FEED.datasets, stops: { ...FEED.datasets.stops!, member: "halts.txt" } } });
  await box.flat("generate");
  assert.equal(await trips("check"), [["stops", "rowLoss", 40, 10]]);
});

test("large members are streamed, cached apart and checked to their last byte", async () => {
  const big = `id,note\n${Array.from({ length: 4300 }, (_, at) => `${at},${"x".repeat(1000)}\n`).join("")}`;
  const members = { "a.csv": big, "b.csv": big.replace("id,note", "key,text").slice(0, 2_000_000) };
  const config = { datasets: { a: { path: "t.zip", member: "a.csv" }, b: { path: "t.zip", member: "b.csv" } } };
  const box = sandbox({ "t.zip": zip(members) }, config);
  box.commit();
  await box.flat("generate");
  const { datasets, ok } = await box.json("check");
  assert.equal([ok, datasets.map(({ rows }: { rows: number }) => rows)], [true, [4300, 1990]]);
  const damaged = await box.write({ "t.zip": zip(members, { crc: 1 }) }).json("check a");
  assert.match(errors(damaged)[0]!.message, "t.zip is a damaged or truncated zip archive");
});

test.run();
