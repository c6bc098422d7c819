// The five promises, over generated tables. PROMISE_RUNS=2000 and PROMISE_SEED=n search further.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated, sandbox, type Sandbox } from "./support/sandbox.js";

const CONTRACT = "schemas/d.schema.yaml";
const ONE_FILE = { datasets: { d: { path: "d.csv" } } };
const GLOB = { datasets: { d: { path: "d/*.csv" } } };
const NAMES = ["id", "amount", "Last Update", "größe", "status", "code"];
/** Each list is one kind of cell, as one program would write it. */
const KINDS = [
  ["0", "7", "-12", "123456789012345678901"],
  ["1.5", "-0.25", "3", "1e-5", "1.0E+3", ".5", "5."],
  ["−1", "−1.5", "−1,234", "−1.234", "2"],
  ["1,234", "12,345", "7"],
  ["1.234", "12.345", "7"],
  ["1,234.50", "1,234,567", "0.5"],
  ["1,5", "1.234,50", "2", "1.234.567"],
  ["1 234,5", "1 234", "1'234.5", "12,34,567"],
  ["5%", "12.5%", "1,5%", "1,234%"],
  ["007", "01234", "1E5", "+4915112345678"],
  ["true", "false", "TRUE"],
  ["Y", "N", "F", "T", "NO", "yes"],
  ["2024-01-05", "2024-02-29"],
  ["2024-01-05T10:00:00Z", "2024-01-05 10:00:00", "2024-01-05"],
  ["1/2/2024", "03/04/2024", "1/2/24 10:00"],
  ["13/1/2024", "1/2/2024", "13.01.24", "1.2.10"],
  ["1/13/2024", "1/2/2024", "1/13/24 3:04 PM", "45/12/31"],
  ["Jan 5, 2024", "5 May 2024", "05-JAN-24", "5 January 2024"],
  ["10:00", "9:05:01", "3:04 PM"],
  ["apple", "pear, ripe", 'a "b"', "two\nlines", "é"],
  ["N/A", "NULL", "-"],
  [""],
];

interface Table {
  header: string[];
  rows: string[][];
  delimiter: string;
}

/** The cells that one column draws on: a few values of one or two kinds, and perhaps blanks. */
const pool = fc
  .tuple(
    fc.array(
      fc.constantFrom(...KINDS).chain((kind) => fc.subarray(kind, { minLength: 1 })),
      { minLength: 1, maxLength: 2 },
    ),
    fc.constantFrom([], [], [""]),
  )
  .map(([kinds, blank]) => [...kinds.flat(), ...blank]);

/** The first column is always filled, so that no row is blank. */
function rowsOf(width: number, ragged: boolean) {
  return fc.array(pool, { minLength: width - 1, maxLength: width - 1 }).chain((pools) => {
    const row = fc.tuple(fc.nat(99).map(String), ...pools.map((cells) => fc.constantFrom(...cells)));
    const rows = fc.array(row, { minLength: 3, maxLength: 8 });
    const odd = row.chain((cells) => fc.constantFrom([], [], [cells.slice(0, -1)], [[...cells, "extra"]]));
    return ragged ? fc.tuple(rows, odd).map(([usual, extra]): string[][] => [...usual, ...extra]) : rows;
  });
}

function days(minLength: number, maxLength: number, ragged = true) {
  return fc
    .tuple(fc.integer({ min: 3, max: NAMES.length }), fc.constantFrom(",", ";", "\t"))
    .chain(([width, delimiter]) =>
      fc.array(
        rowsOf(width, ragged).map((rows): Table => ({ header: NAMES.slice(0, width), rows, delimiter })),
        { minLength, maxLength },
      ),
    );
}

function csv({ header, rows, delimiter }: Table, end = "\n") {
  const cell = (text: string) =>
    /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  return [header, ...rows].map((row) => row.map(cell).join(delimiter) + end).join("");
}

const filesOf = (tables: Table[], end?: string, start = "") =>
  Object.fromEntries(tables.map((table, at) => [`d/${at}.csv`, start + csv(table, end)]));

const reshaped = (table: Table, change: (row: string[], isHeader: boolean) => string[]): Table => ({
  ...table,
  header: change(table.header, true),
  rows: table.rows.map((row) => change(row, false)),
});

async function passes(box: Sandbox, command: string) {
  const { code, stdout, stderr } = await box.flat(command);
  assert.is(code, 0, `flat ${command}\n${stdout}${stderr}`);
}

/** Puts a day's table under the contract. Only `--reset` takes in a broken row. */
async function takesIn(box: Sandbox, table: Table) {
  const { code, findings } = await box.write({ "d.csv": csv(table) }).json("generate");
  if (code === 0) return;
  const errors = brief({ findings: findings.filter(({ level }: { level: string }) => level === "error") });
  assert.match(errors.join(), /^ragged_row[^,]*$/);
  await passes(box, "generate --reset");
}

function promise<T>(name: string, runs: number, inputs: fc.Arbitrary<T>, holds: (input: T) => Promise<void>) {
  const { PROMISE_RUNS = runs, PROMISE_SEED = 1 } = process.env;
  const settings = { numRuns: Number(PROMISE_RUNS), seed: Number(PROMISE_SEED), includeErrorInReport: true };
  test(name, () => fc.assert(fc.asyncProperty(inputs, holds), { ...settings, endOnFailure: true }));
}

promise(
  "1. same input, same bytes: whatever the folder, row order, file order, line ends and byte-order mark",
  25,
  fc.tuple(days(1, 3), fc.constantFrom("\n", "\r\n", "\r"), fc.constantFrom("", "\ufeff")),
  async ([tables, end, mark]) => {
    const turned = tables.toReversed().map((table) => ({ ...table, rows: table.rows.toReversed() }));
    const [a, b] = [await generated(filesOf(tables), GLOB), await generated(filesOf(turned, end, mark), GLOB)];
    assert.fixture(b.read(CONTRACT), a.read(CONTRACT));
  },
);

promise("2. a contract accepts the data it was made from, day after day", 12, days(1, 4), async (tables) => {
  const box = sandbox({}, ONE_FILE);
  for (const table of tables) {
    await takesIn(box, table);
    await passes(box, "validate d.csv --dataset d");
    await passes(box, "check");
  }
});

promise("2. a contract accepts every file of its glob", 15, days(2, 3), async (tables) => {
  const box = await generated(filesOf(tables), GLOB);
  await passes(box, `validate ${Object.keys(filesOf(tables)).join(" ")} --dataset d`);
  await passes(box, "check");
});

promise(
  "3. no noise: rows that fit change no file and fail no check, nor does an upgrade",
  15,
  fc.tuple(days(1, 3), fc.array(fc.nat(), { minLength: 1, maxLength: 12 })),
  async ([tables, picks]) => {
    const box = sandbox({}, ONE_FILE);
    for (const table of tables) await takesIn(box, table);
    const before = box.read(CONTRACT).replace(/^ {2}version: .*/m, "  version: 0.0.1");
    const last = tables.at(-1)!;
    const rows = picks.map((pick) => last.rows[pick % last.rows.length]!);
    box.write({ [CONTRACT]: before, "d.csv": csv({ ...last, rows }) });
    await passes(box, "check");
    await passes(box, "generate");
    assert.fixture(box.read(CONTRACT), before);
  },
);

const edit = fc.record({
  nullTokens: fc.constantFrom([], [], ["N/A", "NULL"]),
  overrides: fc.subarray([
    { column: "amount", set: { type: "string" as const } },
    { column: "id", set: { name: "key", nullable: true } },
  ]),
  dropLast: fc.constantFrom(false, false, true),
  day: fc.nat(),
});

promise(
  "4. one planner: check reports drift exactly when generate would write",
  8,
  fc.tuple(days(1, 3), fc.array(edit, { minLength: 2, maxLength: 5 })),
  async ([tables, edits]) => {
    const box = await generated({ "d.csv": csv(tables[0]!) }, ONE_FILE);
    for (const { dropLast, day, ...options } of edits) {
      const table = reshaped(tables[day % tables.length]!, (row) => (dropLast ? row.slice(0, -1) : row));
      box.write({ "d.csv": csv(table) }).configure({ datasets: { d: { path: "d.csv", ...options } } });
      const before = box.read(CONTRACT);
      const { findings } = await box.json("check");
      assert.is(box.read(CONTRACT), before, "check writes nothing");
      await box.flat("generate");
      const drift = findings.some(({ id }: { id?: string }) => id !== undefined);
      assert.is(drift, box.read(CONTRACT) !== before, JSON.stringify(findings));
      assert.equal((await box.json("generate")).written, [], "one generate is enough");
    }
  },
);

const CAUSES: Record<string, (table: Table, at: number) => Table> = {
  column_removed: (table, at) => reshaped(table, (row) => row.toSpliced(at, 1)),
  column_added: (table, at) => reshaped(table, (row, isHeader) => row.toSpliced(at, 0, isHeader ? "zone" : "north")),
  column_moved: (table, at) => reshaped(table, (row) => [row[at]!, ...row.toSpliced(at, 1)]),
  column_renamed: (table, at) => ({ ...table, header: table.header.with(at, table.header[at]!.toUpperCase()) }),
  dialect_changed: (table) => ({ ...table, delimiter: table.delimiter === "," ? ";" : "," }),
};

promise(
  "5. one cause, one finding",
  30,
  fc.tuple(days(1, 1, false), fc.constantFrom(...Object.keys(CAUSES)), fc.nat()),
  async ([[table], cause, pick]) => {
    const box = await generated({ "d.csv": csv(table!) }, ONE_FILE);
    box.write({ "d.csv": csv(CAUSES[cause]!(table!, 1 + (pick % (table!.header.length - 1)))) });
    const found = brief(await box.json("check"));
    assert.equal(
      found.map((finding) => finding.split(" ")[0]),
      [cause],
      found.join("; "),
    );
  },
);

test.run();
