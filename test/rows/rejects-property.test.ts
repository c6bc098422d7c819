// Holds readRows against validate, which reaches its findings another way: from the counts of cell classes.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { DataError, readRows, type Finding, type RowResult } from "../../src/index.js";
import { project, type Options } from "../rules/project.js";
import { csvOf } from "../support/export-data.js";

/** For each column, two cells for the contract, and then others, good and bad. */
const CELLS: Record<string, string[]> = {
  id: ["1", "2", "3", "4", "5", "6", "7", "8", "01", "1.0", "x", ""],
  boss: ["", "1", "2", "7", "99", "+3"],
  price: ["1,200.50", "3.25", "0", "-1", "1.2.3", "1e3", "1.200,5", "NA"],
  day: ["2024-01-05", "2024-02-29", "2024-1-5", "2023-02-29", "05/01/2024", "2024-01-05T10:00", ""],
  at: [
    "2024-01-05T10:00:00Z",
    "2024-01-06T09:30:00",
    "2024-01-05",
    "2024-01-05T24:00:00",
    "2024-01-05 10:00",
    "2024-13-05T10:00:00",
  ],
  rival: ["01/01/2024", "02/02/2024", "25/02/2024", "26/02/2024", "02/25/2024", "31/31/2024"],
  paid: ["yes", "no", "true", "Yes", "1"],
  code: ["ab", "cd", "a\nb", 'q"', "abcdef", "NA", ""],
};
const HEADER = Object.keys(CELLS);
const USUAL = [HEADER, ...[0, 1].map((at) => HEADER.map((name) => CELLS[name]![at]!))];

const rules = (tolerance: { level?: "warning"; tolerate?: number }): Options => ({
  nullTokens: ["NA"],
  primaryKey: ["id"],
  foreignKeys: [{ columns: ["boss"], references: { dataset: "t", columns: ["id"] }, ...tolerance }],
  overrides: [
    { column: "price", set: { minimum: 1, nullable: false }, ...tolerance },
    { column: "code", set: { pattern: "[a-z]+", length: { max: 3 }, unique: true }, ...tolerance },
    { column: "rival", set: { enum: ["2024-01-01", "2024-02-02", "2024-02-25"] } },
  ],
  checks: [{ assert: "day >= lag(day) or paid", ...tolerance }, { assert: "count(*) < 7" }],
});
const ONE_PASS = {
  foreignKeys: [],
  overrides: [...rules({}).overrides!.slice(0, 2), { column: "rival", set: { formats: ["dd/MM/yyyy"] } }],
};
const CONTRACTS: [string[][], Options][] = [
  [USUAL, rules({})],
  [USUAL, { ...rules({}), ...ONE_PASS }],
  [USUAL, rules({ tolerate: 1 })],
  [USUAL, rules({ level: "warning" })],
  [[...USUAL, USUAL[1]!.slice(0, -1), [...USUAL[2]!, "more"]], {}],
];

const cell = (name: string) =>
  fc.oneof(
    { weight: name === "id" ? 0 : 3, arbitrary: fc.constantFrom(...CELLS[name]!.slice(0, 2)) },
    fc.constantFrom(...CELLS[name]!),
  );
const file = fc
  .record({
    order: fc.shuffledSubarray(HEADER, { minLength: HEADER.length }),
    rows: fc.array(fc.tuple(fc.tuple(...HEADER.map(cell)), fc.nat(20)), { minLength: 1, maxLength: 8 }),
  })
  .map(({ order, rows }) => {
    const damaged = rows.map(([cells, damage]) => {
      const row = order.map((name) => cells[HEADER.indexOf(name)]!);
      return [row.slice(1), row.slice(0, -1), [...row, "more"], order][damage - 17] ?? row;
    });
    return csvOf([order, ...damaged]);
  });

const reasonsOf = (row: RowResult) => (row.ok ? row.warnings : row.reasons);

test("the rows that have reasons are those of validate --rejects, and the verdicts agree", async () => {
  const seen = { good: 0, tolerated: 0, rejected: 0, thrown: 0, passed: 0 };
  for (const [usual, options] of CONTRACTS) {
    const box = await project(csvOf(usual), options);
    const contract = box.contract("t");
    const agrees = fc.asyncProperty(file, async (text) => {
      const report = await box
        .write({ "in.csv": text })
        .json("validate in.csv --dataset t --rejects out.jsonl --max-examples 99");
      const rejects = box
        .read("out.jsonl")
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line));
      const rows: RowResult[] = [];
      let isThrown = false;
      try {
        for await (const row of readRows({ input: new Blob([text]).stream(), name: "in.csv", contract }))
          rows.push(row);
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        isThrown = true;
      }
      assert.deepEqual(
        rows.filter((row) => reasonsOf(row).length > 0).map((row) => [row.line, reasonsOf(row)]),
        rejects.map(({ line, reasons }) => [line, reasons]),
      );
      assert.equal(!isThrown && rows.every(({ ok }) => ok), report.ok);
      for (const code of ["type_mismatch", "null_not_allowed"]) {
        const places = (report.findings as Finding[])
          .filter((finding) => finding.code === code)
          .flatMap(({ column, locations }) => locations!.map(({ line }) => `${line} ${column}`));
        const own = rows.flatMap((row) =>
          reasonsOf(row).flatMap((each) => (each.code === code ? `${row.line} ${each.column}` : [])),
        );
        assert.deepEqual(own.sort(), places.sort());
      }
      for (const row of rows) seen[!row.ok ? "rejected" : row.warnings.length > 0 ? "tolerated" : "good"]++;
      seen.thrown += Number(isThrown);
      seen.passed += Number(report.ok);
    });
    await fc.assert(agrees, { seed: 20, numRuns: 60, includeErrorInReport: true });
  }
  assert.ok(
    Object.values(seen).every((count) => count >= 10),
    JSON.stringify(seen),
  );
});

test.run();
