import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief } from "../support/sandbox.js";
import { project, type Options } from "./project.js";

const HEADER = ["id", "parent", "qty", "status", "code", "note"];
const OPTIONS: Options = {
  mode: "strict",
  primaryKey: ["id"],
  foreignKeys: [{ columns: ["parent"], references: { dataset: "t", columns: ["id"] } }],
  overrides: [
    { column: "qty", set: { type: "integer", nullable: false, minimum: 0, maximum: 99 } },
    { column: "status", set: { enum: ["open", "paid"] } },
    { column: "code", set: { pattern: "[A-Z]{2}\\d" } },
    { column: "note", set: { type: "string", nullable: true, length: { max: 8 } } },
  ],
};

// The code, the column, and the cell that breaks it. A cell in no column makes its row too long.
const FAULTS = [
  ["type_mismatch", "qty", "secret"],
  ["null_not_allowed", "qty", ""],
  ["range_violation", "qty", "100"],
  ["enum_violation", "status", "secret"],
  ["pattern_violation", "code", "AB12"],
  ["length_violation", "note", '"a long\nsecret"'],
  ["foreign_key_violation", "parent", "999"],
  ["duplicate_key", "id", "1"],
  ["ragged_row", "", "secret"],
] as const;

const cells = fc.tuple(
  fc.nat(99).map(String),
  fc.constantFrom("open", "paid"),
  fc.stringMatching(/^[A-Z]{2}\d$/),
  fc.constantFrom("", "plain", '"a,b"', '"a\nb"', '"a\r\n\r\nb"', '"""é😀"""'),
);

test("one planted fault gives exactly its finding", async () => {
  const box = await project(`${HEADER.join()}\n1,1,5,open,AB1,x\n`, OPTIONS);
  const plant = fc.record({
    rows: fc.array(cells, { minLength: 2, maxLength: 30 }),
    pick: fc.nat(),
    end: fc.constantFrom("\n", "\r\n"),
  });
  for (const [seed, [code, column, cell]] of FAULTS.entries()) {
    const property = fc.asyncProperty(plant, async ({ rows, pick, end }) => {
      const table = [HEADER, ...rows.map((row, at) => [String(at + 1), "1", ...row])];
      const at = 2 + (pick % (rows.length - 1));
      table[at]![column ? HEADER.indexOf(column) : HEADER.length] = cell;
      const text = (part: string[][]) => part.map((row) => row.join() + end).join("");
      const line = text(table.slice(0, at)).split("\n").length;
      const expected = [code, column, code === "duplicate_key" ? `@2,${line}` : `@${line}`].filter(Boolean).join(" ");
      box.change(text(table));
      for (const command of ["check", "validate t.csv --dataset t"])
        assert.equal(brief(await box.report(command)), [expected]);
    });
    await fc.assert(property, { seed, numRuns: 3 });
  }
});

test.run();
