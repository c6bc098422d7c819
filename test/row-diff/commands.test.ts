import { rmSync } from "node:fs";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Config, Finding } from "../../src/index.js";
import { generated, sandbox, type Files, type Sandbox } from "../support/sandbox.js";

type Options = Partial<Config["datasets"][string]>;

const config = (options: Options): Config => ({ datasets: { orders: { path: "orders.csv", ...options } } });
const KEY = { primaryKey: ["id"] };
const BEFORE = "id,price,status\n1,1.50,open\n2,2.25,open\n3,3.75,paid\n4,4.10,paid\n";
const AFTER = "id,price,status\n5,5.55,fresh\n4,4.1,paid\n2,2.95,paid\n1,1.65,open\n";
const counts = (added: number, removed: number, changed: number, unchanged: number, columns = {}) => ({
  ...{ added, removed, changed, unchanged, columns },
});
const EDITED = counts(1, 1, 2, 1, { price: 2, status: 1 });

async function committed(options: Options, files: Files = { "orders.csv": BEFORE }) {
  const box = await generated(files, config(options));
  box.commit();
  return box;
}

const rowChanges = async (box: Sandbox, refs = "") =>
  (await box.json(`diff --rows ${refs}`.trim())).datasets[0].row_changes;

function loseObject(box: Sandbox, name: string) {
  const id = box.git("rev-parse", name);
  rmSync(box.path(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`));
}

test("diff --rows shows the counts and the first rows in each format", async () => {
  const box = await committed(KEY);
  assert.equal(await rowChanges(box), counts(0, 0, 0, 4));
  assert.is((await box.flat("diff --rows --exit-code")).code, 0);
  box.write({ "orders.csv": AFTER });
  assert.equal(await rowChanges(box), EDITED);
  assert.is((await box.json("diff")).datasets[0].row_changes, undefined);
  assert.is((await box.flat("diff --rows --exit-code")).code, 1);

  const text = await box.flat("diff --rows");
  assert.is(text.code, 0);
  assert.fixture(
    text.stdout,
    `orders  orders.csv

  1 added, 1 removed, 2 changed (price 2, status 1)
  1 unchanged. Rows are matched by id.

    Added         id  price  status
    orders.csv:2  5   5.55   fresh

    Removed       id  price  status
    orders.csv:4  3   3.75   paid

    Changed       id  column  old   new
    orders.csv:4  2   price   2.25  2.95
                      status  open  paid
    orders.csv:5  1   price   1.50  1.65

No contract changed. Rows changed in 1 dataset.
`,
  );
  const markdown = (await box.flat("diff --rows --format markdown --max-examples 1")).stdout;
  assert.match(markdown, "- orders: 1 added, 1 removed, 2 changed (price 2, status 1)\n");
  assert.match(markdown, "| `orders.csv:4` | `2` | `price` | `2.25` | `2.95` |");
  assert.match(markdown, "and 1 more row");
  assert.not.match(markdown, "1.65");

  for (const format of ["text", "markdown", "json"]) {
    for (const flag of ["--redact", "--max-examples 0"]) {
      const { stdout } = await box.flat(`diff --rows --format ${format} ${flag}`);
      assert.not.match(stdout, /\d\.\d|fresh|paid|open|"(value|from|to)"/);
      assert.match(stdout, /price"?:? 2/);
    }
  }
});

test("cells stay text in a terminal and in Markdown", async () => {
  const box = await committed(KEY);
  box.write({ "orders.csv": `${BEFORE}9,1.5,"\u001b[2J|<b>\`\n::error::x"\n` });
  const { stdout } = await box.flat("diff --rows");
  assert.not.ok(stdout.includes("\u001b") || /^\s*::/m.test(stdout));
  const markdown = (await box.flat("diff --rows --format markdown")).stdout;
  const html = micromark(markdown, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
  assert.is(html.match(/<td>/g)!.length, 4);
  assert.not.match(html, "<b>");
});

test("each commit is read in its own dialect, at its own path, with or without a contract", async () => {
  const box = sandbox({ "orders.csv": BEFORE });
  const bare = box.commit();
  const stillBare = box.write({ "orders.csv": AFTER }).commit();
  await box.configure(config(KEY)).flat("generate");
  const adopted = box.commit();
  const moved = "status;ID;price\r\nopen;1;1,65\r\npaid;2;2,95\r\npaid;4;4,1\r\nfresh;5;5,55\r\n";
  box.write({ "orders.csv": null, "data/sales.csv": moved });
  await box.configure({ datasets: { sales: { path: "data/sales.csv", primaryKey: ["ID"] } } }).flat("generate --reset");
  assert.equal(await rowChanges(box), counts(0, 0, 0, 4));
  const last = box.commit();
  assert.equal(await rowChanges(box, `${adopted} ${last}`), counts(0, 0, 0, 4));
  assert.equal(await rowChanges(box, `${bare} ${adopted}`), EDITED);
  box.git("checkout", "-q", adopted);
  assert.equal(await rowChanges(box, `${bare} ${stillBare}`), EDITED);
  assert.equal(await rowChanges(box, bare), EDITED);
});

test("a dataset that one side lacks is all added or all removed", async () => {
  const box = sandbox({ "notes.txt": "" }, config({}));
  const empty = box.commit();
  const bare = box.write({ "orders.csv": BEFORE }).commit();
  assert.equal(await rowChanges(box, `${empty} ${bare}`), counts(4, 0, 0, 0));
  assert.equal(await rowChanges(box, `${bare} ${empty}`), counts(0, 4, 0, 0));
  await box.flat("generate");
  box.commit();
  box.write({ "people.csv": "name\nAda\n" }).configure({ datasets: { people: { path: "people.csv" } } });
  const { datasets } = await box.json("diff --rows");
  assert.equal([datasets[0].row_changes, datasets[1].row_changes], [counts(0, 4, 0, 0), counts(1, 0, 0, 0)]);
});

test("an earlier version that the clone lacks is named, with the command that fetches it", async () => {
  const box = await committed({ guards: { appendOnly: true } });
  box.write({ "orders.csv": `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 99\n` });
  box.commit();
  box.write({ "orders.csv": AFTER });
  const report = await box.json("diff --rows");
  assert.equal([report.code, report.datasets[0].row_changes], [1, undefined]);
  assert.match(report.findings[0].hint, "lfs fetch");
  const markdown = (await box.flat("check --format markdown")).stdout;
  assert.match(markdown, "lfs fetch");
  assert.not.match(markdown, "added");
  loseObject(box, "HEAD~:orders.csv");
  assert.match((await box.flat("diff --rows HEAD~")).stdout, /not compared[^]*At HEAD~, orders.csv[^]*git .*fetch/);
});

test("--rows refuses a contract file, and a format that cannot show rows", async () => {
  const box = await committed(KEY);
  assert.match((await box.flat("diff --rows schemas/orders.schema.yaml")).stderr, "is a contract, which has no rows");
  assert.is((await box.flat("diff --rows --format sarif")).code, 2);
});

test("check counts the changed rows for a Markdown report, and only with guards", async () => {
  const box = await committed({ ...KEY, guards: true });
  assert.not.match((await box.flat("check --format markdown")).stdout, "added");
  box.write({ "orders.csv": AFTER });
  const line = "\n- orders: 1 added, 1 removed, 2 changed (price 2, status 1)\n";
  assert.match((await box.flat("check --format markdown")).stdout, line);
  assert.is((await box.json("check")).datasets[0].row_changes, undefined);
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: box.path("summary.md") };
  assert.not.match((await box.flat("check", { env })).stdout, "added");
  assert.match(box.read("summary.md"), line);
  await box.configure(config(KEY)).flat("generate");
  assert.not.match((await box.flat("check --format markdown")).stdout, "added");
});

const trips = async (box: Sandbox): Promise<Finding[]> =>
  (await box.json("check")).findings.filter(({ guard }: Finding) => guard);

test("appendOnly allows new rows in any order or spelling, and trips on one edit", async () => {
  const box = await committed({ ...KEY, guards: { appendOnly: true } });
  box.write({ "orders.csv": "id,price,status\n9,9.5,open\n4,4.1,paid\n3,3.75,paid\n2,2.25,open\n1,1.5,open\n" });
  assert.equal(await trips(box), []);
  box.write({ "orders.csv": AFTER });
  const [trip, ...others] = await trips(box);
  assert.equal([trip!.guard, trip!.from, trip!.to, trip!.count, others], ["appendOnly", 4, 1, 3, []]);
  assert.match(trip!.message, "1 row was removed and 2 changed");
  assert.match(trip!.detail!, "price (2) and status (1). The row that is gone stood at orders.csv:4.");
  await box.flat(`accept ${trip!.id} --reason corrected`);
  assert.is((await box.flat("check")).code, 0);
  box.write({ "orders.csv": AFTER.replace("1.65", "1.75") });
  assert.is((await box.flat("check")).code, 1);
});

test("in a glob, a row that moved to another file is not lost", async () => {
  const file = (...ids: number[]) => `id,status\n${ids.map((id) => `${id},open\n`).join("")}`;
  const files = { "d/a.csv": file(1, 2), "d/b.csv": file(3, 4), "d/c.csv": file(5, 6), "d/same.csv": file(7) };
  const box = await committed({ path: "d/*.csv", guards: { appendOnly: true } }, files);
  box.write({
    "d/a.csv": file(1),
    "d/b.csv": null,
    "d/c.csv": file(5, 6, 2),
    "d/e.csv": "status,id\nopen,4\nopen,3\n",
  });
  assert.equal(await trips(box), []);
  assert.equal(await rowChanges(box), counts(0, 0, 0, 7));
  box.write({ "d/e.csv": file(3, 8) });
  assert.equal(
    (await trips(box)).map(({ message, locations }) => [message, locations]),
    [["1 row was removed or changed, in data that may only grow", [{ file: "d/b.csv" }]]],
  );
  box.commit();
  assert.equal(await rowChanges(box, "HEAD~ HEAD"), counts(1, 1, 0, 6));
});

test.run();
