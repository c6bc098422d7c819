// Coverage of the members of a zip and the sheets of a workbook.
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { generated, sandbox, type Files, type Sandbox } from "../support/sandbox.js";
import { zip } from "../support/zip.js";
import { written, type Grid } from "../xlsx/workbooks.js";

const table = (...header: string[]): Grid => [header, ...[1, 2, 3].map((id) => [id, `text ${id}`])];
const [ORDERS, TOWNS] = [table("id", "item"), table("code", "town")];
const csv = (rows: Grid) => rows.map((row) => `${row.join(",")}\n`).join("");
const MEMBERS = { "orders.csv": csv(ORDERS), "towns.csv": csv(TOWNS), "README.txt": "Made, for this test.\n" };

const workbook = (sheets: Record<string, Grid> = {}) =>
  written({ Orders: ORDERS, Notes: [["Read this first, please."]], Empty: [], Lookup: TOWNS, ...sheets }, (book) => {
    book.getWorksheet("Lookup")!.state = "hidden";
  });

async function uncovered(box: Sandbox, command = "check") {
  return ((await box.json(command)).findings as Finding[]).filter(({ code }) => code === "file_uncovered");
}

const placesOf = (findings: Finding[]) =>
  findings.map(({ locations }) => locations!.map(({ file, cell }) => [file, cell].join(" ").trim()).join(", "));

async function passes(box: Sandbox) {
  const { code, stdout } = await box.flat("check --fail-on warning");
  assert.is(code, 0, stdout);
}

async function initialised(files: Files) {
  const box = sandbox(files);
  assert.is((await box.flat("init")).code, 0);
  await passes(box);
  return box;
}

/** Each of the two ways that the hints give must settle the findings. */
async function followHints(box: Sandbox, findings: Finding[]) {
  const config = box.read("flat.config.ts");
  const entries = findings.map(({ hint }) => /put (".*") in cover/.exec(hint!)![1]);
  await passes(box.write({ "flat.config.ts": config.replace("cover: [", `cover: [${entries.join(", ")}, `) }));
  box.write({ "flat.config.ts": config });
  for (const { hint } of findings) assert.is((await box.flat(/`flat (add .*)`/.exec(hint!)![1]!)).code, 0);
  await passes(box);
}

test("a further member or visible sheet that holds a table is uncovered", async () => {
  const box = await initialised({ "data/feed.zip": zip(MEMBERS), "data/shop.xlsx": await workbook() });
  box.write({
    "data/feed.zip": zip({ ...MEMBERS, "./new/fares.csv": "fare,price\nA,2\n", "logo.png": "x" }),
    // It has the header of the sheet that is read by default.
    "data/shop.xlsx": await workbook({ "Orders (2)": ORDERS }),
  });
  const findings = await uncovered(box);
  assert.equal(placesOf(findings), ["data/feed.zip!/./new/fares.csv", "data/shop.xlsx 'Orders (2)'!A1"]);
  assert.is((await box.flat("check")).code, 1);
  await followHints(box, findings);
});

test("a series of files with the same new sheet is one finding, and so are many new members", async () => {
  const days = async (sheets?: Record<string, Grid>) => ({
    "days/2024-01-02.xlsx": await workbook(sheets),
    "days/2024-01-03.xlsx": await workbook(sheets),
  });
  const keyless = { Orders: [["item", "qty"], ["a", 1], ["a", 1]] }; // prettier-ignore
  const box = await initialised({
    ...(await days(keyless)),
    "days/2024-01-01.xlsx": await workbook(keyless),
    "feed.zip": zip(MEMBERS),
  });
  const logs = Array.from({ length: 12 }, (_, at) => [`log/2024-01-${10 + at}.csv`, `at,n\n${at},1\n`]);
  box.write(await days({ ...keyless, Towns: TOWNS }));
  assert.match((await uncovered(box))[0]!.hint!, '"!days/*.xlsx!/Towns"');
  box.write({ "feed.zip": zip({ ...MEMBERS, ...Object.fromEntries(logs) }) });
  const findings = await uncovered(box);
  assert.equal(
    findings.map(({ count }) => count),
    [2, 12],
  );
  await followHints(box, findings);
});

test("the sheets of a workbook in a zip count too", async () => {
  const box = await initialised({ "a.zip": zip({ "shop.xlsx": await workbook(), "towns.csv": csv(TOWNS) }) });
  box.write({ "a.zip": zip({ "shop.xlsx": await workbook({ More: TOWNS }), "towns.csv": csv(TOWNS) }) });
  const findings = await uncovered(box);
  assert.equal(placesOf(findings), ["a.zip!/shop.xlsx More!A1"]);
  await followHints(box, findings);
});

test("init sets aside a member that it cannot read, and add leaves alone what is set aside", async () => {
  const members = { ...MEMBERS, "empty.csv": "", "page.csv": "<html><body>Not found</body></html>" };
  const box = await initialised({ "feed.zip": zip(members) });
  assert.match(box.read("flat.config.ts"), '"!feed.zip!/page.csv"');
  box.write({ "feed.zip": zip({ ...members, "page.csv": csv(TOWNS), "fares.csv": "fare,price\nA,2\n" }) });
  assert.equal((await box.json("add feed.zip")).written, ["flat.config.ts", "schemas/fares.schema.yaml"]);
  await passes(box);
});

test("parts are not sought with no cover, outside it, or in a file that Git ignores", async () => {
  const files = { "data/shop.xlsx": await workbook({ More: TOWNS }) };
  const datasets = { shop: { path: "data/shop.xlsx", sheet: "ORDERS" } };
  const box = await generated(files, { datasets });
  assert.equal(await uncovered(box), []);
  assert.equal(await uncovered(box.configure({ datasets, cover: ["data", "!data/shop.xlsx"] })), []);
  box.configure({ datasets, cover: ["data"] });
  assert.equal(await uncovered(box.write({ ".gitignore": "*.xlsx\n" })), []);
  box.write({ ".gitignore": null }).commit();
  box.write({ "data/shop.xlsx": await workbook() });
  assert.equal(placesOf(await uncovered(box, "check --staged")), ["data/shop.xlsx More!A1"]);
});

test.run();
