import { DuckDBInstance } from "@duckdb/node-api";
import { PGlite } from "@electric-sql/pglite";
import fc from "fast-check";
import { RE2JS } from "re2js";
import initSqlJs from "sql.js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgresPattern } from "../../src/convert/export/sql/postgres-pattern.js";
import { iterRows, parseContract, type Config } from "../../src/index.js";
import { formatsOf, valueReader } from "../../src/values/format.js";
import { AWKWARD_ROWS, awkwardProject, csvOf, examplesProject } from "../support/export-data.js";
import { generated, type Sandbox } from "../support/sandbox.js";

type Row = (string | null)[];
type Run = (sql: string, values?: Row) => Promise<unknown[][]>;

const postgres = new PGlite();
const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
const sqlite = new (await initSqlJs()).Database();
test.after(async () => {
  await postgres.close();
  duckdb.closeSync();
  sqlite.close();
});

const ENGINES: Record<string, Run> = {
  postgres: async (sql, values) =>
    (values
      ? await postgres.query<unknown[]>(sql, values, { rowMode: "array", serializers: { 16: String } })
      : (await postgres.exec(sql, { rowMode: "array" })).at(-1)!
    ).rows as unknown[][],
  duckdb: async (sql, values) => (await duckdb.runAndReadAll(sql, values)).getRows(),
  sqlite: async (sql, values) => sqlite.exec(sql, values)[0]?.values ?? [],
};

const LONG = "é".repeat(40);
const MEMBERS = ["it's", "a\\b", "x\ny", "'); --"];
const FIELDS = {
  id: ["1", { minimum: 0.5 }],
  big: ["5", { type: "integer", minimum: "-100000000000000000000", maximum: "1".padEnd(45, "0") }],
  ratio: ["0.1", { minimum: 0.1 }],
  word: ["😀😀", { length: { min: 2, max: 2 } }],
  member: ["it's", { enum: MEMBERS }],
  flag: ["1", { type: "boolean", formats: ["1|0", "Y|N"] }],
  day: ["2024-01-02", { minimum: "2024-01-01T10:00:00" }],
  at: ["2024-01-01T12:00:00Z", { maximum: "2024-01-01T12:00:00" }],
  clock: ["09:30:00", { minimum: "09:00" }],
  code: ["A1", { pattern: "[A-Z]\\d|x" }],
  long: ["9223372036854775807", { type: "integer", minimum: 0, maximum: "9223372036854775807" }],
  level: ["2", { enum: [2, 3] }],
} as const;
const overrides = Object.entries(FIELDS).map(([column, [, set]]) => ({ column, set }));
const refer = (columns: string[], dataset: string, to: string[]) => ({ columns, references: { dataset, columns: to } });
const HUGE = "123456789012345678901234567890";

const box = await generated(
  {
    "rules.csv": csvOf([Object.keys(FIELDS), Object.values(FIELDS).map(([value]) => value)]),
    "names.csv": `xmin,${LONG}a,${LONG}b,a,A,a_2,a,\x1bq\n1,2,3,4,5,6,7,8\n`,
    "bare.csv": "1,2\n3,4\n",
    "parent.csv": `id,a,b,loose\n${HUGE},1,x,1\n7,2,y,1\n`,
    "child.csv": "id,b,a,loose,boss\n7,x,1,1,7\n",
    "ring.csv": "id,other\n1,1\n",
  },
  {
    datasets: {
      rules: { path: "rules.csv", overrides },
      names: { path: "names.csv", hasHeader: true, primaryKey: ["A"] },
      bare: { path: "bare.csv", hasHeader: false },
      parent: { path: "parent.csv", primaryKey: ["id"], uniqueKeys: [["a", "b"]] },
      child: {
        path: "child.csv",
        primaryKey: ["id"],
        foreignKeys: [
          refer(["id"], "parent", ["id"]),
          refer(["b", "a"], "parent", ["b", "a"]),
          refer(["loose"], "parent", ["loose"]),
          refer(["boss"], "child", ["id"]),
        ],
      },
      hen: { path: "ring.csv", primaryKey: ["id"], foreignKeys: [refer(["other"], "egg", ["id"])] },
      egg: { path: "ring.csv", primaryKey: ["id"], foreignKeys: [refer(["other"], "hen", ["id"])] },
    },
  } as Config,
);
const examples = examplesProject();
const awkward = await awkwardProject();

for (const [engine, run] of Object.entries(ENGINES)) {
  const create = async (project: Sandbox, dataset: string) => {
    const { code, stdout, stderr } = await project.flat(["export", dataset, "--to", engine]);
    assert.is(code, 0, stderr);
    await run(stdout);
    return stderr;
  };
  const insert = (table: string, row: Row) =>
    run(`INSERT INTO ${table} VALUES (${row.map((_, at) => `$${at + 1}`).join()})`, row);
  const refuses = async (table: string, row: Row, reason: RegExp) => {
    const outcome = await insert(table, row).then(() => "accepted", String);
    assert.match(outcome, reason, `${row.join()}: ${outcome}`);
  };

  test(`${engine} loads the examples, and holds them to their keys`, async () => {
    const files = { customers: ["customers"], products: ["products"], orders: ["orders/2024-01", "orders/2024-02"] };
    for (const [dataset, paths] of Object.entries(files)) {
      await create(examples, dataset);
      const { columns } = parseContract(examples.read(`examples/schemas/${dataset}.schema.yaml`));
      const readers = columns.map(({ type, formats }) => valueReader(type, formatsOf(type, formats)));
      for (const path of paths) {
        for await (const cells of iterRows({ path: examples.path(`examples/${path}.csv`) })) {
          await insert(
            dataset,
            cells.map((cell, at) => (cell === "" ? null : (readers[at]!(cell) ?? null))),
          );
        }
      }
    }
    assert.is(Number((await run("SELECT count(*) FROM orders"))[0]![0]), 9);
    const order: Row = ["1", "1001", "KT-0100", "1", "paid", "2024-01-03T09:14:07Z", null];
    await refuses("orders", order.with(0, "50001"), /unique|duplicate/i);
    await refuses("orders", order.with(0, null), /not.null/i);
    await refuses("orders", order.with(4, null), /not.null/i);
    await refuses("orders", order.with(1, "9"), /foreign key/i);
    await refuses("products", ["X", "Scale", "1", null, "1", "2024-01-01"], /unique/i);
    await insert("orders", order);
  });

  test(`${engine} takes awkward headers, and gives huge integers back whole`, async () => {
    const losses = await create(awkward, "awkward");
    assert.is(losses.includes('"case_2"'), engine !== "postgres");
    assert.is(losses.includes("the pattern"), engine === "sqlite");
    for (const row of AWKWARD_ROWS) await insert("awkward", row.with(7, row[7] === "true" ? "1" : "0"));
    const query = `SELECT CAST("a ""b""" AS text), CAST("it's" AS text), "__proto__" FROM awkward WHERE "select" = 1`;
    assert.equal(await run(query), [AWKWARD_ROWS[0]!.slice(1, 4)]);
    await refuses("awkward", AWKWARD_ROWS[0]!.with(0, "3").with(7, "1").with(5, "its"), /check/i);
    const comments = {
      postgres: "SELECT col_description('awkward'::regclass, 6)",
      duckdb: "SELECT comment FROM duckdb_columns() WHERE column_name = 'größe'",
      sqlite: "SELECT sql FROM sqlite_schema WHERE name = 'awkward'",
    };
    assert.match(String(await run(comments[engine as "sqlite"])), /Ends \*\/ a comment,\n.*-- and `starts` {{ one }}/);
  });

  test(`${engine} draws each line where the contract does`, async () => {
    await create(box, "rules");
    const row = (field: string, value: string) =>
      Object.entries(FIELDS).map(([name, [usual]]) => (name === field ? value : usual));
    const cases: Record<string, [good: string[], bad: string[]]> = {
      id: [["1"], ["0", "x", "9223372036854775808"]],
      big: [
        ["-100000000000000000000", "0", "-9", "9", FIELDS.big[1].maximum],
        ["-100000000000000000001", `${"1".padEnd(44, "0")}1`, "NaN", "x"],
      ],
      ratio: [["0.1"], ["0.09", "NaN", "x"]],
      word: [["ab"], ["😀", "abc"]],
      member: [MEMBERS, ["a\b", "x"]],
      flag: [["0"], ["x"]],
      day: [["2024-02-29"], ["2024-01-01", "2024-02-30", "x"]],
      at: [
        ["2024-01-01T14:00:00+02:00", "2023-01-01"],
        ["2024-01-01T11:00:00-02:00", "2023-02-30T10:00:00", "2023-01-01Tx"],
      ],
      clock: [["09:00:00"], ["08:59:59", "25:00:00"]],
      code: [["x"], engine === "sqlite" ? [] : ["A12", "ax", "A٣", "A1\n"]],
      long: [["0"], ["9223372036854775808"]],
      level: [["3"], ["4"]],
    };
    const reason = /check|conver|invalid input|out of range|cannot store/i;
    for (const [field, [good, bad]] of Object.entries(cases)) {
      for (const value of good) await insert("rules", row(field, value));
      for (const value of bad) await refuses("rules", row(field, value), reason);
    }
  });

  test(`${engine} gets names that it can tell apart`, async () => {
    assert.match(await create(box, "names"), engine === "postgres" ? '"_xmin"' : '"A_4"');
    await insert("names", [..."12345678"]);
    await refuses("names", [..."00005000"], /unique|duplicate/i);
    await create(box, "bare");
    assert.equal(await run("SELECT column_1 FROM bare"), []);
  });

  test(`${engine} gets only foreign keys that it can keep`, async () => {
    await create(box, "parent");
    assert.match(await create(box, "child"), "parent does not declare those columns unique");
    await insert("parent", [HUGE, "1", "x", "1"]);
    const boss = engine === "duckdb" ? "7" : HUGE;
    await refuses("child", ["8", "x", "1", "1", "8"], /foreign key/i);
    await refuses("child", [HUGE, "y", "1", "1", boss], /foreign key/i);
    if (engine !== "duckdb") await refuses("child", [HUGE, "x", "1", "1", "8"], /foreign key/i);
    await insert("child", [HUGE, "x", "1", "5", boss]);
    assert.is((await create(box, "egg")).includes("refer to each other"), engine !== "sqlite");
    await create(box, "hen");
    await refuses("hen", ["1", "1"], /foreign key/i);
  });
}

test("a pattern that is translated for PostgreSQL matches what RE2 matches", async () => {
  const pieces = String.raw`a b é 😀 - . \. \d \D \w \s \S \x41 \x{e9} \\ [ ] [^ [a-c] [\d-a] []a] [[:alpha:]] ( ) (?: (?P<n> | * + ? {2} {1,} {,2} { } ^ $ \z \b \pL (?i)`;
  const patterns = fc.array(fc.constantFrom(...pieces.split(" ")), { minLength: 1, maxLength: 4 });
  const letters = [..."abAé😀1٣-. \n\\]{", ""];
  const texts = letters.flatMap((first) => letters.map((second) => first + second));
  let compared = 0;
  for (const pattern of fc.sample(patterns, { seed: 1, numRuns: 500 }).map((parts) => parts.join(""))) {
    const compiled = await Promise.resolve(pattern)
      .then((source) => RE2JS.compile(source))
      .catch(() => undefined);
    const translated = compiled && postgresPattern(pattern);
    if (!translated) continue;
    const query = "SELECT t FROM unnest($1::text[]) t WHERE t ~ $2";
    const { rows } = await postgres.query<{ t: string }>(query, [texts, translated]);
    assert.equal(
      rows.map(({ t }) => t),
      texts.filter((text) => compiled.testExact(text)),
      pattern,
    );
    compared++;
  }
  assert.ok(compared > 150);
  for (const pattern of ["\\pL", "\\bx", "(?i)x", "x{256}"]) assert.is(postgresPattern(pattern), undefined);
});

test.run();
