import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { AWKWARD_HEADERS, awkwardProject, examplesProject } from "../support/export-data.js";
import { generated, type Sandbox } from "../support/sandbox.js";

const textOf = (html: string) =>
  html
    .replaceAll("<br>", "\n")
    .replace(/<[^>]+>/g, "")
    .replaceAll("&quot;", '"');

async function rendered(box: Sandbox, dataset: string) {
  const { code, stdout, stderr } = await box.flat(`export ${dataset} --to markdown`);
  assert.equal([code, stderr], [0, ""]);
  const html = micromark(stdout, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
  const rows = html.split("<tr>").map((row) => [...row.matchAll(/<td>(.*)<\/td>/g)].map((cell) => textOf(cell[1]!)));
  return { html, text: textOf(html), rows: rows.slice(2) };
}

test("the dictionary gives types, spellings, rules, nulls and keys", async () => {
  const { text, rows } = await rendered(examplesProject(), "orders");
  assert.equal(rows[3], ["qty", "integer", "no", "at least 1", ""]);
  assert.equal(rows[6], ["discount", "number\nwritten as #,##0.#%", "yes", "", ""]);
  for (const line of ["Null: an empty cell, N/A", "Primary key: order_id", "Foreign key: sku to products (sku)"])
    assert.match(text, line);
});

test("awkward headers each keep their own cell", async () => {
  const { rows } = await rendered(await awkwardProject(), "awkward");
  assert.equal(
    rows.map(([name]) => name),
    AWKWARD_HEADERS.map((header) => header.replace("\n", "\\n") || 'unnamed\nheader ""'),
  );
  assert.is(rows[2]![1], "integer (may pass 64 bits)");
  assert.is(rows[5]![4], "Ends */ a comment,\n-- and `starts` {{ one }}");
});

test("markup in a description stays text", async () => {
  const description = "# a\n<img src=x> [b](c) **d** | e\n- f";
  const overrides = [{ columnIndex: 0, set: { description } }];
  const dataset = { path: "a.csv", hasHeader: false, description, overrides };
  const { html, rows } = await rendered(await generated({ "a.csv": "1\n" }, { datasets: { a: dataset } }), "a");
  assert.not.match(html, /<img|<a |<strong>d|<li>f|<h1>a/);
  assert.equal(rows, [["column_0", "integer", "no", "", description.replace("<", "&lt;").replace(">", "&gt;")]]);
});

test.run();
