// Generated tables under generated rules: every reader, range size and number of jobs must find the same.
import type { Declarations } from "../../src/contract/declarations.js";
import { readDigest, readingOf } from "../../src/dataset/guards/read.js";
import { checkReferences, checkRows, draft, scan, type DatasetRun } from "../../src/dataset/steps.js";
import type { Pool } from "../../src/dataset/threads/pool.js";
import { validateInputs } from "../../src/dataset/validate.js";
import { fileInput, type Input } from "../../src/input/input.js";
import { toPortable } from "../../src/stats/portable.js";
import { firstDifference, readWith, type TestPool } from "./differential.js";
import { Sandbox } from "./sandbox.js";

const box = new Sandbox();
const HEADER = "id,n,x,day,at,word,code,rival";

export const PATTERNS = [
  "[a-z]+\\d*",
  "^(a|b)*c?$",
  "(?i)K-\\d+",
  "\\w+\\b.*",
  ".{0,3}",
  "(?s).*é?",
  "k-(1|22)+|^$",
  "[^1]*",
  "a$|b|k.*",
];
// prettier-ignore
const CHECKS = [
  "n >= x", "x between -5 and 20.5", "n <> 7 or x < 3", "day <= at and n < 45", "at > '2024-01-15T00:00:00'", "n = 0",
  "n >= lag(n) - 30", "word <> lag(word) or x > 0", "length(word) < 4 or n is null", "x * 2 > n or day = '2024-02-29'",
  "sum(x) = 0", "count(distinct word) < 2", "count(distinct x * 1) < 2", "min(at) > max(day)", "avg(n - lag(n)) > 99", "count(*) < count(n)",
];

export function generator(seed: number) {
  let state = (seed * 2654435761) % 2147483647 || 1;
  const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  return { below, pick, some: <T>(items: readonly T[], oneIn: number) => items.filter(() => below(oneIn) === 0) };
}

export function rulesCase(seed: number) {
  const { below, pick, some } = generator(seed);
  const [oddness, isOrdered, footer] = [pick([8, 40, 1000]), below(2) === 0, below(6) === 0];
  const cell = (usual: string, odd: string[]) => (below(oddness) === 0 ? pick(odd) : usual);
  const day = () => `2024-0${1 + below(2)}-${10 + below(20)}`;
  const row = (at: number) => {
    const id = isOrdered ? at : below(5000);
    const cells = [
      cell(String(id), ["", "007", "3", "+3", "x", "-0", "9007199254740993"]),
      cell(String(below(60) - 9), ["", "NA", "-", "1.0", "0", "-0", "1e1", "123456789012345678", '"7"']),
      cell(`${below(30) - 8}.${below(100)}`, [
        "",
        "20.50",
        "-0.0",
        "5.",
        ".5",
        "0.1234567890123456789",
        "-5",
        "20.500000000000001",
      ]),
      cell(day(), ["", "2024-02-30", "2023-02-29", "2024-1-5", "2024-02-29", "20x4-01-01"]),
      cell(`${day()}T${pick(["00:00:00", "12:30:59"])}${pick(["", "Z"])}`, [
        day(),
        `${day()}T24:00:00`,
        `${day()}T01:00:00+02:00`,
        `${day()}T00:00:00.5`,
      ]),
      cell(pick(["a", "b", "abc", "ab1", "é"]), [
        "",
        '"a,b"',
        '"say ""a"""',
        '"two\nlines"',
        "NA",
        "😀😀",
        "a".repeat(40),
        "K-1",
      ]),
      cell(`k-${isOrdered ? String(at).padStart(5, "0") : below(3000)}`, ["", "k-1", "k-22", "ké", '"k-""1"']),
      cell(`0${1 + below(9)}/0${1 + below(9)}/2024`, ["", "01/02/2024"]),
    ];
    // The last of these takes the file off the ranges, wherever it is.
    return below(oddness * 10) === 0
      ? pick([
          cells.slice(0, 5).join(),
          `${cells.join()},more`,
          "",
          HEADER,
          `${cells.join()}"`,
          cells.with(5, '"a"b').join(),
        ])
      : cells.join();
  };
  let count = 0;
  const text = (rows: number) =>
    `${HEADER}\n${Array.from({ length: rows }, () => `${row(count++)}\n`).join("")}${footer ? "Total,,,,,,,\n" : ""}`;
  const set = (column: string, fields: object) => ({ column, set: fields, ...(below(5) === 0 && { tolerate: 2 }) });
  const declarations: Declarations = {
    ...{ name: "t", path: "*.csv", hasHeader: true, delimiter: ",", skipFooterRows: Number(footer) },
    nullTokens: pick([undefined, ["NA", "-"]]),
    overrides: [
      ...Object.entries({ id: "integer", n: "integer", x: "number", day: "date", at: "datetime" } as const).map(
        ([column, type]) => ({
          column,
          set: { type, ...(below(4) > 0 && { formats: ["plain"] }) },
        }),
      ),
      ...some(
        [
          set("n", pick([{ minimum: 0, maximum: 45 }, { enum: [0, 1, 7] }])),
          set("x", { minimum: -5, maximum: pick([20.5, "20.5000000000000001"]) }),
          set("day", pick([{ minimum: "2024-01-15" }, { unique: true }])),
          set("at", pick([{ maximum: "2024-02-20" }, { minimum: "2024-01-12T12:30:59" }, { unique: true }])),
          set(
            "word",
            pick([{ enum: ["a", "b", "é", 'say "a"'] }, { length: { min: 1, max: 2 } }, { pattern: pick(PATTERNS) }]),
          ),
          set("code", { pattern: pick(PATTERNS) }),
          set("rival", { enum: ["2024-01-02", "2024-03-04"] }),
        ],
        2,
      ),
    ],
    primaryKey: pick([undefined, ["id"], ["code"], ["word", "n"], ["x"]]),
    foreignKeys: some(
      [
        ["n", "id"],
        ["x", "id"],
        ["word", "code"],
        ["day", "at"],
        ["code", "id"],
      ],
      4,
    ).map(([from, to]) => ({
      columns: [from!],
      references: { dataset: "t", columns: [to!] },
    })),
    checks: some(CHECKS, 4).map((assert) => ({ assert })),
  };
  const files = Array.from({ length: pick([1, 1, 2, 5]) }, () => text(pick([30, 200, 600, seed % 8 === 0 ? 6000 : 3])));
  const longest = Math.max(...files.map(({ length }) => length));
  const rangeBytes = Math.ceil(longest / pick([1, 3, 11, 40]));
  return { declarations, files, examples: pick([1, 5]), rangeBytes, bufferBytes: pick([512, 4096, 1 << 18]) };
}

export type RulesCase = ReturnType<typeof rulesCase>;

async function results(inputs: Input[], { declarations, examples }: RulesCase, pool?: Pool) {
  const referenced = declarations.foreignKeys!.map(({ references }) => references.columns);
  const once = async (previous: DatasetRun["previous"]) => {
    const run: DatasetRun = { declarations, inputs, previous, examples, referenced, place: "t", findings: [] };
    await scan(run, { pool });
    draft(run);
    await checkRows(run, { pool });
    checkReferences([run]);
    run.checker?.close();
    return { contract: run.draft?.contract, findings: run.findings, mistakes: run.mistakes };
  };
  const first = await once(undefined);
  const { contract } = first;
  if (!contract) return { first };
  const validated = await validateInputs({ contract, inputs, limits: {}, examples, place: "t", pool });
  const digest = await readDigest(inputs[0]!, {
    reading: readingOf(declarations, contract, examples),
    today: contract,
    pool,
  });
  return { first, again: await once(contract), validated, digest: { ...digest, stats: toPortable(digest.stats) } };
}

/** The codes that the reference found, and the first difference from it. */
export async function compareRules(test: RulesCase, pools: readonly TestPool[]) {
  const inputs = test.files.map((text, at) =>
    fileInput(box.write({ [`${at}.csv`]: text }).path(`${at}.csv`), `${at}.csv`),
  );
  const reference = (await readWith("reference", () => results(inputs, test))) as Awaited<ReturnType<typeof results>>;
  const codes = reference.first?.findings.map(({ code }) => code) ?? [];
  for (const pool of [undefined, ...pools]) {
    if (pool) [pool.step, pool.bufferBytes] = [test.rangeBytes, test.bufferBytes];
    const difference = firstDifference(await readWith("scanner", () => results(inputs, test, pool)), reference);
    if (difference) return { codes, difference: `${pool ? "in ranges" : "in one pass"}${difference}` };
  }
  return { codes, difference: undefined };
}
