import { test } from "uvu";
import * as assert from "uvu/assert";
import { discover } from "../../src/csvw/discover.js";
import { createLoader, urlOf } from "../../src/csvw/loader.js";
import { sameUrl } from "../../src/csvw/urls.js";
import { Sandbox } from "../support/sandbox.js";
import { answer, CONTEXT, rejects, withSite, type Routes } from "./site.js";

/** The name of the metadata that is found, then the level of each finding. */
async function found(given: string[], cwd = ".") {
  const urls = given.map((each) => urlOf(each, cwd));
  const levels: string[] = [];
  const loader = createLoader({ cwd, urls });
  const group = await discover({ input: urls[0]!, metadata: urls[1], loader, tell: ({ level }) => levels.push(level) });
  return [group.url?.split("/").at(-1) ?? "embedded", ...levels];
}

const OURS = { url: "a.csv" };
const OTHER = { url: "b.csv", "@type": "Wrong", tableSchema: "absent.json" };
const link = (target: string) => `<${target}>; rel="describedBy"; type="application/csvm+json"`;
const linking = (...links: string[]) => ({ "/d/a.csv": answer(200, { link: links }, "a\n") });
const BOTH = { "/d/a.csv-metadata.json": OURS, "/d/csv-metadata.json": OURS };

const SITES: [string, Routes, string[]][] = [
  ["nothing", {}, ["embedded"]],
  ["the file's before the folder's", BOTH, ["a.csv-metadata.json"]],
  ["past one about another file", { ...BOTH, "/d/a.csv-metadata.json": OTHER }, ["csv-metadata.json", "warning"]],
  ["the last link", { ...BOTH, ...linking(link("1"), link("2,3")), "/d/1": OURS, "/d/2,3": OURS }, ["2,3"]],
  [
    "past bad links",
    { ...linking(link("1"), link("2"), link("3")), "/d/1": OURS, "/d/2": OTHER },
    ["1", "warning", "warning"],
  ],
  [
    "no link of another kind",
    { ...linking("<1>; rel=describedby; type=text/html", "<1>; rel=next; type=application/json"), "/d/1": OURS },
    ["embedded"],
  ],
  [
    "the site's locations",
    { ...BOTH, "/.well-known/csvm": "{+url}.json\r\n/all.json\r\n", "/all.json": { tables: [{ url: "d/./%61.csv" }] } },
    ["all.json"],
  ],
  [
    "through @base",
    { "/d/csv-metadata.json": { "@context": [CONTEXT, { "@base": "/" }], url: "d/a.csv" } },
    ["csv-metadata.json"],
  ],
  [
    "past refusals",
    { ...BOTH, "/.well-known/csvm": answer(500), "/d/a.csv-metadata.json": answer(403) },
    ["csv-metadata.json"],
  ],
  [
    "past pages",
    {
      ...BOTH,
      "/.well-known/csvm": answer(200, { "content-type": "text/html" }, "<p>"),
      "/d/a.csv-metadata.json": "<p>",
    },
    ["csv-metadata.json"],
  ],
  [
    "the input, by its media type",
    {
      "/d/a.csv": answer(
        200,
        { "content-type": "application/csvm+json" },
        JSON.stringify({ "@context": CONTEXT, url: "b.csv" }),
      ),
    },
    ["a.csv"],
  ],
];

for (const [name, routes, expected] of SITES) {
  test(`over HTTP, finds ${name}`, () =>
    withSite({ "/d/a.csv": "a\n", ...routes }, async (origin) => {
      assert.equal(await found([`${origin}/d/a.csv#row=2`]), expected);
    }));
}

test("the user's metadata stops the search, even when it is about another file", () =>
  withSite({ ...BOTH, "/d/m": OURS }, async (origin, asked) => {
    assert.equal(await found([`${origin}/d/a.csv`, `${origin}/d/m`]), ["m"]);
    assert.equal(await found([`${origin}/d/b.csv`, `${origin}/d/m`]), ["m", "info"]);
    assert.equal(asked, ["/d/m", "/d/m"]);
  }));

test("on disk, finds the default names, and stops at broken JSON", async () => {
  const name = "é [1]~.csv";
  const box = new Sandbox().write({ [name]: "a\n" });
  assert.equal(await found([name], box.root), ["embedded"]);
  box.write({ "csv-metadata.json": `\uFEFF${JSON.stringify({ "@context": CONTEXT, url: name })}` });
  assert.equal(await found([name], box.root), ["csv-metadata.json"]);
  box.write({ [`${name}-metadata.json`]: "oops" });
  await rejects(found([name], box.root), "FileError", `${name}-metadata.json is not valid JSON`);
  await rejects(found(["absent.csv"], box.root), "FileError", "absent.csv does not exist");
});

test("URLs are compared after normalisation", () => {
  assert.ok(sameUrl("HTTP://Example.org:80/a/../%7eb%2f", "http://example.org/~b%2F"));
  assert.not.ok(sameUrl("http://example.org/a%2Fb", "http://example.org/a/b"));
});

test.run();
