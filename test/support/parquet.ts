// Writes Parquet with DuckDB, and holds what is read against what DuckDB reads.
import { readFileSync } from "node:fs";
import { DuckDBInstance, type DuckDBConnection } from "@duckdb/node-api";
import type { ReadOptions, ScanRequest } from "../../src/input/format.js";
import { readTop, scanInput } from "../../src/input/formats.js";
import { bufferInput, fileInput, type Input } from "../../src/input/input.js";
import { nullPolicy } from "../../src/stats/nulls.js";
import type { TypedCell } from "../../src/values/cell.js";
import { sandbox } from "./sandbox.js";

let connection: Promise<DuckDBConnection> | undefined;

async function query(sql: string) {
  connection ??= DuckDBInstance.create(":memory:", { threads: "1" }).then((instance) => instance.connect());
  return (await (await connection).runAndReadAll(sql)).getRowsJson();
}

const literal = (text: string) => `'${text.replaceAll("'", "''")}'`;
const identifier = (name: string) => `"${name.replaceAll('"', '""')}"`;

/** The bytes of a query's result. `options` are those of DuckDB's `copy`. */
export async function parquetOf(select: string, options = "") {
  const path = sandbox().path("out.parquet");
  await query(`copy (${select}) to ${literal(path)} (format parquet${options && `, ${options}`})`);
  return readFileSync(path);
}

function inputOf(file: string | Uint8Array | Input) {
  if (typeof file === "string") return fileInput(file);
  return file instanceof Uint8Array ? bufferInput(file, "t.parquet") : file;
}

export async function readParquet(file: string | Uint8Array | Input, options: ReadOptions = {}) {
  const { header, natives, rows } = await readTop(inputOf(file), { options }, Infinity);
  const cells = rows.map((row) => row.cells as (TypedCell | null)[]);
  const texts = cells.map((row) => row.map((cell) => cell && cell.text));
  return { header: header!, natives: natives!.map((native) => native!.name), rows: cells, texts };
}

/** A scan that wants no locations, unless `more` says otherwise. */
export function scanParquet(file: string | Uint8Array | Input, more: Partial<ScanRequest> = {}) {
  const request = { options: {}, nulls: nullPolicy({}), examples: 5, mayBeShown: () => () => false };
  return scanInput(inputOf(file), { ...request, ...more });
}

/** SQL for a column's values, and what makes ours equal to those. Undefined where only the nulls are compared. */
function comparison(column: string, native: string): [sql: string, ours: (text: string) => unknown] | undefined {
  const same = (text: string) => text;
  if (native.startsWith("binary")) return [`to_base64(${column})`, same];
  if (native === "double") return [`${column}::varchar`, Number];
  if (native.startsWith("float")) return [`${column}::varchar`, (text) => Math.fround(Number(text))];
  // DuckDB cuts INT96 to microseconds.
  if (native.startsWith("timestamp")) return [`epoch_us(${column})::varchar`, (text) => String(microsecondsOf(text))];
  if (/^(?:u?int|decimal|boolean|string|json|uuid|date)/.test(native)) return [`${column}::varchar`, same];
  return /^(?:list|map)<(?:list<|map<|int32|string|boolean|null|[,>])+$/.test(native)
    ? [`to_json(${column})::varchar`, same]
    : undefined;
}

function microsecondsOf(text: string) {
  const [seconds, fraction = ""] = text.replace("Z", "").split(".");
  return BigInt(Date.parse(`${seconds}Z`)) * 1000n + BigInt(fraction.padEnd(6, "0").slice(0, 6));
}

/** Where the counts of a scan, or the values of the rows, are not DuckDB's. Undefined if DuckDB cannot read the file. */
export async function differencesFromDuckDb(path: string) {
  const from = `from read_parquet(${literal(path)})`;
  if (!(await query(`select max(hash(columns(*))) ${from}`).catch(() => undefined))) return undefined;
  const [{ header, natives, texts }, stats] = [await readParquet(path), await scanParquet(path)];
  const names = (await query(`describe select * ${from}`)).map(([name]) => name);
  const differences: string[] = [];
  for (const [index, name] of header.entries()) {
    const column = (names.includes(name) ? [name] : name.split(".")).map(identifier).join(".");
    const [sql = `${column} is null or null`, ours] = comparison(column, natives[index]!) ?? [];
    const theirs = (await query(`select ${column} is null, ${sql} ${from}`)) as [boolean, string][];
    const counts = [theirs.length, theirs.filter(([isNull]) => isNull).length, theirs.length];
    const found = [stats.rows, stats.columns[index]!.nulls.count, texts.length];
    if (String(counts) !== String(found))
      differences.push(`${name}: rows and nulls are ${found.join()}, not ${counts.join()}`);
    const isFloat = /^(?:float|double)/.test(natives[index]!);
    const at = theirs.findIndex(([isNull, value], row) => {
      const text = texts[row]?.[index] ?? null;
      if (isNull || text === null || !ours) return isNull !== (text === null);
      return !Object.is(ours(text), isFloat ? ours(value.replace("inf", "Infinity")) : value);
    });
    if (at >= 0) differences.push(`${name}, row ${at + 1}: ${texts[at]?.[index]} is not ${theirs[at]![1]}`);
  }
  return differences;
}
