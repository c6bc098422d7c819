// Generated checks fail the same rows in `flat`, in DuckDB with exact decimals, and in every export that holds them.
// FLAT_CHECK_ROUNDS=100 runs it for longer, and prints how many checks each target held.
import { DuckDBInstance } from "@duckdb/node-api";
import { PGlite } from "@electric-sql/pglite";
import initSqlJs from "sql.js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import type { Finding } from "../../src/index.js";
import { lowerCase, trimSpaces, upperCase } from "../../src/rules/checks/evaluate/texts.js";
import { parseCheck } from "../../src/rules/checks/language/parse.js";
import { AGGREGATES, FUNCTIONS, nodesOf } from "../../src/rules/checks/language/tree.js";
import { CheckMaker, COLUMNS, filesOf, oracleTable, sqlText, TODAY, type Row } from "../support/check-cases.js";
import { checksProject } from "../support/export-data.js";
import { sandbox, type Sandbox } from "../support/sandbox.js";

const ROUNDS = Number(process.env.FLAT_CHECK_ROUNDS ?? 1);
const [ROWS, ROW_CHECKS, TABLE_CHECKS] = [40, 120, 40];

type Run = (sql: string) => Promise<unknown[][]>;

const postgres = new PGlite();
const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
const sqlite = new (await initSqlJs()).Database();
const ENGINES = {
  postgres: async (sql) => (await postgres.exec(sql, { rowMode: "array" })).at(-1)!.rows as unknown[][],
  duckdb: async (sql) => (await duckdb.runAndReadAll(sql)).getRows(),
  sqlite: async (sql) => sqlite.exec(sql)[0]?.values ?? [],
} satisfies Record<string, Run>;

const givenEpoch = process.env.SOURCE_DATE_EPOCH;
test.before(async () => {
  process.env.SOURCE_DATE_EPOCH = String(Date.parse(TODAY) / 1000);
  for (const run of [ENGINES.postgres, ENGINES.duckdb]) await run("SET TimeZone = 'UTC'");
});
test.after(async () => {
  if (givenEpoch === undefined) delete process.env.SOURCE_DATE_EPOCH;
  else process.env.SOURCE_DATE_EPOCH = givenEpoch;
  await postgres.close();
  duckdb.closeSync();
  sqlite.close();
});

interface Case {
  name: string;
  text: string;
  isOverTable: boolean;
  /** The rows that `flat` fails, or `[0]` for a check that the table fails. */
  failing: number[];
}

const overrides = Object.entries(COLUMNS).map(([column, { type }]) => ({ column, set: { type } }));
const seen = new Set<string>();
const tally = { checks: 0, mixed: 0, held: {} as Record<string, number> };

async function numbers(run: Run, sql: string, about: string) {
  const rows = await run(sql).catch((error) => assert.unreachable(`${about}\n${sql}\n${error}`) as never);
  return rows.map(([value]) => Number(value));
}

/** Runs new checks on new rows, and holds the result against the oracle. */
async function judged(seed: number) {
  const maker = new CheckMaker(seed);
  const rows = maker.rows(ROWS);
  const checks = Array.from({ length: ROW_CHECKS + TABLE_CHECKS }, (_, at) => ({
    ...maker.check(at >= ROW_CHECKS),
    name: `c${at + 1}`,
    isOverTable: at >= ROW_CHECKS,
  }));
  const dataset = { path: "t/*.csv", overrides, checks: checks.map(({ name, text }) => ({ name, assert: text })) };
  const box = sandbox(filesOf(rows), { datasets: { t: dataset } });
  const findings: Finding[] = (await box.json(`generate --max-examples ${ROWS}`)).findings;
  assert.equal(
    findings.filter(({ level, check }) => level === "error" && !check),
    [],
  );

  await ENGINES.duckdb(oracleTable(rows));
  const cases: Case[] = [];
  for (const { name, text, sql, isOverTable } of checks) {
    const finding = findings.find(({ check }) => check === name);
    const places = finding?.locations?.map(({ file, row }) => row! - 1 + (file.endsWith("2.csv") ? ROWS / 2 : 0));
    const failing = finding ? (places ?? [0]) : [];
    const query = isOverTable
      ? `SELECT 0 FROM (SELECT ${sql} AS holds FROM cells) WHERE NOT holds`
      : `SELECT n FROM (SELECT n, ${sql} AS holds FROM cells) WHERE holds IS FALSE ORDER BY n`;
    assert.equal(failing, await numbers(ENGINES.duckdb, query, text), `seed ${seed}: ${text}\n${sql}`);
    cases.push({ name, text, isOverTable, failing });
    for (const node of nodesOf(parseCheck(text).tree!)) seen.add(node.kind === "call" ? node.operation : node.kind);
    if (!isOverTable) tally.checks++;
    if (!isOverTable && failing.length > 0 && failing.length < ROWS) tally.mixed++;
  }
  return { box, rows, cases };
}

/** The export, and the checks that it holds. Each of the others must be listed as lost, once. */
async function exported(box: Sandbox, target: string, cases: Case[], find: (text: string) => Map<string, string>) {
  const { code, stdout, stderr } = await box.flat(`export t --to ${target}`);
  assert.is(code, 0, stderr);
  const found = find(stdout);
  const held = cases.flatMap((each) => (found.has(each.name) ? { ...each, sql: found.get(each.name)! } : []));
  for (const { name, text } of cases) {
    const lines = stderr.split(`the check "${name}": `).length - 1;
    assert.ok(found.has(name) ? lines === 0 || target === "dbt" : lines === 1, `${target}: ${text}\n${stderr}`);
  }
  tally.held[target] = (tally.held[target] ?? 0) + held.filter(({ isOverTable }) => !isOverTable).length;
  return { stdout, held };
}

const CONSTRAINT = /,\n {2}CONSTRAINT "(c\d+)" CHECK \((.*)\)(?=,?\n)/g;

async function load(run: Run, table: string, rows: Row[], isSqlite = false) {
  const types = Object.values(COLUMNS).map(({ type }) => type);
  const cell = (value: string | null, at: number) =>
    value === null ? "NULL" : isSqlite && types[at] === "boolean" ? value : sqlText(value);
  await run(`INSERT INTO ${table} VALUES ${rows.map((row, n) => `(${n}, ${row.map(cell)})`)}`);
}

async function constraintsAgree(engine: keyof typeof ENGINES, box: Sandbox, rows: Row[], cases: Case[]) {
  const run = ENGINES[engine];
  const constraintsIn = (text: string) => new Map([...text.matchAll(CONSTRAINT)].map(([, name, sql]) => [name!, sql!]));
  const { stdout, held } = await exported(box, engine, cases, constraintsIn);
  const create = (table: string, kept?: string) => {
    const statement = stdout.replace(CONSTRAINT, (whole, name) => (name === kept ? whole : ""));
    return `DROP TABLE IF EXISTS ${table};\n${statement.replace(/^CREATE TABLE "t"/m, `CREATE TABLE ${table}`)}`;
  };
  await run(`DROP TABLE IF EXISTS t;\n${stdout}`);
  await run(create("loaded"));
  await load(run, "loaded", rows, engine === "sqlite");
  for (const { name, text, sql, failing } of held) {
    const about = `${engine}: ${text}\n${sql}`;
    assert.equal(await numbers(run, `SELECT n FROM loaded WHERE NOT (${sql}) ORDER BY n`, about), failing, about);
    const copy = (which: string) => `INSERT INTO one SELECT * FROM loaded WHERE n ${which}`;
    await numbers(run, `${create("one", name)}${copy(`NOT IN (${[-1, ...failing]})`)}`, about);
    if (failing.length > 0)
      assert.match(await run(copy(`= ${failing.at(-1)}`)).then(String, String), /check constraint/i, about);
  }
}

/** What dbt makes of the two kinds of Jinja in a test. */
function rendered(expression: string) {
  return expression.replace(/\{\{ (adapter\.quote\()?'([^']*)'\)? \}\}/g, (_, isName, escaped) => {
    const text = JSON.parse(`"${escaped.replaceAll('"', '\\"')}"`);
    return isName ? `"${text}"` : text;
  });
}

const onToday = (sql: string) => sql.replaceAll("current_timestamp", `TIMESTAMPTZ '${TODAY} 23:00:00Z'`);

async function queriesAgree(box: Sandbox, cases: Case[]) {
  const testsIn = (text: string) => {
    const tests: Record<string, { description: string; arguments: { expression: string } }>[] =
      parse(text).sources[0].tables[0].data_tests;
    const bodies = tests.map((each) => each["dbt_utils.expression_is_true"]!);
    return new Map(bodies.map(({ description, arguments: { expression } }) => [description, rendered(expression)]));
  };
  for (const { text, sql, failing } of (await exported(box, "dbt", cases, testsIn)).held) {
    const query = `SELECT n FROM loaded WHERE NOT(${onToday(sql)}) ORDER BY n`;
    assert.equal(await numbers(ENGINES.postgres, query, text), failing, `dbt: ${text}\n${sql}`);
  }
  const rulesIn = (text: string) => {
    const rules: { name: string; query?: string }[] = parse(text).schema[0].quality;
    return new Map(rules.flatMap(({ name, query }) => (query ? [[name, query]] : [])));
  };
  for (const { text, sql, failing } of (await exported(box, "odcs", cases, rulesIn)).held) {
    const query = onToday(sql).replaceAll("{object}", "loaded");
    assert.equal(await numbers(ENGINES.duckdb, query, text), [failing.length], `odcs: ${text}\n${sql}`);
  }
}

test("flat, DuckDB's decimals and the exports fail the same rows", async () => {
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const { box, rows, cases } = await judged(seed);
    for (const engine of ["postgres", "duckdb", "sqlite"] as const) await constraintsAgree(engine, box, rows, cases);
    await queriesAgree(box, cases);
  }
  if (ROUNDS > 1) console.log(tally);
  const operators = "+ - * / % || = <> < <= > >= negate and or not in between like case current_date null".split(" ");
  const wanted = [...FUNCTIONS, ...AGGREGATES, ...operators, "case of", "is null", "is distinct from"];
  assert.equal(
    wanted.filter((name) => !seen.has(name)),
    [],
  );
  assert.ok(tally.mixed > tally.checks / 2, "most checks fail some rows and pass others");
  for (const [target, count] of Object.entries(tally.held))
    assert.ok(count > tally.checks / 2, `${target} holds ${count}`);
});

test("operators with no brackets bind as in DuckDB", async () => {
  const conditions = [
    "i - j - 1 > -i * 2 + j % 3",
    "not p = q or i > 1 and not j < 2",
    "p = i between 0 and 3 and q",
    "i < j is null or p",
    "p is distinct from i > j",
    "s || 'b' like 'a%' = p",
    "not s in ('a', 'b') is not null",
    "i + 1 not between j - 1 and j * 2 or - - i = 2",
  ];
  const rows = new CheckMaker(0).rows(ROWS);
  const checks = conditions.map((text) => ({ assert: text }));
  const box = sandbox(filesOf(rows), { datasets: { t: { path: "t/*.csv", overrides, checks } } });
  const findings: Finding[] = (await box.json("generate")).findings;
  await ENGINES.duckdb(oracleTable(rows));
  for (const text of conditions) {
    const expected = await numbers(ENGINES.duckdb, `SELECT count(*) FROM cells WHERE NOT (${text})`, text);
    assert.equal([findings.find(({ check }) => check === text)?.count], expected, text);
  }
});

test("upper, lower and trim treat each character as DuckDB does", async () => {
  // Letters that Unicode added or paired since version 15 depend on the versions of Node and DuckDB.
  const recent = String.raw`[\x{19b}\x{264}\x{1c89}\x{1c8a}\x{a7cb}-\x{a7dc}]`;
  const characters = "SELECT chr(code::INTEGER) AS c FROM range(1, 55296) AS codes(code)";
  const query = `SELECT string_agg(c, ''), string_agg(upper(c), ''), string_agg(lower(c), ''), string_agg(trim(c), '')
    FROM (${characters} UNION ALL SELECT unnest(['ﬁ', 'Ａ', '𐐀', '𐐨'])) WHERE NOT regexp_matches(c, '${recent}')`;
  const [all, upper, lower, trimmed] = (await ENGINES.duckdb(query))[0] as [string, string, string, string];
  assert.ok(upperCase(all) === upper && lowerCase(all) === lower);
  assert.ok(Array.from(all, trimSpaces).join("") === trimmed);
});

test("tolerances, names and texts keep their meaning in every target's SQL", async () => {
  const box = await checksProject();
  const text = async (target: string) => (await box.flat(`export sales --to ${target}`)).stdout;
  await ENGINES.duckdb(`CREATE OR REPLACE TABLE sales AS SELECT * FROM read_csv(${sqlText(box.path("sales.csv"))})`);

  const failures: Record<string, number> = {};
  for (const each of parse(await text("dbt")).sources[0].tables[0].data_tests) {
    const { name, arguments: given } = each["dbt_utils.expression_is_true"];
    const sql = onToday(rendered(given.expression.replace("{{ source('flat', 'sales') }}", "sales")));
    failures[name.split("_").at(-1)] = (await ENGINES.duckdb(`SELECT 1 FROM sales WHERE NOT(${sql})`)).length;
  }
  assert.equal(failures, { 1: 0, 2: 0, 3: 2, 4: 2, 5: 0, 6: 2, 7: 0, 10: 0 });

  const measured: string[] = [];
  for (const { name, query, mustBe, mustBeLessOrEqualTo } of parse(await text("odcs")).schema[0].quality) {
    if (!/^(warned|counted|.* a share)$/.test(name)) continue;
    const [value] = await numbers(ENGINES.duckdb, query.replace("{object}", "sales"), name);
    measured.push(`${value} of ${mustBe ?? mustBeLessOrEqualTo}`);
  }
  assert.equal(measured, ["2 of 0", "2 of 2", "20 of 20", "20 of 19.9"]);

  for (const [engine, run] of Object.entries(ENGINES)) {
    await run(`DROP TABLE IF EXISTS sales;\n${await text(engine)}`);
    const insert = (odd: string) =>
      run(`INSERT INTO sales VALUES (1, 1, '2024-01-05', '2024-03-01', 'a', ${sqlText(odd)}, '9:00')`).then(
        () => "accepted",
        String,
      );
    assert.is(await insert("x"), "accepted");
    assert.match(await insert("'); --"), engine === "duckdb" ? /check constraint/i : /it's "odd"/);
  }
});

test.run();
