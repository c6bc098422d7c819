import fc from "fast-check";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { code, literal } from "../../src/findings/markdown-escape.js";
import { markdownReport } from "../../src/report/markdown.js";
import { visible } from "../../src/report/escape.js";
import { COMMAND, HOSTILE, hostile, many, viewed } from "./fixtures.js";

const html = (markdown: string) =>
  micromark(markdown, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
const tags = (page: string) => page.match(/<(?!\/?code>)[^>]*>/g);
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', amp: "&" };
const textOf = (page: string) => page.replace(/<[^>]*>/g, "").replace(/&(\w+);/g, (_, name: string) => ENTITIES[name]!);
const harmless = tags(html(markdownReport(...hostile("plain"))));

function staysText(text: string) {
  const markdown = markdownReport(...hostile(text));
  const page = html(markdown);
  assert.equal(tags(page), harmless, markdown);
  assert.not.match(textOf(page.replace(/<code>.*?<\/code>/g, " ")), /[@$]|#\d|GH-\d|:\w+:|deadbeef/);
  assert.not.match(markdown, COMMAND);
  for (const escape of [code, literal]) {
    const cell = /<td>(.*)<\/td>/.exec(html(`| h |\n| - |\n| ( ${escape(text)} ) |`))![1]!;
    assert.is(textOf(cell), `( ${visible(text)} )`);
  }
}

test("hostile text adds no element, mention or command, and reads as it was", () => HOSTILE.forEach(staysText));

test("nor does any mix of markup", () => {
  const unit = fc.constantFrom(...'`\\|_*[]<>&"#: a'.split(""), "@a", "##[", "www.a.b", ":a:");
  fc.assert(fc.property(fc.string({ unit, minLength: 1, maxLength: 12 }), staysText), { seed: 1, numRuns: 60 });
});

test("ordinary names stay readable in the raw text", () => {
  const names = "Province_State Long_ Country/Region (a-b) 1.5%";
  assert.is(literal(names), names);
});

test("a limit keeps whole rows, the most important first, and says what is left out", () => {
  const [report, view] = viewed([...many(200, "warning"), ...many(5, "error")]);
  assert.not.match(markdownReport(report, view), "Left out");
  for (const limit of [{ characters: 1500 }, { bytes: 1500 }]) {
    const markdown = markdownReport(report, view, limit);
    const size = limit.bytes ? Buffer.byteLength(markdown) : markdown.length;
    assert.ok(size <= 1500 && size > 1400, String(size));
    const rows = markdown.match(/^\| (error|warning) é \d+ \|.*\|$/gm)!;
    assert.ok(rows.slice(0, 5).every((row) => row.startsWith("| error")));
    assert.match(markdown, `Left out to fit: ${205 - rows.length} of 205 findings`);
  }
});

test("the full stop after a commit stays out of its code", () => {
  assert.is(literal("Held against a2c4304."), "Held against `a2c4304`.");
});

test.run();
