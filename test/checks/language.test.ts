// The parser and the printer on any text, and every later step on checks at the limits.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { withCaret } from "../../src/rules/checks/language/caret.js";
import { MOST_CHARACTERS, MOST_DEPTH, parseCheck } from "../../src/rules/checks/language/parse.js";
import { printCheck } from "../../src/rules/checks/language/print.js";
import { AGGREGATES, FUNCTIONS, type Tree } from "../../src/rules/checks/language/tree.js";
import { typeCheck } from "../../src/rules/checks/language/type-check.js";
import { generated, sandbox } from "../support/sandbox.js";

const RUNS = { seed: 16, numRuns: 1000 * Number(process.env.FLAT_CHECK_ROUNDS ?? 1) };
const FILES = { "t.csv": "a,p,s,d\n1,true,x,2024-01-05\n2,false,y,2024-01-06\n" };
const { columns } = (await generated(FILES, { datasets: { t: { path: "t.csv" } } })).contract("t");

const withoutPlaces = (tree: Tree) =>
  JSON.stringify(tree, (key, value) => (key === "start" || key === "end" ? undefined : value));

/** Whether the text is a check. Either way, every mistake in it has a place. */
function survives(text: string) {
  const { tree, mistakes } = parseCheck(text);
  assert.ok(tree || mistakes.length > 0);
  for (const mistake of [...mistakes, ...(tree ? typeCheck(tree, text, columns).mistakes : [])]) {
    assert.ok(mistake.start >= 0 && mistake.start <= mistake.end && mistake.end <= text.length, mistake.message);
    assert.match(withCaret(text, mistake), /\n +\^+$/);
  }
  if (!tree || mistakes.length > 0) return false;
  const printed = printCheck(tree);
  const again = parseCheck(printed, { isPrinted: true });
  assert.equal(again.mistakes, [], printed);
  assert.is(withoutPlaces(again.tree!), withoutPlaces(tree), printed);
  return true;
}

// prettier-ignore
const LEAVES = [
  "a", "p", "s", "d", "größe", '"a b"', '"end"', '""""', '""', "date", "count", "1", "0", "-0", "1.50", ".5", "5.", "1e3", "1e-450",
  "9e999", "''", "'it''s'", "'2024-01-05'", "date '2024-01-05'", "'\n'", "null", "TRUE", "false", "current_date", "count(*)",
];
// prettier-ignore
const INFIXES = [
  "+", "-", "*", "/", "%", "||", "=", "<>", "!=", "<", "<=", ">", ">=", "and", "OR", "like", "not like",
  "is distinct from", "is not distinct from",
];
const CALLS = [...FUNCTIONS, ...AGGREGATES.filter((name) => !name.includes(" "))];
const OTHERS = [..."(),'\"!&.`[;\\\0😀\ud800", ..."not is in between case when then else end -- == 1e99999".split(" ")];

/** Operands have brackets only by chance, so that precedence decides most trees. */
const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const part = tie("expression");
  const form = (write: (parts: string[], word: string) => string, count: number, words = [""]) =>
    fc
      .tuple(fc.array(part, { minLength: count, maxLength: count }), fc.constantFrom(...words))
      .map(([parts, word]) => write(parts, word));
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      { arbitrary: fc.constantFrom(...LEAVES), weight: 4 },
      { arbitrary: form(([a, b], word) => `${a} ${word} ${b}`, 2, INFIXES), weight: 4 },
      { arbitrary: form(([a]) => `(${a})`, 1), weight: 3 },
      form(([a], word) => `${word} ${a}`, 1, ["not", "-", "+"]),
      form(([a], word) => `${a} is ${word} null`, 1, ["", "not"]),
      form(([a, b, c], word) => `${a} ${word} in (${b}, ${c})`, 3, ["", "not"]),
      form(([a, b, c], word) => `${a} ${word} between ${b} and ${c}`, 3, ["", "not"]),
      form(([a, b, c], word) => `case ${word} when ${a} then ${b} else ${c} end`, 3, ["", "a"]),
      form(([a], word) => `${word}${a})`, 1, [...CALLS.map((name) => `${name}(`), "count(distinct "]),
      form(([a, b], word) => `${word}(${a}, ${b})`, 2, CALLS),
    ),
  };
});

test("a tree prints as a text that gives the same tree", () => {
  const parsed = fc.sample(expression, RUNS).filter(survives);
  assert.ok(parsed.length > RUNS.numRuns * 0.7, `only ${parsed.length} texts were checks`);
});

test("any text gives a tree or a mistake with a place", () => {
  const word = fc.constantFrom(...LEAVES, ...INFIXES, ...CALLS, ...OTHERS);
  const words = fc.tuple(fc.array(word), fc.constantFrom(" ", "")).map(([all, gap]) => all.join(gap));
  const damaged = fc
    .tuple(expression, fc.nat(), fc.nat(3), word)
    .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string(), words, damaged), (text) => void survives(text)),
    RUNS,
  );
});

const wrapped = (open: string, core: string, close: string) => (count: number) =>
  open.repeat(count) + core + close.repeat(count);
const above = (make: (count: number) => string) => (count: number) => `${make(count)} >= 2`;

/** Each makes a check that grows with the count. */
const SHAPES: Record<string, (count: number) => string> = {
  brackets: wrapped("(", "p", ")"),
  nots: wrapped("not not ", "p", ""),
  signs: above(wrapped("- - ", "a", "")),
  pluses: above(wrapped("+", "a", "")),
  sum: above(wrapped("", "a", "+0")),
  "sum from the right": above(wrapped("0 - (0 - (", "a", "))")),
  product: (count) => `${wrapped("", "a", "*a")(count)} > 1`,
  quotients: above(wrapped("", "a", " / a * a")),
  "sum of quotients": above(wrapped("", "a", " + 0 / a")),
  alternatives: wrapped("", "p", " or p"),
  list: (count) => `a in (1${",3".repeat(count)})`,
  arguments: (count) => `least(a${",a".repeat(count)}) > 1`,
  "quotients as arguments": (count) => `least(a${",a/1.0*a/a".repeat(count)}) > 1`,
  branches: (count) => `case a${" when 1 then p".repeat(count)} else p end`,
  "nested cases": wrapped("case when ", "p", " then true else false end"),
  "nested subjects": wrapped("case ", "p", " when true then true when false then false end"),
  "nested betweens": wrapped("(", "p", " between true and true)"),
  "nested lists": wrapped("(", "p", " in (true, true))"),
  "nested extremes": above(wrapped("greatest(0, ", "a", ")")),
  "nested rounding": above(wrapped("round(", "a", " / 3 * 3)")),
  "nested substrings": (count) => `${wrapped("substr(", "s", ", -1, 1)")(count)} = 'x'`,
  "moved dates": (count) => `${wrapped("", "d", " + 0")(count)} > '2024-01-05'`,
  wildcards: (count) => `s || '${"a".repeat(count)}' like 'x${"%a".repeat(count >> 1)}'`,
};

function largestWithinLimits(make: (count: number) => string) {
  let [within, past] = [1, MOST_CHARACTERS];
  while (past - within > 1) {
    const middle = (within + past) >> 1;
    if (parseCheck(make(middle)).tree) within = middle;
    else past = middle;
  }
  return within;
}

const largest = Object.entries(SHAPES).map(([name, make]) => ({ name, make, count: largestWithinLimits(make) }));

test("a check past a limit is refused, and the mistake names the limit", () => {
  const limit = new RegExp(`at most (10,000 characters|${MOST_DEPTH} operations deep)`);
  for (const { name, make, count } of largest) {
    assert.ok(count >= MOST_DEPTH / 4, `${name} stops at ${count}`);
    for (const past of [count + 1, count * 4, 200_000])
      assert.match(parseCheck(make(past)).mistakes[0]!.message, limit);
  }
  for (const opening of ["(", "not ", "- ", "+", "abs(", "case ", "a in ("])
    assert.match(parseCheck(opening.repeat(MOST_CHARACTERS / opening.length)).mistakes[0]!.message, limit);
  assert.match(parseCheck("a < 1e1001").mistakes[0]!.message, "exponent of at most 1000");
});

test("a check just within the limits prints, runs and exports", async () => {
  const checks = largest.map(({ name, make, count }) => ({ name, assert: make(count) }));
  for (const { assert: text } of checks) assert.ok(survives(text));
  const box = sandbox(FILES, { datasets: { t: { path: "t.csv", checks } } });
  const { findings } = await box.json("generate");
  assert.equal(
    findings.flatMap(({ check, count }: Finding) => (check ? `${check} ${count}` : [])).sort(),
    checks.map(({ name }) => `${name} 1`).sort(),
  );
  for (const format of ["postgres", "duckdb", "sqlite", "dbt", "odcs", "markdown"]) {
    const { code, stderr } = await box.flat(`export t --to ${format}`);
    assert.is(code, 0, stderr);
  }
});

test.run();
