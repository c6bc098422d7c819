import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { AWKWARD_HEADERS, awkwardProject, csvOf } from "../support/export-data.js";
import { brief, generated, sandbox, type Sandbox } from "../support/sandbox.js";

/** Replaces the config and the contracts by those that the file gives. */
async function adopt(box: Sandbox, file: string, format = "json") {
  const { code, stdout, stderr } = await box.flat(["import", file, "--format", format]);
  assert.is(code, 0, stderr);
  for (const old of ["flat.config.json", "schemas"]) if (box.has(old)) box.write({ [old]: null });
  const result = await box.write({ [`flat.config.${format}`]: stdout }).flat("generate");
  assert.is(result.code, 0, result.stdout + result.stderr);
  return stderr;
}

function terms(box: Sandbox, dataset: string) {
  const { columns, source, profile, primary_key, unique_keys, foreign_keys, description } = box.contract(dataset);
  return {
    ...{ source, primary_key, unique_keys, foreign_keys, description },
    nulls: [profile.null_empty, profile.null_tokens],
    columns: columns.map(({ overrides, provenance, ...column }) => column),
  };
}

// The cells of two rows, and rules that they keep.
const KINDS: [string[], object][] = [
  [["1", "20"], { minimum: -3, maximum: "90071992547409931" }],
  [["1,200", "3"], { type: "integer", formats: ["#,##0"], minimum: 0 }],
  [["1.5", "2"], { minimum: 0.25, maximum: 2 }],
  [["1.200,5", "3,25"], { maximum: 5000.5 }],
  [["10%", "2.5%"], {}],
  [["$1.50", "$2"], { type: "number", formats: ["$0.#"] }],
  [["Y", "N"], {}],
  [["true", "false"], {}],
  [["2024-01-05", "2024-02-29"], { minimum: "2024-01-01" }],
  [["25/12/2024", "1/2/2024"], { maximum: "2025-01-31" }],
  [["05 Jan 2024", "7 Feb 2024"], { type: "date", formats: ["dd MMM yyyy"] }],
  [["2024-01-05 10:00:00", "2024-01-06 11:30:15"], { minimum: "2024-01-01T08:00:00" }],
  [["2024-01-05T10:00:00Z", "2024-01-06T11:30:15Z"], {}],
  [["9:30 AM", "5:05 PM"], {}],
  [["a|b", "(c)"], { enum: ["a|b", "(c)", "\\"] }],
  [["ab", "c"], { pattern: "ab|c\\d?", length: { min: 1, max: 4 } }],
  [["007", "010"], { type: "string", description: 'A "code"\nof digits' }],
];
const datasets = fc.record({
  columns: fc.uniqueArray(
    fc.record({
      header: fc.constantFrom(...AWKWARD_HEADERS, "a.b", "50%"),
      kind: fc.constantFrom(...KINDS),
      ...{ nullable: fc.boolean(), renamed: fc.boolean(), unique: fc.boolean() },
    }),
    { minLength: 2, maxLength: 7, selector: ({ header }) => header },
  ),
  delimiter: fc.constantFrom(",", ";", "\t"),
  nullTokens: fc.subarray(["-", "N/A"]),
  ...{ nullEmpty: fc.boolean(), hasHeader: fc.boolean(), keyed: fc.boolean(), skipRows: fc.nat(2) },
});

for (const format of ["csvw", "table-schema"]) {
  test(`exporting to ${format}, importing and generating keeps the terms`, () =>
    fc.assert(
      fc.asyncProperty(datasets, async ({ columns, keyed, ...options }) => {
        const rows = [0, 1].map((row) => ["k" + row, ...columns.map(({ kind }) => kind[0][row])]);
        if (options.hasHeader) rows.unshift(["id", ...columns.map(({ header }) => header)]);
        const lines = rows.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(options.delimiter));
        const overrides = columns.map(({ kind, nullable, renamed, unique }, at) => ({
          columnIndex: at + 1,
          set: {
            ...kind[1],
            nullable,
            ...((renamed || !options.hasHeader) && { name: `new ${at}` }),
            // CSVW has no unique columns.
            ...(unique && format !== "csvw" && { unique }),
          },
        }));
        const foreignKeys = [{ columns: ["id"], references: { dataset: "t", columns: ["id"] } }];
        const t = {
          ...{ path: "t.csv", description: "Two rows", ...options },
          ...(keyed && { primaryKey: ["id"], foreignKeys }),
          overrides: [{ columnIndex: 0, set: { name: "id" } }, ...overrides],
        };
        const text = `${"A title\n".repeat(options.skipRows)}${lines.join("\n")}\n`;
        const box = await generated({ "t.csv": text }, { datasets: { t } });
        const before = terms(box, "t");
        await box.flat(`export t --to ${format} --out t.json`);
        if (format === "csvw") assert.equal((await box.json("csvw validate t.json")).findings, []);
        await adopt(box, "t.json");
        assert.equal(terms(box, "t"), before);
      }),
      { seed: 9, numRuns: 20, endOnFailure: true },
    ));

  test(`awkward headers come back from ${format} in a TypeScript config`, async () => {
    const box = await awkwardProject();
    const before = terms(box, "awkward");
    await box.flat(`export awkward --to ${format} --out out.json`);
    await adopt(box, "out.json", "ts");
    assert.equal(terms(box, "awkward"), before);
  });
}

test("a data package gives each of its tables, with dialects, linked schemas and keys", async () => {
  const resources = [
    { name: "../Shops", path: "shops.csv", encoding: "latin1", schema: "shops.yaml" },
    {
      name: "sales",
      path: ["a.csv", "b.csv"],
      dialect: { delimiter: ";", header: false },
      schema: {
        missingValues: [{ value: "-", label: "Unknown" }],
        fields: [
          { name: "shop" },
          { name: "day", type: "date", format: "%d.%m.%Y", constraints: { exclusiveMinimum: "31.12.2023" } },
          { name: "place", type: "geopoint" },
        ],
        foreignKeys: [{ fields: "shop", reference: { resource: "../Shops", fields: "code" } }],
      },
    },
    { name: "notes", path: "notes.pdf" },
  ];
  const box = sandbox({
    "p/datapackage.json": JSON.stringify({ resources }),
    "p/shops.yaml": "fields:\n  - { name: code, categories: [A, É] }\nprimaryKey: code\n",
    "p/shops.csv": Buffer.from("code\nA\nÉ\n", "latin1"),
    "p/a.csv": "A;01.01.2024;-\n",
    "p/b.csv": "É;02.01.2024;1,2\n",
  });
  assert.match(await adopt(box, "p/datapackage.json"), /notes: the resource is left out[^]*sales.place: geopoint/);
  assert.equal(Object.keys(JSON.parse(box.read("flat.config.json")).datasets), ["Shops", "sales"]);
  box.write({ "p/b.csv": "B;31.12.2023;-\n" });
  assert.equal(brief(await box.json("check")), ["range_violation day @1", "foreign_key_violation shop @1"]);
});

test("a Flat::Schema file gives a short config, with the data beside it or a placeholder", async () => {
  const schema = `schema_version: 1
generator: { name: "Flat::Schema", version: "0.01" }
profile: { null_empty: 0, null_tokens: [NA] }
columns:
  - { index: 0, name: id, type: integer, nullable: 0 }
  - { index: 1, name: town, type: string, nullable: 1, length: { min: 1, max: 9 }, overrides: { name: town } }
`;
  const box = sandbox({ "in/people.schema.yaml": schema });
  assert.match((await box.flat("import in/people.schema.yaml")).stderr, "in/people.csv is a placeholder");
  await adopt(
    box.write({
      "in/people.tsv": csvOf([
        ["id", "City"],
        ["1", "NA"],
      ]).replaceAll(",", "\t"),
    }),
    "in/people.schema.yaml",
  );
  assert.equal(JSON.parse(box.read("flat.config.json")).datasets.people, {
    ...{ path: "in/people.tsv", hasHeader: true, nullEmpty: false, nullTokens: ["NA"] },
    overrides: [
      { column: "id", set: { type: "integer", nullable: false } },
      { columnIndex: 1, set: { name: "town", type: "string", nullable: true, length: { min: 1, max: 9 } } },
    ],
  });
});

test("anything else is refused, with the reason", async () => {
  for (const [file, text, reason] of [
    ["a.csv", "a,b\n1,2\n", "is not a schema"],
    ["a.json", "[]", "is not a schema"],
    ["a.json", "{", "not valid JSON"],
    ["a.json", '{"fields":[{"name":"a","type":3}]}', "fields[0].type"],
    ["a.json", '{"tables":[]}', "lists no table"],
    ["a.json", '{"resources":[{"data":[]}]}', "describes no delimited file"],
    ["a.json", '{"resources":[{"path":"a.csv","schema":"s.json"}]}', "s.json does not exist"],
  ]) {
    const { code, stdout, stderr } = await sandbox({ [file]: text }).flat(["import", file]);
    assert.equal([code, stdout], [2, ""]);
    assert.match(stderr, reason);
  }
});

test.run();
