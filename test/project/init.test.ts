import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { globSync } from "tinyglobby";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadConfig } from "../../src/config/load.js";
import { initProject } from "../../src/commands/init/init.js";
import { check } from "../../src/index.js";
import { type Files, folder, refusal } from "../config/folder.js";

const TABLE = "id,qty\n1,5\n2,7\n";
const OTHER = "code,city\nA1,Oslo\nB2,Lima\n";
const BINARY = Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 0, 0, 8, 0, 1, 2, 0, 0]);

const tables = (...names: string[]) => Object.fromEntries(names.map((name) => [name, TABLE]));

/** Runs init, and reads the paths back through the config that it wrote. */
async function init(files: Files, paths: string[] = [], cwd = folder(files)) {
  const result = await initProject({ cwd, paths });
  const { datasets } = await loadConfig({ cwd });
  assert.equal(
    datasets.map(({ name, path }) => ({ name, path })),
    result.datasets.map(({ name, path }) => ({ name, path })),
  );
  assert.ok((await check({ cwd })).ok);
  return { ...result, cwd, paths: Object.fromEntries(datasets.map(({ name, path }) => [name, path])) };
}

test("finds tables by extension, and text files only when they are clearly tables", async () => {
  const { paths, skipped } = await init({
    ...tables("data/daily.csv", "UP.CSV", "export.txt", "node_modules/x/a.csv", "data/._daily.csv"),
    "b.tsv.gz": gzipSync(TABLE.replaceAll(",", "\t")),
    "notes.txt": "Well, this is prose.\nAnd so, it goes on.\nAt last, it ends.\n",
    "words.txt": "apple\npear\nplum\n",
    "blob.dat": BINARY,
  });
  assert.equal(paths, { UP: "UP.CSV", b: "b.tsv.gz", daily: "data/daily.csv", export: "export.txt" });
  assert.equal(skipped, []);
});

for (const inGit of [true, false]) {
  test(`respects .gitignore ${inGit ? "in" : "outside"} a repository`, async () => {
    const cwd = folder({
      ...tables("a.csv", "out/b.csv", "x.tmp.csv", "sub/keep.tmp.csv", "sub/c.csv", "node_modules/d.csv"),
      ".gitignore": "out/\n*.tmp.csv\n",
      "sub/.gitignore": "!keep.tmp.csv\n/c.csv\n",
    });
    if (inGit) execFileSync("git", ["init", "--quiet"], { cwd });
    assert.equal((await init({}, [], cwd)).paths, { a: "a.csv", keep_tmp: "sub/keep.tmp.csv" });
  });
}

test("a series becomes a glob that matches the next drop and no stranger", async () => {
  const cases: [name: string, drops: string[], next: string, stranger: string][] = [
    ["daily", ["daily/01-22-2020.csv", "daily/01-23-2020.csv"], "daily/02-01-2021.csv", "daily/lookup.csv"],
    ["orders", ["orders_20240101.csv", "orders_20240102.csv"], "orders_20250101.csv", "orders_returns.csv"],
    ["log", ["log/2024-01-01.csv", "log/2024-01-02.csv"], "log/2024-01-03.csv", "log/2024-summary.csv"],
    ["first", ["first/2024-01-01.csv"], "first/2024-01-02.csv", "first/codes.csv"],
    ["events", ["s3/events/part-0.csv", "s3/events/part-1.csv"], "s3/events/part-10.csv", "s4/events/part-x.csv"],
    ["sales", ["sales/2024/01/01.csv", "sales/2024/01/02.csv"], "sales/2025/02/01.csv", "sales/2024/01/shops.csv"],
    [
      "t",
      ["t/year=2024/month=1/part-0.csv", "t/year=2024/month=2/part-0.csv"],
      "t/year=2025/month=1/part-1.csv",
      "t/x.csv",
    ],
    ["dump", ["dump/1_a3f9c01.csv", "dump/2_77b0e2d.csv"], "dump/3_ffe01aa.csv", "dump/readme.csv"],
    ["rent", ["rent-jan.csv", "rent-feb.csv"], "rent-march.csv", "rent-units.csv"],
    ["a_b", ["a (b)/[1].csv", "a (b)/[2].csv"], "a (b)/[3].csv", "a (b)/x.csv"],
    ["covid19", ["covid19_2020-01-01.csv", "covid19_2020-01-02.csv"], "covid19_2021-01-01.csv", "covid19_codes.csv"],
  ];
  for (const [name, drops, next, stranger] of cases) {
    const { cwd, datasets, notes } = await init({ ...tables(...drops), [stranger]: OTHER });
    const series = datasets.find(({ files }) => files.includes(drops[0]!))!;
    assert.equal([series.name, series.files, datasets.length, notes], [name, drops.toSorted(), 2, []]);
    folder(tables(next), cwd);
    assert.equal(globSync(series.path, { cwd }).sort(), [...drops, next].sort());
  }
});

test("zipped and plain drops are one series", async () => {
  const { paths } = await init({ "d/1.csv.gz": gzipSync(TABLE), "d/2.csv": TABLE });
  assert.equal(Object.values(paths), ["d/[0-9]*.csv{,.gz}"]);
});

test("drops whose columns differ get a note; numbered files that share nothing stay apart", async () => {
  const { paths, notes } = await init({
    "daily/2024-01-01.csv": TABLE,
    "daily/2024-01-02.csv": "id,qty,region\n1,5,north\n",
    "load/batch-1.csv": TABLE,
    "load/batch-2.csv": "id,qty,price\n1,5,9\n",
    "load/batch-3.csv": OTHER,
    "table1.csv": TABLE,
    "table2.csv": OTHER,
  });
  assert.equal(paths, {
    daily: "daily/[0-9]*.csv",
    load: ["load/batch-[0-9]*.csv", "!load/batch-3.csv"],
    "batch-3": "load/batch-3.csv",
    table1: "table1.csv",
    table2: "table2.csv",
  });
  assert.is(notes.length, 2);
  assert.match(notes[0]!, 'The columns of the 2 files of daily differ: not every file has "region".');
});

test("files in a folder that share a header are one dataset", async () => {
  const others = (...names: string[]) => Object.fromEntries(names.map((name) => [name, OTHER]));
  const cases: [Files, Record<string, string | string[]>][] = [
    [
      { ...others("lists/ad.csv", "lists/be.CSV", "lists/mar.csv", "lists/v2.csv"), "lists/legend (old).csv": TABLE },
      { lists: ["lists/*.{CSV,csv}", "!lists/legend \\(old\\).csv"], legend_old: "lists/legend (old).csv" },
    ],
    [
      { ...others("sales_north_eu.csv", "sales_south_eu.csv"), "staff.csv": TABLE },
      { sales_eu: "sales_*_eu.csv", staff: "staff.csv" },
    ],
    [
      { ...others("d/a.csv", "d/b.csv"), ...tables("d/log-20240101.csv", "d/log-20240102.csv", "d/log-20240103.csv") },
      { d: ["d/*.csv", "!d/log-[0-9]*.csv"], log: "d/log-[0-9]*.csv" },
    ],
    [others("d/n-2020.csv", "d/n-2021.csv", "d/s-2020.csv", "d/s-2021.csv", "d/w-2021.csv"), { d: "d/*.csv" }],
    [
      tables("cases-20240101.csv", "cases-20240102.csv", "cases-latest.csv", "cases.csv"),
      { cases: "cases-[0-9]*.csv", cases_latest: ["cases-latest.csv", "cases.csv"] },
    ],
    [tables("d/2024-01-01.csv", "d/latest.csv"), { d: "d/[0-9]*.csv", d_latest: "d/latest.csv" }],
  ];
  for (const [files, expected] of cases) assert.equal((await init(files)).paths, expected);
});

test("lookup tables stay apart, although they share a header", async () => {
  const lookup = "id,name\n1,One\n2,Two\n";
  const { paths } = await init({
    ...Object.fromEntries(["colors", "sizes", "shapes", "makers"].map((name) => [`${name}.csv`, lookup])),
    "items.csv": "id,color_id\n1,2\n2,1\n",
  });
  assert.is(Object.keys(paths).length, 5);
});

test("a file that breaks far down is left out of its dataset and of cover, so that check passes", async () => {
  const broken = `${TABLE}${"3,4\n".repeat(40_000)}<<<<<<< ours\n5,6\n=======\n7,8\n>>>>>>> theirs\n`;
  const { paths, cover, skipped } = await init({ ...tables("d/1.csv", "d/2.csv"), "d/3.csv": broken, "d/4.csv": "" });
  assert.equal([paths, cover], [{ d: ["d/[0-9]*.csv", "!d/3.csv"] }, ["d/**", "!d/3.csv"]]);
  assert.equal(
    skipped.map(({ file }) => file),
    ["d/3.csv"],
  );
});

test("cover has the folders of the data, but none whose other tables were left out on purpose", async () => {
  const files = tables("top.csv", "src/fixtures/a.csv", "data/eu/b.csv", "data/us/c.csv", "data/uk/d.csv");
  assert.equal((await init(files)).cover, ["*", "data/**", "src/fixtures/**"]);
  assert.equal((await init({ ...files, "data/eu/e.csv": OTHER }, ["data/eu/b.csv", "src"])).cover, ["src/fixtures/**"]);
});

test("names are safe and distinct, and odd paths survive the config", async () => {
  const odd = 'it\'s "$&" {{datasets}}.csv';
  const files = ["eu/Sales.csv", "us/sales.csv", "x.csv", "x.tsv", "con.csv", "__proto__.csv", "売上.csv", odd];
  const { paths } = await init(Object.fromEntries(files.map((file, at) => [file, TABLE.replace("qty", `qty_${at}`)])));
  assert.equal(paths, {
    con_data: "con.csv",
    eu_Sales: "eu/Sales.csv",
    it_s_datasets: odd,
    proto: "__proto__.csv",
    us_sales: "us/sales.csv",
    x_csv: "x.csv",
    x_tsv: "x.tsv",
    売上: "売上.csv",
  });
});

test("an unreadable file is skipped with the reason", async () => {
  const { paths, skipped } = await init({ "a.csv": TABLE, "empty.csv": "", "sheet.csv": BINARY });
  assert.equal(paths, { a: "a.csv" });
  assert.equal(
    skipped.map(({ file, reason }) => [file, reason.includes(file)]),
    [
      ["empty.csv", true],
      ["sheet.csv", true],
    ],
  );
});

test("paths may be files, folders or globs", async () => {
  const files = {
    ...tables("a.export", "in/b.csv", "in/x.csv", "logs/c.log", "out/d.csv", "e.csv"),
    ".gitignore": "out\nx.csv",
  };
  const { paths, notes } = await init(files, ["./a.export", "in/", "logs/*.log", "out", "in/b.csv"]);
  assert.equal(paths, { a: "a.export", b: "in/b.csv", c: "logs/c.log", d: "out/d.csv" });
  assert.equal(notes, ["out is not in Git, so CI needs its own copy of the data to check it."]);
});

test("part of a series is listed, since a glob would take the rest", async () => {
  const { paths } = await init(tables("run1.csv", "run2.csv", "run3.csv"), ["run1.csv", "run2.csv"]);
  assert.equal(paths, { run: ["run1.csv", "run2.csv"] });
});

test("a mistyped path, or no data, is refused and nothing is written", async () => {
  const cwd = folder(tables("data/daily.csv"));
  assert.is((await refusal(initProject({ cwd, paths: ["data/dialy.csv"] }))).hint, 'Did you mean "data/daily.csv"?');
  assert.match((await refusal(initProject({ cwd, paths: ["data", "*.tsv"] }))).message, '"*.tsv" holds no data file');
  assert.equal(readdirSync(cwd), ["data"]);
  assert.match((await refusal(initProject({ cwd: folder({ "a.md": "# A" }) }))).message, "No data files found");
});

test("a config of any form is left alone, even a broken one", async () => {
  const configs = { "flat.config.ts": "oops(", "flat.config.yml": "", "package.json": '{ "flat-contracts": {} }' };
  for (const [name, text] of Object.entries(configs)) {
    const cwd = folder({ "a.csv": TABLE, [name]: text });
    assert.match((await refusal(initProject({ cwd }))).message, `${name} already holds a config`);
    assert.equal([readdirSync(cwd).length, readFileSync(join(cwd, name), "utf8")], [2, text]);
  }
});

test.run();
