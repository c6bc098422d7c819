import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { Parser } from "n3";
import { isomorphic } from "rdf-isomorphic";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { run } from "../../src/cli/run.js";
import { brief, sandbox, type Files } from "../support/sandbox.js";
import { answer, withSite } from "./site.js";

const context = { "@context": "http://www.w3.org/ns/csvw" };
const columns = (...list: (string | { name: string; [key: string]: unknown })[]) =>
  list.map((each) => (typeof each === "string" ? { name: each, titles: each } : { titles: each.name, ...each }));
const table = (csv: Files[string], metadata: object) =>
  sandbox({ "t.csv": csv, "m.json": JSON.stringify({ ...context, url: "t.csv", ...metadata }) });

test("validate gives one finding for each cause and column, and checks keys across tables in any order", async () => {
  const box = sandbox({
    "orders.csv": "id,shop\n1,a\n01,b\nx,c\ny,\n5\n",
    "shops.csv": "code\na\nb\nb\n",
    "m.json": JSON.stringify({
      ...context,
      tables: [
        {
          url: "orders.csv",
          tableSchema: {
            columns: columns({ name: "id", datatype: "integer" }, "shop"),
            primaryKey: "id",
            foreignKeys: [{ columnReference: "shop", reference: { resource: "shops.csv", columnReference: "code" } }],
          },
        },
        { url: "shops.csv", tableSchema: { columns: columns("code") } },
        { url: "gone.csv" },
      ],
    }),
  });
  const report = await box.json("csvw validate m.json");
  assert.is(report.code, 1);
  assert.equal(brief(report).sort(), [
    "duplicate_key id @3",
    "file_missing",
    "foreign_key_violation shop @3",
    "foreign_key_violation shop @4",
    "foreign_key_violation shop @5,6",
    "ragged_row @6",
    "type_mismatch id @4,5",
  ]);
});

test("a warning exits 0, and a fatal error exits 1 with nothing on stdout", async () => {
  const warned = table("a\n1\n", { lang: 5 });
  assert.is((await warned.flat("csvw validate m.json")).code, 0);
  assert.is((await warned.flat("csvw validate m.json --fail-on warning")).code, 1);
  for (const box of [table("a\n1\n", { "@type": "Column" }), table("a\n1\n", { url: "gone.csv" })]) {
    for (const command of ["json", "rdf"]) {
      const { code, stdout } = await box.flat(`csvw ${command} m.json`);
      assert.equal({ code, stdout }, { code: 1, stdout: "" });
    }
  }
});

test("an empty file is invalid, and a report never overwrites the metadata", async () => {
  const box = table("", {});
  assert.equal(brief(await box.json("csvw validate m.json")), ["malformed_csv"]);
  assert.match((await box.flat("csvw validate m.json --format sarif")).stdout, "t.csv");
  assert.is((await box.flat("csvw validate m.json --report json=m.json")).code, 2);
  assert.match(box.read("m.json"), "@context");
});

test("a dialect is followed to the letter, and source rows count what it skips", async () => {
  const dialect = {
    encoding: "windows-1252",
    lineTerminators: "|",
    delimiter: " ",
    quoteChar: "'",
    doubleQuote: false,
    commentPrefix: "%",
    skipRows: 1,
    skipColumns: 1,
    skipBlankRows: true,
  };
  const box = table(Buffer.from("A title|n a b|% note||1 'it\\'s |' caf\xe9|2  x\\ y", "latin1"), { dialect });
  const [{ row, "rdfs:comment": comments }] = JSON.parse((await box.flat("csvw json m.json")).stdout).tables;
  assert.equal(comments, ["A title", "note"]);
  assert.equal(
    row.map(({ url, describes }: { url: string; describes: object[] }) => [url.split("#")[1], ...describes]),
    [
      ["row=5", { a: "it's |", b: "café" }],
      ["row=6", { b: "x y" }],
    ],
  );
});

test("JSON keeps every digit and every cell, and a bad cell is a warning", async () => {
  const box = table("n\n+0012345678901234567890.10\n.5\nmany,extra\n", {
    tableSchema: { columns: columns({ name: "n", datatype: "decimal" }) },
  });
  const { code, stdout, stderr } = await box.flat("csvw json m.json --minimal");
  assert.is(code, 0);
  assert.match(stdout, '{"n": 12345678901234567890.1');
  assert.equal(JSON.parse(stdout).slice(1), [{ n: 0.5 }, { n: "many", "_col.2": "extra" }]);
  assert.match(stderr, /warning: n: .*decimal.*\n {2}t\.csv, line 4/);
});

test("JSON nests a subject that one cell points at, and never in a loop", async () => {
  const link = (name: string, from: string, to: string) => ({ name, virtual: true, aboutUrl: from, valueUrl: to });
  const box = table("id,tags\n7,a b\n", {
    tableSchema: {
      aboutUrl: "urn:a:{id}",
      columns: [
        ...columns({ name: "id", suppressOutput: true }, { name: "tags", separator: " ", aboutUrl: "urn:b:{_row}" }),
        link("down", "urn:a:{id}", "urn:b:{_row}"),
        link("up", "urn:b:{_row}", "urn:a:{id}"),
        { ...link("kind", "urn:a:{id}", "schema:Thing"), propertyUrl: "rdf:type" },
      ],
    },
  });
  assert.equal(JSON.parse((await box.flat("csvw json m.json --minimal")).stdout), [
    { "@id": "urn:a:7", down: { "@id": "urn:b:1", tags: ["a", "b"], up: "urn:a:7" }, "@type": "schema:Thing" },
  ]);
});

test("Turtle and N-Triples give the same graph, with notes and lists, whatever the cells hold", async () => {
  const box = table('id,tags\n"%A> <x",\u001b[2J ##[b\n', {
    notes: [{ "@type": "oa:Annotation", "rdf:value": [1.5, 2, true, { "@value": "x", "@language": "de" }] }],
    tableSchema: {
      aboutUrl: "urn:{+id}",
      columns: columns({ name: "id", suppressOutput: true }, { name: "tags", separator: " ", ordered: true }),
    },
  });
  const expected = new Parser({ baseIRI: pathToFileURL(box.path("t.csv")).href }).parse(`
    @prefix : <http://www.w3.org/ns/csvw#>.
    [] a :TableGroup; :table [
      a :Table; :url <t.csv>;
      :note [a <http://www.w3.org/ns/oa#Annotation>; <http://www.w3.org/1999/02/22-rdf-syntax-ns#value> 1.5E0, 2, true, "x"@de];
      :row [a :Row; :rownum 1; :url <#row=2>; :describes <urn:%25A%3E%20%3Cx>]
    ].
    <urn:%25A%3E%20%3Cx> <#tags> ("\\u001b[2J" "##[b").`);
  for (const [flag, format] of Object.entries({ turtle: "Turtle", nt: "N-Triples" })) {
    const { stdout } = await box.flat(`csvw rdf m.json --format ${flag}`);
    assert.ok(isomorphic(new Parser({ format }).parse(stdout), expected), stdout);
    assert.not(stdout.includes("\u001b") || stdout.includes("##["));
  }
});

test("RDF keeps an empty ordered list, and the text of a value object", async () => {
  const box = table("a,b\n,\n", {
    "dc:extent": [{ "@value": 1.5, "@type": "decimal" }, { "@value": 2 }, 1e21, { "@type": "Template" }],
    tableSchema: { columns: columns({ name: "a", separator: " ", ordered: true }, { name: "b", separator: " " }) },
  });
  const { stdout } = await box.flat("csvw rdf m.json --format nt");
  for (const part of [
    /#a> <\S+#nil>/,
    /"1\.5"\^\^<\S+#decimal>/,
    /extent> "2" \./,
    /"10{21}"\^\^<\S+#integer>/,
    /csvw#Template>/,
  ])
    assert.match(stdout, part);
  assert.not.match(stdout, "#b>");
});

test("Content-Type counts only for a table with no dialect", () => {
  const routes = {
    "/t": answer(200, { "content-type": "text/tab-separated-values; header=absent" }, "a\tb\n1\t2\n"),
    "/m.json": { tables: [{ url: "t" }, { url: "t", dialect: { trim: true } }] },
  };
  return withSite(routes, async (origin) => {
    assert.equal(JSON.parse((await sandbox({}).flat(`csvw json ${origin}/m.json --minimal`)).stdout), [
      { "_col.1": "a", "_col.2": "b" },
      { "_col.1": "1", "_col.2": "2" },
      { "a\tb": "1\t2" },
    ]);
  });
});

test("conversion stops quietly when the reader of stdout has gone", async () => {
  const box = table(`a\n${"some text\n".repeat(20_000)}`, {});
  const written: string[] = [];
  const write = (text: string) => written.push(text);
  const stdout = { write, send: (text: string) => Promise.resolve(write(text) < 2) };
  const terminal = { cwd: box.root, env: {}, stdin: Readable.from([]), stdout, stderr: { write } };
  assert.is(await run(["csvw", "json", "m.json"], terminal), 0);
  assert.is(written.length, 2);
});

test.run();
