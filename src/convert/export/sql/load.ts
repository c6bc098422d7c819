// The command that loads a dataset into its exported table. load-cells.ts writes the cells that this command reads.
import { asList, type Column, type Contract } from "../../../contract/document.js";
import { listed } from "../../../findings/words.js";
import type { ExportContext, SqlFormat } from "../target.js";
import { storageOf, type Storage } from "./keys.js";
import { mayBeEmptyString, TEXT_MARK } from "./load-cells.js";
import { identifier, NAME_RULES, tableName } from "./names.js";
import { rawFileReasons } from "./raw-file.js";
import { shellArgument } from "./shell.js";

/** The words of a command that reads CSV from stdin. It goes by position, so it names no column. */
type Loader = (table: string, contract: Contract, stored: (column: Column) => Storage) => string[];

/**
 * Without the last two options, DuckDB 1.5 loads no row, and gives no error, when the header has a line break or
 * a row is longer than 2 MB. A row of the default maxRecordBytes is 128 MiB if every character is a quote.
 */
const DUCKDB_OPTIONS = String.raw`FORMAT csv, HEADER, AUTO_DETECT false, ESCAPE '"', ALLOW_QUOTED_NULLS false, NEW_LINE '\r\n', MAX_LINE_SIZE 134217728`;

function sqliteValue(contract: Contract, column: Column, { nan }: Storage): string {
  const cell = `c${column.index}`;
  const value = `nullif(${cell}, '')`;
  if (mayBeEmptyString(contract, column)) return `iif(${cell} GLOB '${TEXT_MARK}*', substr(${cell}, 2), ${value})`;
  // A column that holds NaN has the type ANY, which does not turn text into numbers.
  return nan ? `iif(${cell} = 'NaN', ${cell}, ${value} + 0.0)` : value;
}

const LOADERS: Record<SqlFormat, Loader> = {
  postgres: (table) => ["psql", "-X", "-c", `COPY ${table} FROM STDIN (FORMAT csv, HEADER, ENCODING utf8)`],
  duckdb: (table) => ["duckdb", "data.duckdb", "-c", `COPY ${table} FROM '/dev/stdin' (${DUCKDB_OPTIONS})`],
  // .import has no null, and carries on past a row that it cannot insert. One INSERT loads every row or none.
  sqlite: (table, contract, stored) => [
    "sqlite3",
    "-bail",
    "data.sqlite",
    ...(contract.foreign_keys?.length ? ["PRAGMA foreign_keys = ON"] : []),
    `CREATE TEMP TABLE csv (${contract.columns.map(({ index }) => `c${index}`).join(", ")}, whole NOT NULL ON CONFLICT ROLLBACK)`,
    ".import --csv --skip 1 /dev/stdin csv",
    `INSERT INTO main.${table} SELECT ${contract.columns.map((column) => sqliteValue(contract, column, stored(column))).join(", ")} FROM temp.csv`,
  ],
};

const DATABASES: Record<SqlFormat, string> = {
  postgres: "the database that the PG* variables name",
  duckdb: "data.duckdb",
  sqlite: "data.sqlite",
};

function loadCommand(contract: Contract, engine: SqlFormat, stored: (column: Column) => Storage): string {
  const paths = asList(contract.source.path).map((path) => (path.startsWith("-") ? `./${path}` : path));
  const convert = ["flat", "convert", ...paths, "--dataset", contract.dataset, "--for", engine];
  const load = LOADERS[engine](identifier(tableName(contract.dataset, NAME_RULES[engine])), contract, stored);
  return [convert, load].map((words) => words.map(shellArgument).join(" ")).join(" | ");
}

/** The paragraphs that open a SQL export, each a list of lines. `held` is the contract as the table holds it. */
export function loadNotes(contract: Contract, held: Contract, engine: SqlFormat, context: ExportContext): string[][] {
  const stored = ({ index }: Column): Storage => storageOf(held, held.columns[index]!, "any", context);
  const targets = (held.foreign_keys ?? []).map(({ references }) => references.dataset);
  const parents = [...new Set(targets)].filter((dataset) => dataset !== contract.dataset);
  const reasons = rawFileReasons(contract, engine);
  return [
    [
      `Create this table in ${DATABASES[engine]}. Then load it, from the folder of the config:`,
      `  ${loadCommand(contract, engine, stored)}`,
      "Rows that break the contract are left out, and convert then exits 1. In a script, set -o pipefail.",
      ...(parents.length > 0 ? [`Load ${listed(parents, Infinity)} first.`] : []),
    ],
    reasons.length > 0 ? ["The raw file would load wrongly:", ...reasons.map((reason) => `- ${reason}`)] : [],
  ];
}
