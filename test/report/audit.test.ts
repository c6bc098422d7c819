import { createHash } from "node:crypto";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Audit, ColumnState, DatasetAudit, Entry, PastChange } from "../../src/history/types.js";
import { auditHtml } from "../../src/report/audit/page.js";

function commit(day: number, text = `Step ${day}`) {
  const date = new Date(Date.UTC(2024, 0, day)).toISOString();
  return { commit: String(day).padEnd(40, "a"), date, committed: date, author: text, subject: text };
}

const change = (more: Partial<PastChange> = {}): PastChange => ({
  code: "type_changed",
  level: "error",
  message: "changed",
  impact: "breaking",
  ...more,
});
const entry = (day: number, more: Partial<Entry> = {}): Entry => ({
  ...commit(day),
  dataset: "orders",
  changes: [change()],
  unaccepted: false,
  ...more,
});
const state = (more: Partial<ColumnState> = {}): ColumnState => ({
  name: "qty",
  type: "integer",
  nullable: false,
  optional: false,
  ...more,
});

function page(dataset: Partial<DatasetAudit>, audit: Partial<Audit> = {}) {
  const empty = { entries: [], gaps: [], columns: [], issues: [], overrides: [] };
  const datasets = [{ name: "orders", path: "orders.csv", deleted: false, ...empty, ...dataset }];
  return auditHtml({ audit_version: 1, source: "contracts", notes: [], datasets, ...audit });
}

/** A dataset of one column, with an entry on every second day. */
const life = (states: (ColumnState | null)[]) => ({
  entries: states.map((_, at) => entry(2 * at + 1)),
  columns: [{ name: "qty", states, changes: states.map(() => []) }],
});

const found = (html: string, pattern: RegExp) => [...html.matchAll(pattern)].map((match) => match[1]!);

/** Each cell of the picture as its span and its text. */
const cells = (html: string) =>
  found(html, /<tr data-column(.*?)<\/tr>/g)
    .flatMap((row) => found(row, /(<td.*?)<\/td>/g))
    .map((cell) => `${/colspan="(\d+)"/.exec(cell)?.[1] ?? 1} ${cell.replace(/<.*?>/g, "")}`.trim());

test("a run of one state is one bar, which says what began it", () => {
  const [old, text] = [state({ name: "Qty" }), state({ type: "string", nullable: true })];
  assert.equal(cells(page(life([null, old, old, state(), text, text, null, null]))), [
    "1",
    "2 integer added Qty",
    "1 integer renamed",
    "2 string? new type, nullable",
    "1 removed",
    "1",
  ]);
});

test("a change to no one column has a row of its own", () => {
  const entries = [entry(1, { changes: [change({ code: "dialect_changed" })] })];
  assert.match(page({ ...life([state()]), entries }), /Whole dataset.*class="breaks"><b>dialect</);
});

test("a gap stands in its place, in the picture and in the list", () => {
  const html = page({ ...life([state(), state()]), gaps: [{ ...commit(2), dataset: "orders", reason: "Not YAML" }] });
  assert.equal(cells(html), ["1 integer", "1 unknown", "1 integer"]);
  assert.equal(found(html, /<h4><bdi>(.*?)</g), ["Step 3", "Step 2", "Step 1"]);
  assert.match(html, "Not YAML");
});

test("a long life is cut into panels, and every step links to its entry", () => {
  const html = page(life(Array.from({ length: 500 }, () => state())));
  assert.equal(cells(html), Array(25).fill("20 integer"));
  const entries = found(html, /class="entry" id="(.*?)"/g);
  assert.is(entries.length, 500);
  assert.equal(found(html, /data-step="[^"]*"><a href="#(.*?)"/g).sort(), entries.sort());
});

test("only a break with no acceptance is marked, and a fold does not hide it", () => {
  const changes = [change({ accepted: { reason: "Agreed" } }), change({ impact: "safe" }), ...Array(8).fill(change())];
  const html = page({ entries: [entry(1, { changes, unaccepted: true })] });
  assert.is(found(html, /data-impact="breaking (unaccepted)"/g).length, 8);
  assert.match(found(html, /<summary>(.*?)<\/summary>/gs).join(), /8 × type changed.*not accepted/s);
  assert.match(html, "Agreed");
  assert.not.match(page({ entries: [entry(1)] }, { source: "data" }), /not accepted/i);
});

test("every text from the repository stays text", () => {
  const text = `"'><img src=x>\u202e\u200f\u2066\ufeff\0`;
  const past = { ...commit(1, text), dataset: text };
  const changes = [change({ message: text, detail: text, reason: text, accepted: { reason: text } })];
  const html = page(
    {
      ...{ name: text, owner: text, description: text, path: text },
      entries: [entry(1, { ...past, changes, merged: [past] })],
      gaps: [{ ...past, reason: text }],
      columns: [{ name: text, states: [state({ name: `${text}2` })], changes: [[0]] }],
      issues: [{ column: text, code: text, message: text }],
      overrides: [{ column: text, set: { pattern: text }, reason: text }],
    },
    { notes: [text], head: past },
  );
  assert.not.match(html, /<img|"'|[\u202e\u200f\u2066\ufeff\0]/);
  assert.match(html, "&quot;&#39;&gt;&lt;img src=x&gt;\\u202e\\u200f\\u2066\\ufeff\\u0000");
});

test("the policy allows the page's own style and script, and nothing else", () => {
  const html = page(life([state()]));
  const [style, script] = found(html, /<(?:style|script)>(.*?)<\/(?:style|script)>/gs).map((source) =>
    createHash("sha256").update(source).digest("base64"),
  );
  assert.match(html, `default-src 'none'; style-src 'sha256-${style}'; script-src 'sha256-${script}';`);
});

test("an audit of nothing says what to do, and keeps its notes", () => {
  const html = page({}, { datasets: [], notes: ["This clone is shallow."] });
  assert.match(html, /This clone is shallow.*flat generate/s);
});

test.run();
