import { test } from "uvu";
import * as assert from "uvu/assert";
import { compactUrl, expandName, expandPrefix } from "../../src/csvw/context.js";
import { bindHeader } from "../../src/csvw/header.js";
import { createLoader, urlOf } from "../../src/csvw/loader.js";
import { isLanguage } from "../../src/csvw/metadata/language.js";
import { loadMetadata } from "../../src/csvw/metadata/read.js";
import type { Finding } from "../../src/findings/finding.js";
import { Sandbox } from "../support/sandbox.js";
import { CONTEXT, rejects } from "./site.js";

async function read(document: object | string, { files = {}, lenient = false } = {}) {
  const text = typeof document === "string" ? document : JSON.stringify({ "@context": CONTEXT, ...document });
  const { root } = new Sandbox().write({ ...files, "m.json": text });
  const told: Finding[] = [];
  const options = { loader: createLoader({ cwd: root }), tell: (finding: Finding) => told.push(finding), lenient };
  const group = await loadMetadata(urlOf("m.json", root), options);
  return { group, table: group.tables[0]!, told, folder: `${urlOf(root, root)}/` };
}

const table = (properties: object) => ({ url: "a.csv", ...properties });
const schema = (properties: object) =>
  table({ tableSchema: { columns: [{ name: "a" }, { titles: "b" }], ...properties } });
const columns = (...list: unknown[]) => schema({ columns: list });
const key = (reference: object, own: object = {}) =>
  schema({ foreignKeys: [{ columnReference: "a", reference: { columnReference: "a", ...reference }, ...own }] });
const transformation = (properties: object) =>
  table({ transformations: [{ url: "t", scriptFormat: "s", targetFormat: "f", ...properties }] });
const note = (value: unknown) => table({ "dc:source": value });

const WARNINGS: [string, object][] = [
  ["@context[1].@language", table({ "@context": [CONTEXT, { "@language": "en_GB" }] })],
  ["@context[1].@base", table({ "@context": [CONTEXT, { "@base": 1 }] })],
  ["@id", table({ "@id": 1 })],
  ["tables[1]", { tables: [table({}), 1] }],
  ["constructor", table({ constructor: 1 })],
  ["notes", table({ notes: "text" })],
  ["tableDirection", table({ tableDirection: "up" })],
  ["textDirection", table({ textDirection: "up" })],
  ["null[1]", table({ null: ["-", 0] })],
  ["lang", table({ lang: "notavalidlanguagetag" })],
  ["separator", table({ separator: "" })],
  ["required", table({ required: "true" })],
  ["aboutUrl", table({ aboutUrl: true })],
  ["datatype", table({ datatype: "anySimpleType" })],
  ["datatype.base", table({ datatype: { base: "text" } })],
  ["datatype.length", table({ datatype: { length: -1 } })],
  ["datatype.format", table({ datatype: { base: "boolean", format: true } })],
  ["datatype.format.groupChar", table({ datatype: { base: "decimal", format: { decimalChar: ",", groupChar: 1 } } })],
  ["dialect", table({ dialect: 1 })],
  ["dialect.encoding", table({ dialect: { encoding: "utf-9" } })],
  ["dialect.skipRows", table({ dialect: { skipRows: 1.5 } })],
  ["dialect.lineTerminators", table({ dialect: { lineTerminators: true } })],
  ["dialect.trim", table({ dialect: { trim: "both" } })],
  ["transformations[0].source", transformation({ source: "xml" })],
  ["tableSchema.columns", schema({ columns: {} })],
  ["tableSchema.primaryKey", schema({ primaryKey: "b" })],
  ["tableSchema.rowTitles", schema({ rowTitles: [] })],
  ...["_a", "a b", "a..b", "100%", 1].map((name): [string, object] => [
    "tableSchema.columns[0].name",
    columns({ name }),
  ]),
  ["tableSchema.columns[0].notes", columns({ notes: [] })],
  ["tableSchema.columns[0].titles.en", columns({ titles: { en: 1 } })],
  ["tableSchema.columns[0].titles.e", columns({ titles: { e: "a" } })],
];

for (const [path, document] of WARNINGS) {
  test(`warns once, of ${path}, in ${JSON.stringify(document)}`, async () => {
    const { told } = await read(document);
    assert.equal(
      told.map(({ level, message }) => [level, message.split(" ", 2).join(" ")]),
      [["warning", `m.json: ${path}`]],
    );
  });
}

const ERRORS: [string, object | string][] = [
  ["is not valid JSON, at line 2", '{\n"url": 1,}'],
  ["holds an empty array", "[]"],
  ["@context is missing", '{ "url": "a.csv" }'],
  ["@context is not the CSVW context", table({ "@context": "http://example.org/" })],
  ["@context[1].@vocab is not allowed", table({ "@context": [CONTEXT, { "@vocab": "x" }] })],
  ["url is missing", {}],
  ["url is 1", { url: 1 }],
  ["tables lists no table", { tables: [] }],
  ["tables lists no table", { "@type": "TableGroup" }],
  ['tables[0].@id is "_:a"', { tables: [table({ "@id": "_:a" })] }],
  ['columns[0].@type is "Table"', columns({ "@type": "Table" })],
  ['transformations[0].@id is "_:a"', transformation({ "@id": "_:a" })],
  ["targetFormat is missing", transformation({ targetFormat: undefined })],
  ['columns[1].name is "a"', columns({ name: "a" }, { name: "a" })],
  ["columns[1] follows a virtual column", columns({ virtual: true }, {})],
  ["a built-in datatype", table({ datatype: { "@id": "xsd:integer" } })],
  ["minimum differs", table({ datatype: { base: "integer", minimum: 1, minInclusive: 2 } })],
  ["datatype is not valid", table({ datatype: { base: "integer", minimum: 2, maximum: 1 } })],
  ["reference does not name one table", key({})],
  ["reference does not name one table", key({ resource: "a.csv", schemaReference: "s" })],
  ["resource is b.csv, the url of no table", key({ resource: "b.csv" })],
  ['reference.columnReference refers to "b"', key({ resource: "a.csv", columnReference: "b" })],
  ['foreignKeys[0].columnReference refers to "b"', key({ resource: "a.csv" }, { columnReference: "b" })],
  ["different number of columns", key({ resource: "a.csv", columnReference: ["a", "a"] })],
  ["dc:title is not allowed", key({ resource: "a.csv" }, { "dc:title": "t" })],
  [
    "several tables",
    { tables: [table({}), table({})], tableSchema: { ...key({ schemaReference: "s" }).tableSchema, "@id": "s" } },
  ],
  ["s.json, which m.json names, does not exist", table({ tableSchema: "s.json" })],
  ...["@context", "@list", "@set", "@other"].map((word): [string, object] => [
    `${word} is JSON-LD`,
    note({ [word]: [] }),
  ]),
  ['@type[1] is "_:a"', note({ "@type": ["Table", "_:a"] })],
  ['@type is "Thing"', note({ "@type": "Thing" })],
  ["_:p is a blank node", note({ "_:p": 1 })],
  ["@id is 1", note({ "@id": 1 })],
  ["has both", note({ "@value": "a", "@type": "string", "@language": "en" })],
  ["stands beside @value", note({ "@value": "a", "dc:title": "t" })],
  ["@value is null", note({ "@value": null })],
  ["has no @value", note({ "@language": "en" })],
  ["nested more than", note(JSON.parse("[".repeat(200) + "]".repeat(200)))],
];

for (const [message, document] of ERRORS)
  test(`stops: ${message}`, () => rejects(read(document), "FileError", message));

test("suggests the property that was meant", async () => {
  assert.is((await read(columns({ title: "a" }))).told[0]!.hint, 'Did you mean "titles"?');
});

test("a column takes the nearest valid value of an inherited property", async () => {
  const tables = [{ ...columns({ null: "c" }, { null: 1, separator: null }), null: ["t"], tableDirection: "rtl" }];
  const { table } = await read({ tables, null: "g", separator: ";" });
  assert.equal(
    table.columns.map((column) => [column.null, column.separator, column.textDirection]),
    [
      [["c"], ";", "rtl"],
      [["t"], null, "rtl"],
    ],
  );
});

test("a table's dialect replaces its group's, and the precise flags win", async () => {
  const dialects = [undefined, { header: false, headerRowCount: 2, skipInitialSpace: true, trim: "false" }];
  const dialect = { delimiter: ";", header: false, skipInitialSpace: true };
  const { group } = await read({ dialect, tables: dialects.map((dialect) => table({ dialect })) });
  assert.equal(
    group.tables.map(({ dialect }) => [dialect.delimiter, dialect.headerRowCount, dialect.trim]),
    [
      [";", 0, "start"],
      [",", 2, false],
    ],
  );
  assert.equal(group.tables[1]!.declaredDialect, ["headerRowCount", "trim"]);
});

test("cells are trimmed by default only where there is a dialect", async () => {
  const { group } = await read({ tables: [table({}), table({ dialect: {} })] });
  assert.equal(
    group.tables.map(({ dialect }) => dialect.trim),
    [false, true],
  );
});

test("default names come from a title in the default language", async () => {
  const document = columns({ titles: { de: "Größe", en: "Size (é)" } }, { titles: { de: "Ort" } }, { titles: "_row" });
  const { table } = await read({ ...document, "@context": [CONTEXT, { "@language": "en" }] });
  assert.equal(
    table.columns.map(({ name }) => name),
    ["Size%20%28%C3%A9%29", "_col.2", "%5Frow"],
  );
});

test("normalises URLs and common properties against the context", async () => {
  const { table, folder } = await read({
    ...note(["a", 1, { "@id": "x", "dc:relation": [{ "@id": "http://example.org" }, { "@id": "schema:Place" }] }]),
    "@context": [CONTEXT, { "@base": "sub/", "@language": "en" }],
  });
  assert.is(table.url, `${folder}sub/a.csv`);
  const related = [{ "@id": "http://example.org" }, { "@id": "http://schema.org/Place" }];
  assert.equal(table.common, [
    ["dc:source", [{ "@value": "a", "@language": "en" }, 1, { "@id": `${folder}sub/x`, "dc:relation": related }]],
  ]);
});

test("minimum and minInclusive may spell one value differently", async () => {
  assert.equal((await read(table({ datatype: { base: "decimal", minimum: "1.0", minInclusive: "1" } }))).told, []);
});

test("a bound keeps every digit", async () => {
  const { table } = await read('{ "datatype": { "base": "long", "maximum": 9007199254740993 } }', { lenient: true });
  assert.equal(table.inherited.datatype, { base: "long", maxInclusive: "9007199254740993" });
});

test("a schema read by URL has its own context, is known by that URL, and warns once", async () => {
  const linked = (body: object) => JSON.stringify({ "@context": CONTEXT, ...body });
  const files = {
    "s/one.json": linked({ columns: [{ name: "a", titles: "A" }] }),
    "s/many.json": linked({ ...key({ schemaReference: "one.json" }).tableSchema, odd: 1 }),
  };
  const tables = ["many", "many", "one"].map((name) => table({ tableSchema: `s/${name}.json` }));
  const { group, told } = await read({ "@context": [CONTEXT, { "@language": "fr" }], tables }, { files });
  assert.equal(group.tables[1]!.foreignKeys, [{ columns: ["a"], table: 2, referencedColumns: ["a"] }]);
  assert.equal(group.tables[2]!.columns[0]!.titles, [{ value: "A", language: "und" }]);
  assert.equal(
    told.map(({ message }) => message.split(" is")[0]),
    ["s/many.json: odd"],
  );
});

test("a linked dialect with no context is used", async () => {
  const { group, told } = await read(table({ dialect: "d.json" }), { files: { "d.json": '{ "delimiter": ";" }' } });
  assert.is(group.tables[0]!.dialect.delimiter, ";");
  assert.equal(told, []);
});

test("lenient reading takes a bare schema with any names", async () => {
  const { table, told } = await read('{ "columns": [{ "name": "name (en)" }], "primaryKey": "name (en)" }', {
    lenient: true,
  });
  assert.equal([table.columns[0]!.name, table.primaryKey, told], ["name (en)", ["name (en)"], []]);
});

const STRICT = { validating: true };
const HEADERS: [string, object, string[][], { validating: boolean; lenient?: boolean }, string[], string[]][] = [
  ["no schema", table({}), [[" a b "], [" "]], STRICT, ["a%20b", "_col.2"], []],
  ["an empty schema", columns(), [["a"]], STRICT, ["_col.1"], ["error"]],
  ["a title in the second header row", columns({ titles: "b" }), [["a", "b"]], STRICT, ["b"], []],
  ["another case", columns({ titles: "a" }), [["A"]], { validating: false }, ["a"], ["warning"]],
  ["only a name, validating", columns({ name: "a" }), [["a"]], STRICT, ["a"], ["error"]],
  ["only a name, converting", columns({ name: "a" }), [["b"]], { validating: false }, ["a"], []],
  [
    "cells in another language",
    schema({ lang: "de", columns: [{ titles: { en: "a" } }] }),
    [["a"]],
    STRICT,
    ["_col.1"],
    [],
  ],
  ["no header", columns({ name: "a" }), [[]], STRICT, ["a"], []],
  ["a narrower language", { ...columns({ titles: { "en-US": "a" } }), lang: "en" }, [["a"]], STRICT, ["_col.1"], []],
  ["another language", { ...columns({ titles: { enm: "a" } }), lang: "en" }, [["a"]], STRICT, ["_col.1"], ["error"]],
  [
    "too many columns",
    columns({ titles: "a" }, { name: "v", virtual: true }),
    [["a"], ["b"]],
    STRICT,
    ["a", "_col.2", "v"],
    ["error"],
  ],
  ["too few columns", columns({ titles: "a" }, { titles: "b" }), [["a"]], STRICT, ["a", "b"], ["error"]],
  ["leniency", columns({ name: "a" }, {}), [["a"], ["b"], ["c"]], { ...STRICT, lenient: true }, ["a", "b", "c"], []],
];

for (const [name, document, header, options, names, levels] of HEADERS) {
  test(`binds a header: ${name}`, async () => {
    const { table, told } = await read(document);
    const bound = bindHeader(table, header, { ...options, file: "a.csv", tell: (finding) => told.push(finding) });
    assert.equal([bound.map(({ name }) => name), told.map(({ level }) => level)], [names, levels]);
  });
}

test("language tags follow BCP 47", () => {
  const valid = ["und", "zh-Hant-TW", "es-419", "de-CH-1996", "en-a-bbb-x-c", "x-private", "i-klingon"];
  assert.equal([...valid, "", "en-", "en_US", "a-b", "en-a", "en-US-GB"].filter(isLanguage), valid);
});

test("expands and compacts names", () => {
  assert.is(expandName("number"), "http://www.w3.org/2001/XMLSchema#double");
  assert.equal(["number", "dc://host", "other:a"].map(expandPrefix), ["number", "dc://host", "other:a"]);
  assert.is(compactUrl(expandName("dcterms:title")), "dc:title");
  const names = ["csvw:Table", "number", "xhv:license", "dcterms", "csvw:other"];
  assert.equal(names.map(expandName).map(compactUrl), ["Table", "double", "license", "dc", "csvw:other"]);
});

test.run();
