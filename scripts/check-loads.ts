// Usage: node --import tsx scripts/check-loads.ts [FOLDER_OF_CSV_FILES]
// Runs the load command that opens each SQL export, in real PostgreSQL, DuckDB and SQLite, and holds the values that
// they store against those of `readRows`. Needs a build, PostgreSQL's server, psql and sqlite3.
import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { parse } from "csv-parse/sync";
import { loadConfig } from "../src/config/load.js";
import { asList, type Contract } from "../src/contract/document.js";
import { fieldName } from "../src/convert/export/columns.js";
import { identifier } from "../src/convert/export/sql/names.js";
import { SQL_FORMATS, type SqlFormat } from "../src/convert/export/target.js";
import { findInputs } from "../src/dataset/files.js";
import { plural, shellWord } from "../src/findings/words.js";
import { readRows } from "../src/index.js";
import { storedContract } from "../src/project/store.js";
import { examplesProject } from "../test/support/export-data.js";
import { generated, sandbox, type Sandbox } from "../test/support/sandbox.js";
import { awkwardLoads } from "./loads/awkward.js";
import { startPostgres } from "./loads/postgres.js";
import { comparable } from "./loads/values.js";

/** A folder with `flat` in it, and a stand-in for `duckdb` if that is missing. */
function programs(): string {
  const scripts: Record<string, string> = { flat: "../dist/cli/bin.js" };
  if (spawnSync("duckdb", ["--version"]).error) {
    console.log("There is no duckdb on the PATH, so its SQL runs through @duckdb/node-api.");
    scripts.duckdb = "loads/duckdb.js";
  }
  const box = sandbox();
  for (const [name, script] of Object.entries(scripts)) {
    const words = [process.execPath, fileURLToPath(new URL(script, import.meta.url))].map(shellWord);
    chmodSync(box.write({ [name]: `#!/bin/sh\nexec ${words.join(" ")} "$@"\n` }).path(name), 0o755);
  }
  return box.root;
}

// A load must not depend on the session's zone or encoding, so both are unusual.
const SESSION = { TZ: "Asia/Tokyo", PGTZ: "Asia/Tokyo", PGCLIENTENCODING: "LATIN1" };
const env = { PATH: `${programs()}:${process.env.PATH}`, HOME: sandbox().root, ...startPostgres() };

async function run(box: Sandbox, [program, ...args]: string[], more: object = {}): Promise<string> {
  const options = { cwd: box.root, env: { ...env, TZ: "UTC", PGTZ: "UTC", ...more }, maxBuffer: Infinity };
  return (await promisify(execFile)(program!, args, options)).stdout;
}

interface Database {
  /** Runs the statements of a file. */
  create(box: Sandbox, file: string): Promise<unknown>;
  /** A cell of the query that reads a table back. */
  cell(name: string): string;
  /** The result of a query as CSV, in which only a null is an empty cell without quotes. */
  select(box: Sandbox, query: string): Promise<string>;
}

const psql = (...args: string[]): string[] => ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", ...args];

const DATABASES: Record<SqlFormat, Database> = {
  postgres: {
    create: (box, file) => run(box, psql("-f", file), { PGCLIENTENCODING: "UTF8" }),
    cell: (name) => name,
    select: (box, query) => run(box, psql("-c", `COPY (${query}) TO STDOUT (FORMAT csv, ENCODING utf8)`)),
  },
  duckdb: {
    create: (box, file) => run(box, ["duckdb", "data.duckdb", "-c", box.read(file)]),
    cell: (name) => `${name}::VARCHAR`,
    select: (box, query) =>
      run(box, ["duckdb", "data.duckdb", "-c", `COPY (${query}) TO 'duckdb.out' (FORMAT csv, HEADER false)`]).then(() =>
        box.read("duckdb.out"),
      ),
  },
  sqlite: {
    create: (box, file) => run(box, ["sqlite3", "-bail", "data.sqlite", `.read ${file}`]),
    cell: (name) => `iif(typeof(${name}) = 'real', 'bits ' || hex(ieee754_to_blob(${name})), ${name})`,
    select: (box, query) => run(box, ["sqlite3", "-csv", "data.sqlite", query]),
  },
};

function rowText({ columns }: Contract, values: readonly unknown[]): string {
  return JSON.stringify(columns.map(({ type }, at) => comparable(type, values[at])));
}

async function storedRows(box: Sandbox, contract: Contract, engine: SqlFormat): Promise<string[]> {
  const { cell, select } = DATABASES[engine];
  const names = contract.columns.map(({ index }) => `c${index}`);
  const table = `WITH stored_rows (${names.join(", ")}) AS (SELECT * FROM ${identifier(contract.dataset)})`;
  // The first cell keeps a row of one null from being a blank line.
  const text = await select(box, `${table} SELECT 1, ${names.map(cell).join(", ")} FROM stored_rows`);
  const records = parse(text, { record_delimiter: "\n", cast: (cell, { quoting }) => (cell || quoting ? cell : null) });
  return records.map((cells) => rowText(contract, cells.slice(1))).sort();
}

async function expectedRows(box: Sandbox, contract: Contract): Promise<string[]> {
  const rows: string[] = [];
  for (const { path } of (await findInputs(box.root, asList(contract.source.path), "")).inputs) {
    for await (const row of readRows<Record<string, unknown>>({ input: path!, contract })) {
      assert.ok(row.ok, `${path}, line ${row.line}, is not valid`);
      const { value } = row;
      rows.push(
        rowText(
          contract,
          contract.columns.map((column) => value[fieldName(column)]),
        ),
      );
    }
  }
  return rows.sort();
}

/** Creates the table, and gives the command from the export's comment. */
async function createTable(box: Sandbox, { dataset }: Contract, engine: SqlFormat): Promise<string> {
  const { stdout: sql } = await box.flat(["export", dataset, "--to", engine]);
  await DATABASES[engine].create(box.write({ [`${engine}.sql`]: sql }), `${engine}.sql`);
  const command = /^-- +(flat convert .*)$/m.exec(sql)?.[1];
  assert.ok(command, `The ${engine} export of ${dataset} has no load command`);
  return command;
}

async function checkLoad(box: Sandbox, contract: Contract, engine: SqlFormat, expected: string[]): Promise<void> {
  const command = await createTable(box, contract, engine);
  await run(box, ["bash", "-o", "pipefail", "-c", command], SESSION);
  const stored = await storedRows(box, contract, engine);
  const where = `${contract.dataset} in ${engine}`;
  assert.equal(stored.length, expected.length, `${where} has ${stored.length} of ${expected.length} rows`);
  const differing = stored.findIndex((row, at) => row !== expected[at]);
  const [found, wanted] = [stored, expected].map((rows) => rows[differing]?.slice(0, 500));
  assert.equal(differing, -1, `${where} has\n${found}\nand readRows gives\n${wanted}`);
}

async function contractsOf(box: Sandbox): Promise<Contract[]> {
  const project = await loadConfig({ cwd: box.root });
  const contracts = project.datasets.map(({ name }) => storedContract(project, name)!.contract!);
  return contracts.sort((a, b) => (a.foreign_keys?.length ?? 0) - (b.foreign_keys?.length ?? 0));
}

async function checkProject(title: string, box: Sandbox): Promise<void> {
  const contracts = await contractsOf(box);
  let rows = 0;
  for (const contract of contracts) {
    const expected = await expectedRows(box, contract);
    assert.ok(expected.length > 0, `${contract.dataset} has no rows`);
    await Promise.all(SQL_FORMATS.map((engine) => checkLoad(box, contract, engine, expected)));
    rows += expected.length;
  }
  assert.ok(!box.has("ran"), "Part of a name was run as a command");
  console.log(`${title}: ${plural(contracts.length, "dataset")} and ${plural(rows, "row")}, equal in each database`);
}

/** `readRows` gives doubles, so the digits past theirs are checked apart. */
async function checkExactDecimals(box: Sandbox): Promise<void> {
  const text = await DATABASES.postgres.select(box, "SELECT german FROM numbers ORDER BY 1");
  assert.equal(text, "0.1000000000000000055511\n1200\n1249.5\n");
}

/** When a file fails as a whole, before its first row or after its last, the loader must fail too and keep no row. */
async function checkCancelledLoads(): Promise<void> {
  const datasets = { cancelled: { path: "t.csv", hasHeader: true, checks: [{ assert: "count(*) < 3" }] } };
  const box = await generated({ "t.csv": "word\na\nb\n" }, { datasets });
  const contract = box.contract("cancelled");
  for (const engine of SQL_FORMATS) {
    const command = await createTable(box, contract, engine);
    for (const text of ["word\na\nb\nc\n", "other\na\n"]) {
      await assert.rejects(run(box.write({ "t.csv": text }), ["bash", "-c", command]), `${engine} took a failed load`);
      assert.deepEqual(await storedRows(box, contract, engine), [], `${engine} kept rows of a failed load`);
    }
  }
  console.log("A file that fails as a whole loads no row");
}

/** Each file is a dataset of its own. */
async function folderProject(folder: string): Promise<Sandbox> {
  const files = readdirSync(folder).filter((file) => file.endsWith(".csv"));
  const box = sandbox({}, { datasets: Object.fromEntries(files.map((file) => [file, { path: `data/${file}` }])) });
  cpSync(folder, box.path("data"), { recursive: true });
  const { code, stdout, stderr } = await box.flat("generate");
  assert.equal(code, 0, stdout + stderr);
  return box;
}

await checkProject("The examples", examplesProject());
const awkward = await awkwardLoads();
await checkProject("Awkward values and names", awkward);
await checkExactDecimals(awkward);
await checkCancelledLoads();
for (const folder of process.argv.slice(2)) await checkProject(folder, await folderProject(folder));
