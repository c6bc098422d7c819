// Stands in for `duckdb FILE -c SQL` where DuckDB's command line is not installed.
import { DuckDBInstance } from "@duckdb/node-api";

const [file, flag, sql] = process.argv.slice(2);
if (flag !== "-c") throw new Error("Usage: duckdb FILE -c SQL");
const database = await DuckDBInstance.create(file, { autoinstall_known_extensions: "false" });
const connection = await database.connect();
await connection.run(sql);
connection.closeSync();
database.closeSync();
