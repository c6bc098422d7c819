import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { project, type Options } from "../rules/project.js";

const ROWS = Array.from({ length: 30 }, (_, at) => at);
const price = (at: number) => 10 + ((at * at * 37) % 900);
const other = (at: number) => 5 + ((at * 211) % 700);

function table(header: string, row: (at: number) => unknown[], rows = ROWS) {
  return `${[header, ...rows.map((at) => row(at).join())].join("\n")}\n`;
}

function details({ findings }: { findings: Finding[] }) {
  return findings.filter(({ code }) => /^column_re/.test(code)).map(({ column, detail }) => `${column}: ${detail}`);
}

async function changed(before: string, after: string, options?: Options) {
  const box = await project(before, options);
  box.commit();
  return box.change(after);
}

const BEFORE = table("code,rate", (at) => [`c${at}`, price(at)]);
const MISLEADING = table("code,rate_pct,incidence", (at) => [`c${at}`, other(at), price(at)], ROWS.toReversed());
const REFUTED = [
  'rate_pct: The values refute this rename: those of "rate" are now in "incidence" (equal in 30 of 30 rows compared)',
];

test("every command names the column that has the values of a wrongly guessed rename", async () => {
  const box = await changed(BEFORE, MISLEADING);
  for (const command of ["check", "diff", "generate"]) assert.equal(details(await box.json(command)), REFUTED, command);
  box.git("switch", "-qc", "topic");
  box.commit();
  for (const command of ["check --base main", "check --staged --base main", "diff main topic"])
    assert.equal(details(await box.json(command)), REFUTED, command);
  assert.equal(details(await box.json("check --base main --contracts-only")), ["rate_pct: undefined"]);
  const { entries } = await box.json("log --from-data");
  assert.equal(details({ findings: entries[0].changes }), REFUTED);
});

test("drift that was committed is held against the merge base", async () => {
  const box = await changed(BEFORE, MISLEADING);
  box.git("switch", "-qc", "topic");
  box.commit();
  assert.equal(details(await box.json("check")), ["rate_pct: undefined"]);
  assert.equal(details(await box.json("check --base main")), REFUTED);
});

test("the evidence changes nothing but the detail", async () => {
  const boxes = [await changed(BEFORE, MISLEADING), (await project(BEFORE)).change(MISLEADING)];
  const outcomes = [];
  for (const box of boxes) {
    const { code, findings } = await box.json("check");
    await box.flat("generate");
    const rest = findings.map((finding: Finding) => ({ ...finding, detail: undefined }));
    outcomes.push([code, rest, box.read("schemas/t.schema.yaml")]);
  }
  assert.equal(outcomes[0], outcomes[1]);
});

const CASES: [name: string, before: string, after: string, expected: string[], options?: Options][] = [
  [
    "equal values confirm a rename, in another format too",
    BEFORE,
    table("code,Rate", (at) => [`c${at}`, `${price(at)}.0`]),
    ["Rate: The values confirm this rename (equal in 30 of 30 rows compared)"],
    { primaryKey: ["code"] },
  ],
  [
    "other values do not",
    table("code,town", (at) => [`c${at}`, `a${at}`]),
    table("code,Town", (at) => [`c${at}`, `b${at}`]),
    ["Town: The values do not confirm this rename (equal in 0 of 30 rows compared)"],
  ],
  [
    "a removed column's values are found after they moved a little",
    BEFORE,
    table("code,volume,close", (at) => [`c${at}`, other(at), (price(at) * 1.03).toFixed(2)]),
    ['rate: Its values seem to be now in "close" (typically 3% apart in 30 rows compared)'],
  ],
  [
    "a low and a high that changed places are told apart after prices rose",
    table("code,low,high", (at) => [`c${at}`, price(at) * 10, price(at) * 12]),
    table("code,Low,High", (at) => [`c${at}`, price(at) * 14, price(at) * 12 - 1]),
    [
      'Low: The values refute this rename: those of "low" seem to be now in "High" (typically 17% apart in 30 rows compared)',
      'High: The values refute this rename: those of "high" seem to be now in "Low" (typically 14% apart in 30 rows compared)',
    ],
  ],
  [
    "a low and a high that only rose are not",
    table("code,low,high", (at) => [`c${at}`, price(at) * 10, price(at) * 12]),
    table("code,Low,High", (at) => [`c${at}`, price(at) * 13, price(at) * 15]),
    [
      "Low: The values support this rename (typically 23% apart in 30 rows compared)",
      "High: The values support this rename (typically 20% apart in 30 rows compared)",
    ],
  ],
  [
    "with no column to match rows by, sets of values are compared",
    table("kind,town", (at) => ["a", `t${at % 6}`]),
    table("kind,place", (at) => ["a", `t${at % 5}`]),
    ['town: Its values are now in "place" (5 of 6 different values recur)'],
  ],
  [
    "rows are not matched by a rank that shifted",
    table("rank,code,town,rate", (at) => [at, `c${at}`, `t${at % 7}`, price(at)]),
    table("rank,code,town,level", (at) => [at, `c${at + 1}`, `t${(at + 1) % 7}`, price(at + 1)]),
    ['rate: Its values are now in "level" (equal in 29 of 29 rows compared)'],
  ],
  [
    "columns of one value, or of like size, are no evidence",
    table("code,flag,score", (at) => [`c${at}`, 0, 100 + (at % 7)]),
    table("code,errors,weight", (at) => [`c${at}`, 0, 100 + (at % 5)]),
    ["flag: undefined", "score: undefined"],
  ],
];

for (const [name, before, after, expected, options] of CASES)
  test(name, async () => assert.equal(details(await (await changed(before, after, options)).json("check")), expected));

test.run();
