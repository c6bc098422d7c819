// Usage: node duckdb.js every-row|sampled FILE
import { DuckDBInstance } from "@duckdb/node-api";

const [mode, file] = process.argv.slice(2);
const path = `'${file.replaceAll("'", "''")}'`;
const lengths = "length(columns(*)::varchar)";
const query =
  mode === "sampled"
    ? `select count(*) from read_csv(${path})`
    : `select count(columns(*)), min(${lengths}), max(${lengths}) from read_csv(${path}, sample_size=-1)`;
const connection = await (await DuckDBInstance.create()).connect();
console.log(String((await connection.runAndReadAll(query)).getRows()[0][0]));
