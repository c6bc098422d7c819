// Usage: node duckdb.js every-row|sampled FILE, or node duckdb.js query SQL
import { DuckDBInstance } from "@duckdb/node-api";

const [mode, file] = process.argv.slice(2);
const path = `'${file.replaceAll("'", "''")}'`;
const lengths = "length(columns(*)::varchar)";
const query = (options) =>
  mode === "sampled"
    ? `select count(*) from read_csv(${path}${options})`
    : `select count(columns(*)), min(${lengths}), max(${lengths}) from read_csv(${path}, sample_size=-1${options})`;
const connection = await (await DuckDBInstance.create()).connect();
// Its parallel reader refuses the file in which half of all cells span lines.
const result = await connection.runAndReadAll(
  mode === "query" ? file : query(file.includes("quoted-") ? ", parallel=false" : ""),
);
console.log(
  result
    .getRows()[0]
    .slice(0, mode === "query" ? undefined : 1)
    .join(),
);
