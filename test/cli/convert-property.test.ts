// The output of `convert` has the same typed rows as its input, and converting it again changes nothing.
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { ColumnDeclaration } from "../../src/contract/declarations.js";
import { readRows } from "../../src/index.js";
import { generated } from "../support/sandbox.js";

/** A value as a file writes it, and in the plain format. */
interface Cell {
  written: string;
  plain: string;
}

const same = (text: string): Cell => ({ written: text, plain: text });
const day = fc
  .date({ min: new Date("0001-01-01"), max: new Date("9999-12-30"), noInvalidDate: true })
  .map((date) => date.toISOString());
const decimal = fc
  .tuple(fc.constantFrom("", "-"), fc.bigInt({ min: 1n, max: 10n ** 25n }), fc.stringMatching(/^(\.\d{0,20}[1-9])?$/))
  .map((parts) => parts.join(""));
const PIECES = [
  "a",
  "é",
  "😀",
  " ",
  ",",
  ";",
  "\t",
  '"',
  "\n",
  "\r",
  "\r\n",
  "\\.",
  "=",
  "{",
  "#",
  "~",
  "1",
  "c0",
  "\ufeff",
];

const KINDS: { set: ColumnDeclaration; cell: fc.Arbitrary<Cell> }[] = [
  { set: { type: "string" }, cell: fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 4 }).map(same) },
  { set: { type: "string" }, cell: fc.constantFrom("", " ", "null", "007", "2024-01-05", "true", "NaN").map(same) },
  { set: { type: "integer" }, cell: fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }).map((n) => same(String(n))) },
  {
    set: { type: "number", formats: ["#.##0,#"] },
    cell: decimal.map((plain) => ({
      plain,
      written: plain.replace(".", ",").replace(/(?<!,\d*)\B(?=(\d{3})+(,|$))/g, "."),
    })),
  },
  {
    set: { type: "number", formats: ["plain", "NaN", "Infinity"] },
    cell: fc.oneof(
      decimal.map(same),
      fc.constantFrom(same("NaN"), { written: "-inf", plain: "-Infinity" }, { written: "15e-4", plain: "0.0015" }),
    ),
  },
  {
    set: { type: "number", formats: ["0.#%"], enum: [0.125, 0.03] },
    cell: fc.constantFrom({ written: "12.5%", plain: "0.125" }, { written: "3%", plain: "0.03" }),
  },
  {
    set: { type: "boolean", formats: ["Y|N"] },
    cell: fc.boolean().map((yes) => ({ written: yes ? "Y" : "N", plain: String(yes) })),
  },
  {
    set: { type: "date", formats: ["dd/MM/yyyy"] },
    cell: day.map((iso) => ({ written: iso.slice(0, 10).split("-").reverse().join("/"), plain: iso.slice(0, 10) })),
  },
  {
    set: { type: "datetime" },
    cell: fc
      .tuple(day, fc.constantFrom("", "Z", "+05:30", "-08:00"))
      .map(([iso, zone]) => same(iso.slice(0, -1) + zone)),
  },
  {
    set: { type: "time", formats: ["HH:mm", "late hours"] },
    cell: fc.integer({ min: 10, max: 47 }).map((hour) => ({ written: `${hour}:05`, plain: `${hour}:05:00` })),
  },
];

const tables = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 5 }).chain((kinds) =>
  fc.record({
    sets: fc.constant(kinds.map(({ set }) => set)),
    names: fc.shuffledSubarray(["c0", "a b", 'q"', "x,y", "two\nlines", "{j", "a.b", "=f", "é", "1"], { minLength: 5 }),
    rows: fc.array(fc.tuple(...kinds.map(({ cell }) => fc.option(cell, { freq: 3 }))), { maxLength: 8 }),
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    encoding: fc.constantFrom("utf-8" as const, "utf-16le" as const),
  }),
);

/** By other readers than flat's. In JSON, a number is compared as its text. */
const READERS = {
  csv: (text: string) =>
    parse(text, { from: 2, record_delimiter: "\r\n", cast: (cell, { quoting }) => (cell || quoting ? cell : null) }),
  jsonl: (text: string) =>
    text
      .split("\n")
      .slice(0, -1)
      .map((line) => {
        JSON.parse(line);
        const tokens = line.match(/"(?:[^"\\]|\\.)*"|[^{}:,"]+/g)!.filter((_, at) => at % 2 === 1);
        return tokens.map((token) => (/^("|null)/.test(token) ? JSON.parse(token) : token));
      }),
};

function typed(type: ColumnDeclaration["type"], plain: string | null, like: unknown) {
  if (plain === null) return null;
  if (type === "boolean") return plain === "true";
  return type === "integer" || type === "number" ? (typeof like === "bigint" ? BigInt(plain) : Number(plain)) : plain;
}

test("the output has the typed rows of the input, and is a fixed point", async () => {
  const property = fc.asyncProperty(tables, async ({ sets, names, rows: drawn, delimiter, encoding }) => {
    // The input's reader skips a row that is all white space.
    const rows = drawn.filter((row) => row.some((cell) => cell?.written.trim() !== ""));
    const line = (cells: string[]) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(delimiter)}\n`;
    const lines = [sets.map((_, at) => `H${at}`), ...rows.map((row) => row.map((cell) => cell?.written ?? "N/A"))].map(
      line,
    );
    const overrides = sets.map((set, at) => ({ column: `H${at}`, set: { ...set, name: names[at]!, nullable: true } }));
    const options = {
      delimiter,
      encoding,
      quote: '"',
      escape: null,
      hasHeader: true,
      skipRows: 0,
      trim: false,
      commentPrefix: null,
    };
    const dataset = { path: "t.csv", ...options, nullEmpty: false, nullTokens: ["N/A"], overrides };
    const box = await generated({ "t.csv": Buffer.from(lines.join(""), encoding) }, { datasets: { t: dataset } });
    const convert = async (args: string, stdin?: string) => {
      const { code, stdout, stderr } = await box.flat(`convert ${args} --schema schemas/t.schema.yaml`, { stdin });
      assert.is(code, 0, `${args}: ${stderr}`);
      return stdout;
    };

    const plain = rows.map((row) => row.map((cell) => cell?.plain ?? null));
    const read: unknown[][] = [];
    for await (const row of readRows<Record<string, unknown>>({
      input: box.path("t.csv"),
      contract: box.contract("t"),
    }))
      read.push(sets.map((_, at) => (row.ok ? row.value[names[at]!] : row.reasons)));
    assert.equal(
      read,
      plain.map((row, index) => row.map((cell, at) => typed(sets[at]!.type, cell, read[index]?.[at]))),
    );

    const output = { csv: await convert("t.csv"), jsonl: await convert("t.csv --to jsonl") };
    for (const from of ["csv", "jsonl"] as const) {
      assert.equal(READERS[from](output[from]), plain);
      for (const to of ["csv", "jsonl"] as const)
        assert.is(await convert(`- --converted --to ${to}`, output[from]), output[to]);
    }
  });
  await fc.assert(property, { seed: 20, numRuns: Number(process.env.FLAT_CONVERT_RUNS ?? 100) });
});

test.run();
