import { test } from "uvu";
import * as assert from "uvu/assert";
import { csv, guarded, HEADER, KEYED, linesOf, rows, summary, withColumn, type Dataset, type Rows } from "./support.js";

const ALL = rows(100);

async function update(before: Rows | string, after: Rows | string, dataset: Dataset = KEYED) {
  const text = (body: Rows | string) => (typeof body === "string" ? body : csv(body));
  const box = await guarded({ "t.csv": text(before) }, dataset);
  return { box, report: await box.write({ "t.csv": text(after) }).json("check") };
}

test("a trip gives before and after, the commit, the lines and how to settle it, and generate leaves it", async () => {
  const { box, report } = await update(ALL, ALL.toSpliced(40, 30));
  const [trip] = report.findings;
  const head = box.git("rev-parse", "HEAD");
  assert.equal(
    [report.code, trip.code, trip.guard, trip.from, trip.to, trip.commit],
    [1, "guard_tripped", "rowLoss", 100, 70, head],
  );
  assert.match(trip.detail, `lines 42, 43, 44, 45 and 46. Held against ${head.slice(0, 7)}.`);
  assert.match(trip.hint, `flat accept ${trip.id} --reason`);
  assert.is((await box.flat("generate")).code, 0);
  assert.equal((await box.json("check")).findings, report.findings);
  assert.is((await box.flat("check --contracts-only")).code, 0);
});

test("an optional column that a changed file loses is all nulls, and a new file may leave it out", async () => {
  const without = (body: Rows) =>
    csv(
      body.map((cells) => cells.slice(0, 5)),
      HEADER.slice(0, 5),
    );
  const box = await guarded({ "1.csv": without(rows(100, 100)), "2.csv": csv(ALL) }, { path: "*.csv" });
  assert.equal(summary(await box.write({ "3.csv": without(rows(100, 200)) }).json("check")), []);
  const report = await box.write({ "2.csv": without(ALL), "3.csv": csv(rows(100, 200)) }).json("check");
  assert.equal([report.code, summary(report), report.findings[0].to], [1, ["nullRise note"], 1]);
});

const blank = (count: number, text = "") =>
  withColumn(ALL, "note", (cells, at) => (at % 25 && at < count ? text : cells[5]!));
const scaled = (factor: number) => withColumn(ALL, "low", (cells) => (Number(cells[2]) * factor).toFixed(4));
const renamed = HEADER.with(5, "Note");
const CASES: [name: string, before: Rows | string, after: Rows | string, expected: string[], dataset?: Dataset][] = [
  ["a fall of exactly the share", ALL, ALL.slice(10), []],
  ["a fall of one row more", ALL, ALL.slice(11), ["rowLoss"]],
  ["a small table that loses nine rows", rows(12), rows(3), []],
  ["a small table that loses every row", rows(2), [], ["rowLoss"]],
  ["a fall past a count", ALL, ALL.slice(3), ["rowLoss"], { guards: { rowLoss: 2 } }],
  ["a fall with the guard off", ALL, [], [], { guards: { rowLoss: false } }],
  ["nulls up by exactly the limit", ALL, blank(21), []],
  ["nulls up by one point more", ALL, blank(22), ["nullRise note"]],
  ["a text column that turns to N/A", ALL, blank(100, "N/A"), ["nullRise note"]],
  ["a text column that turns to spaces", ALL, blank(50, "  "), ["nullRise note"]],
  ["nulls that get another spelling", blank(60), blank(60, "N/A"), []],
  ["nulls in a column that is not nullable", ALL, withColumn(ALL, "low", () => ""), ["nullable_changed low"]],
  ["nulls in a renamed column", ALL, csv(blank(60), renamed), ["nullRise Note", "column_renamed Note"]],
  ["a repeated row under a key", ALL, [...ALL, ALL[3]!], ["duplicate_key id"]],
  ["as many copies as before", [...ALL, ALL[3]!], [...ALL, ALL[3]!, ...rows(5, 100)], [], {}],
  ["the first short row", ALL, [...ALL, ["k100", "town a", "1.5", "2.5", "0999"]], ["dialect_changed"]],
  ["a null token among codes", ALL, withColumn(ALL, "zip", (cells, at) => (at ? cells[4]! : "NA")), []],
  [
    "one value in two spellings",
    ALL,
    withColumn(ALL, "low", (_, at) => (at % 2 ? "0.0" : "0.00")),
    ["collapsedColumn low"],
  ],
  ["values nineteen times larger", ALL, scaled(19), []],
  ["values twenty times smaller", ALL, scaled(0.05), ["rewrittenColumn low"]],
  ["a new unit with no key to match rows by", ALL, scaled(1000), [], {}],
  [
    "two headers that change places",
    ALL,
    csv(ALL, ["id", "city", "high", "low", "zip", "note"]),
    ["rewrittenColumn high", "column_moved low"],
  ],
  [
    "the key exchanged with a column",
    ALL,
    ALL.map((cells) => cells.with(0, cells[4]!).with(4, cells[0]!)),
    ["rewrittenColumn id"],
  ],
  [
    "an exchange in the same update as ordinary moves",
    ALL,
    ALL.map((cells, at) =>
      cells.with(2, (Number(cells[3]) + (at % 5)).toFixed(2)).with(3, (Number(cells[2]) - (at % 3)).toFixed(2)),
    ),
    ["rewrittenColumn low"],
  ],
];
for (const [name, before, after, expected, dataset] of CASES) {
  test(`${name}: ${expected.join(", ") || "no finding"}`, async () => {
    const { report } = await update(before, after, dataset);
    assert.equal(summary(report).sort(), expected.toSorted());
  });
}

test("a trip points at the rows that are new to the fault", async () => {
  const copies = await update([...ALL, ALL[3]!], [...ALL, ALL[3]!, ALL[7]!], {});
  assert.equal([summary(copies.report), linesOf(copies.report.findings[0])], [["duplicateRows"], [103]]);
  const nulls = await update(
    ALL,
    withColumn(ALL, "note", (cells, at) => (at > 60 ? "" : cells[5]!)),
  );
  assert.equal(linesOf(nulls.report.findings[0]), [63, 64, 65, 66, 67]);
});

test("once generate has widened a term, the guard reports what that change had", async () => {
  const { box, report } = await update(
    ALL,
    withColumn(ALL, "low", (cells, at) => (at === 8 ? "see note" : cells[2]!)),
  );
  assert.equal(summary(report), ["type_changed low"]);
  await box.flat("generate");
  const after = await box.json("check");
  assert.equal([summary(after), after.findings[0].locations[0].value], [["strayValues low"], "see note"]);
});

test("rows are still matched when the key has a wholly new name", async () => {
  const box = (await guarded(undefined, KEYED)).write({ "t.csv": csv(scaled(100), HEADER.with(0, "ref")) });
  await box.configure({ datasets: { t: { path: "t.csv", guards: true, primaryKey: ["ref"] } } }).flat("generate");
  assert.equal(summary(await box.json("check")), ["rewrittenColumn low"]);
});

test("an earlier version is read with the options of its own contract", async () => {
  const box = await guarded(
    { "t.csv": `Report\n${csv(ALL)}Total,,,,,\n` },
    { ...KEYED, skipRows: 1, skipFooterRows: 1 },
  );
  box.configure({ datasets: { t: { path: "t.csv", guards: true, delimiter: "|", ...KEYED } } });
  await box.write({ "t.csv": csv(scaled(100)).replaceAll(",", "|") }).flat("generate");
  assert.equal(summary(await box.json("check")), ["rewrittenColumn low"]);
});

test("in a glob, a file is held against itself, a new one against the last, and removed ones count", async () => {
  const day = (number: number) => rows(40, number * 40);
  const days = Object.fromEntries([1, 2, 3].map((number) => [`d/${number}.csv`, csv(day(number))]));
  const box = await guarded(days, { path: "d/*.csv" });
  const after = async (files: Record<string, string | null>) => {
    const found = summary(await box.write(files).json("check"));
    box.git("clean", "-qfd");
    box.git("checkout", "-q", ".");
    return found;
  };
  assert.equal(await after({ "d/4.csv": csv(rows(2, 900)) }), []);
  assert.equal(await after({ "d/4.csv": csv(withColumn(rows(6, 900), "city", () => "town a")) }), []);
  assert.equal(await after({ "d/4.csv": csv(withColumn(day(4), "city", () => "town a")) }), ["collapsedColumn city"]);
  assert.equal(await after({ "d/4.csv": csv([]), "d/5.csv": "" }), ["rowLoss"]);
  assert.equal(await after({ "d/2.csv": "" }), ["rowLoss"]);
  assert.equal(await after({ "d/1.csv": csv(day(1).slice(11)) }), ["rowLoss"]);
  assert.equal(await after({ "d/1.csv": null }), ["rowLoss"]);
  assert.equal(await after({ "d/1.csv": null, "d/4.csv": csv(day(4)) }), []);
});

test("a file that moved is held against its earlier self, and one that the config let go is not", async () => {
  const box = await guarded();
  box.configure({ datasets: { t: { path: "new/u.csv", guards: true } } });
  await box.write({ "new/u.csv": csv(rows(30)) }).flat("generate");
  assert.equal(summary(await box.json("check")), []);
  assert.equal(summary(await box.write({ "t.csv": null }).json("check")), ["rowLoss"]);
});

test("every report format shows a trip, and --redact leaves out its cells", async () => {
  const { box } = await update(
    ALL,
    withColumn(ALL, "city", () => "SECRET"),
  );
  for (const format of ["text", "json", "markdown", "sarif", "junit", "github"]) {
    const shown = await box.flat(`check --format ${format}`);
    assert.equal(
      [shown.code, ...["collapsedColumn", "flat accept", "SECRET"].map((text) => shown.stdout.includes(text))],
      [1, true, true, true],
      format,
    );
    assert.not.match((await box.flat(`check --format ${format} --redact`)).stdout, "SECRET", format);
  }
  const shards = [await box.flat("check --shard 1/2"), await box.flat("check --shard 2/2")];
  assert.equal(shards.map(({ code }) => code).sort(), [0, 1]);
});

test.run();
