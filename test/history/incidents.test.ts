import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Config } from "../../src/index.js";
import { csv, HEADER, KEYED, rows, summary, withColumn, type Dataset } from "../guards/support.js";
import { sandbox, type Files, type Sandbox } from "../support/sandbox.js";

/** A repository with a commit for each version, a day apart. A text stands for `t.csv`. The config comes after. */
function history(versions: Record<string, string | Files>, datasets: Config["datasets"]) {
  const box = sandbox();
  for (const [at, [subject, files]] of Object.entries(versions).entries())
    box.write(typeof files === "string" ? { "t.csv": files } : files).commit(subject, `2024-01-${10 + at}T12:00:00Z`);
  return box.configure({ datasets });
}

const only = (dataset: Dataset = {}) => ({ t: { path: "t.csv", ...dataset } });

/** Oldest first, each as `subject: finding, finding`. */
async function incidents(box: Sandbox, args = "") {
  const log = await box.json(`log --from-data ${args}`.trim());
  return log.incidents.map((each) => `${each.subject}: ${summary(each).join(", ")}`).reverse();
}

const base = rows(100);
const blank = (body: string[][], name = "note") => withColumn(body, name, () => "");

test("a rule is an incident where it starts to fail or fails on more rows, and entries do not change", async () => {
  const overrides = [
    { column: "n", set: { type: "integer" as const, nullable: false, maximum: 9 } },
    { column: "late", set: { enum: ["x"] } },
  ];
  const box = history(
    {
      Start: "id,n\na,1\nb,2\n",
      Repeat: "id,n\nsecret,1\nsecret,2\n",
      Same: "id,n\nsecret,1\nsecret,2\nc,3\n",
      More: "id,n\nsecret,1\nsecret,2\nsecret,3\n",
      Values: "id,n\na,secret\nb,\nc,10\n",
      Late: "id,n,late\na,1,x\nb,2,secret\n",
      "No key": "n,late\n1,x\n2,x\n",
      Back: "id,n,late\na,1,x\nb,2,x\n",
    },
    only({ ...KEYED, overrides }),
  );
  assert.equal(await incidents(box), [
    "Repeat: duplicate_key id",
    "More: duplicate_key id",
    "Values: type_mismatch n, null_not_allowed n, range_violation n",
    "Late: enum_violation late",
    "No key: missing_column id",
  ]);
  assert.equal(await incidents(box, "--column n --since 2024-01-12"), [
    "Values: type_mismatch n, null_not_allowed n, range_violation n",
  ]);
  assert.equal(await incidents(box, "--until 2024-01-11"), ["Repeat: duplicate_key id"]);
  const log = await box.json("log --from-data");
  assert.equal(
    log.entries.map(({ subject }) => subject),
    ["Back", "No key", "Late", "Start"],
  );
  assert.not.match(JSON.stringify(log), "secret");
  assert.match((await box.flat("log --from-data")).stdout, /^5 incidents\n\nt {2}\w{7} .* No key\n {2}missing_column /);
  assert.match((await box.flat("log --from-data --format markdown")).stdout, /## Incident in `t`, .*Repeat\n/);
  assert.is((await box.json("log")).incidents, undefined);
});

test("a key and a constraint follow their columns through a chain of renames", async () => {
  const box = history(
    {
      Start: "Order No,Qty\n1,1\n2,1\n",
      Bad: "Order No,Qty\n1,1\n1,-1\n",
      Rename: "order_no_,qty\n1,1\n1,-1\n",
      Again: "order_no_ref,quantity\n1,1\n2,1\n",
    },
    only({ primaryKey: ["order_no_ref"], overrides: [{ column: "quantity", set: { minimum: 0 } }] }),
  );
  assert.equal(await incidents(box), ["Bad: range_violation quantity, duplicate_key order_no_ref"]);
  assert.equal(await incidents(box, "--column Qty"), ["Bad: range_violation quantity"]);
});

test("rules that a draft cannot hold are still checked", async () => {
  const box = history(
    { Start: "day,n\n01/02/2024,low\n01/02/2024,high\n", Good: "day,n\n13/02/2024,1\n" },
    only({ primaryKey: ["day"], overrides: [{ column: "n", set: { minimum: 0 } }] }),
  );
  assert.equal(await incidents(box), ["Start: type_mismatch n, duplicate_key day"]);
});

test("a foreign key fails at the commit that changes either side, and not again after a gap", async () => {
  const foreignKeys = [{ columns: ["owner"], references: { dataset: "people", columns: ["id"] } }];
  const box = history(
    {
      "No parent yet": "id,owner\n1,a\n2,b\n",
      Parent: { "people.csv": "id,age\na,1\nb,2\n" },
      "Parent loses one": { "people.csv": "id,age\na,1\n" },
      "Parent empty": { "people.csv": "" },
      "Parent back": { "people.csv": "id,age\na,2\n" },
      Orphan: "id,owner\n1,a\n2,b\n3,c\n",
    },
    { ...only({ foreignKeys }), people: { path: "people.csv" } },
  );
  assert.equal(await incidents(box, "t"), [
    "Parent loses one: foreign_key_violation owner",
    "Orphan: foreign_key_violation owner",
  ]);
});

test("guards trip, a gap is one incident, and repairs are none", async () => {
  const swapped = base.map(([id, city, low, high, ...rest]) => [id!, city!, high!, low!, ...rest]);
  const box = history(
    {
      Start: csv(base),
      Swap: csv(swapped),
      "Swap stays": csv(swapped.slice(1)),
      "Swap back": csv(base),
      "Swap again": csv(swapped),
      "Back, but blank": csv(blank(base)),
      Filled: csv(base),
      Unit: csv(withColumn(base, "low", ([, , low]) => `${Number(low) * 1000}.5`)),
      "Unit back": csv(base),
      Twice: csv([...base, ...base]),
      Once: csv(base),
      Empty: "",
      Broken: 'id,city\n"a',
      "Half back": csv(base.slice(50)),
    },
    only({ ...KEYED, guards: true }),
  );
  assert.equal(await incidents(box), [
    "Swap: rewrittenColumn low",
    "Swap again: rewrittenColumn low",
    "Back, but blank: nullRise note",
    "Unit: rewrittenColumn low",
    "Twice: duplicate_key id",
    "Empty: malformed_csv",
    "Half back: rowLoss",
  ]);
  assert.match(
    (await box.flat("log --from-data")).stdout,
    /\nGap of 2 versions in t from .*2024-01-21 to .*2024-01-22: /,
  );
  await box.flat("audit --from-data --out a.json");
  assert.equal(
    JSON.parse(box.read("a.json")).datasets[0].row_counts.map(({ rows }) => rows),
    [100, 100, 99, 100, 100, 100, 100, 100, 100, 200, 100, null, null, 50],
  );
});

test("old faults that return with the rows are no incident, and a repair hides no loss", async () => {
  const usual = [...base, base[0]!];
  const box = history(
    {
      Start: csv(usual),
      Header: csv([]),
      Refilled: csv(usual),
      Pasted: csv([...usual, ...base.slice(50)]),
      "Too much removed": csv(usual.slice(40)),
      Same: csv(withColumn(usual.slice(40), "city", () => "secret")),
    },
    only({ guards: true }),
  );
  assert.equal(await incidents(box), [
    "Header: rowLoss",
    "Pasted: duplicateRows",
    "Too much removed: rowLoss",
    "Same: collapsedColumn city",
  ]);
  assert.not.match((await box.flat("log --from-data")).stdout, "secret");
});

test("in a glob, keys span the files, and a new file is held against the last", async () => {
  const day = (nth: number, body = rows(20, 20 * nth)) => ({ [`d/${nth}.csv`]: csv(body) });
  const box = history(
    {
      Start: day(0),
      Next: day(1),
      Repeats: day(2, rows(20, 39)),
      Blank: day(3, blank(rows(20, 60))),
      Fixed: day(2),
      "Repeats again": day(4, rows(20, 79)),
      Ragged: { "d/5.csv": `${csv(rows(20, 100))}k999,x\n` },
    },
    only({ ...KEYED, path: "d/*.csv", guards: true }),
  );
  assert.equal(await incidents(box), [
    "Repeats: duplicate_key id",
    "Blank: nullRise note",
    "Repeats again: duplicate_key id",
    "Ragged: ragged_row",
  ]);
});

test("a trip shows the acceptance that covered it", async () => {
  const box = history({ Start: csv(base, HEADER) }, only({ ...KEYED, guards: true }));
  await box.flat("generate");
  box.commit("Contract");
  await box.write({ "t.csv": csv(base.slice(50)) }).flat("accept --all --reason Purge");
  box.commit("Purge");
  assert.equal(await incidents(box), ["Purge: rowLoss (info)"]);
  assert.match((await box.flat("log --from-data")).stdout, "Accepted: Purge");
});

test("a history with no readable version opens with that", async () => {
  const box = history({ One: 'a,b\n"1', Two: 'a,b\n"2', Three: "" }, only());
  const { stdout } = await box.flat("log --from-data");
  assert.match(stdout, /^No version of t could be read from Git's history\.\n\nGap of 3 versions in t .*\n$/);
  assert.equal(await incidents(box), []);
  assert.match((await box.flat("log --from-data --format markdown")).stdout, /^# .*\n\nNo version of `t` could/);
  await box.flat("audit --from-data --out a.html");
  assert.match(box.read("a.html"), /<main><p class="note" role="note"><strong>No version of t could/);
  assert.is(box.read("a.html").match(/class="entry unread"/g)!.length, 1);
});

test.run();
