import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { COLUMN_TYPES, type ColumnType } from "../../src/values/types.js";
import { FORMATS, inEveryFormat, type PlainTable } from "../support/every-format.js";
import { sandbox } from "../support/sandbox.js";

const moment = fc.integer({ min: 0, max: 2_000_000_000 }).map((seconds) => new Date(seconds * 1000).toISOString());
const VALUES: Record<ColumnType, fc.Arbitrary<string>> = {
  boolean: fc.boolean().map(String),
  integer: fc.integer({ min: -1e14, max: 1e14 }).map(String),
  number: fc
    .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.constantFrom(".5", ".25", ".07"))
    .map((parts) => parts.join("")),
  string: fc.constantFrom("open", 'a "b"', "x, y", "two\nlines", "Zoë 😀", "it's", "<&>", "=1+1"),
  date: moment.map((text) => text.slice(0, 10)),
  datetime: moment.map((text) => `${text.slice(0, 18)}1`),
  time: moment.map((text) => text.slice(11, 19)),
};

/** `id` is the key, `qty` has a range, `status` an enum, and the first row has no null. */
const tables = fc.array(fc.constantFrom(...COLUMN_TYPES), { minLength: 2, maxLength: 7 }).chain((types) => {
  const row = (nullable: boolean) =>
    fc.tuple(...types.map((type, at) => (nullable && at > 0 ? fc.option(VALUES[type]) : VALUES[type])));
  return fc
    .tuple(row(false), fc.array(row(true), { minLength: 12, maxLength: 40 }))
    .map(([first, others]): PlainTable => {
      const fixed = [
        { name: "id", type: "integer" },
        { name: "qty", type: "integer" },
        { name: "status", type: "string" },
      ] as const;
      return {
        columns: [...fixed, ...types.map((type, at) => ({ name: `${type}_${at}`, type }))],
        rows: [first, ...others].map((cells, at) => [
          `${at + 1}`,
          `${(at % 7) + 1}`,
          at % 2 ? "open" : "paid",
          ...cells,
        ]),
      };
    });
});

/** Each changes the table at a row that is not the first, and must give this finding. */
const FAULTS: Record<string, (table: PlainTable, at: number) => unknown> = {
  duplicate_key: ({ rows }, at) => (rows[at]![0] = rows[at - 1]![0]!),
  range_violation: ({ rows }, at) => (rows[at]![1] = "-3"),
  enum_violation: ({ rows }, at) => (rows[at]![2] = "lost"),
  check_violation: ({ rows }, at) => (rows[at]![1] = "99"),
  null_not_allowed: ({ rows }, at) => (rows[at]![0] = null),
  nullable_changed: ({ rows }, at) => (rows[at]![3] = null),
  column_removed: ({ columns, rows }) => [columns, ...rows].map((list) => list.pop()),
  type_changed: ({ columns, rows }, at) => ((columns[1]!.type = "number"), (rows[at]![1] = "2.5")),
};

const RULES = {
  primaryKey: ["id"],
  overrides: [
    { column: "qty", set: { minimum: 0 } },
    { column: "status", set: { enum: ["open", "paid"] } },
  ],
  checks: [{ assert: "qty < 50" }],
};

test("one table has the same types in every format, and the same findings for a planted fault", async () => {
  const cases = fc.sample(fc.tuple(tables, fc.integer({ min: 1, max: 12 })), { seed: 19, numRuns: 24 });
  for (const [nth, [table, at]] of cases.entries()) {
    const datasets = Object.fromEntries(FORMATS.map((format) => [format, { path: `t.${format}`, ...RULES }]));
    const box = sandbox(await inEveryFormat(table), { datasets });
    assert.is((await box.flat("generate")).code, 0);
    const expected = table.columns.map((column, index) => {
      return { ...column, nullable: table.rows.some((row) => row[index] === null) };
    });
    for (const format of FORMATS) {
      const columns = box.contract(format).columns.map(({ name, type, nullable }) => ({ name, type, nullable }));
      assert.equal(columns, expected, format);
    }

    const [code, plant] = Object.entries(FAULTS)[nth % 8]!;
    plant(table, at);
    const { findings } = (await box.write(await inEveryFormat(table)).json("check")) as { findings: Finding[] };
    const of = (format: string) =>
      findings
        .filter(({ dataset, id, level }) => dataset === format && (id ?? level !== "info"))
        .map(({ code, column, impact, count, locations = [] }) => {
          // Every value of a Parquet column has the column's type, so no row stands out.
          const where = code === "type_changed" ? {} : { count, rows: locations.map(({ row }) => row) };
          return { code, column, impact, ...where };
        });
    assert.equal(
      of("csv").map((finding) => finding.code),
      [code],
    );
    for (const format of FORMATS) assert.equal(of(format), of("csv"), `${code} in ${format}`);
  }
});

test.run();
