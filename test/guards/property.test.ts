// Ordinary updates trip nothing, and each planted fault trips exactly its guard. GUARD_RUNS=500 runs more of them.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { guarded, type Rows } from "./support.js";

const HEADER = ["id", "city", "low", "high", "day", "zip", "note"];
type Pick = (below: number) => number;

function picker(seed: number): Pick {
  let state = seed;
  return (below) => (state = (state * 48271) % 2147483647) % below;
}

function row(id: number, pick: Pick): string[] {
  const day = `2024-0${1 + pick(9)}-${13 + pick(15)}`;
  const low = 5 + pick(400);
  const note = pick(30) ? `note ${pick(1e6)}` : "";
  return [
    `k${id}`,
    `town ${"abcdefghijkl"[pick(12)]}`,
    `${low}.${pick(90) + 10}`,
    `${low * 2 + pick(9)}.5`,
    day,
    `0${pick(9000) + 1000}`,
    note,
  ];
}

const rewrite = (body: Rows, at: number, cell: (cells: string[], nth: number) => string) =>
  body.map((cells, nth) => (at < cells.length ? cells.with(at, cell(cells, nth)) : cells));

/** The first row is short, so that the contract tolerates such rows. No update touches it. */
const SHORT = ["first", "town a", "1.5", "3.5", "2024-01-13", "01000"];

const ORDINARY: Record<string, (body: Rows, pick: Pick) => Rows> = {
  append: (body, pick) => [...body, ...Array.from({ length: 1 + pick(40) }, (_, at) => row(1e6 + at, pick))],
  edit: (body, pick) => body.map((cells, at) => (at % 20 === 7 ? row(0, pick).with(0, cells[0]!) : cells)),
  drop: (body, pick) => body.toSpliced(pick(body.length - 3), 3),
  reorder: (body, pick) =>
    body
      .map((cells) => [pick(1e6), cells] as const)
      .sort(([a], [b]) => a - b)
      .map(([, cells]) => cells),
  reprice: (body, pick) => rewrite(body, 2, (cells) => (Number(cells[2]) * (0.95 + pick(100) / 1000)).toFixed(2)),
};

function cutRow(body: Rows, at: number) {
  return body.with(at, body[at]!.slice(0, 6));
}

const setCell = (body: Rows, nth: number, at: number, text: string) => body.with(nth, body[nth]!.with(at, text));
const flatten = (body: Rows, at: number) => rewrite(body, at, () => SHORT[at]!);
const scale = (body: Rows, factor: number) => rewrite(body, 3, (cells) => (Number(cells[3]) * factor).toFixed(5));

/** `keyed` says whether the fault needs a primary key, needs there to be none, or does with either. */
const FAULTS: [guard: string, keyed: boolean | undefined, plant: (body: Rows, pick: Pick) => Rows][] = [
  ["rowLoss", undefined, (body, pick) => body.slice(0, 20 + pick(20))],
  ["nullRise", undefined, (body) => rewrite(body, 6, (cells, at) => (at % 2 ? "" : cells[6]!))],
  ["duplicateRows", false, (body, pick) => [...body, ...body.slice(-1 - pick(20))]],
  ["raggedRows", undefined, (body, pick) => cutRow(body, pick(body.length))],
  ["strayValues", undefined, (body, pick) => setCell(body, pick(body.length), 5, "#REF!")],
  ["collapsedColumn", undefined, (body, pick) => flatten(body, [1, 4, 5][pick(3)]!)],
  ["rewrittenColumn", true, (body) => body.map((cells) => cells.with(2, cells[3]!).with(3, cells[2]!))],
  ["rewrittenColumn", true, (body, pick) => scale(body, [100, 0.001][pick(2)]!)],
];

const DIALECTS: ((body: Rows) => string)[] = [
  (body) => body.map((cells) => `${cells.join(",")}\n`).join(""),
  (body) => body.map((cells) => `${cells.join("\t")}\r\n`).join(""),
  (body) => body.map((cells) => `${cells.map((cell) => `"${cell}"`).join("|")}\n`).join(""),
  (body) => body.map((cells) => `${cells.map((cell) => cell.replace(/^(\d+)\.(\d+)$/, "$1,$2")).join(";")}\n`).join(""),
];

const updates = fc.record({
  seed: fc.integer({ min: 1, max: 1e9 }),
  // The larger table has more rows than a sample holds.
  size: fc.constantFrom(80, 80, 300, 300, 1500),
  keyed: fc.boolean(),
  steps: fc.subarray(Object.keys(ORDINARY)),
  dialect: fc.constantFrom(...DIALECTS),
});

for (const [guard, needsKey, plant] of [["nothing", undefined, (body: Rows) => body] as const, ...FAULTS]) {
  test(`ordinary updates ${guard === "nothing" ? "alone" : "with a planted fault"} trip ${guard}`, async () => {
    const property = fc.asyncProperty(updates, async ({ seed, size, keyed, steps, dialect }) => {
      const pick = picker(seed);
      const before = Array.from({ length: size }, (_, id) => row(id, pick));
      const primaryKey = (needsKey ?? keyed) ? ["id"] : undefined;
      const box = await guarded({ "t.csv": DIALECTS[0]!([HEADER, SHORT, ...before]) }, { primaryKey });
      const after = plant(
        steps.reduce((body, step) => ORDINARY[step]!(body, pick), before),
        pick,
      );
      await box.write({ "t.csv": dialect([HEADER, SHORT, ...after]) }).flat("generate");
      const { findings } = await box.json("check");
      const failing = findings.filter(({ level }) => level !== "info").map((each) => each.guard ?? each.code);
      assert.equal(failing, guard === "nothing" ? [] : [guard]);
    });
    const runs = Number(process.env.GUARD_RUNS ?? 2) * (guard === "nothing" ? 3 : 1);
    await fc.assert(property, { seed: 20 + guard.length, numRuns: runs, endOnFailure: true });
  });
}

test.run();
