// Holds imported Table Schemas against the npm package tableschema, row by row.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { csvOf } from "../support/export-data.js";
import { imported } from "../support/imports.js";
import { sandbox } from "../support/sandbox.js";

const { Table } = createRequire(import.meta.url)("tableschema");

interface Field {
  type: string;
  format?: string;
  constraints?: Record<string, unknown>;
  [property: string]: unknown;
}

/** Each field, with two cells that fit it and some that are near its limits. */
const FIELDS: [Field, string[]][] = [
  [{ type: "string" }, ["a", "b c"]],
  [{ type: "any" }, ["1", "x"]],
  [{ type: "string", constraints: { minLength: 2, maxLength: 4 } }, ["ab", "éèàù", "a", "abcde"]],
  [{ type: "string", constraints: { enum: ["open", "shut", "1"] } }, ["open", "1", "Open", "01"]],
  [{ type: "string", constraints: { pattern: "^[A-Z]{2}\\d+$" } }, ["AB1", "XY204", "ab1", "AB"]],
  [{ type: "string", constraints: { pattern: "^\\w+$" } }, ["a_b", "Z9", "a-b", "Orléans"]],
  [{ type: "string", constraints: { pattern: "[a-c]+" } }, ["abc", "b", "xbx", "xyz"]],
  [{ type: "string", format: "email" }, ["ann@example.org", "a.b@c.example.org", "ann@", "ann@example"]],
  [{ type: "string", format: "uri" }, ["https://example.org/a", "http://example.org", "example.org", "urn:x:1"]],
  [{ type: "string", format: "binary" }, ["aGk=", "aGV5", "aGk"]],
  [
    { type: "string", format: "uuid" },
    ["123e4567-e89b-42d3-a456-426614174000", "9f1c1f0e-1111-4222-8333-444455556666"],
  ],
  [{ type: "integer" }, ["1", "-20"]],
  [{ type: "integer", constraints: { minimum: 0, maximum: 10 } }, ["0", "10", "-1", "11"]],
  [{ type: "integer", constraints: { enum: [1, "2"] } }, ["1", "2", "3"]],
  [{ type: "integer", bareNumber: false }, ["$5", "12 kg", "kg"]],
  [{ type: "number" }, ["1.5", "-2E3"]],
  [{ type: "number", constraints: { minimum: 0.5 } }, ["0.5", "70", "0.49"]],
  [{ type: "number", constraints: { enum: [1.5, 2] } }, ["1.50", "2.0", "2.5"]],
  [{ type: "number", decimalChar: "," }, ["1,5", "3", "1,2,3"]],
  [{ type: "number", groupChar: "," }, ["1,234.5", "12", "1,2,3"]],
  [{ type: "boolean" }, ["TRUE", "0", "False", "tRUE"]],
  [{ type: "boolean", trueValues: ["oui", "O"], falseValues: ["non"] }, ["O", "non", "oui", "N"]],
  [{ type: "date" }, ["2024-02-29", "1999-12-31", "2023-02-29"]],
  [{ type: "date", constraints: { minimum: "2024-01-01" } }, ["2024-01-01", "2030-05-05", "2023-12-31"]],
  [
    { type: "date", format: "%d/%m/%Y", constraints: { maximum: "31/12/2024" } },
    ["31/12/2024", "03/02/2020", "01/01/2025", "3/2/2020", "12/31/2020"],
  ],
  [{ type: "time" }, ["09:30:00", "23:59:59", "09:30", "25:00:00", "09:30:00Z", "9:30:00"]],
  [{ type: "time", format: "%H:%M" }, ["09:30", "23:59", "23:60"]],
  [
    { type: "datetime" },
    ["2024-01-05T10:00:00Z", "1999-12-31T23:59:59Z", "2024-01-05T10:00Z", "2024-01-05T10:00:00.5+01:00"],
  ],
  [
    { type: "datetime", format: "%Y-%m-%d %H:%M:%S" },
    ["2024-01-05 10:00:00", "1999-12-31 23:59:59", "2024-01-05 10:00:00.5"],
  ],
  [{ type: "year", constraints: { maximum: 2030 } }, ["2024", "1066", "2031", "99999", "24", "0800"]],
  [{ type: "yearmonth" }, ["2024-01", "1999-12", "2024-13", "2024-1"]],
  [{ type: "duration" }, ["P1Y2M", "PT1.5S", "P", "PT0S", "1 day"]],
  [{ type: "geopoint" }, ["90.5, 45.5", "-180,90", "181,0", "0,91"]],
  [{ type: "geopoint", format: "object" }, ['{"lon": 1, "lat": 2}', '{"lat":-3.5,"lon":100}', '{"lon": 1}']],
  [{ type: "array" }, ["[1, 2]", "[]", "[1,", "[1,]"]],
  [{ type: "object" }, ['{"a": 1}', "{}", "{a}"]],
];

const STRAYS = [
  ...[
    "",
    "NA",
    "-",
    "x",
    "yes",
    "true",
    "1",
    "7",
    "-3",
    "007",
    "+5",
    " 5",
    "1.0",
    "2.5",
    "1e3",
    "1,234.50",
    "0x10",
    "50%",
  ],
  ...[
    "NaN",
    "nan",
    "INF",
    "-INF",
    "2024-01-05",
    "2024-1-5",
    "25/12/2024",
    "2024-01-05T10:00:00",
    "10:00:00",
    "[]",
    "{}",
  ],
];

const isMoment = ({ type }: Field) => ["date", "time", "datetime"].includes(type);

/** By the name that the docs give it, each difference: who takes the cell, and when. */
const DIFFERENCES: Record<string, (field: Field, cell: string, taker: "flat" | "npm") => boolean> = {
  "Signs and zeros": ({ type }, cell, taker) => taker === "flat" && type === "integer" && /(^|\D)0\d|^\+/.test(cell),
  "Loose numbers": ({ type, decimalChar, groupChar }, cell, taker) =>
    taker === "npm" &&
    type === "number" &&
    (/\s|^0x/.test(cell) || (!!decimalChar && cell.includes(".")) || (!!groupChar && cell.includes(","))),
  "`nan`": ({ type }, cell, taker) => taker === "flat" && type === "number" && cell === "nan",
  "Unpadded dates": (field, cell, taker) => taker === "flat" && isMoment(field) && /(^|\D)\d[-/:]/.test(cell),
  "Zones and fractions": (field, cell, taker) =>
    taker === "flat" &&
    isMoment(field) &&
    (!field.format || cell.includes(".")) &&
    /\d:\d\d:\d\d(Z|\.\d.*)?$/.test(cell) &&
    (field.type === "time") === /^\d\d:/.test(cell),
  "Part of a value": ({ constraints }, cell, taker) =>
    taker === "npm" && constraints?.pattern === "[a-c]+" && /[a-c]/.test(cell),
  "`\\w`": ({ constraints }, cell, taker) => taker === "flat" && constraints?.pattern === "^\\w+$" && /[é+]/.test(cell),
  "Months and durations": ({ type }, cell, taker) =>
    (type === "yearmonth" && taker === "npm" && /^\d+-\d$/.test(cell)) || (type === "duration" && cell === "PT0S"),
  "Forms only": ({ type, format }, cell, taker) =>
    taker === "flat" &&
    ((type === "array" && /^\[.*\]$/.test(cell)) ||
      (type === "object" && /^\{.*\}$/.test(cell)) ||
      (format === "uri" && /^urn:/.test(cell))),
};

const cases = fc.record({
  columns: fc.array(fc.record({ kind: fc.constantFrom(...FIELDS), required: fc.boolean() }), {
    minLength: 2,
    maxLength: 5,
    size: "max",
  }),
  missingValues: fc.constantFrom(undefined, ["", "NA"], ["-"], []),
});

/** The lines that each of the two refuses. */
async function verdicts(schema: object, rows: string[][]) {
  const box = await imported({ "schema.json": JSON.stringify(schema), "data.csv": csvOf(rows) });
  await box.flat("generate");
  const { findings } = await box.json("check --max-examples 1000");
  const errors = (findings as Finding[]).filter(({ level }) => level === "error");
  const flat = new Set(errors.flatMap(({ locations = [] }) => locations.map(({ line }) => line!)));
  const table = await Table.load(
    rows.map((row) => [...row]),
    { schema: structuredClone(schema) },
  );
  const read: unknown[] = await table.read({ forceCast: true });
  return { flat, npm: new Set(read.flatMap((row, at) => (row instanceof Error ? at + 2 : []))) };
}

test("each cell gets the same verdict, apart from the differences that the docs list", async () => {
  const [seen, unexplained, counts] = [new Set<string>(), new Set<string>(), { valid: 0, invalid: 0 }];
  const everyField = FIELDS.map((kind) => ({ columns: [{ kind, required: false }], missingValues: undefined }));
  for (const { columns, missingValues } of [...everyField, ...fc.sample(cases, { seed: 20, numRuns: 40 })]) {
    const fields = columns.map(({ kind: [field], required }, at) => ({
      ...field,
      name: `c${at}`,
      constraints: { ...field.constraints, required },
    }));
    // Each row has one cell on trial, among cells that fit.
    const trials = columns.flatMap(({ kind: [, own] }, at) => [...own, ...STRAYS].map((cell) => ({ at, cell })));
    const rows = trials.map(({ at, cell }, row) => [
      `r${row}`,
      ...columns.map(({ kind }, each) => (each === at ? cell : kind[1][row % 2]!)),
    ]);
    const schema = { fields: [{ name: "row", type: "string" }, ...fields], missingValues };
    const { flat, npm } = await verdicts(schema, [schema.fields.map(({ name }) => name), ...rows]);
    for (const [row, { at, cell }] of trials.entries()) {
      const taker = flat.has(row + 2) ? "npm" : "flat";
      const listed = Object.keys(DIFFERENCES).find((name) => DIFFERENCES[name]!(fields[at]!, cell, taker));
      if (flat.has(row + 2) === npm.has(row + 2)) counts[npm.has(row + 2) ? "invalid" : "valid"]++;
      else if (listed) seen.add(listed);
      else unexplained.add(`only ${taker} takes ${JSON.stringify(cell)} as ${JSON.stringify(columns[at]!.kind[0])}`);
    }
  }
  assert.equal([...unexplained], []);
  assert.equal([...seen].sort(), Object.keys(DIFFERENCES).sort());
  assert.ok(counts.valid > 1000 && counts.invalid > 1000, JSON.stringify(counts));
  const docs = readFileSync(new URL("../../docs/import.md", import.meta.url), "utf8");
  for (const name of seen) assert.ok(docs.includes(`| ${name} `), name);
});

const tables = fc.record({
  rule: fc.constantFrom("unique", "primaryKey", "pairKey", "foreignKey"),
  header: fc.constantFrom(...Array<string[]>(5).fill(["a", "b"]), ["a"], ["a", "b", "c"], ["a", "B"]),
  cells: fc.array(fc.array(fc.constantFrom("1", "2", "3", "4"), { minLength: 4, maxLength: 4 }), {
    minLength: 1,
    maxLength: 3,
  }),
  ragged: fc.constantFrom(0, 0, 0, 0, 1, -1),
});

test("each table gets the same verdict on its keys, its columns and its row lengths", async () => {
  const outcomes = new Set<boolean>();
  for (const { rule, header, cells, ragged } of fc.sample(tables, { seed: 20, numRuns: 60 })) {
    const schema = {
      fields: [
        { name: "a", type: "integer", constraints: { unique: rule === "unique" } },
        { name: "b", type: "integer" },
      ],
      ...(rule === "primaryKey" && { primaryKey: "a" }),
      ...(rule === "pairKey" && { primaryKey: ["a", "b"] }),
      ...(rule === "foreignKey" && { foreignKeys: [{ fields: "b", reference: { resource: "", fields: "a" } }] }),
    };
    const rows = cells.map((row, at) => row.slice(0, Math.max(1, header.length + (at === 0 ? ragged : 0))));
    const relations = { "": rows.map(([a]) => ({ a: Number(a) })) };
    const table = await Table.load(structuredClone([header, ...rows]), { schema: structuredClone(schema) });
    const read: unknown[] = await table.read({ forceCast: true, relations });
    const passes = !read.some((row) => row instanceof Error);
    const box = await imported({ "schema.json": JSON.stringify(schema), "data.csv": csvOf([header, ...rows]) });
    assert.is((await box.flat("generate")).code, passes ? 0 : 1, JSON.stringify([rule, header, rows]));
    outcomes.add(passes);
  }
  assert.is(outcomes.size, 2);
});

test("the export of a date without zeros lists what the package refuses", async () => {
  const box = sandbox({ "t.csv": "id,day\n1,25/1/2024\n" }, { datasets: { t: { path: "t.csv" } } });
  await box.flat("generate");
  const { stdout, stderr } = await box.flat("export t --to table-schema");
  const { fields } = JSON.parse(stdout);
  const { flat, npm } = await verdicts({ fields }, [
    ["id", "day"],
    ["1", "25/01/2024"],
    ["2", "25/1/2024"],
  ]);
  assert.equal([[...flat], [...npm]], [[], [3]]);
  assert.match(stderr, "day: d/M/yyyy is given as %d/%m/%Y, under which the npm package tableschema refuses");
});

test.run();
