// Usage: node --import tsx scripts/audit-page.ts
// Writes the audit page of a small repository, and uses it in Chromium (on PATH, or named by CHROMIUM).
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { launch } from "../test/support/browser.js";
import { sandbox } from "../test/support/sandbox.js";

const HOSTILE = "<img src=x onerror=alert(1)>";
const SUBJECT = "</h4><script>alert(2)</script> \u202egnp.exe";

async function writePage(): Promise<string> {
  const box = sandbox(
    {},
    { datasets: { orders: { path: "orders.csv", owner: "sales" }, stock: { path: "stock.csv" } } },
  );
  const flat = async (args: string | string[]): Promise<void> => {
    const { code, stdout, stderr } = await box.flat(args);
    assert.equal(code, 0, stdout + stderr);
  };
  const commit = async (
    month: number,
    subject: string,
    files: Record<string, string>,
    reason?: string,
  ): Promise<void> => {
    box.write(files);
    await flat("generate");
    if (reason) await flat(["accept", "--all", "--base", "HEAD", "--reason", reason]);
    box.commit(subject, `2024-0${month}-01T12:00:00Z`);
  };
  await commit(1, "Start", { "orders.csv": "id,Unit Price,qty\n1,2.5,3\n", "stock.csv": "sku,count\nA,1\n" });
  await commit(2, "Quote prices", { "orders.csv": "id,Unit Price,qty\n1,ask,3\n" });
  await commit(3, "Rename", { "orders.csv": "id,unit_price,qty\n1,ask,3\n" }, "Every reader is ready");
  const contract = box.read("schemas/orders.schema.yaml");
  box.write({ "schemas/orders.schema.yaml": "columns: [" }).commit("Spoil the contract", "2024-04-01T12:00:00Z");
  await commit(5, SUBJECT, {
    "schemas/orders.schema.yaml": contract,
    "orders.csv": `id,unit_price,qty,${HOSTILE}\n1,ask,3,4\n`,
  });
  const shelves = [..."abcdefghi"].map((letter) => `shelf_${letter.repeat(60)}`);
  await commit(6, "Count by shelf", { "stock.csv": `sku,count,${shelves.join()}\nA,1${",2".repeat(9)}\n` });
  await flat("audit --out audit.html");
  return pathToFileURL(box.path("audit.html")).href;
}

/** A history with a repeated key, a file that is empty twice, a loss of rows and a column gone blank. */
async function writeIncidentsPage(): Promise<string> {
  const box = sandbox({}, { datasets: { orders: { path: "orders.csv", primaryKey: ["id"], guards: true } } });
  const table = (count: number, note: string = "x"): string =>
    `id,${HOSTILE}\n${Array.from({ length: count }, (_, at) => `${at},${note}\n`).join("")}`;
  const versions = Object.entries({
    Start: table(40),
    Repeat: `${table(50)}1,x\n`,
    Empty: "",
    "Still empty": "\n",
    Loss: table(20),
    Grow: table(60),
    [SUBJECT]: table(60, ""),
  });
  for (const [at, [subject, text]] of versions.entries())
    box.write({ "orders.csv": text }).commit(subject, `2024-0${at + 1}-01T12:00:00Z`);
  assert.equal((await box.flat("audit --from-data --out audit.html")).code, 0);
  return pathToFileURL(box.path("audit.html")).href;
}

let url = await writePage();
const browser: Browser = await launch();

/** Runs a check on a fresh page, which must stay silent and ask for nothing throughout. */
async function check(name: string, options: BrowserContextOptions, use: (page: Page) => Promise<void>): Promise<void> {
  const page = await browser.newPage({ offline: true, ...options });
  const noise: string[] = [];
  page.on("console", (message) => noise.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => noise.push(`error: ${error.message}`));
  page.on("dialog", (dialog) => (noise.push(`dialog: ${dialog.message()}`), dialog.dismiss()));
  page.on("request", (request) => request.url() !== url && noise.push(`request: ${request.url()}`));
  await page.goto(url);
  await use(page);
  assert.deepEqual(noise, [], name);
  await page.close();
  console.log(`ok: ${name}`);
}

const subjects = (page: Page): Promise<string[]> => page.locator(".entry:visible h4").allInnerTexts();
const choose = (page: Page, name: string, label: string): Promise<unknown> =>
  page.selectOption(`[name=${name}]`, { label });
const clear = (page: Page): Promise<void> => page.getByRole("button", { name: "Clear" }).click();

async function filters(page: Page): Promise<void> {
  assert.equal(await page.innerText("#count"), "14 changes, in 5 commits");
  await choose(page, "dataset", "stock");
  assert.deepEqual(await subjects(page), ["Count by shelf", "Start"]);
  assert.equal(await page.innerText("#count"), "10 of 14 changes, in 2 commits");
  await choose(page, "column", `shelf_${"c".repeat(60)}`);
  assert.match((await page.locator(".change:visible").allInnerTexts()).join(), /shelf_c/, "a folded change is shown");
  await clear(page);

  for (const name of ["unit_price", "Unit Price (now unit_price)"]) {
    await choose(page, "column", name);
    assert.deepEqual((await subjects(page)).slice(0, 3), ["Spoil the contract", "Rename", "Quote prices"]);
    assert.equal(await page.locator("tr[data-column]:visible").count(), 1);
  }
  await clear(page);

  await choose(page, "impact", "Breaking");
  assert.deepEqual(await subjects(page), ["Spoil the contract", "Rename", "Quote prices"]);
  await choose(page, "impact", "Breaking, not accepted");
  assert.deepEqual(await subjects(page), ["Spoil the contract", "Quote prices"]);
  await clear(page);

  await page.fill("[name=since]", "2024-02-01");
  await page.fill("[name=until]", "2024-03-01");
  assert.deepEqual(await subjects(page), ["Rename", "Quote prices"]);
  assert.ok(await page.isHidden("#empty"));
  await choose(page, "impact", "Safe");
  assert.deepEqual(await subjects(page), []);
  assert.ok(await page.isVisible("#empty"));
}

async function keyboard(page: Page): Promise<void> {
  await choose(page, "impact", "Breaking");
  await page.locator(".life").first().focus();
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  await page.locator(".entry:target:focus", { hasText: "Start" }).waitFor();
}

async function staysText(page: Page): Promise<void> {
  assert.ok(await page.getByRole("rowheader", { name: HOSTILE }).isVisible());
  assert.equal((await subjects(page))[0], SUBJECT.replace("\u202e", "\\u202e"));
  assert.equal(await page.locator("img, main script").count(), 0);
}

async function accessible(page: Page): Promise<void> {
  for (const fold of await page.locator(".group summary").all()) await fold.click();
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate<axe.AxeResults>("axe.run()");
  assert.ok(passes.some(({ id }) => id === "color-contrast"));
  assert.deepEqual(
    violations.flatMap(({ id, impact, nodes }) => nodes.map(({ html }) => `${impact} ${id}: ${html}`)),
    [],
  );
}

async function withoutScripts(page: Page): Promise<void> {
  assert.ok(await page.isHidden("#filters"));
  assert.equal((await subjects(page)).length, 7);
  assert.ok(await page.getByText("Every reader is ready").isVisible());
  assert.equal(await page.locator(".change:visible").count(), 5);
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator(".change:visible").count(), 14, "print unfolds every change");
}

async function fitsWidth(page: Page): Promise<void> {
  for (const fold of await page.locator(".group summary").all()) await fold.click();
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), page.viewportSize()!.width);
}

async function incidents(page: Page): Promise<void> {
  const listed = (): Promise<string[]> => page.locator(".incident:visible h4").allInnerTexts();
  const last = SUBJECT.replace("\u202e", "\\u202e");
  assert.deepEqual(await listed(), [last, "Loss", "Empty", "Repeat"]);
  assert.equal(await page.locator("img, main script").count(), 0);
  assert.match(await page.innerText(".unread"), /Gap: 2 versions/);
  await choose(page, "column", "id");
  assert.deepEqual(await listed(), ["Repeat"]);
  assert.match(await page.innerText("#count"), /1 of 4 incidents$/);
  await page.locator(".plot circle").nth(2).click();
  await page.locator(".incident:target", { hasText: "Loss" }).waitFor();
  await choose(page, "impact", "Incident");
  assert.equal(await page.locator(".change:visible").count(), 0);
  assert.ok(await page.isHidden("#empty"));
}

try {
  await check("each filter, the count and the empty state", {}, filters);
  await check("a step leads to its entry by keyboard, past a filter", {}, keyboard);
  await check("names and subjects stay text", {}, staysText);
  for (const colorScheme of ["light", "dark"] as const)
    await check(`no axe-core finding, ${colorScheme}`, { colorScheme }, accessible);
  await check("whole with scripts off, and in print", { javaScriptEnabled: false }, withoutScripts);
  await check("no sideways scroll on a phone", { viewport: { width: 375, height: 667 } }, fitsWidth);

  url = await writeIncidentsPage();
  await check("incidents are listed and filtered, and a mark leads to its own", {}, incidents);
  for (const colorScheme of ["light", "dark"] as const)
    await check(`incidents: no axe-core finding, ${colorScheme}`, { colorScheme }, accessible);
  await check("incidents: no sideways scroll on a phone", { viewport: { width: 375, height: 667 } }, fitsWidth);
} finally {
  await browser.close();
}
